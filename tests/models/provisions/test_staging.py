"""Staging rules, and the tests of provisions against outcomes, on tapes worked on paper."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, optimize

from support.provisions import provisions, scored, without_models
from support.tapes import month, tape

LATEST = f"as_of = '{month(12):%Y-%m-%d}'"
CLEAN = "0 " * 13


def on(*months, value=True, otherwise=False):
    return [value if number in months else otherwise for number in range(13)]


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    """Thirteen months, a PD of 1% unless it says otherwise, and three months of probation."""
    lines = {
        "late in 9": "0 " * 9 + "30 0 0 0",
        "late in 8": "0 " * 8 + "30 0 0 0 0",
        "late once": "0 30 " + "0 " * 11,
        "cured": "0 " * 7 + "90 0 0 0 0 0",
        "rolls": "0 " * 10 + "30 60 90",
        "sudden": "0 " * 12 + "0u",
        **dict.fromkeys(["rose in 10", "forborne", "was watched", "watched", "sibling"], CLEAN),
        **dict.fromkeys(["impaired", "gains", "both"], CLEAN),
    }
    rows = tape(
        lines,
        balance=dict.fromkeys(lines, 1000.0),
        forborne={"forborne": on(12), "both": on(12)},
        watchlist={"was watched": on(11), "watched": on(12), "both": on(12)},
        credit_impaired_at_origination={"impaired": on(0), "gains": on(0)},
        origination_ecl={"gains": 30.0},
        obligor_id={"sibling": "x", "watched": "x"},
        score=dict.fromkeys(lines, 0.01) | {"rose in 10": on(10, value=0.03, otherwise=0.01)},
    ).assign(origination_pd=0.01, interest_rate=0.0, maturity_date=month(36).date())
    settings = {
        "default_definition": {"probation_months": 3, "cross_default": False},
        "provisions": {"probation_months": 3, "by_obligor": True, "amortising_classes": []},
        "capital": {"assumed_lgd": 0.5},
    }
    given = scored(rows) | {"marts.lgd_observations": OBSERVED}
    folder = tmp_path_factory.mktemp("staging")
    return without_models(folder, settings, given=given, performance=rows.drop(columns="score"))


OBSERVED = {
    "record_id": ["cured", "rolls"],
    "default_date": [month(7), month(12)],
    "ead": 1000.0,
    "completed_lgd": [0.1, 0.7],
    "is_resolved": [True, False],
}


def test_each_loan_has_the_first_reason_that_holds(graph):
    rows = provisions(graph, LATEST)
    assert rows.stage_reason.to_dict() == {
        **dict.fromkeys(["late in 9", "cured", "rose in 10", "was watched"], "probation"),
        **dict.fromkeys(["late in 8", "late once"], "no_rise"),
        **dict.fromkeys(["rolls", "sudden"], "default"),
        **dict.fromkeys(["forborne", "both"], "forborne"),
        **dict.fromkeys(["impaired", "gains"], "impaired_at_origination"),
        "watched": "watchlist",
        "sibling": "obligor",
    }
    assert rows.stage.value_counts().to_dict() == {1: 2, 2: 10, 3: 2}


def test_a_loan_that_began_impaired_holds_only_the_change(graph):
    rows, lifetime = provisions(graph, LATEST), 500 * (1 - 0.99**2)
    assert rows.ecl[["impaired", "gains"]].tolist() == approx([lifetime, lifetime - 30])
    schedule = graph.table("marts.provision_schedules", f"exposure_id = 'gains' and {LATEST}")
    assert schedule.ecl.tolist() == approx([-30, 5, 4.95])
    [warning] = graph.table("work.provision_notes", "subject like 'credit_impaired%'").message
    assert warning.startswith("1 exposures")
    table = graph.table("marts.credit_quality", LATEST).groupby("category").gross_amount.sum()
    assert table.to_dict() == {
        "stage_1": 2000,
        "stage_2": 8000,
        "stage_3": 2000,
        "impaired_at_origination": 2000,
    }


def test_the_staging_rule_is_tested_on_the_tape(graph):
    [row] = graph.table("marts.staging_tests", "year is null and dimension = 'all'").itertuples()
    # Of the three defaults only `rolls` was in stage 2, and for two months.
    assert (row.defaults, row.through_stage_2, row.flagged_early) == (3, approx(1 / 3), 0)
    # Three were late; `rolls`; a rise; five flags, counting `sibling`. Only `late once` entered
    # with six months still to see, and was back after four.
    assert (row.entries, row.churn) == (10, 1)
    assert "Too few defaults" in row.note


def test_the_backtest_sets_the_first_dates_ecl_against_what_followed(graph):
    rows = graph.table("marts.provision_backtests", "as_of is not null and dimension = 'all'")
    rows = rows.set_index("measure")
    assert set(rows.as_of) == {month(0)} and set(rows.years) == {1} and set(rows.light) == {"grey"}
    assert rows.predicted.to_dict() == approx({"defaults": 0.14, "loss": 14 * 5})
    # `sudden` has no measured loss, so it counts at its expected LGD.
    assert rows.observed.to_dict() == approx({"defaults": 3, "loss": 100 + 700 + 500})
    assert "2 of 3 losses are still estimates" in rows.note["loss"]


def mean_pd(first_year_pd, years):
    """By integration. A year's hazard is the first's over the year's number; a fifth prepay."""
    rate, prepaying = -np.log(1 - first_year_pd), -np.log(1 - 0.2)
    life = integrate.solve_ivp(
        lambda time, still: (
            still[0] * np.array([-rate / np.ceil(time) - prepaying, rate / np.ceil(time), 1])
        ),
        (years[0] + 1e-12, years[1]),
        [1, 0, 0],
        rtol=1e-11,
        atol=1e-13,
    )
    _, defaulted, stayed = life.y[:, -1]
    return 1 - np.exp(-defaulted / stayed)


