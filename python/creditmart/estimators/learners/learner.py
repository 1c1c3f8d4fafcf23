"""The base class of the learners: a sample of limited size, a raw score, and its calibration."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows, SqlForm, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.preparation import PreparedMethod
from creditmart.estimators.regression import links
from creditmart.estimators.regression.glm import INTERCEPT
from creditmart.estimators.sampling import RowLimit, Seed, at_most, grouped_folds
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

_CALIBRATION_FOLDS = 3


class Scorer(Storable):
    """A learner's stored fit: arrays that turn a prepared matrix into raw scores."""

    def score(self, matrix: Floats) -> Floats:
        raise NotImplementedError

    def to_sql(self, columns: list[str], dialect: Dialect) -> str | None:
        return None


@dataclass
class LinearScorer(Scorer):
    intercept: float
    slopes: Floats

    def score(self, matrix: Floats) -> Floats:
        return self.intercept + matrix @ self.slopes

    def to_sql(self, columns: list[str], dialect: Dialect) -> str:
        return dialect.linear(self.intercept, self.slopes.tolist(), columns)

    def coefficient_rows(self, terms: list[str]) -> Rows:
        note = "A weight in the raw score, before calibration. The method gives no errors."
        estimates = [float(self.intercept), *self.slopes.tolist()]
        return [
            {"term": term, "estimate": estimate, "note": note}
            for term, estimate in zip([INTERCEPT, *terms], estimates, strict=True)
        ]


@dataclass(kw_only=True, eq=False)
class Learner(PreparedMethod):
    """A subclass writes `_learn`, which gets at least one column and outcomes that vary."""

    is_opaque: ClassVar[bool] = True
    min_obligors: ClassVar[int] = 10
    """The fewest that folds need. For a PD, half must have defaulted and half must not."""

    max_rows: RowLimit = 500_000
    seed: Seed = 0

    def _rows_to_fit(self, training: Training) -> Training:
        if len(training.y) > self.max_rows:
            self._note(
                f"Fitted on a sample of {self.max_rows:,} of {len(training.y):,} training rows "
                "(max_rows), reweighted to the whole."
            )
        return at_most(self.max_rows, training, self.task, self.seed)

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        self.tables_: dict[str, Rows] = {"fit_statistics": []}
        self._record("rows", len(training.y))
        if matrix.shape[1] and np.ptp(training.y):
            self._check_size(training)
            self.scorer_, self.calibration_ = self._learn(matrix, training)
        else:
            self.scorer_ = LinearScorer(self._mean_score(training), np.zeros(matrix.shape[1]))
            self.calibration_ = Calibration.unchanged(self.task, training)
        self.tables_["fit_statistics"] += self.calibration_.statistic_rows()

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        raise NotImplementedError

    def _check_size(self, training: Training) -> None:
        groups = training.groups
        sides = {"obligors": groups}
        if self.task == "pd":
            sides = {
                "defaulted obligors": groups[training.y > 0],
                "good obligors": groups[training.y < 1],
            }
        needed = self.min_obligors // len(sides)
        for label, members in sides.items():
            if (count := len(np.unique(members))) < needed:
                raise CannotFit(
                    f"too few {label} for this method: the training rows hold {count}, and it "
                    f"needs {needed}"
                )

    def _mean_score(self, training: Training) -> float:
        """The score of a record about which nothing is known."""
        mean = float(np.average(training.y, weights=training.weight))
        return links.predictor_of(links.link_for(self.task), mean)

    def _held_out_scores(
        self, fit: Callable[[Floats, Training], Scorer], matrix: Floats, training: Training
    ) -> Floats:
        """Each row's score from a fit that did not see its obligor."""
        scores = np.empty(len(matrix))
        for seen, held_out in grouped_folds(training, _CALIBRATION_FOLDS, self.seed):
            scores[held_out] = fit(matrix[seen], training.take(seen)).score(matrix[held_out])
        return scores

    def _penalty_weight(self, training: Training) -> Floats:
        """The weights rescaled to average 1; for a PD, over the rows of the rarer outcome.

        Large weights, such as amounts, would otherwise swamp a method's penalty.
        """
        y, weight = training.y, training.weight
        rarer = min(y, 1 - y, key=np.sum) if self.task == "pd" else None
        return weight / np.average(weight, weights=rarer)

    def _record(self, statistic: str, value: float) -> None:
        self.tables_["fit_statistics"].append({"statistic": statistic, "value": float(value)})

    def _predict_matrix(self, matrix: Floats) -> Floats:
        return self.calibration_.apply(self.scorer_.score(matrix))

    def to_sql(self, dialect: Dialect) -> SqlForm | None:
        score = self.scorer_.to_sql(self.preparation_.to_sql(dialect), dialect)
        if score is None:
            return None
        return SqlForm(score, lambda value: self.calibration_.to_sql(value, dialect))

    def tables(self) -> dict[str, Rows]:
        return super().tables() | self.tables_
