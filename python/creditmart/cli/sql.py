"""`creditmart sql`."""

import enum
import sys
from collections.abc import Callable
from typing import Annotated, TextIO

import typer

from creditmart.cli.options import DEFAULT_SETTINGS, SettingsFile
from creditmart.errors import UserError


class Format(enum.StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    query: Annotated[str, typer.Argument(help="DuckDB SQL.")],
    settings_file: SettingsFile = DEFAULT_SETTINGS,
    output_format: Annotated[
        Format, typer.Option("--format", help="`json` gives an object per line.")
    ] = Format.table,
) -> None:
    """Run a query on the warehouse, read-only, and print every row of the result."""
    import duckdb

    from creditmart import printing
    from creditmart.settings import load_settings
    from creditmart.warehouse import connect, damage_in

    writers: dict[Format, Callable[[printing.Result, TextIO], None]] = {
        Format.table: printing.write_table,
        Format.csv: printing.write_csv,
        Format.json: printing.write_json,
    }
    warehouse = load_settings(settings_file).warehouse
    with connect(warehouse) as connection:
        try:
            result = connection.execute(query)
            if result is None or not result.description:
                raise UserError("The query is empty.")
            writers[output_format](printing.Result.of(result), sys.stdout)
        except duckdb.Error as error:
            raise damage_in(warehouse, error) or UserError(str(error)) from None
