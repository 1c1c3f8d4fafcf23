"""The settings that bound a build reach DuckDB."""

import pytest

from creditmart.registry.fitting import Fit
from support.applications import applications
from support.graph import Graph


def in_force(tmp_path, name, **settings):
    return Graph(tmp_path, settings).value(f"select current_setting('{name}') from input.settings")


@pytest.mark.parametrize(
    ("limit", "left"),
    [("4GB", "2.7 GiB"), ("16 gb", "13.9 GiB"), ("2GiB", "1.5 GiB"), ("0.5GiB", "384.0 MiB")],
)
def test_python_keeps_a_gigabyte_or_a_quarter_of_the_memory_limit(tmp_path, limit, left):
    assert in_force(tmp_path, "memory_limit", memory_limit=limit) == left


def test_threads_and_the_spill_folder(tmp_path):
    assert in_force(tmp_path, "threads", threads=3) == 3
    assert in_force(tmp_path, "temp_directory", spill_folder="spill") == str(tmp_path / "spill")


def test_a_fit_borrows_as_much_again(tmp_path, monkeypatch):
    graph = Graph(tmp_path, {"memory_limit": "2GiB"}, applications=applications(500))
    limit, during, run = "select current_setting('memory_limit')", [], Fit.run
    monkeypatch.setattr(Fit, "run", lambda *given: during.append(graph.value(limit)) or run(*given))
    graph.ref("work__new_fits")
    assert (during, graph.value(limit)) == (["1.0 GiB"], "1.5 GiB")


@pytest.mark.parametrize(("limit", "batches"), [("-1", 1), ("1GiB", 2), ("100MiB", 12)])
def test_batches_follow_the_memory(tmp_path, limit, batches):
    loans = [{"loan_id": str(loan), "first_month": 1, "last_month": 3000} for loan in range(1000)]
    graph = Graph(tmp_path, given={"core.loans": loans, "core.tape": [{"period_months": 1}]})
    graph.connection.execute(f"set memory_limit = '{limit}'")
    assert len(graph.macros.loan_batches("loan_id")) == batches
