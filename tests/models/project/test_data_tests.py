"""Each kind of data test passes on good rows and fails on bad ones."""

import pytest

from support.graph import DataTestFailure, Graph
from support.tapes import tape

GRAIN = ("unique_grain", {"columns": ["a", "b"]})
FINITE = ("finite", {"open_edges": ["a"]})
HOLDS = ("rules_are_true", {"rules": ["a <= b"]})
SHARES = ("sums_to_one", {"column": "b", "by": ["a"]})
TOTALS = ("reconciles", {"total": "sum(a)", "to": "checked", "to_total": "sum(b)"})


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return Graph(tmp_path_factory.mktemp("checks"))


@pytest.mark.parametrize(
    ("test", "rows", "passes"),
    [
        (GRAIN, [(1, 1), (1, None)], True),
        (GRAIN, [(1, 1), (1, 1)], False),
        (GRAIN, [(1, None), (1, None)], False),
        (FINITE, [("inf", 1), (None, None)], True),
        (FINITE, [(1, "inf")], False),
        (FINITE, [(1, "nan")], False),
        (FINITE, [("nan", 1)], False),
        (HOLDS, [(1, 2)], True),
        (HOLDS, [(1, 2), (3, 2)], False),
        (HOLDS, [(None, 2)], False),
        (HOLDS, [(0.1 + 0.2, 0.3), (1e-17, 0), (1e9 + 1e-6, 1e9)], True),
        (HOLDS, [(1.00001, 1)], False),
        (HOLDS, [(1e-9, 0)], False),
        (SHARES, [(1, 0.25), (1, 0.75), (2, None)], True),
        (SHARES, [(1, 0.25), (1, 0.74)], False),
        (SHARES, [(1, "nan")], False),
        (TOTALS, [(1, 2), (2, 1)], True),
        (TOTALS, [(1, 2), (2, 1.001)], False),
        (TOTALS, [(None, 2)], False),
    ],
)
def test_a_data_test_tells_good_rows_from_bad(graph, test, rows, passes):
    graph.connection.execute("create or replace table checked (a double, b double)")
    for row in rows:
        graph.connection.execute("insert into checked values (?, ?)", row)
    name, arguments = test
    sql = getattr(graph.macros, f"test_{name}")("checked", **arguments)
    assert (not graph.connection.execute(sql).fetchall()) == passes


@pytest.mark.parametrize(
    ("model", "damage", "test"),
    [
        ("marts__roll_rates", "update marts.roll_rates set share = share / 2", "sums_to_one"),
        ("marts__default_rates", "update marts.default_rates set defaults = 0", "reconciles"),
        ("core__loan_periods", "update core.loan_periods set balance = 'inf'", "rules_are_true"),
        ("core__loans", "insert into core.loans from core.loans", "unique_grain"),
    ],
)
def test_a_damaged_table_fails_its_own_tests(tmp_path, model, damage, test):
    graph = Graph(tmp_path, {"horizon_months": 1}, performance=tape({"a": "0 0 90 120"}))
    graph.ref(model)
    graph.connection.execute(damage)
    with pytest.raises(DataTestFailure, match=test):
        graph.run_data_tests(model)
