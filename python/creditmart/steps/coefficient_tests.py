"""Behind `marts.coefficient_stability`: each version refitted on two periods' records."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.estimators.base import as_features
from creditmart.registry.sample import Sample, feature_frame
from creditmart.registry.store import load_version
from creditmart.spark.sample import open_sample, sample_beside
from creditmart.validation.coefficients import compare_periods, model_terms, whole_prediction

MAX_ROWS = 50_000
"""From each period."""

_DRAW = "md5(concat_ws(' ', record_id, cast(as_of as string)))"
_SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "version": pa.int32(),
        "term": pa.string(),
        "development_source": pa.string(),
        "development_observations": pa.int64(),
        "observations": pa.int64(),
        "development_estimate": pa.float64(),
        "estimate": pa.float64(),
        "statistic": pa.float64(),
        "freedom": pa.int32(),
        "p_value": pa.float64(),
        "note": pa.string(),
    }
)


def coefficient_tests(
    session: DuckDBPyConnection,
    models: DuckDBPyRelation,
    scores: DuckDBPyRelation,
    fits: DuckDBPyRelation,
    samples: Mapping[str, DuckDBPyRelation],
) -> pa.Table:
    """Tests each version that has outcomes both from its development and from after it."""
    rows: list[dict[str, Any]] = []
    scored = open_sample(session, "marts__scores", scores, 2 * MAX_ROWS)
    tested = models.filter("task != 'rating'").select("model, version, target, task")
    for model, number, target, task in tested.order("model, version").fetchall():
        with_outcomes = (
            f"(select * from {scored.relation} where model = {scored.text(model)} "
            f"and version = {number} and outcome is not null and is_independent and weight > 0)"
        )
        periods = _periods(scored.within(with_outcomes), is_external=number == 0)
        if periods is None:
            continue
        source, drawn = periods[0], _drawn(with_outcomes, *periods[1:])
        if number == 0:
            records = scored.table(f"{drawn} order by record_id, as_of nulls last").to_pandas()
            link, terms = whole_prediction(records["prediction"].to_numpy(), task)
        else:
            version = load_version(fits, model, number)
            sample = sample_beside(scored, f"samples__{target}", samples[target])
            found = _with_features(drawn, sample, version.features)
            records = found.select(["outcome", "weight", "is_later"]).to_pandas()
            link, terms = model_terms(version.fitted, as_features(feature_frame(found)), task)
        key = {"model": model, "version": number, "development_source": source}
        rows += [key | row for row in compare_periods(link, terms, records, task)]
    return pa.Table.from_pandas(pd.DataFrame(rows, columns=_SCHEMA.names, dtype=object), _SCHEMA)


def _periods(with_outcomes: Sample, *, is_external: bool) -> tuple[str, str, str] | None:
    """The development sample's name, and SQL conditions for it and for the later records."""
    later = "split in ('out_of_time', 'live')"
    if with_outcomes.is_empty(later):
        return None
    # The test split first: a model fits its training rows too well to compare with.
    for split in ("test", "train"):
        if not with_outcomes.is_empty(f"split = '{split}'"):
            return split, f"split = '{split}'", later
    first, last = with_outcomes.row("min(as_of), max(as_of)")
    if is_external and first != last:
        return "first date", f"as_of = date '{first}'", f"as_of > date '{first}'"
    return None


def _drawn(with_outcomes: str, development: str, later: str) -> str:
    """Each period's records, picked by their keys and never by their position."""
    return " union all ".join(
        f"(select record_id, as_of, prediction, outcome, weight, {is_later} as is_later "
        f"from {with_outcomes} where {period} order by {_DRAW} limit {MAX_ROWS})"
        for period, is_later in ((development, False), (later, True))
    )


def _with_features(drawn: str, sample: Sample, features: Mapping[str, str]) -> pa.Table:
    columns = ["drawn.outcome", "drawn.weight", "is_later", *sample.feature_columns(features)]
    return sample.table(
        f"select {', '.join(columns)} from ({drawn}) as drawn join {sample.relation} as sample "
        "on drawn.record_id = sample.record_id and drawn.as_of is not distinct from sample.as_of "
        "order by drawn.record_id, drawn.as_of nulls last"
    )
