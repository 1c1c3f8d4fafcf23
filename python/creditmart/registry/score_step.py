"""The dbt steps that plan how the shown versions are applied, and apply those that need Python."""

import functools
import json
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.errors import UserError, dbt_step
from creditmart.estimators.catalog import TASKS
from creditmart.names import find_name
from creditmart.registry.applying import prediction_of
from creditmart.registry.calendar import calendar_features
from creditmart.registry.ranges import is_known_undated, training_ranges
from creditmart.registry.sample import Reading, Sample
from creditmart.registry.version import Version
from creditmart.settings import Settings
from creditmart.settings.request import stored_settings
from creditmart.spark.cluster import current, spark_name
from creditmart.spark.sample import SparkSample
from creditmart.sql import Dialect, subquery, text

_UNDATED = "registry__undated_records"
_PLAN_SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "version": pa.int32(),
        "target": pa.string(),
        "task": pa.string(),
        "is_applied": pa.bool_(),
        "outcome_sql": pa.string(),
        "split_sql": pa.string(),
        "predictor_sql": pa.string(),
        "prediction_sql": pa.string(),
        "is_score": pa.bool_(),
        "folded_sql": pa.string(),
        "feature_bins_sql": pa.string(),
        "prediction_bin_sql": pa.string(),
        "points_lost_sql": pa.string(),
        "ranges_sql": pa.string(),
        "calendar_features": pa.string(),
        "note": pa.string(),
    }
)


def load_version(fits: DuckDBPyRelation, model: str, version: int) -> Version:
    found = fits.filter(f"model = {text(model)} and version = {version}")
    return Version.from_row(dict(zip(found.columns, found.fetchall()[0], strict=True)))


@dbt_step
def plan_scoring(
    session: DuckDBPyConnection,
    settings_table: DuckDBPyRelation,
    versions: DuckDBPyRelation,
    fits: DuckDBPyRelation,
    new_fits: DuckDBPyRelation,
    undated_records: DuckDBPyRelation,
    samples: Mapping[str, DuckDBPyRelation],
) -> pa.Table:
    """The SQL of each champion, and of the newest version of each listed or imported model."""
    settings = stored_settings(settings_table)
    candidates = versions.filter("is_champion or is_newest").order("model, version")
    successors = dict(
        new_fits.filter("status = 'fitted'")
        .order("position desc")
        .select("target, model")
        .fetchall()
    )
    plans = []

    @functools.cache
    def calendar(target: str) -> set[str]:
        own = calendar_features(Sample(session, subquery(samples[target])))
        # A loss model takes the tape's features, but as they stood at an earlier date.
        return own | calendar("behaviour") if TASKS[target] == "loss" else own

    for model, number, target, is_champion, origin in candidates.select(
        "model, version, target, is_champion, origin"
    ).fetchall():
        is_needed = is_champion or model in settings.listed_models
        if target not in samples or not (is_needed or origin == "imported"):
            continue
        sample = Sample(session, subquery(samples[target]))
        if sample.is_empty():
            continue
        version = load_version(fits, model, number)
        plan = {"model": model, "version": number, "target": target, "task": version.task}
        fault = missing_feature(version, sample)
        if fault and is_champion and target in successors:
            # Refusing here would lose the very version that can take the champion's place.
            advice = (
                f"This build has no {target} champion in use, so do not report its capital or "
                f"provisions: run `creditmart models promote {successors[target]}` and build again."
            )
            plans.append(plan | {"is_applied": False, "note": f"{fault} {advice}"})
        elif fault and is_needed:
            then = ", and then promote that" if is_champion else ""
            raise UserError(
                f"{fault} Restore the column, or fit a version without it (`creditmart build "
                f"--refit {model}`){then}."
            )
        elif fault:
            plans.append(plan | {"is_applied": False, "note": f"{fault} It was not applied."})
        else:
            moving = [name for name in version.features if find_name(name, calendar(target))]
            plan["calendar_features"] = json.dumps(moving)
            plans.append(plan | _expressions(version, sample, settings, undated_records))
    return pa.Table.from_pylist(plans, _PLAN_SCHEMA)


def missing_feature(version: Version, sample: Sample) -> str | None:
    """Why the sample cannot feed the version. Scoring a lost column as missing would mislead."""
    for feature, kind in version.features.items():
        name = find_name(feature, sample.features)
        if name is None:
            return (
                f'{version.label} needs the feature "{feature}", which the inputs no longer give.'
            )
        found = sample.features[name]
        if found != kind and not sample.is_empty(f"{sample.column(name)} is not null"):
            return (
                f'{version.label} was fitted on "{feature}" as {kind}, but it now reads as {found} '
                f"(`types: {{{feature}: {kind}}}` under the input settles that)."
            )
    return None


def has_other_horizon(version: Version, settings: Settings) -> bool:
    """Whether today's outcomes cover another span than those that the version learnt from."""
    if version.target == "application":
        source = settings.inputs.applications
        # A file's outcomes do not change with `horizon_months`.
        if not (version.settings.get("outcome_months") or (source and source.outcome_months)):
            return False
    return version.task == "pd" and version.horizon_months != settings.horizon_of(version.target)


