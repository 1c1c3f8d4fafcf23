"""A setting that matches nothing, or can have no effect, is never passed over in silence."""

import pytest

from support.applications import applications
from support.graph import Graph

ROWS = applications(600)


def warnings_of(graph, area):
    found = graph.table(f"work.{area}_notes", "level = 'warning'")
    return list(found.subject + ": " + found.message)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"bins": {"home": [["onw"], ["rent"]]}}, 'the category "onw". Did you mean "own"?'),
        ({"special_values": {"home": ["rant"]}}, 'Did you mean "rent"?'),
        ({"special_values": {"age": [-9]}}, "no training record has the value -9"),
        ({"bins": {"age": [30, 300]}}, "the edge 300 cuts nothing"),
        ({"shape": {"home": "rising"}}, "shape.home has no effect"),
        ({"shape": {"age": "rising"}, "bins": {"age": [30]}}, "`bins` sets the edges"),
        ({"shape": "monotone", "binning": "equal_width"}, "shape has no effect"),
        ({"selection": "none", "max_features": 1}, "max_features has no effect"),
        ({"lasso_penalty": 1}, "lasso_penalty has no effect"),
        ({"method": "logit", "signs": {"home": "positive"}}, "signs.home has no effect"),
        ({"bins": {"home": [["OWN"], ["rent"]], "age": [30]}, "shape": {"income": "rising"}}, None),
    ],
)
def test_a_models_option(tmp_path, options, expected):
    graph = Graph(tmp_path, {"models": {"application": options}}, applications=ROWS)
    found = [text for text in warnings_of(graph, "model") if "training range" not in text]
    assert [expected in text for text in found] == [True] * bool(expected)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ({"missing": ["unknwn"]}, 'no cell holds "unknwn". Did you mean "unknown"?'),
        ({"missing": [-99]}, 'no cell holds "-99".'),
        ({"values": {"home": {"rnet": "tenant"}}}, 'never holds "rnet". Did you mean "rent"?'),
        ({"sheet": "Data"}, "sheet has no effect on a text file"),
        ({"missing": ["UNKNOWN", -999]}, None),
        ({"missing": [-999], "query": "select home, age + 1 as age, defaulted from source"}, None),
    ],
)
def test_an_inputs_key(tmp_path, source, expected):
    rows = "home,age,defaulted\nrent,-999.0,1\nunknown,30,0\nrent,31,0"
    graph = Graph(tmp_path, {"inputs": {"applications": source}}, applications=rows)
    graph.ref("input__applications")
    found = graph.rows(
        "select detail::json ->> 'message' from work.load_log where entry = 'remark'"
    )
    assert [expected in text for (text,) in found] == [True] * bool(expected)


def test_a_key_that_the_inputs_give_nothing_to_act_on(tmp_path):
    settings = {
        "inputs": {"applications": {"extracted": "2024-01-31"}},
        "lgd": {"merge_months": 3, "max_workout_months": 60},
        "split": {"seed": 1, "out_of_time_from": "2023-01-01"},
        "default_definition": {"cross_default": True},
        "models": {"application": {}, "losses": {"target": "lgd"}},
    }
    graph = Graph(tmp_path, settings, applications=ROWS)
    assert set(graph.table("work.setting_notes").subject) == {
        "inputs.applications.extracted",
        "lgd.merge_months",
        "split.out_of_time_from",
        "default_definition.cross_default",
    }
    assert "losses: Not fitted: the inputs give no lgd records." in warnings_of(graph, "model")


@pytest.mark.parametrize(
    ("currency", "rule", "expected"),
    [
        ("SEK", {"materiality": "eba", "retail_min_amount": 1000}, ["EUR 500"]),
        ("EUR", {"materiality": "uk"}, ["GBP 440"]),
        ("eur", {"materiality": "eba"}, []),
        (None, {"materiality": "uk"}, []),
    ],
)
def test_a_supervisors_limit_in_another_currency(tmp_path, currency, rule, expected):
    settings = {"reporting_currency": currency, "default_definition": rule}
    book = "exposure_class,ead,days_past_due,past_due_amount,obligor_id\ncorporate,100,0,0,a"
    messages = Graph(tmp_path, settings, exposures=book).table("work.setting_notes").message
    assert [message[:7] for message in messages] == expected


def test_only_what_the_user_wrote_is_said_to_have_no_effect(tmp_path):
    settings = {"default_definition": {"materiality": "eba", "min_share": 0.025}}
    graph = Graph(tmp_path, settings, exposures="exposure_class,ead\ncorporate,100")
    assert set(graph.table("work.setting_notes").subject) == {
        "default_definition.materiality",
        "default_definition.min_share",
    }
