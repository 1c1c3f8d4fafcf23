"""creditmart beside its peers: whole processes, the same data, one run. See docs/performance.md.

python benchmarks/speed --peers PYTHON [--steps N] [--keep] [CASE...]
"""

import argparse
import json
import os
import re
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import duckdb
import workloads
from measuring import Run, measure

sys.path.append(str(Path(__file__).absolute().parents[2] / "tests"))
from support.engines import TOLERANCE, differences

CREDITMART = [sys.executable, "-m", "creditmart"]
DBT = [sys.executable, "-c", "from dbt.cli.main import cli; cli()"]
MIGRATION_MODELS = {
    # The peer's work. The rest are the duration method, projections, mobility, tests and stress.
    "cohort matrices": r"work\.(rating_spells|migration_states|migration_counts)|marts\.migrations",
    "all migration models": r"\w+\.\w*(migration|rating_spells|period_moves|cumulative_pds)\w*",
}
LIMIT = {"memory_limit": "4GB"}
# A shared machine's speed drifts, so the two sides of a short case take turns.
TURNS = 5
SORT_AND_STORE = """
import duckdb, sys
with duckdb.connect("sorted.duckdb") as db:
    db.execute("create table tape as from read_parquet(?) order by loan_id, as_of", [sys.argv[1]])
"""
COPY_TABLES = """
import duckdb
with duckdb.connect(config={"memory_limit": "4GB"}) as db:
    db.execute("attach 'creditmart.duckdb' as built (read_only)")
    db.execute("attach 'copied.duckdb' as copied (storage_version 'v1.4.0')")
    db.execute("copy from database built to copied")
"""


def build(label: str, folder: Path, *options: str) -> Run:
    verbose = ["--verbose"] if ARGUMENTS.steps else []
    run = measure(label, folder, *CREDITMART, "build", *options, *verbose)
    for seconds, name in sorted(run.steps, reverse=True)[: ARGUMENTS.steps]:
        print(f"    {name:32} {seconds:7.1f} s", flush=True)
    return run


def script(python: str, file: str, name: str, path: Path) -> tuple[Run, float]:
    run = measure(name, path.parent, python, Path(__file__).absolute().with_name(file), name, path)
    return run, float(run.output.split()[-1])


def peer(name: str, path: Path) -> tuple[Run, float]:
    return script(ARGUMENTS.peers, "peers.py", name, path)


