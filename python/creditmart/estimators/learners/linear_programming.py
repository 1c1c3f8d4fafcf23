"""A linear score from a linear programme, with whole-number weights if asked."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, LinearScorer, Scorer
from creditmart.estimators.preparation.steps import Scale, TailShare
from creditmart.estimators.sampling import RowLimit, at_most
from creditmart.estimators.weighted import as_two_classes

# The integer search is limited by size and not by time, so its result is reproducible.
_INTEGER_ROWS = 1_000
_INTEGER_NODES = 100

# A tiny L1 penalty. Without it, rows that can be separated perfectly have no single optimum.
_SIZE_PENALTY = 1e-6


@dataclass(kw_only=True, eq=False)
class LinearProgramming(Learner):
    """Bads should score at least 1 and goods at most -1. A shortfall is a deviation.

    Goods and bads count equally, which rules out the useless answer of all weights 0.
    """

    default_grid: ClassVar = {"scale": ["range", "rank"], "winsorise": [0.01, 0.05]}
    min_obligors: ClassVar[int] = 2

    objective: Literal["sum_of_deviations", "largest_deviation"] = "sum_of_deviations"
    integer_weights: bool = False
    max_weight: Annotated[int, Field(ge=1, le=1000)] = 20
    """With `integer_weights`, the size of the largest one."""

    winsorise: TailShare = 0.01
    scale: Scale = "range"
    max_rows: Annotated[RowLimit, Field(le=50_000)] = 5_000

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        unbounded = np.full(matrix.shape[1], np.inf)
        scorer, deviation = self._solve(matrix, training, -unbounded, unbounded)
        if self.integer_weights and scorer.slopes.any():
            unit = np.abs(scorer.slopes).max() / self.max_weight
            exact = np.round(scorer.slopes / unit, 6)
            few = at_most(_INTEGER_ROWS, training, self.task, self.seed)
            if len(few.y) < len(training.y):
                self._note(f"The whole-number weights were chosen on {len(few.y):,} of the rows.")
            columns = self.preparation_.transform(few.X) * unit
            whole, deviation = self._solve(columns, few, np.floor(exact), np.ceil(exact))
            scorer = LinearScorer(whole.intercept / unit, np.round(whole.slopes) + 0.0)
        self._record("deviation", deviation)
        self.tables_["coefficients"] = scorer.coefficient_rows(self.preparation_.terms)
        return scorer, Calibration.fitted(self.task, training, scorer.score(matrix))

    def _solve(
        self, matrix: Floats, training: Training, low: Floats, high: Floats
    ) -> tuple[LinearScorer, float]:
        """The best weights within bounds, and their deviation. Bounded weights are whole numbers.

        The unknowns are the weights, the intercept, the weights' sizes, and the deviations.
        """
        from scipy import sparse
        from scipy.optimize import Bounds, LinearConstraint, milp

        matrix, y, weight = as_two_classes(matrix, training.y, training.weight)
        (rows, width), is_whole = matrix.shape, bool(np.isfinite(low).all())
        signed = np.where(y > 0, 1.0, -1.0)[:, None] * np.column_stack([matrix, np.ones(rows)])
        shares = weight / np.where(y > 0, weight @ y, weight @ (1 - y)) / 2
        is_sum = self.objective == "sum_of_deviations"
        slack, costs = (sparse.eye(rows), shares) if is_sum else (np.ones((rows, 1)), np.ones(1))
        own, sizes = sparse.eye(width, width + 1), sparse.eye(width)
        blocks = [[sparse.coo_array(signed), None, slack], [own, sizes, None], [-own, sizes, None]]
        floors = [np.ones(rows), np.zeros(2 * width)]
        if not is_sum and not is_whole:
            # All weights 0 would minimise the largest deviation, so the mean scores of goods and
            # bads are required to differ.
            blocks.append([(shares @ signed)[None], None, None])
            floors.append(np.ones(1))
        others = np.zeros(width + len(costs))
        found = milp(
            np.concatenate([np.zeros(width + 1), _SIZE_PENALTY * matrix.std(axis=0), costs]),
            constraints=LinearConstraint(sparse.bmat(blocks), np.concatenate(floors)),
            bounds=Bounds([*low, -np.inf, *others], [*high, np.inf, *(others + np.inf)]),
            integrality=[*[is_whole] * width, 0, *others],
            options={"node_limit": _INTEGER_NODES},
        )
        if found.x is None:
            raise CannotFit(f"the linear programme has no solution ({found.message})")
        deviation = float(costs @ found.x[-len(costs) :])
        return LinearScorer(float(found.x[width]), found.x[:width] + 0.0), deviation
