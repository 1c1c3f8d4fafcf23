"""The macro series, the one recession, and the cycle that they put into every risk."""

import numpy as np
import pyarrow as pa

from creditmart.simulate.columns import Columns, labels, stack, take, to_table
from creditmart.simulate.design import HORIZON, Design

MONTHS_BEFORE = 36
SCENARIO_MONTHS = 36
NEUTRAL_UNEMPLOYMENT = 0.05
RECESSION_UNEMPLOYMENT = 0.09
ADVERSE_PEAK = 1.25
"""The adverse scenario's rise in unemployment, as a multiple of the recession's."""


class Economy:
    def __init__(self, design: Design) -> None:
        self.design = design
        # True PDs at the tape's end look a year ahead, and so do the last loans' outcomes.
        self.month = np.arange(-MONTHS_BEFORE, design.months + 2 * HORIZON + 1)
        random = design.random("economy")
        peak = round(0.42 * design.months)
        half_width = min(18, max(2, design.months // 5))
        self.recession = (peak - half_width // 2, peak + half_width // 2)
        self.slump = _hump(self.month - peak, half_width) + self._autoregression(0.025, random)
        self.series = {
            **_driven_series(self.slump, house_prices=100.0),
            "exchange_rate": 1.2 * np.exp(self._autoregression(0.015, random)),
            "commodity_index": 80 * np.exp(self._autoregression(0.04, random)),
        }
        self.series["gdp_growth"] += self._autoregression(0.002, random)
        self.series["house_price_index"] *= np.exp(self._autoregression(0.004, random))
        self.series["policy_rate"] += self._autoregression(0.001, random)

    def cycle(self, month: np.ndarray | int) -> np.ndarray:
        """0 in a neutral economy and about 1 at the recession's worst."""
        return self.slump[month + MONTHS_BEFORE] * self.design.cyclical

    def table(self) -> pa.Table:
        """The `macro` input: history, then two scenarios that start from its last month."""
        now = self.design.last_month + MONTHS_BEFORE
        history = take({"month": self.month, **self.series}, np.arange(now + 1))
        parts = [history, self._scenario(now, 0.0), self._scenario(now, ADVERSE_PEAK)]
        scenario = np.repeat(range(3), [len(part["month"]) for part in parts])
        rows = stack(parts)
        return to_table(
            {
                "as_of": self.design.month_end(rows.pop("month")),
                "scenario": labels(("actual", "baseline", "adverse"), scenario),
                **{name: values.round(5) for name, values in rows.items()},
            }
        )

    def _scenario(self, now: int, peak: float) -> Columns:
        ahead = np.arange(1, SCENARIO_MONTHS + 1)
        fading = 0.9**ahead
        slump = self.slump[now] * fading + peak * _hump(ahead - 18, 18)
        driven = _driven_series(slump, self.series["house_price_index"][now])
        flat = {name: np.full(len(ahead), values[now]) for name, values in self.series.items()}
        return {"month": self.month[now] + ahead, **flat, **driven}

    def _autoregression(self, step: float, random: np.random.Generator) -> np.ndarray:
        """A first-order autoregression around 0."""
        shocks = random.normal(0, step, len(self.month))
        return np.convolve(shocks, 0.9 ** np.arange(len(shocks)))[: len(shocks)]


def _hump(distance: np.ndarray, half_width: int) -> np.ndarray:
    return np.cos(np.pi / 2 * np.clip(distance / half_width, -1, 1)) ** 2


def _driven_series(slump: np.ndarray, house_prices: float) -> Columns:
    rise = RECESSION_UNEMPLOYMENT - NEUTRAL_UNEMPLOYMENT
    return {
        "unemployment_rate": NEUTRAL_UNEMPLOYMENT + rise * slump,
        "gdp_growth": 0.02 - 0.055 * slump,
        "house_price_index": house_prices * np.exp(np.cumsum(0.003 - 0.013 * slump)),
        "policy_rate": 0.03 - 0.015 * slump,
    }
