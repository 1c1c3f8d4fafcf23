"""Runs a function of a small DuckDB workspace in Spark's tasks, and saves what they make."""

import functools
import os
import tempfile
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb

from creditmart.errors import UserError
from creditmart.ingest.raw import PIECE, IrregularFile, Piece
from creditmart.ingest.workspace import Rows, Workspace, is_unreadable
from creditmart.spark.cluster import running, spark_path
from creditmart.sql import text

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

T = TypeVar("T")
R = TypeVar("R")

IN_PIECE = (
    "_file = getvariable('file') and _row between getvariable('first_row') "
    "and getvariable('last_row')"
)
"""A condition for the rows of another table that belong to the task's piece."""

_TASK_MEMORY = "1GB"
_ROW_GROUP_ROWS = 122_880
_ROW_GROUP_CELLS = 10_000_000
_MOST_MERGED_BY_DRIVER = 64


@dataclass(frozen=True)
class Target:
    """A Parquet file that appears whole or not at all, however often its task is run."""

    path: Path
    drafts: Path

    def write(self, query: str, workspace: Workspace) -> None:
        draft = self.drafts / f"{uuid.uuid4().hex}.draft"
        columns = len(workspace.connection.sql(query).columns)
        rows = min(_ROW_GROUP_ROWS, _ROW_GROUP_CELLS // columns)
        workspace.connection.execute(
            f"copy ({query}\n) to {text(str(draft))} (format parquet, row_group_size {rows})"
        )
        draft.replace(self.path)


def new_folder() -> Path:
    """One that every machine sees, until the build is published."""
    folder = running().scratch / uuid.uuid4().hex
    folder.mkdir(parents=True)
    return folder


def new_targets(count: int, folder: Path | None = None) -> list[Target]:
    drafts = new_folder()
    return [Target((folder or drafts) / f"part-{n:06}.parquet", drafts) for n in range(count)]


def run_each(work: Callable[[T, Workspace], R], items: Sequence[T], place: str = "") -> list[R]:
    """One task for each item, in one job. The results are in the items' order."""
    results: list[R] = _tasks(work, items, place).collect() if items else []
    return [_unless_failed(result) for result in results]


def run_merged(
    work: Callable[[T, Workspace], R], items: Sequence[T], merge: Callable[[R, R], R]
) -> R:
    """Many results are merged on the workers first, so that the driver holds only a few."""
    if len(items) <= _MOST_MERGED_BY_DRIVER:
        return functools.reduce(merge, run_each(work, items))
    merged: R = _tasks(work, items, "").treeReduce(functools.partial(_merge_or_fail, merge), 3)
    return _unless_failed(merged)


def _tasks(work: Callable[[T, Workspace], R], items: Sequence[T], place: str) -> Any:
    task = functools.partial(_run, work, place, duckdb.__version__)
    return running().session.sparkContext.parallelize(items, len(items)).map(task)


def _run(work: Callable[[T, Workspace], R], place: str, version: str, item: T) -> R | Exception:
    if duckdb.__version__ != version:
        # Keys are matched by DuckDB's hash, which may change between versions.
        return UserError(
            f"A Spark worker has DuckDB {duckdb.__version__}, but this machine has {version}. "
            "Install the same version everywhere."
        )
    # Spark clears its own local folder, even after a task is killed.
    local = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0] or None
    with tempfile.TemporaryDirectory(prefix="creditmart-", dir=local) as folder:
        config = {"threads": "1", "memory_limit": _TASK_MEMORY, "temp_directory": folder}
        with duckdb.connect(config=dict(config)) as connection:
            connection.execute("set enable_progress_bar = false")
            try:
                return work(item, Workspace(connection, Path(folder), place))
            except (UserError, IrregularFile, duckdb.Error) as error:
                if isinstance(error, duckdb.Error) and not is_unreadable(error):
                    raise
                # No retry would mend it, and the driver must get it as it is, not as a Java trace.
                return error


def _merge_or_fail(merge: Callable[[R, R], R], one: R, other: R) -> R:
    failures = [result for result in (one, other) if isinstance(result, Exception)]
    return failures[0] if failures else merge(one, other)


def _unless_failed(result: R) -> R:
    if isinstance(result, Exception):
        raise result
    return result


def save_frame(frame: "DataFrame") -> list[Path]:
    """Its Parquet files, in the order of its rows. There is always one."""
    folder = new_folder() / "rows"
    frame.write.option("maxRecordsPerFile", 0).parquet(spark_path(folder))
    return sorted(folder.glob("part-*.parquet"), key=lambda path: int(path.name.split("-")[1]))


def query_piece(query: str, piece: Piece, workspace: Workspace) -> Rows:
    _enter(piece, workspace)
    return workspace.rows(query)


def save_pieces(pieces: Sequence[Piece], query: str, folder: Path | None = None) -> list[Path]:
    """One Parquet file for each piece, with the query's rows for it."""
    targets = new_targets(len(pieces), folder)
    run_each(functools.partial(_save_piece, query), list(zip(pieces, targets, strict=True)))
    return [target.path for target in targets]


def _save_piece(query: str, item: tuple[Piece, Target], workspace: Workspace) -> None:
    piece, target = item
    _enter(piece, workspace)
    target.write(query, workspace)


def _enter(piece: Piece, workspace: Workspace) -> None:
    workspace.connection.execute(f"create temp view {PIECE} as {piece.sql}")
    for name in ("file", "first_row", "last_row"):
        workspace.connection.execute(f"set variable {name} = {getattr(piece, name)}")
