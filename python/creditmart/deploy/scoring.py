"""Scoring a file or a frame with the build's own reader and expressions, without dbt."""

import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from creditmart.deploy.standalone_sql import grade_sql
from creditmart.deploy.unfamiliar import unfamiliar_values
from creditmart.errors import ScoringWarning, UserError
from creditmart.ingest import ROW_COLUMN, read_table
from creditmart.ingest.specification import Kind
from creditmart.names import FEATURE_PREFIX, find_name
from creditmart.printing import inert_sql
from creditmart.registry.applying import predicted_batches
from creditmart.registry.sample import Sample, feature_frame
from creditmart.settings.inputs import Source
from creditmart.sql import quoted, text

if TYPE_CHECKING:
    from creditmart.deploy.model import StoredModel

_IDENTIFIERS = ("record_id", "application_id", "loan_id", "obligor_id")


def score_frame(model: "StoredModel", records: Any) -> pd.DataFrame:
    if isinstance(records, dict) and all(map(pd.api.types.is_scalar, records.values())):
        records = [records]
    frame = records.to_pandas() if isinstance(records, pa.Table) else pd.DataFrame(records)
    names = [*model.features, *_IDENTIFIERS]
    wanted = frame[[name for name in frame if find_name(str(name), names)]].rename(columns=str)
    _refuse_missing(model, "The frame", list(wanted))
    mixed = wanted.select_dtypes(include="object", exclude="string").columns
    rows = pa.Table.from_pandas(wanted.astype(dict.fromkeys(mixed, "string")), preserve_index=False)
    # Through a file, so that text and numbers are read by the very rules of the build.
    with tempfile.TemporaryDirectory() as folder, _connect(folder) as connection:
        path = Path(folder) / "records.parquet"
        pq.write_table(rows.append_column("(row)", pa.array(range(len(frame)), pa.int64())), path)
        _score(model, connection, _read(model, connection, Source(path=path), "the frame"))
        return connection.sql("from scores").df().set_axis(frame.index)


def score_file(model: "StoredModel", path: Path, out: Path, like: Source | None = None) -> None:
    """Writes CSV, or Parquet if `out` is so named. `like` is the input that trained the model."""
    with tempfile.TemporaryDirectory() as folder, _connect(folder) as connection:
        _score(model, connection, _read_like(model, connection, path.absolute(), like))
        if out.suffix == ".parquet":
            connection.execute(f"copy scores to {text(str(out))} (format parquet)")
            return
        columns = [
            f"{inert_sql(name)} as {name}" if kind == "VARCHAR" else name
            for name, kind, *_ in connection.execute("describe scores").fetchall()
        ]
        connection.execute(
            f"copy (select {', '.join(columns)} from scores) to {text(str(out))} (format csv)"
        )


def _connect(folder: str) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(
        config={"temp_directory": folder, "autoinstall_known_extensions": False}
    )
    connection.execute("set enable_progress_bar = false")
    return connection


def _read_like(
    model: "StoredModel", connection: duckdb.DuckDBPyConnection, path: Path, like: Source | None
) -> Sample:
    """As the training input was read; failing that, with its codes but not its layout."""
    plain = Source(path=path)
    if like is None:
        return _read(model, connection, plain, "the file")
    known = [*model.features, *_IDENTIFIERS]
    codes = {
        "missing": like.missing,
        "values": {name: kept for name, kept in like.values.items() if find_name(name, known)},
    }
    layout = like.model_dump(
        include={"query", "header", "names", "delimiter", "encoding", "decimal", "sheet"}
    )
    mapped = {name: its for name, its in like.columns.items() if find_name(name, known)}
    features = {name: its for name, its in mapped.items() if name not in _IDENTIFIERS}
    attempts = [layout | {"columns": mapped}, {"columns": mapped}, {"columns": features}, {}]
    errors: list[UserError] = []
    for attempt in attempts:
        source = plain.model_copy(update=codes | attempt)
        try:
            sample = _read(model, connection, source, "inputs.applications")
        except UserError as error:
            errors.append(error)
            continue
        if like.query and not source.query:
            _warn(
                f"the input's `query` does not fit {path.name}, so its columns were taken as they "
                f"are. {errors[0]}"
            )
        return sample
    raise next((error for error in errors if isinstance(error, _MissingFeatures)), errors[0])


def _warn(message: str) -> None:
    warnings.warn(message, ScoringWarning, stacklevel=5)


class _MissingFeatures(UserError):
    pass


def _refuse_missing(model: "StoredModel", origin: str, columns: list[str]) -> None:
    missing = [f'"{name}"' for name in model.features if find_name(name, columns) is None]
    if missing:
        raise _MissingFeatures(
            f"{origin} has no column {', '.join(missing)}, which {model.version.label} needs."
        )


def _read(
    model: "StoredModel", connection: duckdb.DuckDBPyConnection, source: Source, place: str
) -> Sample:
    identifiers = [name for name in _IDENTIFIERS if not find_name(name, model.features)]
    kinds: dict[str, Kind] = {**dict.fromkeys(identifiers, "identifier"), **model.version.features}
    found = read_table(connection, "records", source, kinds, place=place).kinds
    _refuse_missing(model, str(source.path), list(found))
    key = next((name for name in identifiers if name in found), ROW_COLUMN)
    columns = [f"{quoted(name)} as {quoted(FEATURE_PREFIX + name)}" for name in model.features]
    # Batches are read on another cursor, which cannot see a temporary table.
    connection.execute(
        f"create or replace table sample as select cast({key} as varchar) as record_id, "
        f"{', '.join([*columns, ROW_COLUMN])} from records order by {ROW_COLUMN}"
    )
    connection.execute("drop table records")
    return Sample(connection, "sample")


def _score(model: "StoredModel", connection: duckdb.DuckDBPyConnection, sample: Sample) -> None:
    """Creates the table `scores`, in the order of the records."""
    for finding in unfamiliar_values(model.version, model.ranges, sample):
        _warn(finding)
    estimator, features = model.version.fitted, model.version.features
    form = estimator.to_sql(sample.dialect())
    top = model.top_reasons if estimator.points_lost_sql(sample.dialect()) else 0
    reasons = [f"reason_{rank}" for rank in range(1, top + 1)]
    connection.execute(
        "create table scores (record_id varchar, score double, prediction double, grade varchar"
        f"{''.join(f', {name} varchar' for name in reasons)})"
    )
    columns = ["record_id", f"{'predictor' if form and form.is_score else 'null::double'} as score"]
    columns += sample.feature_columns(features) if top else []
    for batch in predicted_batches(estimator, features, sample, columns):
        scored = pa.Table.from_batches([batch]).select(["record_id", "score", "prediction"])
        if top:
            names, ranked, lost = estimator.ranked_reasons(feature_frame(batch), top)
            for name, at, points in zip(reasons, ranked.T, lost.T, strict=False):
                reason = pa.array(names).take(pa.array(at, mask=points <= 0))
                scored = scored.append_column(name, reason)
        connection.register("scored", scored)
        connection.execute(
            "insert into scores by name "
            f"select *, {grade_sql(model, 'prediction')} as grade from scored"
        )
