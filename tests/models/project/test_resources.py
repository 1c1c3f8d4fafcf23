"""The settings that bound a build reach DuckDB and the fits."""

import pyarrow as pa
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from creditmart.registry.fitting import Fit
from support.applications import applications
from support.graph import Graph


def in_force(tmp_path, name, **settings):
    return Graph(tmp_path, settings).value(f"select current_setting('{name}') from input.settings")


@pytest.mark.parametrize(
    ("limit", "left"),
    [("4GB", "2.6 GiB"), ("16 gb", "13.7 GiB"), ("2.5GiB", "1.7 GiB"), ("1000MiB", "700.0 MiB")],
)
def test_duckdb_leaves_three_tenths_of_the_limit_or_of_four_gigabytes(tmp_path, limit, left):
    assert in_force(tmp_path, "memory_limit", memory_limit=limit) == left


def test_threads_and_the_spill_folder(tmp_path):
    assert in_force(tmp_path, "threads", threads=3) == 3
    assert in_force(tmp_path, "temp_directory", spill_folder="spill") == str(tmp_path / "spill")


def test_a_fit_gets_half_and_gives_it_back(tmp_path, monkeypatch):
    graph = Graph(tmp_path, {"memory_limit": "1000MiB"}, applications=applications(500))
    limit, during, run = "select current_setting('memory_limit')", [], Fit.run
    monkeypatch.setattr(Fit, "run", lambda *given: during.append(graph.value(limit)) or run(*given))
    graph.ref("work__new_fits")
    assert (during, graph.value(limit)) == (["500.0 MiB"], "700.0 MiB")


def pools():
    return {pa.cpu_count()} | {pool["num_threads"] for pool in threadpool_info()}


@pytest.fixture
def three_cores():
    import scipy.linalg  # noqa: F401

    before = pa.cpu_count()
    pa.set_cpu_count(3)
    with threadpool_limits(3):
        yield
    pa.set_cpu_count(before)


@pytest.mark.parametrize(("threads", "used"), [(None, 3), (2, 2), (8, 3)])
def test_a_fit_keeps_to_the_threads(tmp_path, monkeypatch, three_cores, threads, used):
    graph = Graph(tmp_path, {"threads": threads}, applications=applications(500))
    during, run = [], Fit.run
    monkeypatch.setattr(Fit, "run", lambda *given: during.append(pools()) or run(*given))
    graph.ref("work__new_fits")
    assert (during, pools()) == ([{used}], {3})


@pytest.mark.parametrize(("limit", "batches"), [("-1", 1), ("1GiB", 2), ("100MiB", 12)])
def test_batches_follow_the_memory(tmp_path, limit, batches):
    loans = [{"loan_id": str(loan), "first_month": 1, "last_month": 3000} for loan in range(1000)]
    graph = Graph(tmp_path, given={"core.loans": loans, "core.tape": [{"period_months": 1}]})
    graph.connection.execute(f"set memory_limit = '{limit}'")
    assert (
        len(graph.macros.batch_starts(*map(graph.ref, ["core__loans", "core__tape"]))) + 1
        == batches
    )
