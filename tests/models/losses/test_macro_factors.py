import pandas as pd
import pytest

from support.graph import Graph

JANUARY_2020 = 2020 * 12


@pytest.fixture(scope="module")
def factor(tmp_path_factory):
    readings = [
        *(("actual", "monthly", month, 100.0 + month) for month in range(24)),
        *(("actual", "quarterly", month, month - 5.0) for month in range(2, 24, 3)),
        *(("actual", "yearly", month, value) for month, value in [(-1, 4.0), (11, 5.0)]),
        *(("severe", "monthly", month, 50.0) for month in (22, 25, 28)),
    ]
    frame = pd.DataFrame(readings, columns=["scenario", "series", "month_index", "value"])
    frame["month_index"] += JANUARY_2020
    graph = Graph(tmp_path_factory.mktemp("factors"), given={"core.macro": frame})
    found = graph.table("work.macro_factors")
    found["month_index"] -= JANUARY_2020
    keys = ["scenario", "series", "transform", "lag_months", "month_index"]
    assert not found.duplicated(keys).any()
    return found.set_index(keys)["value"].to_dict().get


def test_levels_changes_and_lags(factor):
    assert factor(("actual", "monthly", "level", 6, 10)) == 104
    assert factor(("actual", "monthly", "change", 0, 12)) == 12
    assert factor(("actual", "monthly", "growth", 6, 18)) == pytest.approx(0.12)
    assert factor(("actual", "monthly", "change", 0, 11)) is None
    assert factor(("actual", "monthly", "level", 6, 24)) is None


def test_a_series_that_can_be_negative_has_no_growth(factor):
    assert factor(("actual", "quarterly", "change", 0, 20)) == 12
    assert factor(("actual", "quarterly", "growth", 0, 20)) is None


def test_a_reading_holds_until_the_next_is_due(factor):
    levels = [factor(("actual", "quarterly", "level", 0, month)) for month in range(1, 6)]
    assert levels == [None, -3, -3, -3, 0]
    assert factor(("actual", "yearly", "change", 0, 22)) == 1
    assert factor(("actual", "yearly", "level", 0, 23)) is None


def test_a_scenario_follows_on_from_history_and_overrides_it(factor):
    assert factor(("severe", "monthly", "level", 0, 21)) == 121
    assert factor(("severe", "monthly", "level", 0, 23)) == 50
    assert factor(("severe", "monthly", "change", 0, 25)) == 50 - 113
    assert factor(("severe", "monthly", "level", 6, 25)) == 119
