"""A portfolio under shocks, against the rules written out one exposure at a time."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from support import basel
from support.capital import without_models
from support.graph import Graph

BOOK = """
    exposure_id,as_of,exposure_class,ead,undrawn,ccf,pd,lgd,ltv,external_rating,defaulted,elbe,region
    firm,2024-12-31,corporate,100,,,0.013,0.4,,BBB-,,,north
    home,2024-12-31,mortgage,200,,,0.0075,0.15,0.8,,,,north
    card,2024-12-31,revolving,20,30,0.4,0.042,0.7,,,,,south
    lost,2024-12-31,other_retail,10,,,,0.7,,,true,0.6,south
    gone,2023-12-31,corporate,999,,,0.02,0.4,,,,,south
"""
FUNDS = {"cet1": 20, "additional_tier1": 2, "tier2": 3}
START = {
    "corporate": (100, 0.013, 0.4),
    "mortgage": (200, 0.0075, 0.15),
    "revolving": (32, 0.042, 0.7),
}
START_LOSS = sum(np.prod(inputs) for inputs in START.values())


def rwa(kind, ead, pd_, lgd, **options):
    return 12.5 * ead * basel.irb_k(kind, pd_, lgd, **options)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    settings = {"segments": ["region"], "capital": {"own_funds": FUNDS}}
    return without_models(tmp_path_factory.mktemp("book"), settings, exposures=BOOK)


@pytest.mark.parametrize(
    ("sensitivity", "kind", "inputs"),
    [
        ("pd_times_1.5", "corporate", (100, 0.0195, 0.4)),
        ("lgd_plus_10_points", "mortgage", (200, 0.0075, 0.25)),
        ("one_notch_down", "corporate", (100, 0.024, 0.4)),
        ("one_notch_down", "revolving", (32, 0.075, 0.7)),
        ("half_of_limits_drawn", "revolving", (35 + 0.4 * 15, 0.042, 0.7)),
        # A forced sale covered 0.75 / 0.8 of the loan, and now covers 0.75.
        ("collateral_down_20_percent", "mortgage", (200, 0.0075, 0.15 + 0.85 * 0.1875)),
        ("collateral_down_20_percent", "corporate", START["corporate"]),
    ],
)
def test_sensitivities(book, sensitivity, kind, inputs):
    where = f"sensitivity = '{sensitivity}' and segment = '{kind}'"
    found = book.table("marts.stress_sensitivities", where).iloc[0]
    assert (found.ead, found.pd, found.lgd) == pytest.approx(inputs)
    assert found.expected_loss == pytest.approx(np.prod(inputs))
    assert found.rwa == pytest.approx(rwa(kind, *inputs))
    assert found.rwa_change == pytest.approx(found.rwa - rwa(kind, *START[kind]), abs=1e-9)


def test_a_higher_correlation_raises_rwa_alone(book):
    where = "sensitivity = 'correlation_times_1.25' and segment = 'mortgage'"
    found = book.table("marts.stress_sensitivities", where).iloc[0]
    assert found.rwa == pytest.approx(rwa("mortgage", *START["mortgage"], rho=0.1875))
    assert found.expected_loss_change == pytest.approx(0, abs=1e-12)


def test_the_order_of_adding_up_defaulted_losses_is_no_loss(book, tmp_path):
    amounts = book.table("work.stress_amounts").assign(performing_loss=0.0)
    start = book.value("select step_id from work.stress_steps where kind = 'start'")
    amounts["defaulted_loss"] = np.where(amounts.step_id == start, 1e7, np.nextafter(1e7, 0))
    given = {"work.stress_amounts": amounts, "work.stress_steps": book.table("work.stress_steps")}
    figures = Graph(tmp_path, given=given).table("work.stress_figures")
    assert set(figures.cumulative_loss) == {0}


def test_standardised_weights_follow_ratings_and_ltv(tmp_path):
    shocks = {"it's both": {"notches": 1, "collateral_cut": 0.2}}
    settings = {"capital": {"approach": "standardised"}, "stress": {"sensitivities": shocks}}
    rows = without_models(tmp_path, settings, exposures=BOOK).table(
        "marts.stress_sensitivities", "dimension = 'exposure_class'"
    )
    assert dict(zip(rows.segment, rows.rwa, strict=True)) == pytest.approx(
        {"corporate": 100, "mortgage": 100, "revolving": 23 * 0.75, "other_retail": 15}
    )
    assert set(rows.sensitivity) == {"it's both"}


def under_factor(factor):
    """A year's loss and the RWA at its end, with half of the shift reaching the grades."""
    loss, total = 0, 10 * 12.5 * 0.1
    for kind, (ead, pd_, lgd) in START.items():
        stressed = basel.conditional_pd(pd_, basel.correlation(kind, pd_), factor)
        loss += ead * stressed * lgd
        total += rwa(kind, ead, stats.norm.cdf(stats.norm.ppf([pd_, stressed]).mean()), lgd)
    return loss, total


