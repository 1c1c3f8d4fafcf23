"""The generalised linear model behind every regression. A weight of 3 counts as three rows.

The tests compare it with statsmodels' `GLM`. That one has no remedy for separation, and is several
times slower, which matters because feature selection fits hundreds of models.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, stdtr

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows
from creditmart.estimators.regression import links
from creditmart.estimators.regression.likelihood import BinomialLikelihood
from creditmart.estimators.regression.links import Link
from creditmart.estimators.storage import Storable
from creditmart.estimators.weighted import gram

INTERCEPT = "intercept"

# A column is collinear when the earlier ones explain all but this share of its variance.
_COLLINEAR = 1e-11
_WELL_CONDITIONED = 1e7


@dataclass
class GlmFit(Storable):
    """Arrays hold the intercept, then one entry per column; zeros for a column left out."""

    link: Link
    estimates: Floats
    covariance: Floats
    is_estimated: NDArray[np.bool_]
    """False for a column that is constant or a combination of earlier ones."""

    log_likelihood: float
    null_log_likelihood: float
    total_weight: float
    iterations: int = 0
    is_converged: bool = True
    is_separated: bool = False
    """Some outcomes are predicted perfectly, so the estimates are Firth's penalised ones."""

    @property
    def parameters(self) -> int:
        return int(self.is_estimated.sum())

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return math.log(self.total_weight) * self.parameters - 2 * self.log_likelihood

    @property
    def std_errors(self) -> Floats:
        """NaN where there is none."""
        variances = np.diag(self.covariance)
        return np.sqrt(np.where(variances > 0, variances, np.nan))

    @property
    def p_values(self) -> Floats:
        """Two-sided Wald tests: Student's t for the identity link, else normal."""
        sizes = np.abs(self.estimates / self.std_errors)
        if self.link == "identity":
            return 2 * stdtr(self.total_weight - self.parameters, -sizes)
        return 2 * ndtr(-sizes)

    def predictor(self, design: Floats) -> Floats:
        return self.estimates[0] + design @ self.estimates[1:]

    def predict(self, design: Floats) -> Floats:
        return links.mean_of(self.link, self.predictor(design))

    def coefficient_rows(self, terms: Sequence[str]) -> Rows:
        """Rows of the `coefficients` table: the intercept, then `terms`, which name the columns."""
        rows: Rows = []
        figures = zip(self.estimates, self.std_errors, self.p_values, strict=True)
        for at, (estimate, error, p_value) in enumerate(figures):
            row: dict[str, object] = {"term": [INTERCEPT, *terms][at]}
            note: str | None
            if not self.is_estimated[at]:
                note = "Left out: constant, or a combination of earlier terms."
                estimate = np.nan
            elif np.isnan(error):
                note = "No standard error: the fit leaves no residual variation."
            else:
                note = "Firth's estimate, because of separation." if self.is_separated else None
            has_odds = self.link == "logit" and at > 0 and estimate < 700
            row |= {
                "estimate": finite_or_none(estimate),
                "std_error": finite_or_none(error),
                "statistic": finite_or_none(estimate / error),
                "p_value": finite_or_none(p_value),
                "odds_ratio": math.exp(estimate) if has_odds else None,
                "note": note,
            }
            rows.append(row)
        return rows

    def note_rows(self, terms: Sequence[str]) -> Rows:
        """Rows of the `notes` table: collinear terms, separation and non-convergence."""
        notes = []
        left_out = [
            term for term, kept in zip(terms, self.is_estimated[1:], strict=True) if not kept
        ]
        if left_out:
            message = f"Left out as constant or collinear with other terms: {', '.join(left_out)}."
            notes.append({"level": "note", "message": message})
        if self.is_separated:
            message = (
                "Some outcomes are predicted perfectly (separation), so the estimates use Firth's "
                "penalty. Look for a leak, or a category with only one outcome."
            )
            notes.append({"level": "warning", "message": message})
        if not self.is_converged:
            message = f"The fit had not converged after {self.iterations} iterations."
            notes.append({"level": "warning", "message": message})
        return notes


def finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def fit_glm(
    design: ArrayLike,
    y: ArrayLike,
    weight: ArrayLike | None = None,
    link: Link = "logit",
    *,
    robust: bool = False,
    offset: ArrayLike | None = None,
    start: Floats | None = None,
    is_separated: bool = False,
) -> GlmFit:
    """Fits an intercept and the columns of `design`, which must be finite; it may have none.

    `y` may be a fraction: that is quasi-likelihood, and wants `robust` (HC0) errors. `offset` is
    added to the predictor, here but not in `GlmFit.predictor`. `start` is a guess at `estimates`.
    `is_separated` goes straight to Firth's penalty, for a design that is known to need it.
    """
    design, y = np.asarray(design, dtype=float), np.asarray(y, dtype=float)
    design = design[:, None] if design.ndim == 1 else design
    weight = np.ones(len(y)) if weight is None else np.asarray(weight, dtype=float)
    offset = np.zeros(len(y)) if offset is None else np.asarray(offset, dtype=float)
    if not (counts := weight > 0).all():
        design, y, weight, offset = design[counts], y[counts], weight[counts], offset[counts]
    if not len(y):
        raise CannotFit("there are no training rows")
    mean = float(np.average(y, weights=weight))
    if link != "identity" and not 0 < mean < 1:
        raise CannotFit(f"the mean training outcome is {mean:g}, and must lie between 0 and 1")

    columns, to_own_units, is_estimated = _standardised(design, weight)
    if link == "identity":
        fit = _least_squares(columns, y - offset, weight, robust)
    else:
        guess: Floats = np.zeros(columns.shape[1])
        guess[0] = links.predictor_of(link, mean) - np.average(offset, weights=weight)
        likelihood = BinomialLikelihood(columns, y, weight, offset, link)
        if start is not None:
            given = np.linalg.solve(to_own_units[is_estimated], start[is_estimated]).astype(float)
            guess = max(guess, given, key=likelihood.value)
        fit = _maximum_likelihood(likelihood, guess, robust, is_separated)
    fit.estimates = to_own_units @ fit.estimates
    fit.covariance = to_own_units @ fit.covariance @ to_own_units.T
    fit.is_estimated = is_estimated
    return fit


