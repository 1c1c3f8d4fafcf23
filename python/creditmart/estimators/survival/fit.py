"""What the Cox and AFT fits share: standardised columns, the maximisation and its result."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats
from creditmart.estimators.newton import SMALL_STEP, Derivatives, maximise


@dataclass(frozen=True)
class SurvivalFit:
    """NaN marks a term that is constant, collinear, or has no finite estimate."""

    estimates: Floats
    std_errors: Floats
    log_likelihood: float


@dataclass(frozen=True)
class StandardisedFit:
    """A fit on standardised columns."""

    estimates: Floats
    log_likelihood: float
    covariance: Floats
    is_finite: NDArray[np.bool_]
    """False for a parameter that diverges, such as that of a category with no event."""

    def in_own_units(self, to_own_units: Floats, covariance: Floats | None = None) -> SurvivalFit:
        """`to_own_units` has a row per reported term; a row of zeros is a term left out."""
        covariance = self.covariance if covariance is None else covariance
        variances = np.diag(to_own_units @ covariance @ to_own_units.T)
        is_known = (variances > 0) & ~to_own_units[:, ~self.is_finite].any(axis=1)
        return SurvivalFit(
            np.where(is_known, to_own_units @ self.estimates, np.nan),
            np.sqrt(np.where(is_known, variances, np.nan)),
            self.log_likelihood,
        )


def standardise(design: Floats) -> tuple[Floats, Floats, Floats]:
    """The columns at mean 0 and variance 1, their means and their spreads. A constant is 0."""
    varies = np.ptp(design, axis=0) > 0
    centres, spreads = design.mean(axis=0), np.where(varies, design.std(axis=0), 1)
    if not np.isfinite(spreads).all():
        raise CannotFit("a feature holds values too large to fit")
    return (design - centres) / spreads * varies, centres, spreads


def fit_likelihood(derivatives: Callable[[Floats], Derivatives], start: Floats) -> StandardisedFit:
    """Maximum likelihood. Parameters that diverge are marked, and the others are still valid."""
    found = maximise(
        derivatives,
        start,
        tolerance=1e-8,
        solve=lambda information, gradient: _positive_inverse(information) @ gradient,
    )
    if found.last_step is None:
        raise CannotFit("the fit did not converge")
    # The last step is too long to trust for a parameter that diverges.
    before = found.estimates - found.last_step
    with np.errstate(all="ignore"):
        value, _, information = derivatives(before)
    covariance = _positive_inverse(information)
    is_finite = (np.abs(found.last_step) < SMALL_STEP) & (np.diag(covariance) < 1e4)
    estimates = np.where(is_finite, found.estimates, before)
    return StandardisedFit(estimates, value, covariance, is_finite)


def _positive_inverse(information: Floats) -> Floats:
    """The inverse with every eigenvalue made positive.

    The AFT likelihood is not concave everywhere, and this keeps Newton's step pointing uphill.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(information)
    return (eigenvectors / np.maximum(np.abs(eigenvalues), 1e-12)) @ eigenvectors.T
