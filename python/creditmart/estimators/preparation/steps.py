"""Learning each feature's imputation, winsorising, scale and categories."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field

from creditmart.estimators import weighted
from creditmart.estimators.base import Floats
from creditmart.estimators.bins import fold
from creditmart.estimators.preparation.encoders import (
    CategoryEncoder,
    Encoder,
    NumberEncoder,
    numbers_of,
)
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

Scale = Literal["none", "standard", "range", "rank"]
TailShare = Annotated[float, Field(ge=0, lt=0.5)]

_MAX_HELPERS = 5
_RANK_SHARES = (0.001, 0.005, 0.01, 0.025, *np.linspace(0.05, 0.95, 19), 0.975, 0.99, 0.995, 0.999)


@dataclass(kw_only=True, eq=False)
class PreparationOptions:
    """The defaults leave complete numeric training data as it is."""

    impute: Literal["median", "mean", "mode", "regression"] = "median"
    missing_indicators: bool = True
    winsorise: TailShare = 0.0
    """The share of training weight at each end that is moved in to that quantile."""

    scale: Scale = "none"
    """To mean 0 and deviation 1; to [0, 1]; or to the normal score of the rank."""

    min_category_share: Annotated[float, Field(ge=0, le=0.5)] = 0.005
    max_categories: Annotated[int, Field(ge=2, le=250)] = 50


@dataclass
class Preparation(Storable):
    """`Preparation.learn(X, weight, options).transform(X)` is a finite matrix, named by `terms`."""

    encoders: list[Encoder]
    left_out: dict[str, str] = field(default_factory=dict)
    """The features that give no column, with the reason."""

    @classmethod
    def learn(
        cls,
        X: pd.DataFrame,
        weight: Floats | None = None,
        options: PreparationOptions | None = None,
    ) -> Self:
        weight = np.ones(len(X)) if weight is None else weight
        if not (weight > 0).all():
            X, weight = X[weight > 0], weight[weight > 0]
        fitter = _EncoderFitter(X, weight, options or PreparationOptions())
        found = {feature: fitter.encoder(feature) for feature in X.columns}
        return cls(
            [encoder for encoder in found.values() if not isinstance(encoder, str)],
            {feature: reason for feature, reason in found.items() if isinstance(reason, str)},
        )

    @property
    def features(self) -> list[str]:
        """The features that give columns."""
        return [encoder.feature for encoder in self.encoders]

    @property
    def needs(self) -> list[str]:
        """`features`, and those that their imputation reads."""
        return list(dict.fromkeys(name for encoder in self.encoders for name in encoder.needs))

    @property
    def terms(self) -> list[str]:
        return [term for encoder in self.encoders for term in encoder.terms]

    @property
    def columns_of(self) -> dict[str, list[int]]:
        """Each feature's positions in the matrix."""
        positions = iter(range(len(self.terms)))
        return {each.feature: [next(positions) for _ in each.terms] for each in self.encoders}

    def only(self, features: Iterable[str]) -> Self:
        """The same rules for some of the features, in their original order."""
        wanted = set(features)
        kept = [encoder for encoder in self.encoders if encoder.feature in wanted]
        return type(self)(kept, self.left_out)

    def transform(self, X: pd.DataFrame) -> Floats:
        matrix = np.empty((len(X), len(self.terms)), order="F")
        columns = (column for encoder in self.encoders for column in encoder.columns(X))
        for at, column in enumerate(columns):
            matrix[:, at] = column
        return matrix

    def to_sql(self, dialect: Dialect) -> list[str]:
        """One expression per column, never null, and safe as a factor without more brackets."""
        return [column for encoder in self.encoders for column in encoder.to_sql(dialect)]


