"""Holding DuckDB to the threads, memory and spill folder that the settings allow."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import ByteSize, TypeAdapter

from creditmart.settings.root import Settings
from creditmart.sql import text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# Part of `memory_limit` is kept from DuckDB, for memory that it does not count. That need hardly
# grows with the limit, so the percentages are taken of this many bytes at most.
_HELD_BACK_FROM_BYTES = 4 * 10**9
_UNCOUNTED_PERCENT = 30
"""For dbt and the libraries (0.7 GB), and what DuckDB briefly takes beyond its limit (0.3 GB)."""
_FIT_PERCENT = 50
"""The same, plus the training sample while a model is fitted."""


def limit_resources(session: "DuckDBPyConnection", settings: Settings) -> None:
    """The limits apply to every connection, until dbt closes the database."""
    limits = {"threads": settings.threads, "temp_directory": settings.spill_folder}
    for name, value in limits.items():
        if value is not None:
            session.execute(f"set {name} = {text(str(value))}")
    _limit_memory(session, settings, _UNCOUNTED_PERCENT)


@contextlib.contextmanager
def room_for_fits(session: "DuckDBPyConnection", settings: Settings) -> Iterator[None]:
    """DuckDB fills its share with cached pages, so it must give some up while Python fits."""
    _limit_memory(session, settings, _FIT_PERCENT)
    yield
    # No `finally`: after a failure the build ends, and its transaction may refuse statements.
    _limit_memory(session, settings, _UNCOUNTED_PERCENT)


def _limit_memory(session: "DuckDBPyConnection", settings: Settings, held_back: int) -> None:
    if settings.memory_limit:
        whole = TypeAdapter(ByteSize).validate_python(settings.memory_limit)
        left = whole - min(whole, _HELD_BACK_FROM_BYTES) * held_back // 100
        session.execute(f"set memory_limit = '{left} bytes'")
