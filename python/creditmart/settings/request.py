"""The settings that a dbt run was given, read back from `input.settings`."""

import json

from duckdb import DuckDBPyRelation

from creditmart.settings.inputs import Inputs
from creditmart.settings.root import Settings


def default_settings() -> Settings:
    """Every default, and no input. It skips the check that a user names at least one."""
    return Settings.model_construct(_fields_set=set(), inputs=Inputs())


def stored_settings(table: DuckDBPyRelation) -> Settings:
    """The settings in `input.settings`; the defaults if `dbt build --empty` hides its row."""
    rows = table.select("given").fetchall()
    given = json.loads(rows[0][0]) if rows else {}
    return Settings.model_validate(given) if given else default_settings()
