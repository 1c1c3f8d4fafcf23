"""Rating scales: the inputs' grades in order, and master scales cut from predictions."""

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.errors import UserError, dbt_step
from creditmart.grades.derivation import best_starts
from creditmart.grades.ordering import default_spellings, is_withdrawal, ordered
from creditmart.names import name_key
from creditmart.settings.request import stored_settings
from creditmart.sql import quoted, subquery, text
from creditmart.steps.tables import as_table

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
_INPUT_SCALES = pa.schema(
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
def input_scales(
    history: DuckDBPyRelation, external_grades: DuckDBPyRelation, settings_table: DuckDBPyRelation
) -> pa.Table:
    """The rows of `work.input_scales`."""
    totals = {
        "grade_history": history.aggregate(
            "model, grade, arg_max(pd, (as_of, pd)) as stated_pd,"
            " sum(obligors)::double as obligors, sum(defaults)::double as defaults"
        ),
        "predictions": external_grades.filter("target = 'pd' and grade is not null").select(
            "model, grade, median_prediction as stated_pd"
        ),
    }
    rows, given = [], stored_settings(settings_table).rating_scale
    for origin, found in totals.items():
        for model, grades in found.df().set_index("grade").groupby("model"):
            _refuse_too_many(len(grades), f'{origin} (model "{model}")')
            labels, basis = ordered(grades, given)
            rows += [
                (origin, model, label, rank, grades["stated_pd"][label], basis)
                for rank, label in enumerate(labels, 1)
            ]
    return pa.Table.from_pandas(pd.DataFrame(rows, columns=_INPUT_SCALES.names), _INPUT_SCALES)


@dbt_step
def rating_scale(
    session: DuckDBPyConnection,
    ratings: DuckDBPyRelation,
    history: DuckDBPyRelation,
    settings_table: DuckDBPyRelation,
) -> pa.Table:
    """The rows of `work.rating_scale`."""
    labels = sorted(label for (label,) in ratings.select("grade").distinct().fetchall())
    if not labels:
        return _RATING_SCALE.empty_table()
    _refuse_too_many(len(labels), "ratings")
    from creditmart.grades.curve import smooth_curve, usable_pds

    given = stored_settings(settings_table).rating_scale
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


def derived_scales(
    cells: DuckDBPyRelation, models: DuckDBPyRelation, settings_table: DuckDBPyRelation
) -> pa.Table:
    """The rows of `work.derived_scales`, with PDs over each version's own horizon."""
    rows = []
    if limits := stored_settings(settings_table).grades.derive_scale:
        wanted = cells.join(models.filter("task = 'pd'"), "model, version").order("cell").df()
        for (model, version), found in wanted.groupby(["model", "version"]):
            weight, predicted = found["weight"].to_numpy(), found["prediction"].to_numpy()
            starts = best_starts(weight, weight * found["outcome"].to_numpy(), limits)
            if starts is None:
                continue
            edges = [0.0, *found["low"].iloc[starts[1:]], 1.0]
            means = np.add.reduceat(weight * predicted, starts) / np.add.reduceat(weight, starts)
            rows += [
                {"model": model, "version": version, "grade_rank": rank}
                | {"pd_low": edges[rank - 1], "pd_high": edges[rank]}
                | {"pd": np.clip(mean, edges[rank - 1], edges[rank])}
                for rank, mean in enumerate(means, 1)
            ]
    columns = {"model": pa.string(), "version": pa.int32(), "grade_rank": pa.int32()}
    return as_table(rows, columns | dict.fromkeys(["pd_low", "pd_high", "pd"], pa.float64()))


def _refuse_too_many(count: int, source: str) -> None:
    if count > MAX_GRADES:
        raise UserError(
            f"{source}, column grade: {count:,} different grades, more than the {MAX_GRADES} "
            "that a scale may have. Is it the right column?"
        )


def _grade_totals(
    session: DuckDBPyConnection, ratings: DuckDBPyRelation, defaults: list[str]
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


def _stated_elsewhere(history: DuckDBPyRelation, keys: list[str]) -> pd.Series:
    """The PDs of the first `grade_history` model that states one for each of these grades."""
    for _, grades in history.filter("origin = 'grade_history'").df().groupby("model", sort=True):
        stated = grades.groupby(grades["grade"].str.upper())["stated_pd"].max().reindex(keys)
        if stated.notna().all():
            return stated
    return pd.Series(np.nan, index=keys)
