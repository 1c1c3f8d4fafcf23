"""From a method's raw score to a PD, a loss or a grade's rank."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from creditmart.estimators.base import Floats, Rows, Task, Training
from creditmart.estimators.regression import links
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

# Replaces a negative slope, so that a useless score is flattened and never reversed.
_MIN_SLOPE = 1e-6


@dataclass
class Calibration(Storable):
    """A straight line that turns a raw score into a PD's log odds, a loss, or a rank.

    A loss is clipped between 0 and `ceiling`. A rank is rounded to the nearest of `grades`.
    """

    task: Task
    ceiling: float
    grades: list[float]
    intercept: float = 0.0
    slope: float = 1.0

    @classmethod
    def unchanged(cls, task: Task, training: Training) -> Self:
        """For a score that is already on the right scale."""
        grades = np.unique(training.y).tolist() if task == "rating" else []
        return cls(task, max(1.0, float(training.y.max())), grades)

    @classmethod
    def fitted(cls, task: Task, training: Training, scores: Floats) -> Self:
        """Fits the line (for a PD, Platt scaling). Flexible methods pass held-out scores."""
        line, link = cls.unchanged(task, training), links.link_for(task)
        line.intercept, line.slope = fit_glm(scores, training.y, training.weight, link).estimates
        if line.slope <= 0:
            line.slope = _MIN_SLOPE
            line.match_mean(training, scores)
        return line

    def match_mean(self, training: Training, scores: Floats) -> None:
        """Moves the intercept so that these rows' mean prediction is their mean outcome."""
        no_columns, link = np.empty((len(scores), 0)), links.link_for(self.task)
        fit = fit_glm(no_columns, training.y, training.weight, link, offset=self.slope * scores)
        [self.intercept] = fit.estimates

    def apply(self, scores: Floats) -> Floats:
        values = np.nan_to_num(self.intercept + self.slope * scores)
        if self.task == "pd":
            return links.probability("logit", values)
        if self.task == "loss":
            return np.clip(values, 0, self.ceiling)
        return np.array(self.grades)[np.searchsorted(self._boundaries(), values, side="right")]

    def to_sql(self, score: str, dialect: Dialect) -> str:
        number, value = dialect.number, score
        if (self.intercept, self.slope) != (0, 1):
            value = f"{number(self.intercept)} + {number(self.slope)} * ({score})"
        if self.task == "pd":
            return links.probability_sql("logit", value, dialect)
        if self.task == "loss":
            return dialect.clipped(value, 0, self.ceiling)
        branches = [
            f"when {value} < {number(boundary)} then {number(grade)}"
            for boundary, grade in zip(self._boundaries(), self.grades, strict=False)
        ]
        worst = number(self.grades[-1])
        return f"case {' '.join(branches)} else {worst} end" if branches else worst

    def _boundaries(self) -> list[float]:
        return [(better + worse) / 2 for better, worse in pairwise(self.grades)]

    def statistic_rows(self) -> Rows:
        if (self.intercept, self.slope) == (0, 1):
            return []
        return [
            {"statistic": "calibration_intercept", "value": float(self.intercept)},
            {"statistic": "calibration_slope", "value": float(self.slope)},
        ]
