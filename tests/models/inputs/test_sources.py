import duckdb
import pandas as pd
import pytest

from creditmart.errors import UserError
from creditmart.ingest.specification import INPUTS
from support.graph import Graph


def test_a_table_of_the_warehouse(tmp_path):
    connection = duckdb.connect()
    connection.execute(
        'create schema raw; create table raw."my loans" as '
        "select 7 as LOAN_ID, 0.05::decimal(5, 4) as interest_rate"
    )
    graph = Graph(tmp_path, {"inputs": {"loans": {"table": "raw.my loans"}}}, connection=connection)
    assert graph.rows("select loan_id, interest_rate from input.loans") == [("7", 0.05)]
    with pytest.raises(UserError, match=r'no table "raw.my loan". Did you mean "raw.my loans"'):
        graph.again({"inputs": {"loans": {"table": "raw.my loan"}}}).table("input.loans")


def test_a_number_matches_an_identifier_with_leading_zeros(tmp_path):
    flows = pd.DataFrame(
        {"loan_id": [7.0, 8.0, 9.0], "as_of": "2024-01", "amount": 1, "kind": "cost"}
    )
    graph = Graph(tmp_path, loans="loan_id,product\n007,a\n08,a\n008,a", cashflows=flows)
    assert list(graph.table("input.cashflows").loan_id) == ["007", "8", "9"]


def test_macro_series_and_awkward_names(tmp_path):
    name = 'o\'k "{{ 1 }}" %s'
    macro = pd.DataFrame({"as_of": ["2020", "2021", "2022"], name: [1e300, None, 2], "found": 1})
    graph = Graph(tmp_path, macro=macro)
    assert list(graph.table("core.macro", "series != 'found'").series) == [name, name]
    assert name in set(graph.table("marts.data_quality").column_name)
    assert graph.context["creditmart"].input_names() == list(INPUTS)


def test_each_column_has_the_key_of_its_own_header(tmp_path):
    settings = {"inputs": {"loans": {"columns": {"loan_id": "Prêt-No"}}}}
    graph = Graph(tmp_path, settings, loans="Prêt-No,Région_Est,GRÖSSE in m.\nA,x,1")
    assert dict(graph.rows("select column_name, source_key from input.columns")) == {
        "loan_id": "pretno",
        "Région_Est": "regionest",
        "GRÖSSE in m.": "grosseinm.",
    }


@pytest.mark.parametrize("name", ["Région", "REGION", "re_gion", "Re\u0301gion"])
def test_a_segment_is_found_however_its_accents_and_case_are_typed(tmp_path, name):
    tape = "loan_id,as_of,balance,days_past_due,Région\nA,2024-01-31,1,0,Nord\nB,2024-01-31,1,0,Sud"
    graph = Graph(tmp_path, {"segments": [name], "lgd": {"group_by": "région"}}, performance=tape)
    assert list(graph.table("core.loan_periods").segment_1) == ["Nord", "Sud"]
    assert graph.macros.loss_group_segment() == "segment_1"
