"""Working on several features at once. NumPy and Arrow let other threads run meanwhile."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

_MIN_ROWS = 50_000
"""On shorter columns the threads mostly wait for each other."""

_MAX_THREADS = 4
"""Each holds a few copies of a column."""


def map_features(work: Callable[..., T], *arguments: Iterable, rows: int) -> Iterator[T]:
    """As `map`, where each call reads a column of `rows` values."""
    threads = min(os.cpu_count() or 1, _MAX_THREADS)
    if rows < _MIN_ROWS or threads == 1:
        yield from map(work, *arguments)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(work, *arguments)
