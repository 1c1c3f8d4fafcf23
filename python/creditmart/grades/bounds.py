"""Confidence bounds on a PD."""

from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from creditmart.estimators.base import Floats

# A trapezoid rule over a standard normal variable.
_NODES = np.linspace(-7.5, 7.5, 401)
_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()


def binomial_bounds(obligors: float, defaults: float, level: float) -> tuple[float, float]:
    """The exact (Clopper-Pearson) lower and upper bound, each one-sided at `level`."""
    survivors = obligors - defaults
    low = special.betaincinv(defaults, survivors + 1, 1 - level) if defaults > 0 else 0.0
    high = special.betaincinv(defaults + 1, survivors, level) if survivors > 0 else 1.0
    return float(low), float(high)


def average_bounds(obligors: Floats, rates: Floats, level: float) -> tuple[float, float]:
    """Bounds on the mean of yearly rates, each one-sided at `level`.

    Student's t bounds allow for the economic cycle, but shrink to nothing when all years have the
    same rate, such as 0. So each side takes the wider of the t bound and the binomial one.
    """
    years, mean = len(rates), float(rates.mean())
    equivalent_obligors = years**2 / (1 / obligors).sum()
    low, high = binomial_bounds(equivalent_obligors, mean * equivalent_obligors, level)
    if years > 1:
        reach = special.stdtrit(years - 1, level) * rates.std(ddof=1) / np.sqrt(years)
        low, high = min(low, mean - reach), max(high, mean + reach)
    return max(low, 0.0), min(high, 1.0)


def most_prudent_pds(
    obligors: float, defaults: float, confidences: Sequence[float], correlation: float
) -> list[float]:
    """Pluto and Tasche's upper bounds, given the counts of a grade and all worse ones together."""
    if correlation == 0 or defaults >= obligors:
        return [binomial_bounds(obligors, defaults, level)[1] for level in confidences]

    # At most k of n obligors default exactly when the year's PD is below a Beta(k + 1, n - k)
    # variable. The integral is taken over that variable, because it is smooth for any n. Over the
    # systematic factor it would be nearly a step function.
    quantiles = special.betaincinv(defaults + 1, obligors - defaults, special.ndtr(_NODES))
    centres = np.sqrt(1 - correlation) * special.ndtri(quantiles)

    def excess(threshold: float, level: float) -> float:
        return float(_WEIGHTS @ special.ndtr((threshold - centres) / np.sqrt(correlation)) - level)

    return [
        float(special.ndtr(optimize.brentq(excess, -9, 9, args=(level,))))
        if excess(9, level) > 0
        else 1.0
        for level in confidences
    ]