def test_lifetime_staging_compares_the_same_remaining_months(tmp_path):
    # Granted 27 months ago, with 45 to run.
    expected = mean_pd(0.12, (2.25, 6))
    needed = optimize.brentq(lambda pd: mean_pd(pd, (0, 3.75)) - 2 * expected, 0.01, 0.5)
    pds = {"as expected": 0.04, "unchanged": 0.12, "edge": needed + 1e-6, "under": needed - 1e-6}
    rows = tape(dict.fromkeys(pds, CLEAN), score=pds).assign(
        origination_pd=0.12, origination_date=month(-15).date(), maturity_date=month(57).date()
    )
    given = scored(rows, {"intercept": 0.0, "risk": 1.0, "log_year": -1.0}, 0.2)
    settings = {"provisions": {"staging": "lifetime", "pd_ratio": 2}}
    graph = without_models(tmp_path, settings, given=given, performance=rows.drop(columns="score"))
    found = provisions(graph, LATEST)
    assert found.expected_pd.tolist() == approx([expected] * 4)
    assert found.average_pd["unchanged"] == approx(mean_pd(0.12, (0, 3.75)))
    assert found.stage.to_dict() == {"as expected": 1, "unchanged": 2, "edge": 2, "under": 1}
    # The test of the rule on the tape's own rows works the mean out apart.
    tested = graph.table("work.stage_triggers", LATEST).set_index("exposure_id").reason
    assert tested.to_dict() == found.stage_reason.to_dict()


def test_a_loan_has_not_risen_in_the_month_it_is_granted(tmp_path):
    lines = {"new": "_ " * 12 + "0", "a month old": "_ " * 11 + "0 0", "undated": "_ " * 12 + "0"}
    granted = {"new": month(12).date(), "a month old": month(11).date()}
    rows = tape(lines, score=dict.fromkeys(lines, 0.1)).assign(
        origination_pd=0.01, origination_date=lambda rows: rows.loan_id.map(granted)
    )
    settings = {"provisions": {"staging": "lifetime"}}
    data = {"given": scored(rows), "performance": rows.drop(columns="score")}
    assert provisions(without_models(tmp_path, settings, **data), LATEST).stage.to_dict() == {
        "new": 1,
        "a month old": 2,
        "undated": 2,
    }


def test_exposures_serve_probation_from_their_earlier_rows(tmp_path):
    rows = pd.DataFrame({"as_of": [month(number).date() for number in range(4)]}).assign(
        exposure_id="a", exposure_class="corporate", ead=1, pd=0.01, watchlist=[1, 0, 0, 0]
    )
    graph = without_models(tmp_path, {"provisions": {"probation_months": 2}}, exposures=rows)
    reasons = graph.table("marts.provisions", order="as_of").stage_reason
    assert reasons.tolist() == ["watchlist", "probation", "probation", "no_rise"]


def test_a_tape_of_under_a_year_tests_its_staging_and_says_what_it_cannot(tmp_path):
    rows = tape({"rolls": "0 30 60 90", "sudden": "0 0 0 0u", "clean": "0 0 0 0"})
    given = {"marts.scores": {}, "scoring.models": {}, "marts.lgd_observations": {}}
    graph = without_models(tmp_path, given=given | {"registry.hazards": {}}, performance=rows)
    [row] = graph.table("marts.staging_tests", "year is null and dimension = 'all'").itertuples()
    assert (row.defaults, row.through_stage_2, row.entries) == (2, 0.5, 1)
    assert np.isnan([row.stage_1_default_rate, row.flagged_early]).all()
    [note] = graph.table("work.provision_notes", "subject = 'backtest'").message
    assert "not backtested" in note


def test_credit_quality_goes_by_pd_where_there_is_no_grade(tmp_path):
    rows = """
        exposure_class,ead,grade,pd,defaulted
        corporate,1,A,0.01,0
        corporate,2,,0.0075,0
        corporate,4,,0.0074,0
        corporate,8,,,0
        corporate,16,,0.01,1
    """
    found = without_models(tmp_path, exposures=rows).table("marts.credit_quality")
    assert dict(zip(found.grade, found.gross_amount, strict=True)) == {
        "A": 1,
        "PD 0.75 to <2.50%": 2,
        "PD 0.50 to <0.75%": 4,
        "missing": 8,
        "default": 16,
    }
