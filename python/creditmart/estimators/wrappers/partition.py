"""Rules that put records in segments: by a column's values, or from a shallow tree."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from creditmart.estimators.base import Floats, Training
from creditmart.estimators.binning.fine import category_shares, quantile_edges
from creditmart.estimators.bins import Bins, edge_label
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

Mask = NDArray[np.bool_]

_MAX_VALUES = 50
_TREE_BINS = 20
_TREE_DEPTH = 2
_MIN_TREE_SHARE = 0.1

# The squared error that a split must save, in variances of the outcome. Noise seldom saves 20.
_MIN_GAIN = 20.0


@dataclass
class Condition(Storable):
    """A feature's value falls in one of some bins."""

    feature: str
    bins: Bins
    positions: list[int]

    def matches(self, X: pd.DataFrame) -> Mask:
        return np.isin(self.bins.index(X[self.feature]), self.positions)

    def to_sql(self, dialect: Dialect) -> str:
        flags = [str(int(position in self.positions)) for position in range(len(self.bins))]
        return f"{self.bins.to_sql(self.feature, dialect, flags)} = 1"

    @property
    def is_one_value(self) -> bool:
        """Whether this picks out a single category or code, as `value_conditions` does."""
        return bool(self.bins.special_values) or [len(g) for g in self.bins.groups or []] == [1]

    @property
    def values(self) -> str:
        """The values that meet the condition, in words."""
        if self.bins.special_values:
            return edge_label(self.bins.special_values[self.positions[0] - self.bins.ordinary])
        return " or ".join(self.bins.labels[position] for position in self.positions)


@dataclass(frozen=True)
class Minimum:
    """What a segment needs for a fit of its own."""

    rows: float
    defaults: float
    """The fewest defaults, and also the fewest goods. 0 unless the outcome is a default."""

    def is_met(self, weight: float, outcome: float) -> bool:
        has_both = not self.defaults or min(outcome, weight - outcome) >= self.defaults - 1e-9
        return weight >= self.rows - 1e-9 and has_both


def value_conditions(feature: str, training: Training, edges: list[float]) -> list[Condition]:
    """One condition per category, per distinct number or per range, and one for missing."""
    column = training.X[feature]
    if not pd.api.types.is_numeric_dtype(column):
        spellings = _commonest(feature, training, _MAX_VALUES)
        singles = [Bins(groups=[[spelling]]) for spelling in spellings]
        found = [Condition(feature, bins, [0]) for bins in singles]
        plain = Bins(groups=[])
    elif edges:
        plain = Bins(sorted(set(edges)))
        found = [Condition(feature, plain, [position]) for position in range(plain.ordinary)]
    else:
        plain = Bins([])
        values = np.unique(column.dropna()).tolist()
        found = [Condition(feature, Bins([], None, [value]), [1]) for value in values]
    return [*found, Condition(feature, plain, [plain.missing])]


def tree_rules(
    features: list[str], training: Training, weight: Floats, minimum: Minimum, most: int
) -> list[list[Condition]]:
    """The leaves of a tree of two levels, or none if no split is worth making."""
    minimum = Minimum(max(minimum.rows, _MIN_TREE_SHARE * weight.sum()), minimum.defaults)
    splitter = _Splitter(features, training, weight, minimum)
    leaves: list[list[Condition]] = [[]]
    while len(leaves) < most:
        open_leaves = [leaf for leaf in leaves if len(leaf) < _TREE_DEPTH]
        splits = [(*splitter.best(leaf), leaf) for leaf in open_leaves]
        gain, sides, leaf = max(splits, key=lambda split: split[0], default=(0.0, [], []))
        if gain < _MIN_GAIN:
            break
        at = leaves.index(leaf)
        leaves[at : at + 1] = [[*leaf, side] for side in sides]
    return [_joined(leaf) for leaf in leaves] if len(leaves) > 1 else []


def _joined(rule: list[Condition]) -> list[Condition]:
    """Two cuts of one number as a single range, which reads better."""
    first = rule[0]
    if len(rule) != 2 or rule[1].feature != first.feature or not first.bins.is_numeric:
        return rule
    bins = Bins(sorted({edge for condition in rule for edge in condition.bins.edges or []}))
    one_of_each = pd.DataFrame({first.feature: [np.finfo(float).min, *(bins.edges or []), np.nan]})
    return [Condition(first.feature, bins, np.flatnonzero(matches_all(rule, one_of_each)).tolist())]


