"""Holding DuckDB to the threads, memory and spill folder that the settings allow."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import ByteSize, TypeAdapter

from creditmart.settings.root import Settings
from creditmart.sql import text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_PYTHON_BYTES = 10**9
"""For dbt and the libraries, which DuckDB does not count. A fit's sample takes as much again."""


def limit_resources(session: "DuckDBPyConnection", settings: Settings) -> None:
    """These hold for the whole database until dbt closes it."""
    limits = {"threads": settings.threads, "temp_directory": settings.spill_folder}
    for name, value in limits.items():
        if value is not None:
            session.execute(f"set {name} = {text(str(value))}")
    _limit_memory(session, settings, python_shares=1)


@contextlib.contextmanager
def room_for_fits(session: "DuckDBPyConnection", settings: Settings) -> Iterator[None]:
    """DuckDB fills its share with cached pages, so it must give some up while Python fits."""
    _limit_memory(session, settings, python_shares=2)
    yield
    # A failure ends the build, and may have left a transaction that takes no statement.
    _limit_memory(session, settings, python_shares=1)


def _limit_memory(session: "DuckDBPyConnection", settings: Settings, python_shares: int) -> None:
    if settings.memory_limit:
        whole = TypeAdapter(ByteSize).validate_python(settings.memory_limit)
        left = whole - python_shares * min(_PYTHON_BYTES, whole // 4)
        session.execute(f"set memory_limit = '{left} bytes'")
