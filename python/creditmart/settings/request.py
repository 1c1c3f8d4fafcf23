"""Settings inside dbt: from what the run was asked to do, to the table `input.settings`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
from pydantic import ByteSize, TypeAdapter

from creditmart.errors import UserError, dbt_step
from creditmart.settings.loading import load_settings, parse_settings
from creditmart.settings.root import Settings
from creditmart.spark.cluster import running
from creditmart.sql import text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

DEMO_FOLDER = Path("target") / "demo"

_PYTHON_BYTES = 10**9
"""For dbt, the libraries and a fit's sample, none of which DuckDB counts."""


@dbt_step
def resolve(session: "DuckDBPyConnection", request: "DuckDBPyRelation") -> pa.Table:
    """The settings with every default filled in, as one row of JSON."""
    [(file, given, is_root)] = request.select("settings_file, settings_yaml, is_root").fetchall()
    if file:
        settings = load_settings(Path(file))
    elif given:
        settings = parse_settings(given, folder=Path.cwd(), origin="vars.creditmart")
    elif is_root:
        from creditmart.simulate import write_demo

        settings = load_settings(write_demo(DEMO_FOLDER))
    else:
        raise UserError("Put creditmart's settings under the dbt var `creditmart`.")
    if settings.engine == "spark":
        running()
    _limit_resources(session, settings)
    return pa.table(
        {
            "settings": [settings.model_dump_json(by_alias=True)],
            "given": [settings.model_dump_json(by_alias=True, exclude_unset=True)],
        }
    )


def _limit_resources(session: "DuckDBPyConnection", settings: Settings) -> None:
    """These hold for the whole database until dbt closes it."""
    limits = {
        "threads": settings.threads,
        "memory_limit": settings.memory_limit and _left_for_duckdb(settings.memory_limit),
        "temp_directory": settings.spill_folder,
    }
    for name, value in limits.items():
        if value is not None:
            session.execute(f"set {name} = {text(str(value))}")


def _left_for_duckdb(limit: str) -> str:
    whole = TypeAdapter(ByteSize).validate_python(limit)
    return f"{whole - min(_PYTHON_BYTES, whole // 4)} bytes"


def stored_settings(table: "DuckDBPyRelation") -> Settings:
    """The settings that `dbt.ref("input__settings")` holds."""
    [(given,)] = table.select("given").fetchall()
    return Settings.model_validate(json.loads(given))
