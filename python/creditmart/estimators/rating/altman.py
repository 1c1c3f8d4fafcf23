"""Altman's Z for listed manufacturers, and Z'' for other companies."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows
from creditmart.estimators.preparation.encoders import numbers_of
from creditmart.estimators.rating.formula import Formula, NodeSql, numeric_feature
from creditmart.names import find_name
from creditmart.sql import Dialect

Ratio = Literal[
    "working_capital_to_assets",
    "retained_earnings_to_assets",
    "ebit_to_assets",
    "equity_to_liabilities",
    "turnover_to_assets",
]

_WEIGHTS: dict[str, dict[Ratio, float]] = {
    "z": {
        "working_capital_to_assets": 1.2,
        "retained_earnings_to_assets": 1.4,
        "ebit_to_assets": 3.3,
        "equity_to_liabilities": 0.6,
        "turnover_to_assets": 1.0,
    },
    "z_double_prime": {
        "working_capital_to_assets": 6.56,
        "retained_earnings_to_assets": 3.26,
        "ebit_to_assets": 6.72,
        "equity_to_liabilities": 1.05,
    },
}
_GREY_ZONES = {"z": (1.81, 2.99), "z_double_prime": (1.1, 2.6)}
_MARKET_RATIO = "market_equity_to_liabilities"
# The grey zone includes both of its ends. This allows for rounding there.
_ROUNDING = 1e-9


@dataclass(kw_only=True, eq=False)
class Altman(Formula):
    variant: Literal["z", "z_double_prime"] = "z"
    ratios: dict[Ratio, str] = field(default_factory=dict)
    """The features that hold the ratios, where they go by other names."""

    zones: bool = False
    """Whether the grades are the three zones even where the input has grades of its own."""

    def _find_features(self, X: pd.DataFrame) -> list[str]:
        # For each ratio, the features to try in turn.
        self.sources_: dict[str, list[str]] = {}
        for ratio in _WEIGHTS[self.variant]:
            is_market = ratio == "equity_to_liabilities" and self.variant == "z"
            usual = [name for name in [_MARKET_RATIO] * is_market + [ratio] if find_name(name, X)]
            names = [self.ratios[ratio]] if ratio in self.ratios else usual
            if not names:
                raise CannotFit(
                    f"Altman's score needs {ratio}: bring the statement items behind it in "
                    "`financials`, or name the feature that holds it under `ratios`"
                )
            self.sources_[ratio] = [numeric_feature("ratios", name, X) for name in names]
        return list(dict.fromkeys(name for names in self.sources_.values() for name in names))

    def _own_grades(self) -> dict[str, float]:
        low, high = _GREY_ZONES[self.variant]
        return {"safe": high + _ROUNDING, "grey": low - _ROUNDING, "distress": -np.inf}

    def _keeps_own_grades(self) -> bool:
        return self.zones

    def scores(self, X: pd.DataFrame) -> Floats:
        total = np.zeros(len(X))
        for ratio, weight in _WEIGHTS[self.variant].items():
            first, *others = (numbers_of(X[name]) for name in self.sources_[ratio])
            total += weight * (np.where(np.isnan(first), others[0], first) if others else first)
        return total

    def nodes(self, dialect: Dialect) -> list[NodeSql]:
        terms = []
        for ratio, weight in _WEIGHTS[self.variant].items():
            first, *others = map(dialect.numeric, self.sources_[ratio])
            value = f"coalesce({first}, {others[0]})" if others else first
            terms.append(NodeSql(ratio, "score", f"{dialect.number(weight)} * {value}"))
        score = " + ".join(term.value for term in terms)
        safe, grey, _ = self._own_grades().values()
        zone = (
            f"case when {score} >= {dialect.number(safe)} then 'safe' "
            f"when {score} >= {dialect.number(grey)} then 'grey' "
            f"when {score} is not null then 'distress' end"
        )
        return [NodeSql("score", None, score, zone), *terms]

    def tables(self) -> dict[str, Rows]:
        weights = _WEIGHTS[self.variant].items()
        coefficients = [{"term": ratio, "estimate": weight} for ratio, weight in weights]
        return super().tables() | {"coefficients": coefficients}
