"""`creditmart models`: the registry."""

import enum
import sys
from pathlib import Path
from typing import Annotated

import typer

from creditmart.cli.options import (
    DEFAULT_SETTINGS,
    ModelName,
    OutputFile,
    SettingsFile,
    VersionNumber,
    output,
)

models = typer.Typer(help="List, promote, export and import stored models.", no_args_is_help=True)


class Format(enum.StrEnum):
    json = "json"
    sql = "sql"
    pmml = "pmml"


@models.command("list")
def list_versions(settings_file: SettingsFile = DEFAULT_SETTINGS) -> None:
    """Show every stored version, and which are champions."""
    from creditmart.printing import Result, write_table
    from creditmart.settings import load_settings
    from creditmart.warehouse import reading

    with reading(load_settings(settings_file).warehouse) as connection:
        found = connection.execute(
            "select model, version, target, method, strftime(fitted_at, '%Y-%m-%d %H:%M') as "
            "fitted_at, origin, training_rows, if(is_champion, 'champion', '') as role "
            "from registry.versions order by target, model, version"
        )
        write_table(Result.of(found), sys.stdout)


@models.command()
def promote(
    model: ModelName,
    number: Annotated[int | None, typer.Argument(metavar="[VERSION]", show_default=False)] = None,
    version: Annotated[int | None, typer.Option(help="By default the model's newest.")] = None,
    reason: Annotated[str, typer.Option(help="Kept in registry.promotions.")] = "Promoted by hand.",
    settings_file: SettingsFile = DEFAULT_SETTINGS,
) -> None:
    """Make a version the one that feeds capital and provisions. Promote the old one to go back."""
    from creditmart.registry import changes
    from creditmart.run.registry_edit import edit_registry

    wanted = number if version is None else version
    print(edit_registry(settings_file, lambda found: changes.promote(found, model, wanted, reason)))


@models.command()
def recalibrate(
    model: ModelName,
    version: VersionNumber = None,
    central_tendency: Annotated[
        float | None,
        typer.Option(help="The mean PD to aim for, a fraction. Without it, the latest outcomes."),
    ] = None,
    months: Annotated[
        int, typer.Option(min=1, help="How many of the latest months with outcomes to use.")
    ] = 12,
    settings_file: SettingsFile = DEFAULT_SETTINGS,
) -> None:
    """Store a PD model with the same ranking and a new level, as its next version."""
    from creditmart.registry.recalibrating import recalibrate as store_recalibrated
    from creditmart.run.registry_edit import edit_registry

    print(
        edit_registry(
            settings_file,
            lambda found: store_recalibrated(found, model, version, central_tendency, months),
        )
    )


@models.command()
def export(
    model: ModelName,
    export_format: Annotated[Format, typer.Option("--format")] = Format.json,
    version: VersionNumber = None,
    table: Annotated[str, typer.Option(help="The table that exported SQL reads.")] = "source",
    out: OutputFile = None,
    settings_file: SettingsFile = DEFAULT_SETTINGS,
) -> None:
    """Write a version as JSON (any method), SQL (scorecards, regressions) or PMML (scorecards)."""
    from creditmart.deploy.model import load_model

    stored = load_model(model, settings_file, version=version)
    if export_format is Format.sql:
        content = stored.to_sql(table)
    else:
        content = stored.to_json() if export_format is Format.json else stored.to_pmml()
    with output(out) as path:
        path.write_text(content, encoding="utf-8", newline="")


@models.command("import")
def import_file(
    file: Annotated[Path, typer.Argument(help="A model exported as JSON.")],
    name: Annotated[str | None, typer.Option(help="By default the name in the file.")] = None,
    settings_file: SettingsFile = DEFAULT_SETTINGS,
) -> None:
    """Store an exported model as a new version."""
    from creditmart.deploy.model import read_export
    from creditmart.registry.changes import import_version
    from creditmart.run.registry_edit import edit_registry

    version = read_export(file)
    name = name or version.model
    print(edit_registry(settings_file, lambda found: import_version(found, version, name)))
