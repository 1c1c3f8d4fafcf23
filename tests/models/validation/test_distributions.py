import itertools
import re

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support.graph import Graph

TAILS = [1e-200, 1e-30, 1e-12, 1e-6, 1e-3, 0.03, 0.1, 0.2, 0.3, 0.45, 0.5]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    graph = Graph(tmp_path_factory.mktemp("functions"))
    graph.ref("marts__sql_functions")
    return graph


def evaluate(graph, expression, **columns):
    graph.connection.register("cases", pd.DataFrame(columns).reset_index())
    return graph.query(f"select {expression} as found from cases order by index")["found"]


def both_tails(distribution, shapes):
    """Columns of x and each shape parameter, from far in one tail to far in the other."""
    cases = [
        (x, *shape)
        for shape in shapes
        for x in [*distribution.ppf(TAILS, *shape), *distribution.isf(TAILS, *shape)]
        if 1e-100 < abs(x) < 1e100
    ]
    return np.array(cases).T


@pytest.mark.parametrize("call", ["normal_cdf(x)", "{{ creditmart.normal_cdf('x') }}"])
def test_normal_cdf_keeps_its_digits_in_the_tail(graph, call):
    x = np.array([*np.linspace(-37, 9, 2001), 0, -np.inf, np.inf, 1e300, np.nan])
    np.testing.assert_allclose(evaluate(graph, call, x=x), stats.norm.cdf(x), rtol=1e-12)


@pytest.mark.parametrize("call", ["normal_inv(p)", "{{ creditmart.normal_inv('p') }}"])
def test_normal_inv_matches_scipy(graph, call):
    small = np.logspace(-300, -1, 600)
    p = np.array([*small, *(1 - small), *np.linspace(0, 1, 501), -0.1, 1.1, np.nan])
    np.testing.assert_allclose(evaluate(graph, call, p=p), stats.norm.ppf(p), rtol=1e-13)


@pytest.mark.filterwarnings("ignore:Error in function boost")
@pytest.mark.parametrize(("obligors", "tolerance"), [(1e6, 1e-8), (1e7, 1e-7)])
def test_beta_cdf_matches_scipy(graph, obligors, tolerance):
    sizes = [0.1, 0.5, 1, 2.5, 7, 30, 99.5, 1000.5, 2e4, obligors]
    x, a, b = both_tails(stats.beta, itertools.product(sizes, sizes))
    found = evaluate(graph, "beta_cdf(x, a, b)", x=x, a=a, b=b)
    np.testing.assert_allclose(found, stats.beta.cdf(x, a, b), rtol=tolerance, atol=1e-300)


def test_t_cdf_matches_scipy(graph):
    x, df = both_tails(stats.t, [[df] for df in (0.5, 1, 2, 3.7, 10, 200, 1e4, 1e6, 1e7)])
    found = evaluate(graph, "t_cdf(x, df)", x=x, df=df)
    np.testing.assert_allclose(found, stats.t.cdf(x, df), rtol=1e-8)


def test_chi2_sf_matches_scipy(graph):
    x, df = both_tails(stats.chi2, [[df] for df in (0.1, 1, 2, 3, 8, 25.5, 199, 1e3, 1e5, 1e6)])
    found = evaluate(graph, "chi2_sf(x, df)", x=x, df=df)
    np.testing.assert_allclose(found, stats.chi2.sf(x, df), rtol=1e-8)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("beta_cdf(0, 2, 3)", 0),
        ("beta_cdf(1.5, 2, 3)", 1),
        ("beta_cdf(0.5, 0, 3)", None),
        ("beta_cdf(null, 2, 3)", None),
        ("beta_cdf(0.5, 2, null)", None),
        ("t_cdf(0, 5)", 0.5),
        ("t_cdf('-infinity', 5)", 0),
        ("t_cdf(1, 0)", None),
        ("chi2_sf(-1, 2)", 1),
        ("chi2_sf('infinity', 2)", 0),
        ("chi2_sf(1, -2)", None),
        ("normal_cdf(null)", None),
    ],
)
def test_edges_and_impossible_arguments(graph, call, expected):
    assert graph.value(f"select {call}") == expected


def test_columns_may_share_names_with_a_function_s_own_variables(graph):
    found = evaluate(
        graph, "beta_cdf(given, side, term) + t_cdf(a, x)", given=[0.3], side=2, term=5, a=1, x=4
    )
    assert found[0] == pytest.approx(stats.beta.cdf(0.3, 2, 5) + stats.t.cdf(1, 4))


def test_functions_work_in_a_renamed_read_only_file(tmp_path):
    config = {"storage_compatibility_version": "v1.4.0"}
    with duckdb.connect(tmp_path / "first.duckdb", config=config) as connection:
        Graph(tmp_path, connection=connection).ref("marts__sql_functions")
    renamed = (tmp_path / "first.duckdb").rename(tmp_path / "second.duckdb")
    with duckdb.connect(renamed, read_only=True) as connection:
        [found] = connection.execute(
            "select normal_cdf(normal_inv(normal_cdf(normal_inv(0.25)))),"
            " t_cdf(1, 1), chi2_sf(2, 2), beta_cdf(0.5, 2, 1)"
        ).fetchall()
    assert found == pytest.approx((0.25, 0.75, np.exp(-1), 0.25))


def test_stored_functions_call_only_what_duckdb_1_4_has(tmp_path):
    # Tried in DuckDB 1.4.5 and 1.5.6. There, `if` is syntax and not a function that can be stored.
    known = {"abs", "cast", "cbrt", "coalesce", "exp", "greatest", "isfinite", "isinf", "isnan"}
    known |= {"least", "lgamma", "list_reduce", "list_transform", "list_value", "ln", "lower"}
    known |= {"pi", "power", "range", "sign", "sqrt", "struct_pack"}
    bodies = Graph(tmp_path).value(
        "select string_agg(lower(macro_definition)) from duckdb_functions() "
        "where not internal and function_name in (select name from marts.sql_functions)"
    )
    assert set(re.findall(r'(\w+)"?\(', bodies)) == known


def test_a_host_project_keeps_its_own_functions(tmp_path):
    graph = Graph(tmp_path)
    graph.context["project_name"] = "their_project"
    graph.connection.execute("create macro normal_cdf(x) as 'theirs'")
    ours = graph.value("select {{ creditmart.sql_function('normal_cdf') }}(0)")
    assert ours == pytest.approx(0.5)
    assert graph.rows("select normal_cdf(0), t_cdf(0, 3)") == [("theirs", 0.5)]
