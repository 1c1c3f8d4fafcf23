"""`creditmart init`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from creditmart.cli.options import DEFAULT_SETTINGS, SettingsFile, output
from creditmart.errors import UserError


def init(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Data files, folders or patterns.")
    ],
    settings_file: SettingsFile = DEFAULT_SETTINGS,
    force: Annotated[bool, typer.Option("--force", help="Replace the settings file.")] = False,
) -> None:
    """Look at data files and write a commented settings file for them."""
    from creditmart.ingest.init.drafting import draft_settings

    if settings_file.resolve() in [file.resolve() for file in files]:
        raise UserError(f"{settings_file} is one of the data files. Name another with -c.")
    if settings_file.exists() and not force:
        raise UserError(
            f"{settings_file} exists. Name another with -c, or replace it with --force."
        )
    draft = draft_settings(files, settings_file.absolute().parent, _ask)
    with output(settings_file) as path:
        path.write_text("\n".join(draft.lines) + "\n", encoding="utf-8")
    build = "creditmart build" + (
        "" if settings_file == DEFAULT_SETTINGS else f" -c {settings_file}"
    )
    task = "Settle the lines marked TO DO" if draft.questions else "Check it"
    for line in [*draft.findings, *(f"TO DO: {question}" for question in draft.questions)]:
        typer.echo(line, err=True)
    typer.echo(f"Wrote {settings_file}. {task}, then run `{build}`.", err=True)


def _ask(column: str, counts: dict[str, int]) -> set[str] | None:
    if not sys.stdin.isatty():
        return None
    typer.echo(f"The outcome seems to be {column}, which holds:", err=True)
    for code, rows in counts.items():
        typer.echo(f"  {code}  ({rows:,} rows)", err=True)
    while True:
        question = (
            "Which values mean default? Separate them by commas, or press Enter to decide later"
        )
        answer = typer.prompt(question, default="", show_default=False, err=True).strip()
        chosen = {answer} if answer in counts else {code.strip() for code in answer.split(",")}
        if not answer or chosen <= counts.keys():
            return chosen if answer else None
