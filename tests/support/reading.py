"""Loads one input through the real reader, without the dbt models around it."""

import functools
import types

import duckdb
import yaml

from creditmart.ingest.loading import load_input
from creditmart.ingest.workspace import scratch, with_either_reader
from creditmart.settings import parse_settings


@functools.cache
def _connection():
    return duckdb.connect(config={"threads": 1})


def load(folder, name, content=None, *, file="data.csv", settings=None, **source):
    """`content` is text or bytes for `file`. The result has `rows` as dicts, and the accounts."""
    if content is not None:
        (folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
    document = {"inputs": {name: {"path": file, **source}}, **(settings or {})}
    checked = parse_settings(yaml.safe_dump(document), folder=folder, origin="creditmart.yml")
    given = getattr(checked.inputs, name)
    with scratch(_connection(), f"inputs.{name}", folder / "scratch", keep=True) as workspace:
        loaded = with_either_reader(workspace, lambda: load_input(name, given, checked, workspace))
        rows = workspace.connection.sql(f"from ({loaded.sql}) order by all").to_arrow_table()
        rejects = [
            reject
            for screening in loaded.row_checks
            for reject in workspace.rows(
                f"select _row, column_name, value, reason from {screening.rejects} order by 1"
            )
        ]
    assert rows.num_rows == loaded.rows_loaded
    return types.SimpleNamespace(
        rows=rows.to_pylist(),
        column=lambda column: rows[column].to_pylist(),
        rejects=rejects,
        duplicates=loaded.row_checks[-1].duplicates,
        kinds={field.name: field.kind for field in loaded.fields},
        remarks=" ".join(remark.message for remark in workspace.remarks),
        used_python_reader=workspace.uses_python_reader,
    )
