"""Fisher's linear discriminant, and the quadratic one."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from creditmart.estimators.base import Floats, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, LinearScorer, Scorer
from creditmart.estimators.weighted import gram
from creditmart.settings.base import Share


@dataclass
class QuadraticScorer(Scorer):
    """The log-likelihood ratio of two normal distributions. arcsinh shortens its long tails."""

    centre: Floats
    linear: LinearScorer
    products: Floats

    def score(self, matrix: Floats) -> Floats:
        centred = matrix - self.centre
        squares = np.einsum("ij,ij->i", centred @ self.products, centred)
        return np.arcsinh(self.linear.score(centred) + squares)


@dataclass(kw_only=True, eq=False)
class Discriminant(Learner):
    """Written out because scikit-learn's discriminants take no weights."""

    default_grid: ClassVar = {"covariance": ["pooled", "separate"], "shrinkage": [0, 0.1, 0.5]}
    min_obligors: ClassVar[int] = 2

    covariance: Literal["pooled", "separate"] = "pooled"
    """One matrix for goods and bads gives a linear score; one each, a quadratic score."""

    shrinkage: Share = 0.0
    """How far each covariance matrix is moved towards the diagonal of the overall one."""

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        shares = training.weight / training.weight.sum()
        centre = shares @ matrix
        spread = np.sqrt(shares @ (matrix - centre) ** 2)
        spread[spread == 0] = 1
        standard = (matrix - centre) / spread
        sides = [shares * (1 - training.y), shares * training.y]
        priors = [side.sum() for side in sides]
        means = [side @ standard / side.sum() for side in sides]
        covariances = [
            gram(standard - mean, side / side.sum())
            for side, mean in zip(sides, means, strict=True)
        ]
        if self.covariance == "pooled":
            covariances = [priors[0] * covariances[0] + priors[1] * covariances[1]] * 2
        # A column that is constant in one class would otherwise decide alone.
        ridge = max(self.shrinkage, 1e-9 if self.covariance == "pooled" else 1e-2)
        good, bad = (
            np.linalg.inv((1 - ridge) * each + ridge * np.eye(len(each))) for each in covariances
        )
        slopes = (bad @ means[1] - good @ means[0]) / spread
        intercept = np.log(priors[1] / priors[0]) + 0.5 * (
            means[0] @ good @ means[0]
            - means[1] @ bad @ means[1]
            + np.linalg.slogdet(bad)[1]
            - np.linalg.slogdet(good)[1]
        )
        scorer: Scorer
        if self.covariance == "pooled":
            scorer = linear = LinearScorer(intercept - centre @ slopes, slopes)
            self.tables_["coefficients"] = linear.coefficient_rows(self.preparation_.terms)
        else:
            products = (good - bad) / (2 * np.outer(spread, spread))
            scorer = QuadraticScorer(centre, LinearScorer(intercept, slopes), products)
        return scorer, Calibration.fitted(self.task, training, scorer.score(matrix))
