"""Support vector machines: a classifier for a PD, a regression for a loss."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from creditmart.estimators.base import Floats, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, LinearScorer, Scorer
from creditmart.estimators.preparation.steps import Scale
from creditmart.estimators.sampling import RowLimit
from creditmart.estimators.weighted import as_two_classes, mean_and_deviation

_KERNEL_CELLS = 2**19


@dataclass
class SupportVectors(Scorer):
    """A weighted sum of Gaussian (RBF) kernels, one for each support vector."""

    vectors: Floats
    weights: Floats
    intercept: float
    gamma: float

    def score(self, matrix: Floats) -> Floats:
        scores = np.full(len(matrix), self.intercept)
        squares = (self.vectors**2).sum(axis=1)
        step = max(1, _KERNEL_CELLS // len(self.vectors))
        for first in range(0, len(matrix), step):
            rows = matrix[first : first + step]
            kernel = rows @ (2 * self.gamma * self.vectors.T)
            kernel -= self.gamma * squares
            kernel -= self.gamma * (rows**2).sum(axis=1, keepdims=True)
            scores[first : first + step] += np.exp(kernel, out=kernel) @ self.weights
        return scores


@dataclass(kw_only=True, eq=False)
class Svm(Learner):
    default_grid: ClassVar = {"cost": [0.1, 0.3, 1, 3], "kernel_width": [1, 2, 4]}

    kernel: Literal["rbf", "linear"] = "rbf"
    cost: Annotated[float, Field(gt=0, le=1e4)] = 1.0
    kernel_width: Annotated[float, Field(ge=0.01, le=100)] = 1.5
    """In units of the root of the columns' summed variance."""

    epsilon: Annotated[float, Field(ge=0, le=1)] = 0.3
    """For a loss: errors under this many standard deviations of the outcome are free."""

    scale: Scale = "rank"
    max_rows: Annotated[RowLimit, Field(le=50_000)] = 5_000

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        scores = self._held_out_scores(self._machine, matrix, training)
        machine = self._machine(matrix, training)
        self._report_machine(machine)
        return machine, Calibration.fitted(self.task, training, scores)

    def _machine(self, matrix: Floats, training: Training) -> Scorer:
        from sklearn.svm import SVC, SVR

        y, weight = training.y, training.weight
        variance = sum(mean_and_deviation(column, weight)[1] ** 2 for column in matrix.T) or 1.0
        gamma = 1 / (self.kernel_width**2 * variance)
        # The linear kernel's cost is scaled like the RBF kernel's. That also limits its run time.
        cost = self.cost * (gamma if self.kernel == "linear" else 1.0)
        options = {"kernel": self.kernel, "C": cost, "gamma": gamma}
        if self.task == "pd":
            matrix, y, weight = as_two_classes(matrix, y, weight)
            # With rare defaults and equal weights, the best margin calls every record good.
            weight = weight / np.where(y > 0, weight @ y, weight @ (1 - y))
            machine, mean, unit = SVC(**options), 0.0, 1.0
        else:
            machine = SVR(epsilon=self.epsilon, **options)
            mean, unit = mean_and_deviation(y, weight)
        machine.fit(matrix, (y - mean) / (unit or 1.0), weight / weight.mean())
        weights, intercept = unit * machine.dual_coef_[0], mean + unit * machine.intercept_[0]
        if self.kernel == "linear" or not len(weights):
            return LinearScorer(intercept, weights @ machine.support_vectors_)
        return SupportVectors(machine.support_vectors_, weights, intercept, gamma)

    def _report_machine(self, machine: Scorer) -> None:
        if isinstance(machine, SupportVectors):
            self._record("support_vectors", len(machine.vectors))
        elif isinstance(machine, LinearScorer):
            self.tables_["coefficients"] = machine.coefficient_rows(self.preparation_.terms)
