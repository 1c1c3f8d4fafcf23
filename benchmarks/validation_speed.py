"""CPU time and peak memory of the validation marts on simulated outside predictions.

    PYTHONPATH=tests python benchmarks/validation_speed.py --records 10000000 --models 1

Every prediction is distinct, which is the worst case. The peer is scikit-learn's `roc_auc_score`
over the same splits and dates, from memory: one of the figures that the marts give.
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

import duckdb
from sklearn.metrics import roc_auc_score

from support.graph import Graph
from support.project import node_files


def write_predictions(path: Path, records: int, models: int, target: str) -> None:
    """Two years of months, the first half year as `train`."""
    outcome = "(luck < truth)::int" if target == "pd" else "luck * truth * 2"
    duckdb.execute(f"""
        copy (
            with records as (
                select id, id % 24 as month, hash('luck' || id) / 2 ** 64 as luck,
                    (hash('risk' || id) / 2 ** 64) ** 4 / 4 as truth
                from range({records}) as ids (id)
            )
            select 'm' || number as model, '{target}' as target, id::varchar as record_id,
                last_day(date '2020-01-01' + to_months(month::int)) as as_of,
                if(month < 6, 'train', 'live') as split, {outcome} as outcome,
                truth * (0.5 + hash(number || '-' || id) / 2 ** 64) as prediction
            from records, range({models}) as models (number)
        ) to '{path}'
    """)


def peer_seconds(path: Path) -> float:
    rows = duckdb.sql(f"select model, split, as_of, outcome > 0.2 as bad, prediction from '{path}'")
    frame = rows.df()
    start = time.process_time()
    for keys in (["model"], ["model", "split"], ["model", "as_of"]):
        for _, part in frame.groupby(keys):
            roc_auc_score(part["bad"], part["prediction"])
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=10_000_000)
    parser.add_argument("--models", type=int, default=1)
    parser.add_argument("--target", choices=["pd", "lgd"], default="pd")
    parser.add_argument("--memory-limit", default="3GB")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "predictions.parquet"
        write_predictions(path, options.records, options.models, options.target)
        config = {"memory_limit": options.memory_limit}
        connection = duckdb.connect(folder / "warehouse.duckdb", config=config)
        graph = Graph(
            folder, {"inputs": {"predictions": {"path": path.name}}}, connection=connection
        )
        graph.ref("scoring__bin_counts")
        nodes = [node for node, file in node_files().items() if file.parent.name == "validation"]
        total = 0.0
        for node in sorted(nodes):
            start = time.process_time()
            graph.ref(node)
            seconds = time.process_time() - start
            total += seconds
            if seconds > 1:
                print(f"{node} and what it needs: {seconds:.1f} s")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        peer = peer_seconds(path)
    print(f"{total:.0f} s of CPU, {total / peer:.1f} times the peer's {peer:.1f} s; {peak:.1f} GiB")


if __name__ == "__main__":
    main()
