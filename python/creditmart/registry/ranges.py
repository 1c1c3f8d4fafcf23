"""The range of each numeric feature in training. Beyond it a model has seen no evidence."""

import pandas as pd

from creditmart.estimators.base import Rows
from creditmart.registry.sample import Sample
from creditmart.registry.version import Version
from creditmart.sql import text

RANGES = "training_ranges"
"""The name of the table that a version stores them in."""

Ranges = dict[str, tuple[float, float]]

# A guessed range extends past each outer bin edge by this many times the distance between them.
_REACH = 3
_MIN_EDGES = 5


def range_rows(X: pd.DataFrame) -> Rows:
    return [
        {"feature": name, "low": column.min(), "high": column.max()}
        for name, column in X.items()
        if pd.api.types.is_numeric_dtype(column) and column.notna().any()
    ]


def training_ranges(
    version: Version,
    sample: Sample | None = None,
    undated_records: str = "registry.undated_records",
) -> Ranges:
    """The ranges stored with the version.

    A version of release 0.1.0 has none. They are then read from its training rows if `sample` still
    has most of them, and otherwise guessed, widely, from its bins.
    """
    if RANGES in version.tables:
        return {
            row["feature"]: (float(row["low"]), float(row["high"]))
            for row in version.tables[RANGES]
        }
    if not version.fitted.needs_outcomes:
        return {}
    names = [name for name, kind in version.features.items() if kind == "numeric"]
    ranges = {}
    for name in names:
        if len(edges := version.feature_bins[name].edges or []) >= _MIN_EDGES:
            reach = _REACH * (edges[-1] - edges[0])
            ranges[name] = (edges[0] - reach, edges[-1] + reach)
    names = [name for name in names if sample and sample.features.get(name) == "numeric"]
    if sample and names:
        split = version.split_rule.to_sql(
            is_known_undated=is_known_undated(version, undated_records, text(version.model))
        )
        values = map(sample.dialect().numeric, names)
        rows, *found = sample.row(
            ", ".join(["count(*)", *(f"[min({value}), max({value})]" for value in values)]),
            f"{split} = 'train'",
        )
        if 2 * rows >= version.training_rows:
            pairs = zip(names, found, strict=True)
            ranges |= {name: (low, high) for name, (low, high) in pairs if low is not None}
    return ranges


def is_known_undated(version: Version, undated_records: str, model_literal: str) -> str:
    """SQL that is true for an undated record that was there when the version was fitted."""
    return (
        f"split_key in (select split_key from {undated_records} "
        f"where model = {model_literal} and version = {version.version})"
    )
