"""Opening the published warehouse."""

from pathlib import Path

import duckdb
import yaml

from creditmart.errors import BuildError, UserError
from creditmart.project import PROJECT_DIR
from creditmart.registry.format import check_format


def connect(path: Path, *, read_only: bool = True) -> duckdb.DuckDBPyConnection:
    """A connection with the options that dbt's profile sets, to a file of a format we can read."""
    if read_only and not path.exists():
        raise UserError(f"{path}: there is no warehouse yet. Run `creditmart build` first.")
    profile = yaml.safe_load((PROJECT_DIR / "profiles.yml").read_text(encoding="utf-8"))
    options = profile["creditmart"]["outputs"]["duckdb"]["config_options"]
    try:
        connection = duckdb.connect(path, read_only=read_only, config=options)
    except duckdb.Error as error:
        if "lock" in str(error).lower() or isinstance(error, duckdb.ConnectionException):
            raise BuildError(
                f"{path} is locked: another program has it open for writing. Close that, or "
                f"connect it read-only. Nothing was changed.\n{error}"
            ) from None
        raise UserError(f"{path} cannot be opened as a DuckDB warehouse: {error}") from None
    try:
        if has_table(connection, "registry.warehouse"):
            [(found,)] = connection.execute("select max(format) from registry.warehouse").fetchall()
            check_format(found, str(path))
    except UserError:
        connection.close()
        raise
    connection.execute("set enable_progress_bar = false")
    return connection


def table_names(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """Each table and view, as `schema.table`."""
    found = connection.execute(
        "select table_schema || '.' || table_name from information_schema.tables "
        "where table_catalog = current_database()"
    )
    return {name for (name,) in found.fetchall()}


def has_table(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    return name in table_names(connection)
