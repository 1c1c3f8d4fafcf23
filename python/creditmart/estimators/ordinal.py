"""The cumulative-logit (proportional odds) model on a numeric design.

It is written out because statsmodels' `OrderedModel` takes no weights.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, log_expit, logit, ndtr

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows
from creditmart.estimators.newton import SMALL_STEP, Derivatives, maximise
from creditmart.estimators.regression.glm import independent_columns
from creditmart.estimators.storage import Storable

# A ridge penalty on the standardised slopes, used only where the likelihood has no maximum.
_SEPARATION_RIDGE = 0.1


@dataclass(eq=False)
class CumulativeLogit(Storable):
    """P(y <= levels[k]) = logistic(thresholds[k] - design @ slopes)."""

    levels: Floats
    """The outcomes seen in training, ascending."""

    slopes: Floats
    thresholds: Floats
    std_errors: Floats
    """Of the slopes, then the thresholds. NaN for a column that is constant or redundant."""

    is_penalised: bool
    """Whether a small ridge was needed, because columns separate the levels."""

    def probabilities(self, design: Floats) -> Floats:
        """One row per record and one column per level."""
        return self.probabilities_at(design @ self.slopes)

    def probabilities_at(self, index: Floats) -> Floats:
        cumulative = expit(self.thresholds - index[:, None])
        return np.diff(cumulative, axis=1, prepend=0.0, append=1.0)

    def coefficient_rows(self, terms: list[str], thresholds: list[str]) -> Rows:
        """Rows of the `coefficients` table. `terms` and `thresholds` are their names."""
        rows = []
        estimates = [*self.slopes, *self.thresholds]
        for term, value, error in zip(terms + thresholds, estimates, self.std_errors, strict=True):
            is_known = error > 0 and not self.is_penalised
            rows.append(
                {
                    "term": term,
                    "estimate": None if np.isnan(error) else float(value),
                    "std_error": float(error) if is_known else None,
                    "p_value": float(2 * ndtr(-abs(value / error))) if is_known else None,
                    "note": "Left out as constant or collinear." if np.isnan(error) else None,
                }
            )
        return rows


def fit_cumulative_logit(
    design: ArrayLike, outcome: ArrayLike, weight: ArrayLike | None = None
) -> CumulativeLogit:
    """Maximum likelihood with frequency weights. `design` is finite and has no intercept."""
    outcome = np.asarray(outcome, dtype=float)
    weight = np.ones(len(outcome)) if weight is None else np.asarray(weight, dtype=float)
    counted = weight > 0
    design, weight = np.asarray(design, dtype=float)[counted], weight[counted]
    levels, classes = np.unique(outcome[counted], return_inverse=True)
    if len(levels) < 2:
        raise CannotFit("an ordinal model needs at least two different outcomes")

    centred = (design - design.mean(axis=0)) * (np.ptp(design, axis=0) > 0)
    is_used = independent_columns(centred.T @ centred)
    centre, spread = design[:, is_used].mean(axis=0), design[:, is_used].std(axis=0)
    likelihood = _Likelihood((design[:, is_used] - centre) / spread, classes, weight)
    plain = likelihood.maximum()
    found = plain or replace(likelihood, ridge=_SEPARATION_RIDGE * weight.mean()).maximum()
    if found is None:
        raise CannotFit("the ordinal model did not converge")

    # Undoes the standardising. A column that was left out gets the slope 0.
    width, used = design.shape[1], len(centre)
    to_own_units = np.zeros((width + len(levels) - 1, used + len(levels) - 1))
    to_own_units[np.flatnonzero(is_used), np.arange(used)] = 1 / spread
    to_own_units[width:, :used] = centre / spread
    to_own_units[width:, used:] = np.eye(len(levels) - 1)
    estimates = to_own_units @ found[0]
    errors = np.sqrt(np.diag(to_own_units @ np.linalg.inv(found[1]) @ to_own_units.T))
    errors[:width][~is_used] = np.nan
    return CumulativeLogit(levels, estimates[:width], estimates[width:], errors, plain is None)


@dataclass(frozen=True)
class _Likelihood:
    """Its parameters are the slopes followed by the thresholds."""

    design: Floats
    classes: NDArray[np.intp]
    weight: Floats
    ridge: float = 0.0

    def maximum(self) -> tuple[Floats, Floats] | None:
        """The parameters and their information matrix; None if there is no single maximum."""
        shares = np.cumsum(np.bincount(self.classes, self.weight))[:-1] / self.weight.sum()
        found = maximise(
            self._penalised,
            np.concatenate([np.zeros(self.design.shape[1]), logit(shares)]),
            tolerance=1e-9 * self.weight.mean(),
            is_small=lambda step: np.abs(step).max() < SMALL_STEP,
        )
        if not found.is_converged:
            return None
        information = self._penalised(found.estimates)[2]
        return (found.estimates, information) if np.linalg.cond(information) < 1e12 else None

    def _penalised(self, parameters: Floats) -> Derivatives:
        penalty = self.ridge * (np.arange(len(parameters)) < self.design.shape[1])
        value, gradient, information = self._derivatives(parameters)
        return (
            value - penalty @ parameters**2 / 2,
            gradient - penalty * parameters,
            information + np.diag(penalty),
        )

    def _derivatives(self, parameters: Floats) -> Derivatives:
        """The value is NaN where the thresholds are out of order, so no step ends there."""
        slopes, thresholds = np.split(parameters, [self.design.shape[1]])
        cuts, index = np.concatenate([[-np.inf], thresholds, [np.inf]]), self.design @ slopes
        low, high = cuts[self.classes] - index, cuts[self.classes + 1] - index
        # F(high) - F(low) = F(high) F(-low) (1 - exp(low - high)). The product loses no digits.
        logs = np.log(-np.expm1(low - high)) + log_expit(high) + log_expit(-low)

        below, above = expit(low), expit(-high)
        gap = np.exp(low - high) / -np.expm1(low - high)
        low_curvature = self.weight * below * (1 - below)
        high_curvature = self.weight * above * (1 - above)
        gap_curvature = self.weight * gap * (1 + gap)

        count = self.classes.max() + 1

        def by_threshold(as_high: Floats, as_low: Floats) -> Floats:
            """Each threshold is the high edge of one class and the low edge of the next."""
            highs = np.bincount(self.classes, as_high, count)
            return (highs[:-1] + np.bincount(self.classes, as_low, count)[1:]).astype(float)

        gradient = np.concatenate(
            [
                (self.weight * (below - above)) @ self.design,
                by_threshold(self.weight * (above + gap), -self.weight * (below + gap)),
            ]
        )
        among_slopes = (self.design.T * (low_curvature + high_curvature)) @ self.design
        mixed = -np.array(
            [by_threshold(high_curvature * x, low_curvature * x) for x in self.design.T]
        ).reshape(-1, count - 1)
        shared = np.bincount(self.classes, gap_curvature, count)[1:-1]
        own = by_threshold(high_curvature + gap_curvature, low_curvature + gap_curvature)
        among_thresholds = np.diag(own) - np.diag(shared, 1) - np.diag(shared, -1)
        information = np.block([[among_slopes, mixed], [mixed.T, among_thresholds]])
        return float(self.weight @ logs), gradient, information
