"""Collateral that follows a price index, and scenarios that fade."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from creditmart.errors import UserError
from creditmart.stress.horizon import Horizon
from support.capital import ESTIMATES
from support.graph import Graph
from support.provisions import provisions, scored
from support.tapes import month, tape

# Prices go from 100 to 125 in month 6. The crash takes them to 75 at once.
MACRO = pd.DataFrame(
    [("actual", month(number).date(), 100 + 25 * (number >= 6)) for number in range(-3, 13)]
    + [("crash", month(number).date(), 75) for number in range(13, 25)],
    columns=["scenario", "as_of", "House Prices"],
)


def cover(ltv):
    """The mean share of the loan that a sale at a quarter off covers, by integration."""
    price = stats.lognorm(0.2, scale=np.exp(-0.02))
    return price.expect(lambda level: min(1, 0.75 * level / ltv), points=[ltv / 0.75], ub=5)


def indexed_book(folder, lgd):
    rows = tape(
        dict.fromkeys(["home", "revalued", "car"], "0 " * 13),
        collateral_value={"home": 1000.0, "revalued": [1000.0] * 8 + [1100.0] * 5, "car": 1000.0},
        exposure_class={"home": "mortgage", "revalued": "mortgage", "car": "other_retail"},
    ).assign(balance=1000.0, interest_rate=0.0, score=0.1, watchlist=True)
    rows = rows.assign(origination_date=month(-2).date(), maturity_date=month(60).date())
    settings = {
        "collateral_index": {"Mortgage": "house_prices", "boats": "house_prices"},
        "provisions": {"scenarios": {"unchanged": 0.5, "crash": 0.5}},
        "capital": {"assumed_lgd": lgd},
    }
    given = {
        name: {} for name in [*ESTIMATES, "registry.fits", "work.new_fits", "marts.economy_indices"]
    }
    given |= scored(rows) | {"marts.lgd_observations": {}, "work.grade_counts": {}}
    return Graph(folder, settings, given=given, performance=rows.drop(columns="score"), macro=MACRO)


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return indexed_book(tmp_path_factory.mktemp("collateral"), lgd=0.2)


def test_a_value_is_indexed_from_its_last_valuation(graph):
    found = graph.rows(
        "select record_id, list(x_loan_to_value order by as_of)[6:9] from samples.behaviour "
        "group by all order by all"
    )
    assert dict(found) == {
        "car": [1, 1, 1, 1],
        "home": [1, 0.8, 0.8, 0.8],
        "revalued": [1, 0.8, 0.8, approx(1 / 1.1)],
    }
    assert provisions(graph, "year(as_of) = 2021").ltv["home"] == approx(0.8)
    assert graph.value("select max(ltv) from work.exposures where exposure_id = 'home'") == 1


def test_lgd_follows_amortisation_and_the_scenarios_prices(graph):
    rows = graph.table("marts.provision_schedules", "year(as_of) = 2021")
    rows = rows.set_index(["exposure_id", "scenario", "period"])
    # With four years left, 15/16 is owed at a default in the first, and 3/16 in the last.
    first, last = 0.8 * 15 / 16, 0.8 * 3 / 16
    assert rows.ltv["home", "crash"][[1, 4]].tolist() == approx([first / 0.6, last / 0.6])
    assert rows.lgd["home", "crash", 1] == approx(0.2 + 0.8 * (cover(0.8) - cover(first / 0.6)))
    assert rows.lgd["home", "unchanged", 1] == approx(0.2 * (1 - cover(first) + cover(0.8)))
    assert rows.lgd["home", "unchanged"].is_monotonic_decreasing
    assert set(rows.lgd["car"]) == {0.2}
    assert 'segment "boats"' in " ".join(graph.table("work.provision_notes").message)


def test_an_lgd_that_the_cover_cannot_explain_is_warned_about(graph, tmp_path):
    subject = "subject = 'stress.forced_sale_discount'"
    assert graph.table("work.provision_notes", subject).empty
    [warning] = indexed_book(tmp_path, lgd=0.7).table("work.provision_notes", subject).message
    assert f"repay {(cover(0.8) + cover(1 / 1.1)) / 2:.0%}" in warning and "LGD is 70%" in warning


def test_an_index_must_be_a_known_price_level(tmp_path):
    rows = tape({"a": "0"})
    for name, message in {"prices": 'no series "prices"', "growth": "level above 0"}.items():
        macro = MACRO.assign(growth=-0.01)
        graph = Graph(tmp_path, {"collateral_index": name}, performance=rows, macro=macro)
        with pytest.raises(UserError, match=message):
            graph.table("work.collateral")


@pytest.mark.parametrize(
    ("horizon", "years"),
    [
        (Horizon(), [1, 2, 1.5]),
        (Horizon(12), [1]),
        (Horizon(18, 12), [1, (2 * 6 + 1.5 * 6) / 12, 0.5 * 6 / 12]),
        (Horizon(None, 6), [1, 2, 1.5 + 0.75]),
    ],
)
def test_a_forecast_reverts_in_a_straight_line(horizon, years):
    assert horizon.reverting(np.repeat([1.0, 2, 3], [12, 12, 6])) == approx(years)
