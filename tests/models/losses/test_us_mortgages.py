"""Real subprime mortgages through the 2008 crisis, against pandas."""

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from creditmart.project import PROJECT_DIR
from support.graph import Graph
from support.shared import shared

SETTINGS = (PROJECT_DIR / "examples/us-mortgages/creditmart.yml").read_text()


def day(period):
    return pd.PeriodIndex([pd.Period("2000Q1") + int(n) for n in period]).end_time.normalize()


def built(folder, settings):
    (folder / "data").symlink_to(shared("data/us_mortgages"))
    (folder / "creditmart.yml").write_text(settings)
    return Graph(folder, folder / "creditmart.yml")


@pytest.fixture(scope="module")
def panel():
    rows = pd.read_csv(shared("data/us_mortgages/panel.csv.gz")).drop_duplicates()
    rows = rows.sort_values(["id", "time"])
    return rows.assign(before=rows.groupby("id").balance_time.shift())


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return built(tmp_path_factory.mktemp("mortgages"), SETTINGS)


def test_default_rates(graph, panel):
    defaults_at = panel.id.map(panel[panel.default_time == 1].set_index("id").time)
    cohorts = panel[(panel.status_time == 0) & (panel.time <= 56)]
    expected = ((defaults_at - panel.time)[cohorts.index] <= 4).groupby(cohorts.time).mean()
    found = graph.table("marts.default_rates", "is_complete and as_of is not null", "as_of")
    assert list(found.default_rate) == approx(list(expected))


def test_lgds(graph, panel):
    has_known_start = panel.before.notna() | (panel.time <= panel.orig_time)
    ended = panel[panel.res_time.notna() & has_known_start]
    ead = np.where(ended.res_time == ended.time, ended.before, ended.balance_time)
    years = (day(ended.res_time) - day(ended.time)).days / 365.25
    expected = (1 - ended.recovery_res / 1.05 ** years.to_numpy() / ead).clip(lower=0)
    found = graph.table(
        "marts.lgd_workouts", "outcome = 'written_off' and is_usable", "loan_id::int"
    )
    assert list(found.lgd) == approx(list(expected))


def test_no_headline_goes_beyond_the_books_own_history(graph):
    stage_3 = graph.table("marts.provision_totals", "dimension = 'all' and stage = '3'")
    assert stage_3.coverage_ratio.max() < 1
    worst = graph.value("select max(default_rate) from marts.default_rates where loans > 300")
    peak = graph.value("select max(pd) from marts.stress_results where dimension = 'all'")
    assert peak == approx(worst, rel=0.25)
    assert "90 workouts count as resolved only" in " ".join(graph.table("work.loss_notes").message)


def test_an_economy_unseen_in_training_does_not_set_stage_3(tmp_path, panel):
    """In March 2011 unemployment is far above anything that the in-default model has seen."""
    settings = yaml.safe_load(SETTINGS)
    inputs = settings["inputs"]
    del inputs["macro"]
    tape = inputs["performance"]["query"].replace(
        "id as loan_id,", "id as loan_id, hpi_time, gdp_time, uer_time,"
    )
    inputs["performance"]["query"] = f"{tape} where time <= 44"
    inputs["cashflows"]["query"] += " and res_time <= 44"
    graph = built(tmp_path, yaml.safe_dump(settings))
    later = panel[(panel.time <= 44) & (panel.res_time > 44)]
    recovered = (later.recovery_res / 1.05 ** ((later.res_time - 44) / 4)).sum()
    where = "dimension = 'all' and stage = '3' and as_of = '2011-03-31'"
    coverage = graph.table("marts.provision_totals", where).coverage_ratio[0]
    assert coverage == approx(1 - recovered / later.balance_time.sum(), abs=0.05)
    assert "averages by months in default stand in" in " ".join(
        graph.table("work.loss_notes").message
    )
