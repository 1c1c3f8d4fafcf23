"""Holding DuckDB to the threads, memory and spill folder that the settings allow."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import ByteSize, TypeAdapter

from creditmart.settings.root import Settings
from creditmart.sql import text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_HELD_BACK_FROM_BYTES = 4 * 10**9
"""What DuckDB does not count hardly grows with the limit: the shares are of this at most."""
_UNCOUNTED_PERCENT = 30
"""For dbt and the libraries (0.7 GB), and what DuckDB briefly takes beyond its limit (0.3 GB)."""
_FIT_PERCENT = 50
"""The same, and a fit's sample."""


def limit_resources(session: "DuckDBPyConnection", settings: Settings) -> None:
    """These hold for the whole database until dbt closes it."""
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
    # A failure ends the build, and may have left a transaction that takes no statement.
    _limit_memory(session, settings, _UNCOUNTED_PERCENT)


def _limit_memory(session: "DuckDBPyConnection", settings: Settings, held_back: int) -> None:
    if settings.memory_limit:
        whole = TypeAdapter(ByteSize).validate_python(settings.memory_limit)
        left = whole - min(whole, _HELD_BACK_FROM_BYTES) * held_back // 100
        session.execute(f"set memory_limit = '{left} bytes'")
