"""Warnings about records to score that look unlike the model's training rows."""

from collections.abc import Iterator

from scipy.special import bdtrc

from creditmart.estimators.bins import Bins
from creditmart.ingest.workspace import listing
from creditmart.registry.ranges import Ranges
from creditmart.registry.sample import Sample
from creditmart.registry.version import Version

_MAX_CHANCE = 1e-3
_MIN_SHARE_OUTSIDE = 0.02
# A change of units pushes records into an end bin. This much more than in training is a warning.
_MIN_CROWDING = 0.4


def unfamiliar_values(version: Version, ranges: Ranges, sample: Sample) -> Iterator[str]:
    """At most one sentence for each feature."""
    [rows] = sample.row("count(*)")
    if not (rows and version.training_rows):
        return
    for name, bins in version.feature_bins.items():
        finding = None
        if not bins.is_numeric:
            finding = _unseen(name, bins, sample, rows)
        elif name in ranges:
            finding = _out_of_range(name, ranges[name], version, sample, rows)
        if finding := finding or _crowded(name, bins, version, sample, rows):
            yield f"{name}: {finding}"


def _unseen(name: str, bins: Bins, sample: Sample, rows: int) -> str | None:
    found = sample.rows(
        f"select {sample.column(name)}, count(*) from {sample.relation} "
        f"where {bins.to_sql(name, sample.dialect())} = {bins.unseen} "
        "group by 1 order by 2 desc, 1"
    )
    if not found:
        return None
    known = [category for group in bins.groups or [] for category in group]
    return (
        f"{sum(count for _, count in found):,} of {rows:,} records hold a category that "
        f"training never saw ({listing([category for category, _ in found], 5)}), which tells "
        f"the model nothing. It knows {listing(known)}."
    )


def _out_of_range(
    name: str, limits: tuple[float, float], version: Version, sample: Sample, rows: int
) -> str | None:
    dialect, (low, high) = sample.dialect(), limits
    value = dialect.numeric(name)
    outside, lowest, highest = sample.row(
        f"count(*), min({value}), max({value})",
        f"{value} not between {dialect.number(low)} and {dialect.number(high)}",
    )
    if not outside:
        return None
    # A new record is the highest or the lowest so far with a chance of 2 in n + 1.
    chance = bdtrc(outside - 1, rows, min(2 / (version.fitted_rows + 1), 1))
    are_many = outside == rows or (outside >= _MIN_SHARE_OUTSIDE * rows and chance < _MAX_CHANCE)
    if not (are_many or max(low - lowest, highest - high) > high - low):
        return None
    values = f"{lowest:g}" if lowest == highest else f"from {lowest:g} to {highest:g}"
    return (
        f"{outside:,} of {rows:,} records ({values}) lie outside the training range of {low:g} "
        f"to {high:g}. Check the units."
    )


def _crowded(name: str, bins: Bins, version: Version, sample: Sample, rows: int) -> str | None:
    trained = {
        row["bin_index"]: row["observations"]
        for row in version.tables.get("training_bins", [])
        if row["feature"] == name and not row["is_prediction"]
    }
    ends = [0, bins.ordinary - 1] if bins.is_numeric else []
    for at, count in sample.rows(
        f"select {bins.to_sql(name, sample.dialect())}, count(*) from {sample.relation} "
        "group by 1 order by 2 desc, 1"
    ):
        share = trained.get(at, 0) / max(sum(trained.values()), 1)
        if (
            at in (*ends, bins.missing)
            and count / rows >= share + _MIN_CROWDING
            and bdtrc(count - 1, rows, share) < _MAX_CHANCE / len(version.features)
        ):
            where = "have no value" if at == bins.missing else f"lie in {bins.labels[at]}"
            return (
                f"{count:,} of {rows:,} records {where}, against {share:.0%} in training. "
                "Check the column and its units."
            )
    return None
