"""`creditmart report`."""

from pathlib import Path
from typing import Annotated

import typer

from creditmart.cli.options import DEFAULT_SETTINGS, SettingsFile, output
from creditmart.errors import UserError


def report(
    destination: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="An .html or .xlsx name. By default report.html, beside the warehouse.",
        ),
    ] = None,
    settings_file: SettingsFile = DEFAULT_SETTINGS,
) -> None:
    """Write the results of the last build as one HTML file, or as a workbook."""
    from creditmart.report.contents import read_document
    from creditmart.settings import load_settings
    from creditmart.warehouse import reading

    settings = load_settings(settings_file)
    destination = destination or settings.warehouse.with_name("report.html")
    suffix = destination.suffix.lower()
    if suffix == ".xlsx":
        from creditmart.report.workbook import write_workbook as write
    elif suffix in (".html", ".htm"):
        from creditmart.report.page import write_page as write
    else:
        raise UserError(f"{destination}: a report's name must end in .html or .xlsx.")
    with output(destination) as draft:
        with reading(settings.warehouse) as connection:
            document = read_document(connection, settings.warehouse.name)
        write(document, draft)
    print(f"Wrote {destination}")
