"""Options that several commands share."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from creditmart.errors import UserError

DEFAULT_SETTINGS = Path("creditmart.yml")

SettingsFile = Annotated[
    Path, typer.Option("--config", "-c", metavar="FILE", help="The settings file.")
]
ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A model of the registry.")]
VersionNumber = Annotated[
    int | None,
    typer.Option("--version", help="By default the model's champion version, else its newest."),
]
OutputFile = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default standard output.")
]


@contextlib.contextmanager
def output(destination: Path | None) -> Iterator[Path]:
    """A temporary file to write. Once complete, it goes to `destination` or standard output."""
    if destination and destination.suffix == ".duckdb":
        raise UserError(
            f"{destination}: that is a warehouse's name. Choose another for the output."
        )
    # A pipe or a device is written to, never replaced.
    is_replaced = destination is not None and (destination.is_file() or not destination.exists())
    try:
        folder = destination.resolve().parent if destination and is_replaced else None
        with tempfile.TemporaryDirectory(prefix=".creditmart-", dir=folder) as scratch:
            draft = Path(scratch) / f"output{destination.suffix if destination else ''}"
            yield draft
            if destination and is_replaced:
                draft.replace(destination.resolve())
                return
            with draft.open("rb") as content, contextlib.ExitStack() as files:
                sink = files.enter_context(destination.open("wb")) if destination else None
                shutil.copyfileobj(content, sink or sys.stdout.buffer)
                (sink or sys.stdout).flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = error.strerror or os.strerror(error.errno or 0)
        raise UserError(f"{destination or 'The output'} cannot be written: {reason}.") from None
