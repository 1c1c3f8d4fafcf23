"""The weighted distribution of a column, from which quantiles follow."""

import numpy as np

from creditmart.estimators.base import Floats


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
