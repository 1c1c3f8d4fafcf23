"""The dbt models that put the grades of the inputs in order."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa

from creditmart.errors import UserError, dbt_step
from creditmart.grades.ordering import default_spellings, is_withdrawal, ordered
from creditmart.names import name_key
from creditmart.settings.root import Settings
from creditmart.sql import quoted, subquery, text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

MAX_GRADES = 100

_RATING_SCALE = pa.schema(
    {
        "grade": pa.string(),
        "grade_rank": pa.int32(),
        "pd": pa.float64(),
        "is_default": pa.bool_(),
        "stated_pd": pa.float64(),
        "spellings": pa.list_(pa.string()),
        "ordered_by": pa.string(),
    }
)
_BROUGHT_SCALES = pa.schema(
    {
        "origin": pa.string(),
        "model": pa.string(),
        "grade": pa.string(),
        "grade_rank": pa.int32(),
        "stated_pd": pa.float64(),
        "ordered_by": pa.string(),
    }
)


@dbt_step
def brought_scales(
    history: "DuckDBPyRelation", outside: "DuckDBPyRelation", settings: Settings
) -> pa.Table:
    """The rows of `work.brought_scales`."""
    totals = {
        "grade_history": history.aggregate(
            "model, grade, arg_max(pd, (as_of, pd)) as stated_pd,"
            " sum(obligors)::double as obligors, sum(defaults)::double as defaults"
        ),
        "predictions": outside.filter("target = 'pd' and grade is not null").select(
            "model, grade, median_prediction as stated_pd"
        ),
    }
    rows = []
    for origin, found in totals.items():
        for model, grades in found.df().set_index("grade").groupby("model"):
            _refuse_too_many(len(grades), f'{origin} (model "{model}")')
            labels, basis = ordered(grades, settings.rating_scale)
            rows += [
                (origin, model, label, rank, grades["stated_pd"][label], basis)
                for rank, label in enumerate(labels, 1)
            ]
    return pa.Table.from_pandas(pd.DataFrame(rows, columns=_BROUGHT_SCALES.names), _BROUGHT_SCALES)


@dbt_step
def rating_scale(
    session: "DuckDBPyConnection",
    ratings: "DuckDBPyRelation",
    history: "DuckDBPyRelation",
    settings: Settings,
) -> pa.Table:
    """The rows of `work.rating_scale`."""
    labels = sorted(label for (label,) in ratings.select("grade").distinct().fetchall())
    if not labels:
        return _RATING_SCALE.empty_table()
    _refuse_too_many(len(labels), "ratings")
    from creditmart.grades.curve import smooth_curve, usable_pds

    given = settings.rating_scale
    defaults = default_spellings(labels, given)
    spellings = {grade.upper(): [grade] for grade in (given or [])[:-1]}
    for label in labels:
        if label not in defaults and (label.upper() in spellings or not is_withdrawal(label)):
            spellings.setdefault(label.upper(), []).append(label)

    grades = _grade_totals(session, ratings, defaults).reindex(list(spellings))
    grades[["obligors", "defaults"]] = grades[["obligors", "defaults"]].fillna(0)
    grades["stated_pd"] = grades["stated_pd"].fillna(_stated_elsewhere(history, list(spellings)))
    keys, basis = ordered(grades, given)
    stated, obligors, failed = grades.loc[keys].to_numpy(dtype=float).T
    pds = stated if keys and usable_pds(stated) else smooth_curve(obligors, failed, stated)

    rows = [
        (spellings[key][0], rank + 1, pds[rank], False, stated[rank], spellings[key], basis)
        for rank, key in enumerate(keys)
    ]
    own_labels = [label for label in defaults if label.upper() not in ("SD", "RD")]
    usual = "D" if basis == "agency scale" else "default"
    default = given[-1] if given else next(iter(own_labels), usual)
    rows.append((default, len(rows) + 1, 1.0, True, 1.0, defaults, basis))
    return pa.Table.from_pandas(pd.DataFrame(rows, columns=_RATING_SCALE.names), _RATING_SCALE)


def _refuse_too_many(count: int, source: str) -> None:
    if count > MAX_GRADES:
        raise UserError(
            f"{source}, column grade: {count:,} different grades, more than the {MAX_GRADES} "
            "that a scale may have. Is it the right column?"
        )


def _grade_totals(
    session: "DuckDBPyConnection", ratings: "DuckDBPyRelation", defaults: list[str]
) -> pd.DataFrame:
    """By upper-case label: its stated PD, its ratings, and those that defaulted within a year."""
    numeric = [
        c for c, kind in zip(ratings.columns, ratings.types, strict=True) if kind == "DOUBLE"
    ]
    stated = next((quoted(name) for name in numeric if name_key(name) == "pd"), "null::double")
    return (
        session.sql(f"""
            with ratings as (select * from {subquery(ratings)}),
            first_defaults as (
                select obligor_id, min(as_of) as default_date from ratings
                where grade in ({", ".join(map(text, defaults)) or "null"})
                group by obligor_id
            ),
            observed as (
                select upper(grade) as label, {stated} as stated_pd,
                    as_of + interval 1 year <= (select max(as_of) from ratings)
                        and coalesce(as_of < default_date, true) as is_observed,
                    default_date <= as_of + interval 1 year as has_defaulted
                from ratings left join first_defaults using (obligor_id)
            )
            select label, median(stated_pd) filter (stated_pd between 0 and 1) as stated_pd,
                count(*) filter (is_observed)::double as obligors,
                count(*) filter (is_observed and has_defaulted)::double as defaults
            from observed group by label
        """)
        .df()
        .set_index("label")
    )


def _stated_elsewhere(history: "DuckDBPyRelation", keys: list[str]) -> pd.Series:
    """The PDs of the first `grade_history` model that states one for each of these grades."""
    for _, grades in history.filter("origin = 'grade_history'").df().groupby("model", sort=True):
        stated = grades.groupby(grades["grade"].str.upper())["stated_pd"].max().reindex(keys)
        if stated.notna().all():
            return stated
    return pd.Series(np.nan, index=keys)