def sort_and_store(path: Path) -> Run:
    """The median run. It is so short that one run may be a third off, and the ratio with it."""
    runs = []
    for _ in range(TURNS):
        (path.parent / "sorted.duckdb").unlink(missing_ok=True)
        command = (sys.executable, "-c", SORT_AND_STORE, path)
        runs.append(measure("DuckDB: read, sort, store", path.parent, *command))
    return sorted(runs, key=lambda run: run.seconds)[TURNS // 2]


def copy_tables(folder: Path) -> None:
    """The least that any build of these tables could take."""
    measure("DuckDB: copy the finished tables", folder, sys.executable, "-c", COPY_TABLES)


def parse_project() -> None:
    """Only the first build after installing parses, so no case should pay for it."""
    with tempfile.TemporaryDirectory(prefix="creditmart-bench-") as scratch:
        path = workloads.applications(Path(scratch) / "ours", 1000)
        build("1,000 rows, to fill the caches", path.parent)


def medians(turns: list[tuple[float, ...]]) -> list[float]:
    return [statistics.median(side) for side in zip(*turns, strict=True)]


def small(folder: Path) -> None:
    workloads.applications(folder / "ours", 1000)
    workloads.one_model_project(folder / "dbt")
    turns = [
        (
            build(f"1,000 rows, run {run + 1}", folder / "ours", "--full-refresh").seconds,
            measure(f"one-model dbt project, run {run + 1}", folder / "dbt", *DBT, "build").seconds,
        )
        for run in range(1 + TURNS)
    ]
    ours, bare = medians(turns[1:])
    print(f"  after the first, {ours:.1f} s against {bare:.1f} s: {ours / bare:.1f} times as long")


def scorecard(folder: Path, rows: int = 1_000_000, turns: int = TURNS) -> None:
    path = workloads.applications(folder / "ours", rows, **LIMIT)
    built, names, found = path.parent / "creditmart.duckdb", ("optbinning", "toad"), []
    for _ in range(turns):
        built.unlink(missing_ok=True)
        ours = build(f"{rows:,} rows", path.parent)
        peers = [peer(name, path) for name in names]
        found.append((ours.seconds, *(theirs.seconds for theirs, _ in peers)))
    with duckdb.connect(built, read_only=True) as warehouse:
        query = "select auc from marts.discrimination where split = 'test' and as_of is null"
        [(auc,)] = warehouse.execute(query).fetchall()
    own, *others = medians(found)
    for name, seconds, (theirs, their_auc) in zip(names, others, peers, strict=True):
        print(
            f"  {own:.1f} s against {seconds:.1f} s: {seconds / own:.2f} times as fast as {name}, "
            f"in {ours.gigabytes / theirs.gigabytes:.2f} of its memory; test AUC {auc:.4f} "
            f"against {their_auc:.4f}"
        )
    copy_tables(path.parent)


def scorecard_10m(folder: Path) -> None:
    scorecard(folder, 10_000_000, turns=1)


def study(folder: Path, rows: int = 1_000_000, turns: int = 3) -> None:
    path, ways = workloads.applications(folder / "ours", rows), ("fit", "fit_frame")
    found = [
        (peer("optbinning", path), *(script(sys.executable, "studying.py", w, path) for w in ways))
        for _ in range(turns)
    ]
    (seconds, cpu, memory, auc), *ours = (
        medians([(run.seconds, run.cpu_seconds, run.gigabytes, auc) for run, auc in side])
        for side in zip(*found, strict=True)
    )
    for way, (own, own_cpu, own_memory, own_auc) in zip(ways, ours, strict=True):
        print(
            f"  {way}: {own:.1f} s against {seconds:.1f} s, {seconds / own:.1f} times as fast "
            f"({cpu / own_cpu:.1f} by CPU), in {own_memory / memory:.2f} of its memory; "
            f"test AUC {own_auc:.4f} against {auc:.4f}"
        )


def study_small(folder: Path) -> None:
    study(folder, 1000)


def study_10m(folder: Path) -> None:
    study(folder, 10_000_000, turns=1)


def study_refit(folder: Path) -> None:
    path = workloads.applications(folder / "ours", 100_000)
    ours = script(sys.executable, "studying.py", "refit", path)[1]
    theirs = peer("optbinning_refit", path)[1]
    print(f"  {ours:.3f} s against {theirs:.3f} s: {ours / theirs:.3f} of its time")


def tenfold_tape(folder: Path, rows: int) -> Run:
    runs = []
    for size, place in ((rows // 10, folder / "tenth"), (rows, folder)):
        workloads.tape(place, size, until="2024-11-30", **LIMIT)
        runs.append(build(f"{size:,} loan-months, fitting", place))
    print(f"  ten times the rows took {runs[1].seconds / runs[0].seconds:.1f} times as long")
    return runs[1]


def tape(folder: Path, rows: int = 10_000_000) -> None:
    first = tenfold_tape(folder, rows)
    path = workloads.tape(folder, rows, **LIMIT)
    floor = sort_and_store(path)
    frozen = build("the next month, frozen", folder)
    print(
        f"  {first.seconds / floor.seconds:.1f} times DuckDB when fitting, "
        f"{frozen.seconds / floor.seconds:.1f} times when frozen"
    )
    copy_tables(folder)


def rebuild(folder: Path, rows: int = 10_000_000) -> None:
    path = workloads.tape(folder, rows, **LIMIT)
    floor = sort_and_store(path)
    full = build(f"{rows:,} loan-months, fitting", folder)
    print(
        f"  {full.seconds / floor.seconds:.1f} times DuckDB's time, "
        f"{full.cpu_seconds / floor.cpu_seconds:.1f} times its CPU"
    )
    settings = json.loads((folder / "creditmart.yml").read_text())
    workloads.write_settings(folder, **settings, provisions={"pd_ratio": 2})
    for label in ("a changed staging rule", "nothing changed"):
        run = build(label, folder)
        print(
            f"  {run.seconds / full.seconds:.2f} of the full build's time, "
            f"{run.cpu_seconds / full.cpu_seconds:.2f} of its CPU"
        )


def scenarios(folder: Path, rows: int = 10_000_000) -> None:
    """Two whole builds that both fit: one plain, and one with all that a scenario can move."""
    workloads.tape(folder, rows, macro=True, **LIMIT)
    plain = build(f"{rows:,} loan-months", folder)
    (folder / "creditmart.duckdb").unlink()
    workloads.write_settings(
        folder,
        **json.loads((folder / "creditmart.yml").read_text()),
        models={"behaviour": {"macro": "auto"}, "lgd": {}, "lgd_in_default": {}, "ccf": {}},
        collateral_index="house_price_index",
        provisions={"scenarios": {"unchanged": 0.3, "baseline": 0.5, "adverse": 0.2}},
    )
    run = build("with three scenarios", folder)
    print(
        f"  {run.seconds / plain.seconds:.2f} times as long, in "
        f"{run.gigabytes / plain.gigabytes:.2f} times the memory"
    )


def tape_100m(folder: Path) -> None:
    tenfold_tape(folder, 100_000_000)


def width(folder: Path) -> None:
    def settings(features: int = 20, segments: int = 0, models: int = 1) -> dict[str, object]:
        return {
            "features": features,
            "segments": [f"text_{5 * number + 4}" for number in range(segments)],
            "models": {f"card_{number}": {"target": "application"} for number in range(models)},
        }

    for name, few, many in [
        ("features", settings(), settings(features=200)),
        ("segments", settings(features=50, segments=1), settings(features=50, segments=10)),
        ("models", settings(), settings(models=10)),
    ]:
        runs = []
        for size, chosen in (("few", few), ("many", many)):
            path = workloads.applications(folder / f"{name}_{size}", 100_000, **chosen)
            runs.append(build(f"{size} {name}", path.parent))
        print(f"  ten times the {name} took {runs[1].seconds / runs[0].seconds:.1f} times as long")


def migration(folder: Path) -> None:
    path = workloads.ratings(folder)
    turns = []
    for _ in range(TURNS):
        steps = build("a million ratings", folder, "--full-refresh", "--verbose").steps
        ours = [
            sum(seconds for seconds, name in steps if re.fullmatch(models, name))
            for models in MIGRATION_MODELS.values()
        ]
        turns.append((*ours, peer("transition_matrix", path)[1]))
    *ours, theirs = medians(turns)
    for label, own in zip(MIGRATION_MODELS, ours, strict=True):
        print(f"  {label}: {own:.2f} s against {theirs:.1f} s, {theirs / own:.1f} times as fast")


def tolerance(folder: Path) -> None:
    """Every input, with and without all that is there for speed alone."""
    quick, slow = folder / "quick", folder / "slow"
    workloads.bank(quick)
    workloads.bank(slow, threads=1, memory_limit="1GB", batch_rows=100_000)
    build("a whole bank", quick)
    build("one thread, batches", slow)
    found = differences(quick / "creditmart.duckdb", slow / "creditmart.duckdb")
    print(f"  {len(found)} tables differ by more than {TOLERANCE:g}", *found, sep="\n")


CASES = {
    case.__name__: case for case in (small, scorecard, migration, width, tape, rebuild, tolerance)
}
CASES |= {case.__name__: case for case in (study_small, study, study_refit, scenarios)}
LONG_CASES = {case.__name__: case for case in (scorecard_10m, study_10m, tape_100m)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=os.path.abspath, required=True, help="the peers' Python")
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(CASES | LONG_CASES)}")
    parser.add_argument("--steps", type=int, default=0, help="list so many slowest steps; slower")
    parser.add_argument("--keep", action="store_true", help="leave the data and the warehouses")
    ARGUMENTS = parser.parse_args()
    # Both sides run from bytecode, as they do once installed.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if unknown := set(ARGUMENTS.cases) - (CASES | LONG_CASES).keys():
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    if any(not name.startswith("study") for name in ARGUMENTS.cases or CASES):
        parse_project()
    for name in ARGUMENTS.cases or CASES:
        print(name, flush=True)
        scratch = Path(tempfile.mkdtemp(prefix="creditmart-bench-"))
        try:
            (CASES | LONG_CASES)[name](scratch)
        finally:
            if ARGUMENTS.keep:
                print(f"  kept in {scratch}")
            else:
                shutil.rmtree(scratch)
