"""Which records train a version, which test it, and which are live."""

import datetime
import itertools
import math
from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict

from creditmart.registry.sample import Sample
from creditmart.settings.models import Split
from creditmart.sql import number

MIN_OUT_OF_TIME_SPAN_MONTHS = 12
"""Outcomes that span fewer months give no out-of-time split unless the settings name its date."""

_DEVELOPMENT = "outcome is not null and is_independent and given_split is null"


class SplitRule(BaseModel):
    """Stored with a version, so that its records keep their split as more data arrives."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    test_share: float = 0
    seed: int = 0
    train_until: datetime.date | None = None
    out_of_time_from: datetime.date | None = None
    development_until: datetime.date | None = None
    is_local: bool = True
    """False once imported: no record of this warehouse trained the version."""

    def by_obligor_and_date(self, *, is_known_undated: str = "true") -> str:
        """SQL for a record's split by its obligor and date alone, even if it has no outcome."""
        # Keys lie in [0, 1). Each seed's odd multiplier shuffles them in another way.
        key = f"(split_key * {1 + 7918 * (self.seed % 100_003)}) % 1"
        by_obligor = f"case when {key} < {number(self.test_share)} then 'test' else 'train' end"
        return (
            f"case when as_of is null and {is_known_undated} then {by_obligor} "
            f"when as_of <= {_date(self.train_until)} then {by_obligor} "
            f"when as_of between {_date(self.out_of_time_from)} "
            f"and {_date(self.development_until)} then 'out_of_time' else 'live' end"
        )

    def to_sql(self, *, is_known_undated: str = "true") -> str:
        """A sample row's split. `is_known_undated` says if the fit saw a row that has no date."""
        if not self.is_local:
            return "'live'"
        return (
            "case when given_split = 'train' and (outcome is null or not is_independent) "
            "then 'live' when given_split is not null then given_split "
            "when outcome is null or not is_independent then 'live' "
            f"else {self.by_obligor_and_date(is_known_undated=is_known_undated)} end"
        )


def _date(day: datetime.date | None) -> str:
    return "cast(null as date)" if day is None else f"date '{day.isoformat()}'"


def _month_end_before(day: datetime.date, months: int) -> datetime.date:
    """The last day of the month that ends `months` whole months before `day`'s month starts."""
    year, month = divmod(max(day.year * 12 + day.month - 1 - months, 13), 12)
    return datetime.date(year, month + 1, 1) - datetime.timedelta(days=1)


def _first_out_of_time(
    dates: Sequence[tuple[datetime.date, int]], share: float
) -> datetime.date | None:
    """The date from which the latest `share` of the records starts, in whole dates."""
    if not dates:
        return None
    (first, _), (last, _) = dates[0], dates[-1]
    if (last.year - first.year) * 12 + last.month - first.month < MIN_OUT_OF_TIME_SPAN_MONTHS:
        return None
    up_to = list(itertools.accumulate(records for _, records in dates))
    in_time = up_to[-1] - math.floor(up_to[-1] - up_to[-1] * (1 - share))
    later = zip(dates[1:], up_to, strict=False)
    return next((day for (day, _), before in later if before >= in_time), None)


def make_split_rule(sample: Sample, split: Split) -> SplitRule:
    """Fixes the split's dates from the records whose outcome is known today."""
    dates = sample.rows(
        f"select as_of, count(*) from {sample.relation} "
        f"where {_DEVELOPMENT} and as_of is not null group by as_of order by as_of"
    )
    last = dates[-1][0] if dates else None
    start = split.out_of_time_from or _first_out_of_time(dates, split.out_of_time_share)
    train_until = last
    if start is not None and last is not None:
        train_until = min(last, _month_end_before(start, split.gap_months))
    return SplitRule(
        test_share=split.test_share,
        seed=split.seed,
        train_until=train_until,
        out_of_time_from=start,
        development_until=last,
    )