def test_without_history_a_stated_shock_runs_for_four_quarters(book):
    rows = book.table("marts.stress_results", "dimension = 'all' and quarter > 0", "quarter")
    loss, total = under_factor(stats.norm.ppf(0.96))
    years = np.arange(1, 5) / 4
    assert set(rows.scenario) == {"one_factor_shock"}
    assert list(rows.as_of) == list(pd.date_range("2025-03-31", periods=4, freq="QE"))
    np.testing.assert_allclose(rows.expected_loss, loss + 6)
    np.testing.assert_allclose(rows.cumulative_loss, loss * years)
    np.testing.assert_allclose(rows.rwa, total)
    np.testing.assert_allclose(rows.cet1_ratio, (20 - (loss - START_LOSS) * years) / total)
    assert "worst year in 25" in book.table("work.stress_notes").message.item()


@pytest.mark.parametrize(
    ("requirement", "funds", "minimum"),
    [("cet1", 20, 0.045), ("tier1", 22, 0.06), ("total", 25, 0.08), ("buffer", 25, 0.105)],
)
def test_the_reverse_test_finds_the_breaching_shock(book, requirement, funds, minimum):
    def headroom(factor):
        loss, total = under_factor(factor)
        return (funds - loss + START_LOSS) / total - minimum

    found = book.table("marts.reverse_stress", f"requirement = '{requirement}'").iloc[0]
    assert found.factor == pytest.approx(optimize.brentq(headroom, 0, 8), abs=0.005)
    assert found.return_years == pytest.approx(1 / stats.norm.sf(found.factor))


@pytest.mark.parametrize(("cet1", "note"), [(1, "breached already"), (1000, "No shock")])
def test_the_reverse_test_says_when_there_is_nothing_to_find(tmp_path, cet1, note):
    graph = without_models(tmp_path, {"capital": {"own_funds": {"cet1": cet1}}}, exposures=BOOK)
    rows = graph.table("marts.reverse_stress")
    assert rows.factor.isna().all()
    assert rows.note.str.contains(note).sum() == 4


def varied_book(size):
    random = np.random.default_rng(3)
    kinds = random.choice(["corporate", "bank", "sovereign", "mortgage", "revolving"], size)
    return pd.DataFrame(
        {
            "exposure_class": kinds,
            "ead": random.lognormal(0, 1, size) * (random.random(size) > 0.01),
            "pd": random.choice([*10 ** random.uniform(-4, -0.5, 200), 0, 1, np.nan], size),
            "lgd": random.beta(2, 3, size),
            "maturity": random.uniform(0, 8, size),
            "turnover": np.where(kinds == "corporate", random.lognormal(4, 2, size), np.nan),
            "ltv": np.where(kinds == "mortgage", random.uniform(0.3, 1.2, size), np.nan),
            "undrawn": random.lognormal(0, 1, size) * (kinds == "revolving"),
            "region": random.choice(["north", "south", "east"], size),
        }
    )


def test_grouped_exposures_start_from_the_capital_totals_and_stay_close_to_exact(tmp_path):
    exposures = varied_book(3000)
    grouped, exact = (
        without_models(
            tmp_path / str(limit),
            {"segments": ["region"], "stress": {"exact_up_to": limit}},
            exposures=exposures,
        )
        for limit in (0, 3000)
    )
    assert grouped.value("select max(cell_id) from work.stress_cells") < 1500
    start = grouped.table("marts.stress_results", "scenario = 'actual'", "dimension, segment")
    totals = grouped.table("marts.capital_totals", "approach = 'advanced'", "dimension, segment")
    np.testing.assert_allclose(
        start[["rwa", "regulatory_expected_loss"]], totals[["rwa", "expected_loss"]], rtol=1e-10
    )
    for table in ("marts.stress_sensitivities", "marts.stress_results"):
        query = (
            f"select rwa, expected_loss from {table} where dimension = 'all' order by {table[6:]}"
        )
        np.testing.assert_allclose(grouped.query(query), exact.query(query), rtol=0.005)
    sums = (
        grouped.table("marts.stress_sensitivities").groupby(["sensitivity", "dimension"]).rwa.sum()
    )
    np.testing.assert_allclose(sums.groupby(level=0).min(), sums.groupby(level=0).max())
    assert "without a PD" in " ".join(grouped.table("work.stress_notes").message)
