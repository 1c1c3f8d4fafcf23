"""The load log is its input models' parent: they read it, and never write to it."""

import gzip

import duckdb
import pytest

from creditmart.errors import UserError
from creditmart.ingest.specification import INPUTS
from creditmart.steps.inputs import input_table, load_log
from support.graph import Graph, declared_types

LOANS = "loan_id,original_amount\nA,100\nB,x\nC,300\n"
PARENTS = ("input__settings", "input__request", "work__load_log")


@pytest.fixture
def graph(tmp_path):
    """Gzip and a rejected row both need scratch files."""
    (tmp_path / "loans.gz").write_bytes(gzip.compress(LOANS.encode()))
    settings = {"inputs": {"loans": "loans.gz"}, "max_bad_rows": 0.5, "spill_folder": "spill"}
    return Graph(tmp_path, settings)


def run_alone(graph, name, where="true"):
    """What dbt does for a model whose parents are not selected."""
    parents = [graph.connection.sql(f"from {graph.ref(node)} where {where}") for node in PARENTS]
    return input_table(name, graph.connection, *parents)


def test_an_input_leaves_the_log_as_it_was_and_no_scratch_files(graph, tmp_path):
    before = graph.rows("from work.load_log order by all")
    assert graph.rows("select loan_id from input.loans order by all") == [("A",), ("C",)]
    assert graph.rows("from work.load_log order by all") == before
    assert not list((tmp_path / "spill").glob("creditmart-*"))


def test_an_input_runs_alone_after_its_scratch_files_are_gone(graph):
    graph.ref("input__loans")
    loans = run_alone(graph, "loans")
    assert loans.select("loan_id, original_amount").fetchall() == [("A", 100), ("C", 300)]


def test_an_input_alone_refuses_a_source_that_the_log_no_longer_describes(graph, tmp_path):
    graph.ref("input__loans")
    (tmp_path / "loans.gz").write_bytes(gzip.compress(f"{LOANS}D,400\n".encode()))
    with pytest.raises(UserError, match=r"inputs\.loans has other .* work__load_log\+"):
        run_alone(graph, "loans")


def test_a_refused_input_leaves_no_scratch_files_of_the_others(tmp_path):
    graph = Graph(tmp_path, {"spill_folder": "spill"}, loans="loan_id\nA", macro="as_of\nsoon")
    with pytest.raises(UserError, match="is not a date"):
        graph.ref("work__load_log")
    assert not list((tmp_path / "spill").glob("creditmart-*"))


def test_parents_without_rows_give_empty_tables_of_the_declared_types(graph):
    tables = {f"input__{name}": run_alone(graph, name, "false") for name in INPUTS}
    parents = [graph.connection.sql(f"from {graph.ref(node)} limit 0") for node in PARENTS[:2]]
    tables["work__load_log"] = load_log(graph.connection, *parents)
    for node, table in tables.items():
        declared = [(name, duckdb.sqltype(kind)) for name, kind in declared_types(node).items()]
        assert list(zip(table.columns, table.types, strict=True)) == declared
        assert not table.fetchall()
