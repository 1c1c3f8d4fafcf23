"""Features that move with the calendar alone. Their shift says nothing about the borrowers."""

from collections.abc import Iterable

import pandas as pd

from creditmart.registry.sample import Sample, feature_frame

_KNOWN = ("months_on_book", "months_to_maturity", "months_in_default")
_ROWS_READ = 50_000
_MIN_ROWS = 50
_MIN_DATES = 3
# Under 1, as an age in whole years follows the months only in steps.
_MIN_R2 = 0.9


def calendar_features(sample: Sample) -> set[str]:
    """Those that are the same for all records of a date, such as an economic series, and those
    that advance at one pace for every record, such as an age."""
    numeric = {name: kind for name, kind in sample.features.items() if kind == "numeric"}
    [dated] = sample.row("count(as_of)")
    if not (numeric and dated):
        return set()
    rows = sample.table(
        "select record_id, year(as_of) * 12 + month(as_of) as month, "
        f"{', '.join(sample.feature_columns(numeric))} from {sample.relation} "
        f"where as_of is not null and split_key < {_ROWS_READ / dated:e}"
    )
    keys, X = rows.select(["record_id", "month"]).to_pandas(), feature_frame(rows)
    return {*_common_to_a_date(X, keys["month"]), *_ageing(X, keys), *numeric.keys() & set(_KNOWN)}


def _common_to_a_date(X: pd.DataFrame, month: pd.Series) -> Iterable[str]:
    dates = X.groupby(month)
    repeats = X.count() - dates.count().gt(0).sum()
    is_common = dates.max().sub(dates.min()).fillna(0).eq(0).all()
    return X.columns[is_common & (repeats >= _MIN_ROWS) & (X.nunique() >= _MIN_DATES)]


def _ageing(X: pd.DataFrame, keys: pd.DataFrame) -> Iterable[str]:
    """By the fit of one slope on the month, within the records that are seen at several dates."""
    is_followed = keys.groupby("record_id")["month"].transform("size") >= _MIN_DATES
    if is_followed.sum() < _MIN_ROWS:
        return
    keys = keys[is_followed]
    records = pd.factorize(keys["record_id"])[0]
    for name, column in X[is_followed].items():
        pair = pd.DataFrame({"value": column, "month": keys["month"].where(column.notna())})
        within = pair - pair.groupby(records).transform("mean")
        if (
            within["value"].std() > 1e-9 * abs(column.mean())
            and within.corr().iloc[0, 1] ** 2 > _MIN_R2
        ):
            yield str(name)
