"""Sources whose columns already have types: Parquet files and tables."""

import re
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from creditmart.errors import UserError
from creditmart.ingest.expressions import parquet
from creditmart.ingest.raw import Part, Storage, refuse_too_wide
from creditmart.ingest.workspace import Workspace, excerpt
from creditmart.names import suggestion
from creditmart.sql import quoted, text

_NAME = r'(?:"(?:[^"]|"")+"|[^".]+)'
_INTEGER = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DECIMAL\(\d+,0\)")


def open_parquet(
    path: Path, label: str, workspace: Workspace, headers: list[str] | None = None
) -> Part:
    try:
        fields = list(pq.read_schema(path))
        types = _types(parquet(path), workspace)
    except (pa.ArrowException, OSError, duckdb.Error):
        raise UserError(f"{label}: the Parquet file is damaged or cut short.") from None
    zones = [getattr(field.type, "tz", None) for field in fields]
    # The virtual column lets every thread number its own rows.
    has_own = "file_row_number" in map(str.lower, types)
    row = "row_number() over ()" if has_own else "file_row_number + 1"
    headers = headers or [field.name for field in fields]
    return _part(parquet(path), label, types, headers, zones, row)


def quoted_table(name: str) -> str:
    """`name` is `table`, `schema.table` or `database.schema.table`, quoted or not."""
    return ".".join(word if word[0] == '"' else quoted(word) for word in re.findall(_NAME, name))


def open_table(name: str, workspace: Workspace) -> Part:
    relation = quoted_table(name)
    tables = workspace.rows(
        "select table_schema || '.' || table_name from information_schema.tables order by 1"
    )
    try:
        types = _types(relation, workspace)
    except duckdb.Error:
        hint = suggestion(name, [table for (table,) in tables])
        lack = "the warehouse has no"
        if workspace.on_spark:
            lack = "neither Spark's catalog nor the warehouse has a"
        raise UserError(f"{workspace.place}: {lack} table {excerpt(name)}. {hint}") from None
    label = name.replace('"', "")
    return _part(relation, label, types, list(types), [None] * len(types), "row_number() over ()")


def _types(relation: str, workspace: Workspace) -> dict[str, str]:
    return {name: kind for name, kind, *_ in workspace.rows(f"describe select * from {relation}")}


def _part(
    relation: str,
    label: str,
    types: dict[str, str],
    headers: list[str],
    zones: list[str | None],
    row: str,
) -> Part:
    refuse_too_wide(label, len(types))
    cells = [
        _cell(f"stored.{quoted(name)}", kind, zone)
        for (name, kind), zone in zip(types.items(), zones, strict=True)
    ]
    listed = ", ".join(f"{cell} as c{position}" for position, (cell, _) in enumerate(cells))
    sql = f"select {listed}, {row} as _row, null::varchar as _fault from {relation} as stored"
    return Part(label, sql, headers, [storage for _, storage in cells])


def _cell(value: str, kind: str, zone: str | None) -> tuple[str, Storage]:
    if _INTEGER.fullmatch(kind):
        return value, "integer"
    if kind == "DOUBLE" or (kind.startswith("DECIMAL") and kind.endswith(")")):
        return f"cast({value} as double)", "float"
    if kind == "FLOAT":
        # Widened directly, 0.1 would become 0.10000000149 and could cross a bin's edge.
        return f"cast(cast({value} as varchar) as double)", "float"
    if kind == "BOOLEAN":
        return value, "boolean"
    if kind in ("TIMESTAMP WITH TIME ZONE", "TIMESTAMPTZ_NS"):
        return f"cast({_local_time(value, zone or 'UTC')} as date)", "date"
    if re.fullmatch(r"DATE|TIMESTAMP\w*", kind):
        return f"cast({value} as date)", "date"
    return f"cast({value} as varchar)", "text"


def _local_time(value: str, zone: str) -> str:
    """The time on the clocks of the file's own zone, whatever this machine's is."""
    if offset := re.fullmatch(r"([-+])(\d\d):?(\d\d)", zone):
        minutes = int(offset[2]) * 60 + int(offset[3])
        return f"timezone('UTC', {value}) {offset[1]} to_minutes({minutes})"
    return f"timezone({text(zone)}, {value})"
