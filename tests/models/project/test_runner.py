"""The in-memory runner refuses what it would otherwise get wrong in silence."""

import pytest

from support.project import NotUnderstood, specs_in

COLUMN = {"name": "a", "data_type": "double", "description": "A figure."}


@pytest.mark.parametrize(
    "more",
    [
        {"tests": ["unique"]},
        {"columns": [{**COLUMN, "data_tests": ["not_null"]}]},
        {"config": {"enabled": False}},
        {"config": {"materialized": "view"}},
        {"config": {"materialized": "incremental", "incremental_strategy": "merge"}},
        {"config": {"meta": {"on_sparc": "view"}}},
        {"data_tests": [{"creditmart.finite": {"config": {"severity": "warn"}}}]},
    ],
)
def test_yaml_that_dbt_would_act_on_is_refused(more):
    model = {"name": "marts__a", "description": "One row.", "columns": [COLUMN]}
    assert list(specs_in({"models": [model]}, "a.yml")) == [model]
    with pytest.raises(NotUnderstood, match=r"a\.yml"):
        list(specs_in({"models": [model | more]}, "a.yml"))
