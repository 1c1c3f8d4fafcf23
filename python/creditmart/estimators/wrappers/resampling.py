"""Over- and undersampling, and the correction of PDs to a population's bad rate."""

import dataclasses
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from scipy.special import logit

from creditmart.estimators.base import Rows, Training, Wrapper
from creditmart.estimators.recalibration import realigned
from creditmart.estimators.sampling import Seed, usable_rows

Rate = Annotated[float, Field(gt=0, lt=1)]


def bad_rate(training: Training) -> float:
    """Among the rows whose outcome is known."""
    known = usable_rows(training, "pd")
    return float(np.average(known.y, weights=known.weight))


def _log_odds_ratio(rate: float, base: float) -> float:
    return float(logit(rate) - logit(base))


@dataclass(kw_only=True, eq=False)
class Resampled(Wrapper):
    """Fits on a sample richer in bads, then moves the odds back to those of the training rows."""

    resample: Literal["oversample", "undersample"] | None = None
    resampled_bad_rate: Rate = 0.5
    seed: Seed = 0

    def _fit(self, training: Training) -> None:
        rate = bad_rate(training)
        if rate >= self.resampled_bad_rate:
            self._keep(self.estimator.unfitted().fit_on(training))
            self._note(f"Not resampled: the bad rate of {rate:.2%} already reaches the aim.")
            return
        factor = np.exp(_log_odds_ratio(self.resampled_bad_rate, rate))
        if self.resample == "oversample":
            # A weight is the same as copies of every bad, without the noise of drawing them.
            weight = training.weight * np.where(training.y > 0, factor, 1.0)
            sample = dataclasses.replace(training, weight=weight, counter=None)
        else:
            goods = np.flatnonzero(training.y == 0)
            random = np.random.default_rng(self.seed)
            kept = random.choice(goods, max(1, round(len(goods) / factor)), replace=False)
            sample = training.take(np.union1d(kept, np.flatnonzero(training.y > 0)))
        fitted = self.estimator.unfitted().fit_on(sample)
        self._keep(realigned(fitted, _log_odds_ratio(rate, bad_rate(sample))))
        self._note(
            f"Fitted at a bad rate of {bad_rate(sample):.2%} ({self.resample}), then corrected to "
            f"the training rows' {rate:.2%}. Bin counts and standard errors are the resample's."
        )


@dataclass(kw_only=True, eq=False)
class PopulationRate(Wrapper):
    """For a sample drawn by outcome: shifts the log odds to the population's bad rate."""

    population_bad_rate: Rate | None = None

    def _fit(self, training: Training) -> None:
        self.sample_bad_rate_ = bad_rate(training)
        wanted = self.population_bad_rate or self.sample_bad_rate_
        fitted = self.estimator.unfitted().fit_on(training)
        self._keep(realigned(fitted, _log_odds_ratio(wanted, self.sample_bad_rate_)))
        self._note(
            f"PDs are corrected from the sample's bad rate of {self.sample_bad_rate_:.2%} to the "
            f"population's {wanted:.2%}. Backtests and cut-offs weight the sample back to it."
        )

    def tables(self) -> dict[str, Rows]:
        rate, wanted = self.sample_bad_rate_, self.population_bad_rate or self.sample_bad_rate_
        weights = {"good_weight": (1 - wanted) / (1 - rate), "bad_weight": wanted / rate}
        return super().tables() | {"population_weights": [weights]}