class _Splitter:
    def __init__(
        self, features: list[str], training: Training, weight: Floats, minimum: Minimum
    ) -> None:
        self.X, self.y, self.weight, self.minimum = training.X, training.y, weight, minimum
        self.bins = {name: _fine_bins(name, training) for name in features}
        self.positions = {name: bins.index(self.X[name]) for name, bins in self.bins.items()}

    def best(self, leaf: list[Condition]) -> tuple[float, list[Condition]]:
        """The gain and the two sides of the leaf's best split."""
        weight = self.weight * matches_all(leaf, self.X)
        total, outcome = weight.sum(), weight @ self.y
        variance = weight @ (self.y - outcome / total) ** 2 / total
        best: tuple[float, list[Condition]] = 0.0, []
        for name, bins in self.bins.items():
            sizes, sums = (
                np.bincount(self.positions[name], part, len(bins)).astype(float)
                for part in (weight, weight * self.y)
            )
            for is_left in _cuts(bins, sizes, sums):
                size, summed = sizes[is_left].sum(), sums[is_left].sum()
                sides = (size, summed), (total - size, outcome - summed)
                if variance > 0 and all(self.minimum.is_met(*side) for side in sides):
                    gap = summed / size - (outcome - summed) / (total - size)
                    gain = round(gap**2 * size * (total - size) / total / variance, 6)
                    if gain > best[0]:
                        # Missing and unseen values go to the larger side if the leaf has none.
                        is_left[bins.missing :][sizes[bins.missing :] == 0] = 2 * size >= total
                        best = gain, _sides(name, bins, is_left)
        return best


def matches_all(rule: list[Condition], X: pd.DataFrame) -> Mask:
    passes = np.ones(len(X), dtype=bool)
    for condition in rule:
        passes &= condition.matches(X)
    return passes


def _commonest(feature: str, training: Training, count: int) -> list[str]:
    shares = category_shares(training.X[feature], training.weight, np.ones(len(training.y)))
    return list(shares["spelling"][:count])


def _fine_bins(feature: str, training: Training) -> Bins:
    column, weight = training.X[feature], training.weight
    if pd.api.types.is_numeric_dtype(column):
        is_known = column.notna().to_numpy()
        return Bins(quantile_edges(column.to_numpy()[is_known], weight[is_known], _TREE_BINS))
    spellings = _commonest(feature, training, _TREE_BINS)
    return Bins(groups=[[spelling] for spelling in spellings])


def _cuts(bins: Bins, sizes: Floats, sums: Floats) -> Iterator[Mask]:
    """Each way to part the bins: numbers in their order, categories in order of outcome."""
    if bins.is_numeric:
        for count in range(1, bins.ordinary + 1):
            for takes_missing in (False, True):
                is_left = np.arange(len(bins)) < count
                is_left[bins.missing] = takes_missing
                yield is_left
        return
    seen = np.flatnonzero(sizes > 0)
    order = seen[np.argsort(np.round(sums[seen] / sizes[seen], 12), kind="stable")]
    for count in range(1, len(order)):
        yield np.isin(np.arange(len(bins)), order[:count])


def _sides(feature: str, bins: Bins, is_left: Mask) -> list[Condition]:
    """The two conditions, on bins that keep only the one cut."""
    ordinary = is_left[: bins.ordinary]
    if bins.groups is None:
        merged = Bins((bins.edges or [])[ordinary.sum() - 1 :][:1])
        on_left = [*(True, False)[: merged.ordinary], is_left[bins.missing]]
    else:
        parts = {
            side: sorted(
                group[0] for group, left in zip(bins.groups, ordinary, strict=True) if left == side
            )
            for side in (True, False)
            if (ordinary == side).any()
        }
        merged = Bins(groups=list(parts.values()))
        on_left = [*parts, *is_left[bins.missing :]]
    return [
        Condition(feature, merged, np.flatnonzero(np.equal(on_left, side)).tolist())
        for side in (True, False)
    ]
