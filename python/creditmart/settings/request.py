"""Settings inside dbt: from what the run was asked to do, to the table `input.settings`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa

from creditmart.errors import UserError, dbt_step
from creditmart.names import name_key
from creditmart.settings.loading import load_settings, parse_settings
from creditmart.settings.resources import limit_resources
from creditmart.settings.root import Settings
from creditmart.spark.cluster import running

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection, DuckDBPyRelation

DEMO_FOLDER = Path("target") / "demo"


@dbt_step
def resolve(session: "DuckDBPyConnection", request: "DuckDBPyRelation") -> pa.Table:
    """The settings with every default filled in, as one row of JSON."""
    [(file, given, is_root)] = request.select("settings_file, settings_yaml, is_root").fetchall()
    [(target, fingerprint)] = request.select("target, fingerprint").fetchall()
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
    limit_resources(session, settings)
    return pa.table(
        {
            "settings": [settings.model_dump_json(by_alias=True)],
            "given": [settings.model_dump_json(by_alias=True, exclude_unset=True)],
            "name_keys": [json.dumps({name: name_key(name) for name in _column_names(settings)})],
            "target": pa.array([target], pa.string()),
            "fingerprint": pa.array([fingerprint], pa.string()),
        }
    )


def _column_names(settings: Settings) -> list[str]:
    """The names in the settings that SQL matches with a column or with each other."""
    names = [*settings.segments, settings.lgd.group_by, settings.lgd.discount_rate.series]
    return [name for name in names if name]


def stored_settings(table: "DuckDBPyRelation") -> Settings:
    """The settings that `dbt.ref("input__settings")` holds."""
    [(given,)] = table.select("given").fetchall()
    return Settings.model_validate(json.loads(given))
