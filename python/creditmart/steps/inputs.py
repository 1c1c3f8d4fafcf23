"""What the dbt models of the `input` schema call."""

import json
import re
import shutil
import weakref
from dataclasses import asdict
from typing import Any

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.errors import UserError, dbt_step
from creditmart.ingest.identifiers import with_leading_zeros
from creditmart.ingest.loading import Load, load_input
from creditmart.ingest.parsing.conversions import Reading
from creditmart.ingest.spark import workers
from creditmart.ingest.spark.division import LARGE_INPUTS
from creditmart.ingest.specification import INPUTS
from creditmart.ingest.workspace import Remark, scratch, with_care
from creditmart.names import name_key
from creditmart.settings import Settings
from creditmart.settings.inputs import Source
from creditmart.settings.request import stored_settings
from creditmart.sql import quoted, text


@dbt_step
def input_table(
    name: str,
    session: DuckDBPyConnection,
    stored: DuckDBPyRelation,
    request: DuckDBPyRelation,
    log: DuckDBPyRelation,
) -> DuckDBPyRelation:
    """One input, typed. What was read, and how, is written to `log`.

    On Spark, a large input's rows go to its folder, and the result has only their columns.
    """
    settings = stored_settings(stored)
    if getattr(settings.inputs, name) is None:
        columns = INPUTS[name].columns.items()
        nulls = ", ".join(
            f"null::{column.sql_type} as {quoted(known)}" for known, column in columns
        )
        return session.sql(f"select {nulls} where false")
    others = _sources(settings, request)
    source = others.pop(name)
    with scratch(session, f"inputs.{name}", settings.spill_folder, keep=True) as workspace:
        if settings.engine == "spark":
            workspace.scan_pieces = workers.scan_pieces

        def respell(reading: Reading) -> Reading:
            return with_leading_zeros(reading, others, settings, workspace)

        def attempt() -> tuple[Load, str]:
            load = load_input(name, source, settings, workspace, respell)
            if workspace.on_spark and name in LARGE_INPUTS:
                return load, workers.write_input(name, load.raw, load.sql, workspace)
            return load, load.sql

        load, rows = with_care(workspace, attempt)
        _write_log(name, load, workspace.remarks, session, log)
        relation = session.sql(rows)
    # dbt streams the rows from the files after this returns.
    weakref.finalize(relation, shutil.rmtree, workspace.folder, ignore_errors=True)
    return relation


def _sources(settings: Settings, request: DuckDBPyRelation) -> dict[str, Source]:
    """The inputs that were brought, with each `ref` as the table that dbt built for it."""
    relations = json.loads(request.select("relations").fetchall()[0][0])
    sources = {}
    for name, source in settings.inputs:
        if source is not None and source.ref is not None:
            if name not in relations:
                raise UserError(
                    f"inputs.{name}.ref works only in the dbt var `creditmart` of a project that "
                    "has that model. In a settings file, use `path` or `table`."
                )
            source = source.model_copy(update={"table": relations[name], "ref": None})
        if source is not None:
            sources[name] = source
    return sources


def _write_log(
    name: str, load: Load, remarks: list[Remark], session: DuckDBPyConnection, log: DuckDBPyRelation
) -> None:
    rejected = sum(screening.rejected for screening in load.screenings)
    duplicates = sum(screening.duplicates for screening in load.screenings)
    counts = {
        "rows_read": load.rows_loaded + rejected + duplicates,
        "rows_loaded": load.rows_loaded,
        "rows_rejected": rejected,
        "rows_duplicate": duplicates,
    }
    columns = [
        {
            "column_name": field.name,
            "source_name": field.cells.name,
            "role": field.role,
            "kind": field.kind,
            "source_key": name_key(field.cells.name),
        }
        for field in load.fields
    ]
    entries: dict[str, list[Any]] = {
        "counts": [counts],
        "column": columns,
        "remark": list(map(asdict, remarks)),
    }
    # `dbt.ref` gives a query of the table, not its name.
    table = re.split(r"(?i)\bfrom\b", log.sql_query(), maxsplit=1)[1]
    session.execute(f"delete from {table} where input = {text(name)}")
    for entry, details in entries.items():
        session.execute(
            f"insert into {table} select ?, ?, unnest(cast(? as varchar[]))",
            [name, entry, list(map(json.dumps, details))],
        )
    for screening in load.screenings:
        if screening.rejected:
            detail = "struct_pack(file, row_number := _row, column_name, value, reason)"
            session.execute(
                f"insert into {table} select {text(name)}, 'reject', to_json({detail}) "
                f"from {screening.rejects}"
            )
