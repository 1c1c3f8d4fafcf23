"""From training rows and the analyst's options to each feature's bins."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from creditmart.errors import UserError
from creditmart.estimators.base import Floats, Training, count_bins
from creditmart.estimators.binning import merging
from creditmart.estimators.binning.evidence import DIGITS, Characteristic, goods_and_bads
from creditmart.estimators.binning.fine import category_shares, equal_width_edges, quantile_edges
from creditmart.estimators.binning.merging import FineBins, Limits, Shape
from creditmart.estimators.binning.noise import Noise
from creditmart.estimators.bins import BinCounts, Bins, edge_label, fold
from creditmart.estimators.options import by_feature
from creditmart.estimators.parallel import map_features

Method = Literal["optimal", "chi_merge", "tree", "equal_width", "equal_frequency"]
Value = float | str
GivenBins = list[Value | list[Value]]
"""A numeric feature's edges, or a text feature's groups of categories."""

# By default a bin is large enough with the weight of this many goods (kept within a range of
# shares), or with this share of the bads. The second lets the few accounts in arrears have a bin.
_BIN_RECORDS = 15
_SHARE_RANGE = (0.01, 0.05)
_MIN_BAD_SHARE = 0.1

# A cut, or a turn in the bad rate, must add some IV. That IV is a chi-squared statistic times the
# noise of the sample, kept within a range.
_CUT_CHI_SQUARED = 0.5
_GAIN_RANGE = (0.002, 0.05)
# In a large sample a cut this far beyond chance is real, however little it adds.
_SURE_CUT_CHI_SQUARED = 8
_MIN_GAIN = 0.0002
_TURN_CHI_SQUARED = 12
_TURN_RANGE = (0.02, 0.2)


@dataclass(frozen=True)
class _Prebins:
    """A feature's fine bins. Only the first `free` of them may be merged."""

    bins: Bins
    free: int


@dataclass(kw_only=True, eq=False)
class Binning:
    """The options that steer binning. `binning` and `shape` may also be given by feature."""

    # The settings call it `bins`, which here is the name of an estimator's method.
    given_bins: dict[str, GivenBins] = field(default_factory=dict, metadata={"option": "bins"})
    special_values: dict[str, list[Value]] = field(default_factory=dict)
    binning: Method | dict[str, Method] = "optimal"
    shape: Shape | dict[str, Shape] = "auto"
    max_bins: Annotated[int, Field(ge=2, le=20)] = 8
    min_bin_share: Annotated[float, Field(ge=0, le=0.5)] | None = None
    """Of the training weight. By default a smaller bin is allowed if it holds many of the bads."""

    min_iv_gain: Annotated[float, Field(ge=0)] | None = None
    """What each cut must add to the IV. By default more, the fewer the bads."""

    min_category_share: Annotated[float, Field(ge=0.005, le=0.5)] = 0.01
    fine_bins: Annotated[int, Field(ge=2, le=100)] = 20

    def characteristics(self, training: Training) -> dict[str, Characteristic]:
        """Bins every feature, from one count of the training rows."""
        names = list(training.X.columns)
        given = by_feature("bins", self.given_bins, names)
        special = by_feature("special_values", self.special_values, names)
        methods, shapes = self.for_each("binning", names), self.for_each("shape", names)

        def prebin(name: str, column: pd.Series) -> _Prebins:
            rules = (training, given.get(name), special.get(name, []))
            if pd.api.types.is_numeric_dtype(column):
                return self._numeric_prebins(column, *rules, methods[name])
            return self._text_prebins(column, *rules)

        columns = [training.X[name] for name in names]
        found = map_features(prebin, names, columns, rows=len(training.X))
        prebinned = dict(zip(names, found, strict=True))
        counts = count_bins(training, {name: prebins.bins for name, prebins in prebinned.items()})
        limits = self._limits(Noise.of(training))
        return {
            name: self._merged(prebins, counts[name], limits, methods[name], shapes[name])
            for name, prebins in prebinned.items()
        }

    def for_each(self, option: str, names: list[str]) -> dict:
        """An option that is one value, or a value by feature, as a value for every feature."""
        value = getattr(self, option)
        if isinstance(value, dict):
            return dict.fromkeys(names, getattr(Binning, option)) | by_feature(option, value, names)
        return dict.fromkeys(names, value)

    def _limits(self, noise: Noise) -> Limits:
        gain = np.clip(_CUT_CHI_SQUARED * noise.iv, *_GAIN_RANGE)
        if noise.iv > 0:
            gain = min(gain, max(_SURE_CUT_CHI_SQUARED * noise.iv, _MIN_GAIN))
        share = np.clip(_BIN_RECORDS * noise.good_share, *_SHARE_RANGE)
        return Limits(
            min_share=share if self.min_bin_share is None else self.min_bin_share,
            min_bad_share=_MIN_BAD_SHARE if self.min_bin_share is None else np.inf,
            max_bins=self.max_bins,
            min_gain=gain if self.min_iv_gain is None else self.min_iv_gain,
            min_turn_gain=np.clip(_TURN_CHI_SQUARED * noise.iv, *_TURN_RANGE),
        )

    def _numeric_prebins(
        self,
        column: pd.Series,
        training: Training,
        given: GivenBins | None,
        special: list[Value],
        method: Method,
    ) -> _Prebins:
        codes = _numbers(f"special_values.{column.name}", special)
        if given is not None:
            return _Prebins(Bins(_numbers(f"bins.{column.name}", given), None, codes), 0)
        values = column.to_numpy()
        is_ordinary = np.isfinite(values) & ~np.isin(values, codes) & (training.weight > 0)
        values, weight = values[is_ordinary], training.weight[is_ordinary]
        if method == "equal_width":
            return _Prebins(Bins(equal_width_edges(values, self.max_bins), None, codes), 0)
        if method == "equal_frequency":
            return _Prebins(Bins(quantile_edges(values, weight, self.max_bins), None, codes), 0)
        # Half of the weight is spread over the bads alone, so a thin tail that holds many of them
        # gets edges too.
        bads = weight * training.y[is_ordinary]
        blend = weight + bads * (weight.sum() / bads.sum() if bads.any() else 0.0)
        bins = Bins(quantile_edges(values, blend, self.fine_bins), None, codes)
        return _Prebins(bins, bins.ordinary)

    def _text_prebins(
        self, column: pd.Series, training: Training, given: GivenBins | None, special: list[Value]
    ) -> _Prebins:
        shares = category_shares(column, training.weight, training.y)
        fixed = _groups(f"bins.{column.name}", [*(given or []), *special], shares)
        taken = fold([category for group in fixed for category in group]).to_pylist()
        others = shares[~shares.index.isin(taken)]
        is_common = others["share"] >= self.min_category_share
        is_common = (is_common | (others["bad_share"] >= _MIN_BAD_SHARE)) & (given is None)
        free = [[category] for category in others["spelling"][is_common]]
        if not is_common.all():
            free.append(list(others["spelling"][~is_common]))
        return _Prebins(Bins(groups=[*free, *fixed]), len(free))

    def _merged(
        self, prebins: _Prebins, counts: BinCounts, limits: Limits, method: Method, shape: Shape
    ) -> Characteristic:
        bins = prebins.bins
        goods, bads = goods_and_bads(counts)
        order = np.arange(prebins.free)
        if not bins.is_numeric:
            rates = bads[order] / np.maximum(counts.weight[order], np.finfo(float).tiny)
            order, shape = np.argsort(-np.round(rates, DIGITS), kind="stable"), "falling"
        bad_rate = bads.sum() / counts.weight.sum()
        fine = FineBins(goods[order] / goods.sum(), bads[order] / bads.sum(), bad_rate, limits)
        cuts = _cuts(fine, method, shape)
        members = np.split(order, cuts) if prebins.free else []
        members += [np.array([position]) for position in range(prebins.free, len(bins))]
        sums = [
            np.array([measure[member].sum() for member in members])
            for measure in (counts.observations, counts.weight, counts.outcome)
        ]
        return Characteristic.of(_joined(bins, members), BinCounts(*sums))