def independent_columns(products: Floats) -> NDArray[np.bool_]:
    """From the columns' cross-products, marks those that are not collinear with earlier ones."""
    left = products.copy()
    keep = np.zeros(len(left), dtype=bool)
    for at in range(len(left)):
        if left[at, at] > _COLLINEAR * products[at, at] > 0:
            keep[at] = True
            left[at:, at:] -= np.outer(left[at:, at], left[at, at:] / left[at, at])
    return keep


def _standardised(design: Floats, weight: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Standardises a design, and adds a column of ones.

    Gives the usable columns, the matrix that maps their estimates back to the original units, and
    which of the original columns were usable.
    """
    shares = weight / weight.sum()
    columns = np.empty((len(design), design.shape[1] + 1), order="F")
    to_own_units = np.eye(columns.shape[1])
    columns[:, 0], columns[:, 1:] = 1, design
    keep = np.ones(columns.shape[1], dtype=bool)
    for at in range(1, columns.shape[1]):
        column = columns[:, at]
        centre = shares @ column
        column -= centre
        low, high = column.min(), column.max()
        largest = max(-low, high)
        if not np.isfinite(largest):
            raise CannotFit("a feature holds values too large to fit")
        if high - low <= 1e-13 * abs(centre):
            column[:], keep[at] = 0, False
            continue
        spread = largest * math.sqrt(shares @ (column / largest) ** 2)
        column /= spread
        to_own_units[[0, at], at] = -centre / spread, 1 / spread
    if np.linalg.cond(gram(columns, shares)[keep][:, keep]) < _WELL_CONDITIONED:
        return columns if keep.all() else columns[:, keep], to_own_units[:, keep], keep
    keep, whitening = _whitening(columns, shares)
    return columns[:, keep] @ whitening, to_own_units[:, keep] @ whitening, keep


def _whitening(columns: Floats, shares: Floats) -> tuple[NDArray[np.bool_], Floats]:
    """Marks the columns that are not collinear, and gives a matrix that makes them orthogonal.

    It uses QR, because the cross-products of nearly collinear columns lose half their digits.
    """
    triangle = np.asarray(np.linalg.qr(columns * np.sqrt(shares)[:, None], mode="r"))
    left, keep = triangle.copy(), np.zeros(columns.shape[1], dtype=bool)
    for at, column in enumerate(left.T):
        if (unexplained := column @ column) > _COLLINEAR:
            keep[at] = True
            left[:, at + 1 :] -= np.outer(column, column @ left[:, at + 1 :] / unexplained)
    kept = np.asarray(np.linalg.qr(triangle[:, keep], mode="r"))
    return keep, np.linalg.inv(kept * np.sign(kept.diagonal())[:, None]).astype(float)


def _least_squares(columns: Floats, y: Floats, weight: Floats, robust: bool) -> GlmFit:
    total = float(weight.sum())
    inverse = np.linalg.inv(gram(columns, weight))
    estimates = np.zeros(columns.shape[1])
    # The second pass recovers the digits that the normal equations lose.
    for _ in range(2):
        estimates += inverse @ (columns.T @ (weight * (y - columns @ estimates)))
    squares = weight * (y - columns @ estimates) ** 2
    freedom = total - len(estimates)
    if freedom <= 0:
        covariance = np.zeros_like(inverse)
    elif robust:
        covariance = inverse @ gram(columns, squares) @ inverse
    else:
        covariance = inverse * squares.sum() / freedom

    def log_likelihood(sum_of_squares: float) -> float:
        return -total / 2 * (math.log(2 * math.pi * max(sum_of_squares / total, 1e-300)) + 1)

    return GlmFit(
        "identity",
        estimates,
        covariance,
        np.ones(len(estimates), dtype=bool),
        log_likelihood(squares.sum()),
        log_likelihood(float(weight @ (y - np.average(y, weights=weight)) ** 2)),
        total,
    )


def _intercept_shift(likelihood: BinomialLikelihood, estimates: Floats) -> float:
    """Firth's penalty pulls predictions towards 0.5. This shift restores their mean."""
    offset = likelihood.offset + likelihood.columns @ estimates
    alone = replace(likelihood, columns=likelihood.columns[:, :1], offset=offset)
    return float(alone.maximum(np.zeros(1)).estimates[0])


def _maximum_likelihood(
    likelihood: BinomialLikelihood, guess: Floats, robust: bool, is_separated: bool
) -> GlmFit:
    y, weight = likelihood.y, likelihood.weight
    if not is_separated:
        found = likelihood.maximum(guess)
        # Outcomes above 1 can also leave the fit without a maximum, but that is not separation.
        is_separated = not found.is_converged and bool(y.min() >= 0 and y.max() <= 1)
    if is_separated:
        found = likelihood.firth_maximum(guess)
        found.estimates[0] += _intercept_shift(likelihood, found.estimates)
    total, mean = float(weight.sum()), float(np.average(y, weights=weight))
    return GlmFit(
        likelihood.link,
        found.estimates,
        likelihood.covariance(found.estimates, robust),
        np.ones(len(guess), dtype=bool),
        likelihood.value(found.estimates),
        total * (mean * math.log(mean) + (1 - mean) * math.log1p(-mean)),
        total,
        found.iterations,
        found.is_converged,
        is_separated,
    )
