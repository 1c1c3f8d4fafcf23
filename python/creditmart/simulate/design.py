"""What to simulate, and the calendar. Month 0 is the tape's first."""

import datetime
from dataclasses import dataclass

import numpy as np

from creditmart.errors import UserError

FINAL_MONTH = np.datetime64("2024-12")
HORIZON = 12
"""Months over which outcomes, true PDs and CCFs are measured."""

Day = datetime.date | str


@dataclass(frozen=True, kw_only=True)
class Design:
    """The options of `simulate` and `write_bank`."""

    loans: int = 5000
    months: int = 96
    """The tape's length. It ends in December 2024."""

    seed: int = 0
    companies: int | None = None
    """Corporate obligors; one for every eight loans unless given, and at least 40."""

    until: Day | None = None
    """Shows the same bank as it was known at the last month end on or before this day."""

    drift_from: Day | None = None
    """From this month applicants are weaker, cards fuller and defaults about twice as common."""

    cyclical: bool = True
    """False cuts the link from the economy to risk, so that the true models are exact logits."""

    hidden_risk: float = 0.0
    """The spread, in log-odds, of risk that underwriters see but no column records."""

    pilot_months: int = 0
    """The tape starts with a pilot of a handful of loans, which lasts this long."""

    young_as_good: bool = False
    """Applications show `defaulted` so far, as exports do, where it is not yet known."""

    leak: bool = False
    """Applications gain `recoveries` and `last_bureau_score`, recorded after the outcome."""

    new_scale_from: Day | None = None
    """From this month the applications' `bureau_score` is on a scale that training never saw."""

    def __post_init__(self) -> None:
        if self.loans < 1 or (self.companies is not None and self.companies < 1):
            raise UserError("A simulated bank needs at least one loan and one company.")
        if not 2 <= self.months <= 600:
            raise UserError(f"A simulated tape has 2 to 600 months, not {self.months}.")
        if not 0 <= self.pilot_months < self.months:
            raise UserError(
                f"A pilot lasts 0 to {self.months - 1} months, not {self.pilot_months}."
            )
        if self.last_month < 0:
            raise UserError(f"until ({self.until}) is before the first date, {self.month_end(0)}.")

    @property
    def company_count(self) -> int:
        return self.companies or max(40, self.loans // 8)

    @property
    def last_month(self) -> int:
        """The last month that the inputs show."""
        if self.until is None:
            return self.months - 1
        return min(self.month_of(np.datetime64(self.until, "D") + 1), self.months) - 1

    def has_drifted(self, month: np.ndarray | int) -> np.ndarray:
        first = np.inf if self.drift_from is None else self.month_of(self.drift_from)
        return np.asarray(month) >= first

    def month_of(self, day: Day | np.datetime64) -> int:
        months_to_go = FINAL_MONTH - np.datetime64(day).astype("datetime64[M]")
        return self.months - 1 - int(months_to_go.astype(int))

    def month_end(self, month: np.ndarray | int) -> np.ndarray:
        following = FINAL_MONTH + (np.asarray(month, dtype=np.int64) - self.months + 2)
        return following.astype("datetime64[D]") - 1

    def day_in(self, month: np.ndarray, random: np.random.Generator) -> np.ndarray:
        return self.month_end(month) - random.integers(0, 28, len(month))

    def is_december(self, month: np.ndarray) -> np.ndarray:
        return (self.months - 1 - month) % 12 == 0

    def random(self, subject: str, chunk: int = 0) -> np.random.Generator:
        """A stream of its own for each subject, so that leaving one out changes no other."""
        return np.random.default_rng([self.seed, chunk, *subject.encode()])
