"""Loads a simulated tape with creditmart's reader and with DuckDB's own typed reader.

    python benchmarks/ingest.py [--megabytes 1000] [--memory-limit 500MB]

Each load is a process of its own that writes a table to a new database file. A tape a quarter of
the size is loaded too, to show how memory depends on the file.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import duckdb

from creditmart.ingest.loading import load_input
from creditmart.ingest.workspace import scratch, with_either_reader
from creditmart.settings import Settings
from creditmart.sql import text

T = TypeVar("T")

BYTES_PER_ROW = 62
MONTHS = 60


def write_tape(path: Path, rows: int) -> None:
    duckdb.execute("set enable_progress_bar = false")
    duckdb.execute(
        f"""copy (
            select
                'L' || lpad((row // {MONTHS})::varchar, 9, '0') as loan_id,
                last_day(date '2019-01-01' + to_months((row % {MONTHS})::int)) as as_of,
                (hash(row) % 10000000) / 100 as balance,
                case when hash(row, 1) % 20 = 0 then 30 * (row % 5) else 0 end as days_past_due,
                1000 * (1 + row // {MONTHS} % 100) as credit_limit,
                (hash(row // {MONTHS}) % 2000) / 10000 as interest_rate,
                ['card', 'mortgage', 'term loan'][1 + row // {MONTHS} % 3] as product,
                case when row % {MONTHS} = {MONTHS - 1} then 'repaid' end as closed,
                (hash(row, 2) % 100000) / 100 as payment
            from range({rows}) as rows(row)
        ) to {text(str(path))}"""
    )


def measure(path: Path, is_ours: bool, memory_limit: str) -> tuple[float, float, float]:
    """CPU seconds, elapsed seconds and peak megabytes."""
    cpu, elapsed = time.process_time(), time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        duckdb.connect(f"{folder}/w.duckdb", config={"memory_limit": memory_limit}) as connection,
    ):
        connection.execute("set enable_progress_bar = false")
        query = f"from {text(str(path))}"
        if is_ours:
            settings = Settings.model_validate({"inputs": {"performance": {"path": path}}})
            source = settings.inputs.performance
            assert source is not None
            with scratch(connection, "inputs.performance", Path(folder), keep=True) as workspace:
                query = with_either_reader(
                    workspace, lambda: load_input("performance", source, settings, workspace)
                ).sql
        connection.execute(f"create table tape as {query}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.process_time() - cpu, time.perf_counter() - elapsed, peak


def in_new_process(function: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=1000)
    parser.add_argument("--memory-limit", default="500MB")
    options = parser.parse_args()
    rows = options.megabytes * 10**6 // BYTES_PER_ROW
    print("file     MB        rows  reader      CPU s  elapsed s  peak MB  CPU ratio")
    for suffix, size in (("csv", rows // 4), ("csv", rows), ("parquet", rows)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"tape.{suffix}"
            in_new_process(write_tape, path, size)
            results = {
                reader: in_new_process(measure, path, reader != "DuckDB", options.memory_limit)
                for reader in ("DuckDB", "creditmart")
            }
            for reader, (cpu, elapsed, peak) in results.items():
                print(
                    f"{suffix:7} {path.stat().st_size / 1e6:4.0f} {size:11,}  {reader:10} "
                    f"{cpu:6.1f} {elapsed:10.1f} {peak:8.0f} {cpu / results['DuckDB'][0]:10.2f}"
                )


if __name__ == "__main__":
    main()