def woe_matrix(binned: dict[str, Characteristic], X: pd.DataFrame) -> Floats:
    """Each row's WoE, a column per feature."""
    matrix = np.empty((len(X), len(binned)), order="F")

    def fill(column: Floats, feature: Characteristic, values: pd.Series) -> None:
        column[:] = feature.woe[feature.bins.index(values)]

    list(map_features(fill, matrix.T, binned.values(), [X[name] for name in binned], rows=len(X)))
    return matrix


def _cuts(fine: FineBins, method: Method, shape: Shape) -> list[int]:
    if len(fine) < 2:
        return []
    if method in merging.GREEDY:
        return merging.enforce_shape(fine, merging.GREEDY[method](fine), shape)
    return merging.optimal(fine, shape)


def _joined(bins: Bins, members: list[np.ndarray]) -> Bins:
    """The bins that result when each list of positions becomes one."""
    ordinary = [member for member in members if member[0] < bins.ordinary]
    if bins.groups is None:
        edges = [(bins.edges or [])[member[0] - 1] for member in ordinary[1:]]
        return Bins(edges, None, bins.special_values)
    groups = bins.groups
    return Bins(groups=[sorted(c for at in member for c in groups[at]) for member in ordinary])


def _numbers(option: str, values: GivenBins | list[Value]) -> list[float]:
    numbers = set()
    for value in values:
        try:
            number = float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            number = np.nan
        if not np.isfinite(number):
            raise UserError(
                f"{option}: the feature is numeric, so give a list of numbers, not {value!r}. "
                "To group its values as categories, read the column as text."
            )
        numbers.add(number + 0.0)
    return sorted(numbers)


def _groups(option: str, given: GivenBins, shares: pd.DataFrame) -> list[list[str]]:
    """The analyst's groups, spelt as the data spell them. A bare category stands alone."""
    groups, seen = [], set()
    for entry in given:
        texts = [
            value if isinstance(value, str) else edge_label(value)
            for value in (entry if isinstance(entry, list) else [entry])
        ]
        keys = fold(texts).to_pylist()
        if not keys or None in keys:
            raise UserError(f"{option}: a group or category is empty. Missing has its own bin.")
        for key, category in zip(keys, texts, strict=True):
            if key in seen:
                raise UserError(f'{option}: "{category}" is listed twice.')
            seen.add(key)
        groups.append([shares["spelling"].get(*pair) for pair in zip(keys, texts, strict=True)])
    return groups
