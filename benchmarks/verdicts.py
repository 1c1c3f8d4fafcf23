"""How often the verdict is red on simulated banks.

PYTHONPATH=tests python benchmarks/verdicts.py
"""

import tempfile
from pathlib import Path

from support.cycles import BOOKS, CLAIMS, histories
from support.graph import Graph

BANKS = 1000
AT_A_TIME = 100


def reds(book: str, claim: str, seed: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        history = histories(book, AT_A_TIME, CLAIMS[claim], seed)
        graph = Graph(Path(folder), grade_history=history)
        return int(graph.value("select count_if(light = 'red') from marts.verdicts"))


if __name__ == "__main__":
    for book in BOOKS:
        for claim in CLAIMS:
            share = sum(reds(book, claim, seed) for seed in range(BANKS // AT_A_TIME)) / BANKS
            print(f"{book:10} {claim:28} {share:6.1%}", flush=True)
