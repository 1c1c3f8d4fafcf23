"""The one-factor model of yearly default counts, by maximum likelihood.

In a year with the factor z, a grade's PD is N(threshold - loading * z). A high z is a good year.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats

MIN_YEARS = 3
MIN_DEFAULTS = 5

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


@dataclass(frozen=True)
class Cycle:
    """PDs are NaN for a grade without both a default and a survivor."""

    correlation: float
    factors: Floats
    through_the_cycle: Floats
    point_in_time: Floats
    """One row per year and one column per grade."""


def fit_cycle(obligors: Floats, defaults: Floats) -> Cycle:
    """From counts with one row per year and one column per grade."""
    totals = defaults.sum(axis=0)
    known = (totals > 0) & (totals < obligors.sum(axis=0))
    if len(obligors) < MIN_YEARS or totals[known].sum() < MIN_DEFAULTS:
        raise CannotFit(f"the cycle needs at least {MIN_YEARS} years and {MIN_DEFAULTS} defaults")
    counts = _Counts(defaults[:, known], (obligors - defaults)[:, known])
    start = np.append(special.ndtri(totals[known] / obligors.sum(axis=0)[known]), 0.2)
    best = optimize.minimize(counts.loss, start, jac=True, method="BFGS").x
    # The likelihood is the same for both signs of the loading, and flat around 0.
    loading = abs(best[-1]) if abs(best[-1]) > 1e-4 else 0.0
    thresholds = np.full(len(known), np.nan)
    thresholds[known] = best[:-1]
    factors, _ = counts.posterior_modes(best[:-1], loading)
    return Cycle(
        correlation=loading**2 / (1 + loading**2),
        factors=factors,
        through_the_cycle=special.ndtr(thresholds / np.sqrt(1 + loading**2)),
        point_in_time=special.ndtr(thresholds - loading * factors[:, None]),
    )


def _mills(value: Floats) -> Floats:
    """The inverse Mills ratio: the normal density over the normal distribution function."""
    return np.asarray(np.sqrt(2 / np.pi) / special.erfcx(-value / np.sqrt(2)))


@dataclass(frozen=True)
class _Counts:
    defaults: Floats
    survivors: Floats

    def _slopes(self, probits: Floats) -> Floats:
        return self.defaults * _mills(probits) - self.survivors * _mills(-probits)

    def posterior_modes(self, thresholds: Floats, loading: float) -> tuple[Floats, Floats]:
        """The posterior mode of each year's factor, and its approximate standard deviation."""
        factors = np.zeros(len(self.defaults))
        for _ in range(100):
            probits = thresholds - loading * factors[:, None]
            bad, good = _mills(probits), _mills(-probits)
            curvatures = self.defaults * bad * (bad + probits)
            curvatures += self.survivors * good * (good - probits)
            precision = 1 + loading**2 * curvatures.sum(axis=1)
            step = (-loading * self._slopes(probits).sum(axis=1) - factors) / precision
            factors = factors + step
            if np.abs(step).max() < 1e-10:
                break
        return factors, 1 / np.sqrt(precision)

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood, and its gradient.

        The Gauss-Hermite nodes are centred on each year's posterior and scaled to it, because in
        a large portfolio it is too narrow for fixed nodes.
        """
        thresholds, loading = parameters[:-1], parameters[-1]
        modes, widths = self.posterior_modes(thresholds, loading)
        factors = modes + widths * _NODES[:, None]
        probits = thresholds - loading * factors[:, :, None]
        fits = self.defaults * special.log_ndtr(probits)
        fits += self.survivors * special.log_ndtr(-probits)
        logs = fits.sum(axis=2) + (_NODES[:, None] ** 2 - factors**2) / 2
        logs += np.log(_WEIGHTS[:, None] * widths)
        slopes = special.softmax(logs, axis=0)[:, :, None] * self._slopes(probits)
        gradient = np.append(slopes.sum(axis=(0, 1)), -(slopes.sum(axis=2) * factors).sum())
        return -float(special.logsumexp(logs, axis=0).sum()), -gradient
