"""Under `dbt build --empty`, every `ref` of a Python model gives a table without rows."""

import json
import runpy
import types

import duckdb
import pytest

from creditmart.project import PROJECT_DIR
from creditmart.settings.inputs import Inputs
from creditmart.settings.request import stored_settings
from support.project import declared_types, node_files

FILE_READERS = {f"input__{name}" for name in Inputs.model_fields}
STEPS = sorted({node for node, path in node_files().items() if path.suffix == ".py"} - FILE_READERS)
ALWAYS_ONE_ROW = ("input__settings", "registry__warehouse")


@pytest.fixture
def session():
    """A warehouse whose registry is in use."""
    connection = duckdb.connect()
    connection.execute("create schema registry")
    for path in (PROJECT_DIR / "tests/formats/format_1").glob("registry.*.parquet"):
        connection.execute(f"create table {path.stem} as from '{path}'")
    return connection


def run_empty(node, session):
    def ref(parent):
        columns = [f'null::{kind} as "{name}"' for name, kind in declared_types(parent).items()]
        return session.sql(f"select {', '.join(columns)} where false")

    dbt = types.SimpleNamespace(ref=ref, this=types.SimpleNamespace(schema=node.split("__")[0]))
    session.register("result", runpy.run_path(str(node_files()[node]))["model"](dbt, session))
    return session.sql("from result")


def stored_rows(session):
    tables = "select schema_name || '.' || table_name from duckdb_tables() where not temporary"
    names = [name for (name,) in session.sql(tables).fetchall()]
    return {name: session.sql(f"from {name} order by all").fetchall() for name in names}


@pytest.mark.parametrize("node", STEPS)
def test_a_step_gives_an_empty_typed_table_and_stores_nothing(node, session):
    before = stored_rows(session)
    result = run_empty(node, session)
    found = [(name, kind.lower()) for name, kind, *_ in session.sql("describe result").fetchall()]
    assert found == list(declared_types(node).items())
    assert len(result.fetchall()) == (1 if node in ALWAYS_ONE_ROW else 0)
    assert stored_rows(session) == before


def test_the_settings_are_then_the_defaults(session):
    table = run_empty("input__settings", session)
    [(text, given)] = table.select("settings, given").fetchall()
    assert given == "{}"
    assert json.loads(text)["default_definition"]["days_past_due"] == 90
    assert stored_settings(table).horizon_months == 12