def _expressions(
    version: Version, sample: Sample, settings: Settings, undated_records: DuckDBPyRelation
) -> dict[str, Any]:
    """In the dialect of the engine that will apply them."""
    speaker, known = sample, subquery(undated_records)
    if cluster := current():
        speaker = SparkSample(sample.connection, sample.relation, cluster, sample.types)
        known = spark_name(_UNDATED)
    reading = Reading(speaker)
    dialect = reading.dialect
    form = version.fitted.to_sql(dialect)
    was_there = "false"
    if not sample.is_empty("as_of is null and given_split is null"):
        was_there = is_known_undated(version, known, dialect.text(version.model))
    is_other_horizon = has_other_horizon(version, settings)
    ranges = training_ranges(version, sample, subquery(undated_records))
    setting = (
        "horizon_months" if version.target == "behaviour" else "the applications' outcome_months"
    )
    return {
        "is_applied": True,
        "outcome_sql": "cast(null as double)" if is_other_horizon else "outcome",
        "split_sql": "'live'"
        if is_other_horizon
        else version.split_rule.to_sql(is_known_undated=was_there),
        "predictor_sql": form and form.predictor,
        "prediction_sql": form and form.link("predictor"),
        "is_score": bool(form and form.is_score),
        "feature_bins_sql": json.dumps(
            [
                {"feature": name, "bins": len(bins), "sql": bins.to_sql(name, dialect)}
                for name, bins in version.feature_bins.items()
            ]
        ),
        "prediction_bin_sql": version.prediction_bins.to_sql("prediction", Dialect(numeric=str)),
        "points_lost_sql": json.dumps(sorted(version.fitted.points_lost_sql(dialect).items())),
        "ranges_sql": json.dumps(
            [
                {"feature": name, "low": low, "high": high, "sql": dialect.numeric(name)}
                for name, (low, high) in ranges.items()
            ]
        ),
        "folded_sql": reading.folded,
        "note": f"{version.label} predicts {version.horizon_months} months ahead, but "
        f"{setting} is {settings.horizon_of(version.target)}, so it has no outcomes and no "
        "backtests."
        if is_other_horizon
        else None,
    } | _rating_outcome(version, sample, dialect)


def _rating_outcome(version: Version, sample: Sample, dialect: Dialect) -> dict[str, str | None]:
    """A rating's outcome is a rank on the version's own scale, which may differ from today's."""
    if version.target != "rating":
        return {}
    ranks = {row["grade"]: row["grade_rank"] for row in version.tables["grades"]}
    [today] = sample.row("list(distinct (grade, outcome))", "outcome is not null")
    if not today or set(ranks.items()) <= set(today):
        return {}
    branches = " ".join(
        f"when {dialect.text(grade)} then {rank}e0" for grade, rank in ranks.items()
    )
    strangers = ", ".join(sorted(grade for grade, _ in today if grade not in ranks))
    note = f"{version.label} does not know these grades, so its accuracy leaves them out: "
    return {
        "outcome_sql": f"case grade {branches} end",
        "note": f"{note}{strangers}." if strangers else None,
    }


@dbt_step
def predict_in_python(
    session: DuckDBPyConnection,
    plans: DuckDBPyRelation,
    fits: DuckDBPyRelation,
    undated_records: DuckDBPyRelation,
    samples: Mapping[str, DuckDBPyRelation],
) -> DuckDBPyRelation:
    """The predictions of the versions that have no SQL form, written a batch at a time.

    On Spark its workers write them as Parquet, and the table stays empty.
    """
    segments = Sample(session, subquery(samples["application"])).segments
    session.execute(
        "create or replace temp table python_predictions (model varchar, version integer, "
        "record_id varchar, as_of date, split varchar, outcome double, weight double, "
        f"is_independent boolean, prediction double {''.join(f', {n} varchar' for n in segments)})"
    )
    wanted = plans.filter("is_applied and predictor_sql is null")
    for model, number, target, outcome, split in wanted.select(
        "model, version, target, outcome_sql, split_sql"
    ).fetchall():
        version = load_version(fits, model, number)
        sample = Sample(session, subquery(samples[target]))
        if cluster := current():
            cluster.share(_UNDATED, undated_records)
            name = cluster.share(f"samples__{target}", samples[target])
            sample = SparkSample(session, name, cluster, sample.types)
        columns = [f"{sample.text(model)} as model", f"{number} as version", "record_id", "as_of"]
        columns += [f"{split} as split", f"{outcome} as outcome", "weight", "is_independent"]
        predicted = prediction_of(version.fitted, version.features, sample, columns + segments)
        if isinstance(sample, SparkSample):
            sample.append_predictions(predicted, "scoring__python_predictions")
            continue
        for batch in map(predicted.finish, sample.batches(predicted.query)):
            session.register("predicted", pa.Table.from_batches([batch]))
            session.execute("insert into python_predictions by name select * from predicted")
            session.unregister("predicted")
    return session.table("python_predictions")
