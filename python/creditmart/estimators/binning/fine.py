"""Fine classing: the candidate edges and categories that binning then merges.

They depend only on shares of the weight, never on its scale or on the number of rows.
"""

import math
from decimal import ROUND_FLOOR, Decimal

import numpy as np
import pandas as pd

from creditmart.estimators.base import Floats
from creditmart.estimators.binning.evidence import DIGITS
from creditmart.estimators.bins import fold
from creditmart.estimators.weighted import weight_up_to

MAX_CATEGORIES = 1000
"""Categories beyond the most frequent are left unseen, which keeps the card and its SQL small."""

# How far an edge may stray from its quantile to be a rounder number, in fine bins.
_LEEWAY = 0.2


def roundest(low: float, high: float) -> float:
    """The number in (low, high] with the fewest significant digits; the largest, if several."""
    if low < 0 <= high:
        return 0.0
    exact = Decimal(repr(float(high)))
    largest = math.floor(math.log10(max(abs(low), abs(high))))
    for power in range(largest, largest - 17, -1):
        digits = exact.scaleb(-power).to_integral_value(ROUND_FLOOR)
        if low < (candidate := float(digits.scaleb(power))) <= high:
            return candidate
    return float(high)


def quantile_edges(values: Floats, weight: Floats, count: int) -> list[float]:
    """Round edges for about `count` bins of equal weight. Few values each get their own bin."""
    distinct, up_to = weight_up_to(values, weight)
    if len(distinct) <= count:
        return [roundest(*distinct[gap : gap + 2]) for gap in range(len(distinct) - 1)]
    below_gap = np.round(up_to[:-1] / weight.sum(), DIGITS)
    edges = set()
    for step in range(1, count):
        target, leeway = step / count, _LEEWAY / count
        first, end = np.searchsorted(below_gap, np.round([target - leeway, target + leeway], 10))
        if first == end:
            # One value holds all the weight around the target: take the nearer of its sides.
            sides = np.clip([first - 1, first], 0, len(below_gap) - 1)
            first = sides[np.argmin(np.round(np.abs(below_gap[sides] - target), DIGITS))]
            end = first + 1
        edges.add(roundest(distinct[first], distinct[end]))
    return sorted(edges)


def equal_width_edges(values: Floats, count: int) -> list[float]:
    if len(values) == 0 or values.min() == values.max():
        return []
    fractions = np.arange(1, count) / count
    inner = values.min() * (1 - fractions) + values.max() * fractions
    return sorted({float(f"{edge:.{DIGITS}g}") for edge in inner})


def category_shares(values: pd.Series, weight: Floats, y: Floats) -> pd.DataFrame:
    """The most frequent categories' `spelling`, `share` and `bad_share`, by their folded text."""
    codes, spellings = pd.factorize(values.astype("string"))
    found = pd.DataFrame({"key": fold(spellings).to_pandas(), "spelling": spellings.str.strip(" ")})
    for name, measure in (("share", weight), ("bad_share", weight * y)):
        found[name] = np.bincount(codes + 1, measure, len(spellings) + 1)[1:] / measure.sum()
    found = found[found["key"].notna() & (found["share"] > 0)].sort_values("spelling")
    shares = found.groupby("key").agg({"spelling": "first", "share": "sum", "bad_share": "sum"})
    shares = shares.round(DIGITS).sort_values("share", ascending=False, kind="stable")
    return shares.head(MAX_CATEGORIES)
