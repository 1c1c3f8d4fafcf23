"""`marts.log_rank_tests`: whether segments default, or prepay, at different rates."""

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation

from creditmart.estimators.base import Rows
from creditmart.estimators.survival import log_rank

MAX_SEGMENTS = 500
_EVENTS = {"default": "defaults", "prepayment": "prepayments"}
_SCHEMA = pa.schema(
    {
        "event": pa.string(),
        "dimension": pa.string(),
        "segment": pa.string(),
        "observed": pa.int64(),
        "expected": pa.float64(),
        "statistic": pa.float64(),
        "degrees_of_freedom": pa.int32(),
        "p_value": pa.float64(),
        "note": pa.string(),
    }.items()
)


def compare_segments(curves: DuckDBPyRelation) -> pa.Table:
    columns = "dimension, segment, months_on_book, at_risk, defaults, prepayments"
    counts = curves.filter("dimension != 'all'").select(columns).df()
    rows = [
        {"event": event, "dimension": dimension, **row}
        for event, column in _EVENTS.items()
        for dimension, part in counts.groupby("dimension")
        for row in _test(part, column)
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)


def _test(counts: pd.DataFrame, column: str) -> Rows:
    from scipy.special import chdtrc

    total = int(counts[column].sum())
    pooled = {"segment": "all", "observed": total, "expected": total}
    if counts["segment"].nunique() > MAX_SEGMENTS:
        return [pooled | {"note": f"Not tested: more than {MAX_SEGMENTS} segments."}]
    table = counts.pivot(index="months_on_book", columns="segment", values=["at_risk", column])
    table = table.astype(float).fillna(0)
    test = log_rank(table["at_risk"], table[column])
    if test.degrees_of_freedom:
        pooled |= {
            "statistic": test.statistic,
            "degrees_of_freedom": test.degrees_of_freedom,
            "p_value": float(chdtrc(test.degrees_of_freedom, test.statistic)),
        }
    else:
        pooled["note"] = "Not tested: no event happened while two segments were at risk."
    observed = table[column].sum()
    return [pooled] + [
        {"segment": segment, "observed": int(observed[segment]), "expected": expected}
        for segment, expected in zip(observed.index, test.expected, strict=True)
    ]
