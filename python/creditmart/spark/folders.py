"""The folders that Spark writes to: one for each build, so that none touches a published view."""

import contextlib
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from creditmart.errors import UserError
from creditmart.registry.clock import now
from creditmart.settings import Settings
from creditmart.settings.spark import refuse_pattern

OWNER = "_warehouse"
"""The file that names the warehouse a folder was built for. No other folder is ever removed."""

_COMPLETE = "_complete"


def root_of(settings: Settings) -> Path:
    warehouse = settings.warehouse.resolve()
    root = (settings.spark.folder or warehouse.with_suffix(".spark")).resolve()
    try:
        refuse_pattern(root)
    except ValueError as error:
        raise UserError(f"spark.folder: {error}. Name another folder.") from None
    return root


@contextlib.contextmanager
def build_folder(settings: Settings) -> Iterator[Path]:
    """A new folder, which is removed if the block fails. The caller holds the warehouse's lock."""
    folder = root_of(settings) / f"build-{now():%Y%m%dT%H%M%S.%f}-{uuid.uuid4().hex[:6]}"
    try:
        for killed in _own_folders(settings):
            if not (killed / _COMPLETE).exists():
                shutil.rmtree(killed, ignore_errors=True)
        folder.mkdir(parents=True)
        (folder / OWNER).write_text(str(settings.warehouse.resolve()), encoding="utf-8")
    except OSError as error:
        raise UserError(f"spark.folder: {folder.parent} cannot be written: {error}") from None
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    # Before publishing, so that no view ever points at a folder that looks abandoned.
    (folder / _COMPLETE).touch()


def remove_old_builds(settings: Settings, published: Path) -> None:
    """Earlier builds stay a while, for readers that still have an earlier warehouse open."""
    earlier = [folder for folder in _own_folders(settings) if folder != published]
    for folder in earlier[::-1][settings.spark.keep_builds - 1 :]:
        shutil.rmtree(folder, ignore_errors=True)


def _own_folders(settings: Settings) -> list[Path]:
    owner = str(settings.warehouse.resolve())
    return sorted(
        mark.parent
        for mark in root_of(settings).glob(f"build-*/{OWNER}")
        if mark.read_text(encoding="utf-8") == owner
    )
