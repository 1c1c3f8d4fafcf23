"""The command line skips a model whose `needs` are all absent. It must then truly have no rows."""

import collections

import pytest

from creditmart.simulate import INPUTS, simulate
from support.graph import Graph
from support.project import node_config, node_files


def models_by_needs():
    groups = collections.defaultdict(list)
    for node in node_files():
        groups[frozenset(node_config(node)["meta"]["needs"])].append(node)
    del groups[frozenset(["nothing"])]
    return groups


GROUPS = models_by_needs()


@pytest.fixture(scope="module")
def bank():
    return simulate(loans=400, months=40, companies=60)


@pytest.mark.parametrize("needs", GROUPS, ids=lambda needs: "+".join(sorted(needs)))
def test_a_skipped_model_would_be_empty(tmp_path, bank, needs):
    assert needs <= set(INPUTS)
    others = {name: rows for name, rows in bank.inputs().items() if name not in needs}
    graph = Graph(tmp_path, {"segments": ["exposure_class"]}, **others)
    filled = [
        node for node in GROUPS[needs] if graph.value(f"select count(*) from {graph.ref(node)}")
    ]
    assert not filled
