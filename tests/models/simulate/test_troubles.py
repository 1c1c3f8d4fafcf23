"""What real books do to a modeller, on simulated banks whose truth is known."""

import numpy as np
import pytest
from pytest import approx

from creditmart.simulate import simulate
from support.graph import Graph


def warnings_of(graph, area):
    return " ".join(graph.table(f"work.{area}_notes", "level = 'warning'").message)


@pytest.fixture(scope="module")
def young():
    return simulate(loans=9000, months=36, cyclical=False, young_as_good=True)


def test_young_loans_counted_as_good_get_a_warning_and_no_green(tmp_path, young):
    graph = Graph(tmp_path, applications=young.applications)
    assert "inputs.applications.extracted" in warnings_of(graph, "validation")
    assert graph.value("select light from marts.verdicts") != "green"


def test_extracted_leaves_exactly_the_outcomes_that_are_final(tmp_path, young):
    settings = {"inputs": {"applications": {"extracted": "2024-12-31"}}}
    graph = Graph(tmp_path, settings, applications=young.applications)
    final = simulate(loans=9000, months=36, cyclical=False).applications
    found = graph.table("samples.application", order="record_id").outcome
    assert np.array_equal(found, final.defaulted.astype(float), equal_nan=True)
    assert "immature" not in warnings_of(graph, "validation")


@pytest.mark.parametrize(
    ("extracted", "months", "last"),
    [("2024-12-30", None, "2023-11-30"), ("2024-12-31", 24, "2022-12-31")],
)
def test_an_outcome_needs_its_whole_span(tmp_path, young, extracted, months, last):
    source = {"extracted": extracted, "outcome_months": months}
    graph = Graph(tmp_path, {"inputs": {"applications": source}}, applications=young.applications)
    known = "select max(as_of)::varchar from samples.application where outcome is not null"
    assert graph.value(known) == last
    scores = graph.table("marts.scores")
    yearly = 1 - (1 - scores.prediction) ** (12 / (months or 12))
    assert list(scores.one_year_pd) == approx(list(yearly))


def test_a_whole_life_pd_is_not_compared_with_a_one_year_pd(tmp_path):
    bank = simulate(loans=2500, months=60, cyclical=False)
    ever = bank.loans.application_id[bank.loans.loan_id.isin(bank.truth.defaults.loan_id)]
    accepted = bank.applications[bank.applications.accepted]
    data = {
        "applications": accepted.assign(defaulted=accepted.application_id.isin(ever)),
        "loans": bank.loans.drop(columns="origination_pd"),
        "performance": bank.performance,
    }
    sources = "select distinct origination_pd_source from work.provision_terms"
    silent = Graph(tmp_path / "silent", **data)
    assert ("application",) not in silent.rows(sources)
    assert "outcome_months" in warnings_of(silent, "provision")
    stated = Graph(
        tmp_path / "stated", {"inputs": {"applications": {"outcome_months": 60}}}, **data
    )
    assert ("application",) in stated.rows(sources)


def test_every_leak_is_named_with_the_way_out(tmp_path):
    applications = simulate(loans=4000, months=48, leak=True).applications
    graph = Graph(tmp_path, applications=applications)
    assert 'ignore: ["last_bureau_score", "recoveries"]' in warnings_of(graph, "model")
    assert "suspiciously high" in warnings_of(graph, "validation")
    ignored = {"inputs": {"applications": {"ignore": ["last_bureau_score", "recoveries"]}}}
    clean = Graph(tmp_path / "clean", ignored, applications=applications)
    assert "leak" not in warnings_of(clean, "model")
    assert "suspiciously" not in warnings_of(clean, "validation")


@pytest.mark.parametrize("stores_ranges", [True, False])
def test_a_shift_out_of_range_is_held_counted_and_warned_of(tmp_path, stores_ranges):
    applications = simulate(loans=4000, months=48, new_scale_from="2024-07-01").applications
    graph = Graph(
        tmp_path, {"models": {"application": {"method": "logit"}}}, applications=applications
    )
    scores = graph.table("marts.scores", order="record_id")
    if not stores_ranges:
        graph.connection.execute(
            "update registry.fits set tables = json_merge_patch(tables, ?)",
            ['{"training_ranges": null}'],
        )
        graph = graph.again()
    trained = applications.bureau_score[(scores.split == "train").to_numpy()]
    outside = ~applications.bureau_score.between(trained.min(), trained.max())
    check = "check_name = 'outside_training_range' and column_name = 'bureau_score'"
    [row] = graph.table("marts.data_quality", check).itertuples()
    assert (row.input, row.rows_failed, row.light) == ("applications", outside.sum(), "red")
    assert "bureau_score (trained on" in warnings_of(graph, "model")
    # On its line, a score 1,000 points higher would make the odds 60,000 times smaller.
    assert scores.prediction[outside].median() > 1e-3


def test_a_pilot_year_does_not_set_the_stress(tmp_path):
    bank = simulate(loans=2500, months=72, pilot_months=24, cyclical=False)
    assert bank.performance[bank.performance.as_of < "2021-01-01"].loan_id.nunique() <= 4
    graph = Graph(tmp_path, **bank.inputs("loans", "performance"))
    rates = graph.table("marts.default_rates", "dimension = 'all' and loans > 100").default_rate
    peak = graph.value(
        "select max(pd) from marts.stress_results where dimension = 'all' "
        "and scenario = 'worst_period'"
    )
    assert peak < 1.5 * rates.max()
    assert graph.table("work.stress_notes").message.str.contains("too few obl").any()
