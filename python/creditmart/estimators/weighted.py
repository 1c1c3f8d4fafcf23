"""Summaries in which a weight of 3 is three rows."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creditmart.estimators.base import Floats

_ROUNDING = 1e-12
"""Shares of the weight that differ by less are equal, so that its scale decides no tie."""


def weight_up_to(values: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """The distinct values in order, and the weight of the rows at or below each.

    Sorting values is several times quicker than sorting rows, so only rows that weigh more than
    the lightest are followed.
    """
    if not len(values):
        return values, weight
    ordered, lightest = np.sort(values), weight.min()
    ends = np.flatnonzero(np.append(ordered[1:] != ordered[:-1], True))
    distinct, heavier = ordered[ends], np.flatnonzero(weight > lightest)
    heavier = heavier[np.argsort(values[heavier])]
    at = np.searchsorted(distinct, values[heavier])
    excess = np.bincount(at, weight[heavier] - lightest, len(distinct))
    return distinct, (ends + 1) * lightest + np.cumsum(excess)


def first_reaching(running: ArrayLike, shares: ArrayLike) -> NDArray[np.intp]:
    """Where a running share of the weight first reaches each of `shares`."""
    return np.searchsorted(running, np.asarray(shares) - _ROUNDING)


def quantiles(values: Floats, weight: Floats, shares: ArrayLike) -> Floats:
    """The lowest value with each share at or below it; midway to the next where that is exact."""
    order = np.argsort(values)
    ordered, cumulative = values[order], np.cumsum(weight[order])
    wanted, rounding = np.asarray(shares) * cumulative[-1], _ROUNDING * cumulative[-1]
    below, above = (
        ordered[np.minimum(np.searchsorted(cumulative, wanted + nudge), len(values) - 1)]
        for nudge in (-rounding, rounding)
    )
    return below / 2 + above / 2


def mode(values: Floats, weight: Floats) -> float:
    distinct, at = np.unique(values, return_inverse=True)
    return float(distinct[np.bincount(at, weight).argmax()])


def mean_and_deviation(values: Floats, weight: Floats) -> tuple[float, float]:
    mean = float(np.average(values, weights=weight))
    # Divided first, so that the squares of huge values do not overflow.
    largest = float(np.abs(values - mean).max()) or 1.0
    return mean, largest * float(
        np.average(((values - mean) / largest) ** 2, weights=weight)
    ) ** 0.5
