"""One tape on both engines, at two sizes ten times apart. See docs/scaling.md.

python benchmarks/speed/scaling.py [LOAN_MONTHS...]

Spark gets a standalone master and two workers, so that the driver's memory is its own. Linux only.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import workloads

sys.path.append(str(Path(__file__).absolute().parents[2] / "tests"))
from support.engines import OWN_TABLES, differences
from support.standalone import OPTIONS, Standalone

SIZES = (1_000_000, 10_000_000)
DRIVER = {"spark.driver.memory": "1g", "spark.sql.shuffle.partitions": 8}


def peaks_of(pid: int) -> dict[str, float]:
    """The most that a process and its children have held so far, in GB, by program."""
    peaks: dict[str, float] = {}
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        for each in [*children, pid]:
            status = Path(f"/proc/{each}/status").read_text()
            if found := re.search(r"VmHWM:\s+(\d+)", status):
                peaks["Python" if each == pid else status.split()[1]] = int(found[1]) * 1024 / 1e9
    except OSError:
        pass
    return peaks


def build(folder: Path, engine: str, **settings: object) -> Path:
    path, warehouse = folder / f"{engine}.yml", folder / f"{engine}_bank.duckdb"
    common = json.loads((folder / "creditmart.yml").read_text())
    path.write_text(json.dumps(common | settings | {"engine": engine, "warehouse": warehouse.name}))
    command = [sys.executable, "-m", "creditmart", "build", "--verbose", "-c", str(path)]
    started, peaks = time.perf_counter(), {}
    with path.with_suffix(".log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
        while process.poll() is None:
            peaks |= peaks_of(process.pid)
            time.sleep(0.5)
    if process.returncode:
        sys.exit(path.with_suffix(".log").read_text()[-3000:])
    files = sum(file.stat().st_size for file in folder.glob(f"{warehouse.stem}.spark/*/*/*/*"))
    print(
        f"  {engine:7} {time.perf_counter() - started:6.0f} s; Python {peaks['Python']:.2f} GB, "
        f"Java {peaks.get('java', 0):.2f} GB; warehouse {warehouse.stat().st_size / 1e9:.2f} GB, "
        f"Parquet {files / 1e9:.2f} GB",
        flush=True,
    )
    return warehouse


def compare(folder: Path, loan_months: int) -> None:
    print(f"{loan_months:,} loan-months", flush=True)
    workloads.tape(folder, loan_months)
    on_duckdb = build(folder, "duckdb", memory_limit="4GB")
    with Standalone(folder) as cluster:
        cluster.start_master()
        for worker in ("first", "second"):
            cluster.start_worker(worker)
        spark = {"master": cluster.url, "options": OPTIONS | DRIVER}
        # Leaves 1 GB to DuckDB.
        on_spark = build(folder, "spark", memory_limit="1429MB", spark=spark)
    with duckdb.connect(on_spark, read_only=True) as connection:
        listed = connection.sql("select schema_name || '.' || table_name from duckdb_tables()")
        tables = sorted({name for (name,) in listed.fetchall()} - OWN_TABLES)
    found = differences(on_duckdb, on_spark, tables)
    print(f"  {len(found)} of the {len(tables)} tables that are not views differ", *found, sep="\n")


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or SIZES):
        with tempfile.TemporaryDirectory(prefix="creditmart-scaling-") as scratch:
            compare(Path(scratch), size)