class _EncoderFitter:
    def __init__(self, X: pd.DataFrame, weight: Floats, options: PreparationOptions) -> None:
        self.X, self.weight, self.options = X, weight, options
        total = weight.sum()
        # An indicator for only a few rows would overfit them.
        self.min_flag_weight = min(5, 0.02 * total)
        self.min_category_weight = max(self.min_flag_weight, options.min_category_share * total)
        if options.min_category_share == 0:
            self.min_flag_weight = self.min_category_weight = 0
        self.helpers: list[NumberEncoder] | None = None

    def encoder(self, feature: str) -> Encoder | str:
        """The feature's encoder, or why it has none."""
        is_number = pd.api.types.is_numeric_dtype(self.X[feature])
        return self._number(feature) if is_number else self._category(feature)

    def _needs_flag(self, is_missing: np.ndarray) -> bool:
        missing = self.weight[is_missing].sum()
        return bool(
            self.options.missing_indicators and missing > 0 and missing >= self.min_flag_weight
        )

    def _number(self, feature: str) -> NumberEncoder | str:
        numbers = numbers_of(self.X[feature])
        is_known = ~np.isnan(numbers)
        if not is_known.any():
            return "It is missing in every training row."
        known, weight = numbers[is_known], self.weight[is_known]
        if 0 < (largest := np.abs(known).max()) < 1e-100 or largest > 1e100:
            return "Its values are too large or too small to square."
        encoder = NumberEncoder(feature, 0.0, bool(np.ptp(known) > 0), self._needs_flag(~is_known))
        if not encoder.terms:
            return "It has one value in every training row."
        # Values are clipped to the training range, so that no model extrapolates.
        encoder.limits = [float(known.min()), float(known.max())]
        if tail := self.options.winsorise:
            low, high = weighted.quantiles(known, weight, [tail, 1 - tail])
            # A rare flag would otherwise be winsorised away.
            if low < high:
                encoder.limits, known = [float(low), float(high)], np.clip(known, low, high)
        if self.options.impute == "mode":
            encoder.fill = weighted.mode(known, weight)
        elif self.options.impute == "mean":
            encoder.fill = float(np.average(known, weights=weight))
        else:
            encoder.fill = float(weighted.quantiles(known, weight, 0.5))
        if encoder.has_value:
            if self.options.impute == "regression" and not is_known.all():
                self._impute_by_regression(encoder, known, is_known)
            self._scale(encoder)
        return encoder

    def _impute_by_regression(
        self, encoder: NumberEncoder, known: Floats, is_known: np.ndarray
    ) -> None:
        """From the few numeric features that are most correlated with this one."""
        if self.helpers is None:
            plain = PreparationOptions(winsorise=0.01, missing_indicators=False)
            found = Preparation.learn(self.X, self.weight, plain).encoders
            self.helpers = [each for each in found if isinstance(each, NumberEncoder)]
        rows, weight = self.X[is_known], self.weight[is_known]

        def closeness(helper: NumberEncoder) -> float:
            moments = np.cov(helper.filled(rows), known, aweights=weight, ddof=0)
            return float(moments[0, 1] ** 2 / moments[0, 0]) if moments[0, 0] > 0 else 0.0

        others = [helper for helper in self.helpers if helper.feature != encoder.feature]
        helpers = sorted(others, key=closeness, reverse=True)
        helpers = helpers[: min(_MAX_HELPERS, int(weight.sum() // 10))]
        if helpers:
            design = np.column_stack([helper.filled(rows) for helper in helpers])
            encoder.fill, *encoder.slopes = fit_glm(
                design, known, weight, "identity"
            ).estimates.tolist()
            encoder.helpers = helpers

    def _scale(self, encoder: NumberEncoder) -> None:
        if self.options.scale == "none":
            return
        values = encoder.filled(self.X)
        if self.options.scale == "range":
            encoder.centre, encoder.spread = float(values.min()), float(np.ptp(values))
        elif self.options.scale == "standard":
            encoder.centre, encoder.spread = weighted.mean_and_deviation(values, self.weight)
        else:
            knots = np.unique(weighted.quantiles(values, self.weight, _RANK_SHARES))
            knots = knots if len(knots) > 1 else np.array([values.min(), values.max()])
            shares = self.weight / self.weight.sum()
            ranks = [shares @ (values < knot) + shares @ (values == knot) / 2 for knot in knots]
            scores = [NormalDist().inv_cdf(rank) for rank in np.clip(ranks, 1e-4, 1 - 1e-4)]
            encoder.knots, encoder.knot_scores = knots.tolist(), scores

    def _category(self, feature: str) -> CategoryEncoder | str:
        coded = fold(self.X[feature]).dictionary_encode()
        codes = coded.indices.fill_null(-1).to_numpy()
        is_known = codes >= 0
        if not is_known.any():
            return "It is missing in every training row."
        sizes = np.bincount(codes[is_known], self.weight[is_known])
        names = coded.dictionary.to_pylist()
        largest_first = sorted(range(len(sizes)), key=lambda code: (-sizes[code], names[code]))
        common = [code for code in largest_first if sizes[code] >= self.min_category_weight]
        common = common[: self.options.max_categories]
        if not common:
            return "Every one of its categories is rare."
        other = np.delete(sizes, common).sum()
        encoder = CategoryEncoder(
            feature,
            [min(map(str, self.X[feature][codes == code].unique())).strip(" ") for code in common],
            has_other=bool(other > 0 and other >= self.min_flag_weight),
            has_flag=self._needs_flag(~is_known),
        )
        return encoder if encoder.terms else "It has one value in nearly every training row."
