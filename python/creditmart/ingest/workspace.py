"""What the steps of one load share: a connection, a scratch folder and things to tell the user."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import duckdb
from duckdb import DuckDBPyConnection

from creditmart.errors import UserError
from creditmart.ingest.raw import Part, Raw
from creditmart.sql import text

if TYPE_CHECKING:
    from creditmart.ingest.on_spark.workers import Workers

Rows = list[tuple[Any, ...]]
Merge = Callable[[Rows, Rows], Rows]


@dataclass(frozen=True)
class Remark:
    message: str
    level: Literal["note", "warning"] = "note"


@dataclass
class Workspace:
    connection: DuckDBPyConnection
    folder: Path
    place: str
    """Where the source stands in the settings, such as `inputs.loans`."""
    is_careful: bool = False
    """True once a file has turned out too untidy for DuckDB to read it directly."""
    remarks: list[Remark] = field(default_factory=list)
    found_missing: set[str] = field(default_factory=set)
    """The spellings in `missing` that were met before a query ran."""
    workers: "Workers | None" = None
    """Under `engine: spark`."""
    _numbers: Iterator[int] = field(default_factory=itertools.count)

    def rows(self, sql: str) -> Rows:
        return self.connection.execute(sql).fetchall()

    def scan(self, cells: Raw | Part, sql: str, merge: Merge | None = None) -> Rows:
        """A query of `cells.scanned`. Each piece gives its own rows, unless they `merge`."""
        if self.workers and cells.pieces:
            return self.workers.scan(cells.pieces, sql, merge)
        return self.rows(sql)

    def value(self, sql: str) -> Any:
        return self.rows(sql)[0][0]

    def new_file(self, suffix: str) -> Path:
        return self.folder / f"{next(self._numbers)}.{suffix}"

    def save(self, query: str) -> Path:
        """Writes a query's rows to a scratch Parquet file, which any connection can read."""
        path = self.new_file("parquet")
        self.connection.execute(f"copy ({query}\n) to {text(str(path))} (format parquet)")
        return path

    def note(self, message: str) -> None:
        self.remarks.append(Remark(message))

    def warn(self, message: str) -> None:
        if (remark := Remark(message, "warning")) not in self.remarks:
            self.remarks.append(remark)


def is_unreadable(error: Exception) -> bool:
    """Whether DuckDB blames a file. A damaged Parquet page gets its most general error."""
    blames_file = isinstance(error, duckdb.InvalidInputException | duckdb.IOException)
    return blames_file or type(error) is duckdb.Error


def unreadable_file(error: Exception, place: str) -> UserError:
    cause = str(error).partition("\n")[0]
    return UserError(f"{place}: a file cannot be read: {cause}")


def shown(value: object) -> str:
    """A user's value inside a message: quoted, on one line, and not too long."""
    line = " ".join(str(value).split())
    return f'"{line[:57]}..."' if len(line) > 60 else f'"{line}"'


def listing(values: list[str], most: int = 8) -> str:
    return ", ".join(map(shown, values[:most])) + (", ..." if len(values) > most else "")
