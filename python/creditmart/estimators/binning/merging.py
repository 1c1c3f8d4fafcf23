"""Coarse classing: ways to merge fine bins that are in order.

Each gives a list of cuts. A cut is the position of the fine bin at which a merged bin starts.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from creditmart.estimators.base import Floats
from creditmart.estimators.binning.evidence import DIGITS, chi_squared

Shape = Literal["auto", "monotone", "rising", "falling", "peak", "valley", "free"]
"""How the bad rate may move as the feature grows."""

# Each shape as its legs: the directions that the bad rate takes in turn. 0 is any direction.
_LEGS = {"rising": (1,), "falling": (-1,), "peak": (1, -1), "valley": (-1, 1), "free": (0,)}

# A peak or valley must beat the best monotone IV by this share, and by `min_turn_gain`.
_TURN_SHARE = 0.1

# A bin with only goods or only bads is accepted if it has this share of all of them.
_ONE_CLASS_SHARE = 0.1


@dataclass(frozen=True)
class Limits:
    min_share: float
    min_bad_share: float
    """A bin with this share of the bads is large enough, however few its rows."""

    max_bins: int
    min_gain: float
    min_turn_gain: float


@dataclass(frozen=True)
class FineBins:
    """Ordered fine bins, as shares of all the feature's goods and of all its bads.

    In each matrix, the cell [i, j] describes the bin made by merging fine bins i to j - 1.
    """

    goods: Floats
    bads: Floats
    bad_rate: float
    limits: Limits

    def __len__(self) -> int:
        return len(self.goods)

    @cached_property
    def spans(self) -> tuple[Floats, Floats]:
        goods, bads = (np.append(0.0, np.cumsum(side)) for side in (self.goods, self.bads))
        return np.triu(goods - goods[:, None]), np.triu(bads - bads[:, None])

    @cached_property
    def share(self) -> Floats:
        goods, bads = self.spans
        return np.round(goods * (1 - self.bad_rate) + bads * self.bad_rate, DIGITS)

    @cached_property
    def is_large(self) -> NDArray[np.bool_]:
        """Whether a bin is large enough. One with only goods or only bads needs to be larger."""
        goods, bads = (np.round(side, DIGITS) for side in self.spans)
        is_large = (self.share >= self.limits.min_share) | (bads >= self.limits.min_bad_share)
        for own, other, fine in ((goods, bads, self.bads), (bads, goods, self.goods)):
            needed = round(min(2 * _smallest(fine), _ONE_CLASS_SHARE), DIGITS)
            is_large &= (other > 0) | (own >= needed)
        return is_large

    @cached_property
    def _smoothed(self) -> tuple[Floats, Floats]:
        """`spans` with each 0 replaced by about half an observation, so that WoE is finite."""
        goods, bads = self.spans
        tiny = 10.0**-DIGITS
        return (
            np.where(goods > 0, goods, np.clip(bads / 4, tiny, _smallest(self.goods) / 2)),
            np.where(bads > 0, bads, np.clip(goods / 4, tiny, _smallest(self.bads) / 2)),
        )

    @cached_property
    def risk(self) -> Floats:
        """A number that orders the bins as their bad rates do."""
        goods, bads = self._smoothed
        return np.round(bads / (goods + bads), DIGITS - 2)

    @cached_property
    def iv(self) -> Floats:
        """Minus infinity where the bin is too small."""
        goods, bads = self._smoothed
        return np.where(self.is_large, (goods - bads) * np.log(goods / bads), -np.inf)

    def penalised_iv(self, cuts: list[int]) -> float:
        """The IV of these bins, less `min_gain` for each cut."""
        bounds = [0, *cuts, len(self)]
        return float(self.iv[bounds[:-1], bounds[1:]].sum()) - self.limits.min_gain * len(cuts)


def _smallest(shares: Floats) -> float:
    return float(shares[shares > 0].min(initial=1.0))


def optimal(fine: FineBins, shape: Shape) -> list[int]:
    """The cuts with the highest penalised IV under the limits and the shape."""
    if shape in _LEGS:
        return _best_path(fine, _LEGS[shape])
    monotone = _best_of(fine, "rising", "falling")
    if shape == "monotone":
        return monotone
    turning = _best_of(fine, "peak", "valley")
    needed = max(fine.limits.min_turn_gain, _TURN_SHARE * fine.penalised_iv(monotone))
    return (
        turning if fine.penalised_iv(turning) > fine.penalised_iv(monotone) + needed else monotone
    )


def _best_of(fine: FineBins, *shapes: Shape) -> list[int]:
    found = [optimal(fine, shape) for shape in shapes]
    return max(found, key=lambda cuts: round(fine.penalised_iv(cuts), DIGITS))


def _best_path(fine: FineBins, legs: tuple[int, ...]) -> list[int]:
    """Dynamic programming over the number of bins, the leg, and the span of the last bin."""
    size = len(fine)
    step = np.sign(fine.risk[None, :, :] - fine.risk[:, :, None])
    step_penalties = [np.where(step == leg if leg else step != 0, 0.0, -np.inf) for leg in legs]
    best = np.full((len(legs), size + 1, size + 1), -np.inf)
    best[:, 0] = fine.iv[0]
    layers = [best]
    for _ in range(min(fine.limits.max_bins, size) - 1):
        # A leg goes on from itself or from the leg before.
        reachable = np.maximum.accumulate(layers[-1], axis=0)
        before = [
            (reachable[leg][:, :, None] + step_penalties[leg]).max(0) for leg in range(len(legs))
        ]
        layers.append(np.array(before) + fine.iv - fine.limits.min_gain)

    ends = np.array([layer[:, :, size] for layer in layers])
    count, leg, start = _first_best(ends)
    cuts, end = [], size
    for layer in reversed(layers[:count]):
        cuts.append(start)
        leg, earlier = _first_best(layer[: leg + 1, :, start] + step_penalties[leg][:, start, end])
        start, end = earlier, start
    return cuts[::-1]


def _first_best(values: Floats) -> tuple[int, ...]:
    position = np.argmax(np.round(values, DIGITS))
    return tuple(int(index) for index in np.unravel_index(position, values.shape))


def chi_merge(fine: FineBins) -> list[int]:
    """Merges the two most alike neighbours, small bins first, until the limits hold."""
    goods, bads = fine.spans
    bounds = np.arange(len(fine) + 1)
    while len(bounds) > 2:
        spans = bounds[:-1], bounds[1:]
        good, bad = goods[spans] * (1 - fine.bad_rate), bads[spans] * fine.bad_rate
        statistics = np.round(
            [chi_squared(good[at : at + 2], bad[at : at + 2]) for at in range(len(good) - 1)],
            DIGITS,
        )
        is_small = ~fine.is_large[spans]
        if is_small.any():
            statistics[~(is_small[:-1] | is_small[1:])] = np.inf
        elif len(good) <= fine.limits.max_bins and statistics.min() > 0:
            break
        bounds = np.delete(bounds, np.argmin(statistics) + 1)
    return [int(cut) for cut in bounds[1:-1]]


def tree(fine: FineBins) -> list[int]:
    """Makes the cut that lowers Gini impurity most, again and again, as a decision tree does."""
    goods, bads = fine.spans
    weighted_product = goods * bads * fine.bad_rate * (1 - fine.bad_rate)
    impurity = np.where(fine.is_large, weighted_product / np.maximum(fine.share, 1e-300), np.inf)
    bounds = [0, len(fine)]
    while len(bounds) <= fine.limits.max_bins and fine.is_large[0, -1]:
        gains = np.zeros(len(fine) + 1)
        for low, high in pairwise(bounds):
            inside = slice(low + 1, high)
            gains[inside] = impurity[low, high] - impurity[low, inside] - impurity[inside, high]
        [cut] = _first_best(np.round(gains, DIGITS - 2))
        if cut in bounds:
            break
        bounds = sorted([*bounds, cut])
    return bounds[1:-1]


def enforce_shape(fine: FineBins, cuts: list[int], shape: Shape) -> list[int]:
    """The best of these cuts that keep to the shape."""
    starts = [0, *cuts]
    goods, bads = (np.add.reduceat(side, starts) for side in (fine.goods, fine.bads))
    merged = replace(fine, goods=goods, bads=bads, limits=replace(fine.limits, min_gain=0.0))
    return [starts[cut] for cut in optimal(merged, shape)]


GREEDY: dict[str, Callable[[FineBins], list[int]]] = {"chi_merge": chi_merge, "tree": tree}
