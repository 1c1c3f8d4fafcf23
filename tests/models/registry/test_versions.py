"""Fitting once, applying ever after."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from creditmart.errors import UserError
from support.applications import applications
from support.graph import Graph

SCORES = "select * from marts.scores order by model, version, record_id"
VERSIONS = "select model, version, is_champion from registry.versions order by all"


def warnings(graph):
    found = graph.rows("select message from work.model_notes where level = 'warning'")
    return " ".join(message for (message,) in found)


def test_a_second_build_applies_the_stored_version_and_a_refit_adds_one(tmp_path):
    first = Graph(tmp_path, applications=applications(1500))
    scores, stored = first.query(SCORES), first.table("registry.fits")

    second = first.again(applications=pd.concat([applications(1500), applications(500, seed=1)]))
    pd.testing.assert_frame_equal(second.table("registry.fits"), stored)
    later = second.query(SCORES)
    is_old = later["record_id"].isin(scores["record_id"])
    pd.testing.assert_frame_equal(later[is_old].reset_index(drop=True), scores)
    assert set(later.loc[~is_old, "split"]) == {"live"}

    third = second.again(refit=True)
    assert third.rows(VERSIONS) == [("application", 1, True), ("application", 2, False)]
    assert "still the champion" in warnings(third)
    fourth = third.again(refit=["application"])
    assert fourth.rows("select distinct version from marts.scores order by 1") == [(1,), (3,)]
    pd.testing.assert_frame_equal(fourth.table("registry.fits", "version = 1"), stored)


def test_changed_settings_warn_and_fit_nothing(tmp_path):
    first = Graph(tmp_path, applications=applications(1500))
    assert "changed" not in warnings(first)
    settings = {"models": {"application": {"features": ["AGE"]}}}
    second = first.again(settings, applications=applications(1500))
    assert "have changed since version 1 was fitted (features)" in warnings(second)
    assert second.rows(VERSIONS) == [("application", 1, True)]


def test_the_first_model_listed_stays_champion_when_the_list_changes(tmp_path):
    logit, card = {"target": "application", "method": "logit"}, {"target": "application"}
    first = Graph(tmp_path, {"models": {"z": logit, "a": card}}, applications=applications(1500))
    assert first.rows(VERSIONS) == [("a", 1, False), ("z", 1, True)]
    second = first.again({"models": {"b": card}}, applications=applications(1500))
    assert second.rows("select distinct model from marts.scores order by 1") == [("b",), ("z",)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows.drop(columns="age"), 'needs the feature "age"'),
        (lambda rows: rows.assign(age="old"), '"age" as numeric, but it now reads as category'),
    ],
)
def test_a_lost_feature_is_refused_by_name(tmp_path, change, message):
    first = Graph(tmp_path, applications=applications(1500))
    first.ref("marts__scores")
    with pytest.raises(UserError, match=message):
        first.again(applications=change(applications(1500))).ref("marts__scores")


def test_a_refit_can_leave_out_a_feature_that_the_champion_needs(tmp_path):
    first = Graph(tmp_path, applications=applications(1500))
    first.ref("marts__scores")
    settings = {"inputs": {"applications": {"ignore": ["age"]}}}
    second = first.again(settings, refit=True, applications=applications(1500))
    assert second.rows("select distinct version from marts.scores") == [(2,)]
    assert "creditmart models promote application` and build again" in warnings(second)
    with pytest.raises(UserError, match='version 1 needs the feature "age"'):
        second.again().ref("marts__scores")


def test_an_unknown_feature_or_model_is_refused_with_the_nearest(tmp_path):
    settings = {"models": {"application": {"features": ["incme"]}}}
    with pytest.raises(UserError, match=r'models\.application: "incme".*Did you mean "income"'):
        Graph(tmp_path, settings, applications=applications(100)).ref("marts__scores")
    with pytest.raises(UserError, match='Did you mean "application"'):
        Graph(tmp_path, refit=["aplication"], applications=applications(100)).ref("marts__scores")


def test_too_few_defaults_is_a_note(tmp_path):
    graph = Graph(tmp_path, applications=applications(20))
    assert graph.table("marts.scores").empty
    assert "too few defaults" in warnings(graph)


def test_rows_without_a_key_are_split_by_content(tmp_path):
    rows = applications(1500).drop(columns="application_id")
    shuffled = rows.sample(frac=1, random_state=1)[rows.columns[::-1]]
    query = "select split, outcome, score from marts.scores order by all"
    found = Graph(tmp_path / "a", applications=rows).query(query)
    pd.testing.assert_frame_equal(Graph(tmp_path / "b", applications=shuffled).query(query), found)
    assert (found["split"] == "test").mean() == pytest.approx(0.3, abs=0.04)


def test_identical_rows_without_a_key_fall_on_both_sides(tmp_path):
    rows = pd.DataFrame(
        {"band": ["low", "high"] * 500, "defaulted": [0, 0, 0, 1, 1, 1, 0, 1] * 125}
    )
    shares = Graph(tmp_path, applications=rows).query(
        "select avg((split = 'test')::int) as share from marts.scores group by score, outcome"
    )["share"]
    assert len(shares) == 4
    assert shares.between(0.2, 0.4).all()


def test_out_of_time_follows_its_gap(tmp_path):
    rows = applications(3600)
    rows["as_of"] = np.resize(pd.date_range("2020-01-31", periods=36, freq="ME").date, len(rows))
    spans = (
        "select split, strftime(min(as_of), '%Y-%m'), strftime(max(as_of), '%Y-%m') "
        "from marts.scores where split != 'test' group by all order by 2"
    )
    assert Graph(tmp_path / "a", applications=rows).rows(spans) == [
        ("train", "2020-01", "2022-05"),
        ("out_of_time", "2022-06", "2022-12"),
    ]
    settings = {"split": {"out_of_time_from": "2022-01-01", "gap_months": 6}}
    assert Graph(tmp_path / "b", settings, applications=rows).rows(spans) == [
        ("train", "2020-01", "2021-06"),
        ("live", "2021-07", "2021-12"),
        ("out_of_time", "2022-01", "2022-12"),
    ]


def test_an_obligor_is_on_one_side(tmp_path):
    rows = applications(1500)
    loans = pd.DataFrame({"application_id": rows["application_id"], "loan_id": rows.index})
    loans["obligor_id"] = loans["loan_id"] % 300
    sides = Graph(tmp_path, applications=rows, loans=loans).rows(
        "select distinct count(distinct split) from marts.scores join input.loans "
        "on record_id = application_id group by obligor_id"
    )
    assert sides == [(1,)]


def test_a_logit_fitted_and_applied_by_the_build_matches_statsmodels(tmp_path):
    rows = applications(1500).assign(split=np.resize(["train", "train", "test"], 1500))
    model = {"method": "logit", "features": ["age"], "selection": "none"}
    graph = Graph(tmp_path, {"models": {"application": model}}, applications=rows)
    train = rows[rows["split"] == "train"]
    fitted = sm.Logit(train["defaulted"], sm.add_constant(train["age"])).fit(disp=0)
    scores = graph.query(SCORES)
    np.testing.assert_allclose(scores["prediction"], fitted.predict(sm.add_constant(rows["age"])))
    assert scores["split"].tolist() == rows["split"].tolist()


def test_a_bounded_fit_still_counts_every_training_row(tmp_path):
    settings = {"models": {"application": {"max_fit_rows": 1000}}}
    graph = Graph(tmp_path, settings, applications=applications(6000))
    [(training, fitted)] = graph.rows("select training_rows, fitted_rows from registry.versions")
    assert fitted == pytest.approx(1000, rel=0.1)
    assert training == graph.value("select count(*) from marts.scores where split = 'train'")
    stored = "select feature, bin_index, observations from scoring.training_bins"
    counted = "select feature, bin_index, observations from scoring.bin_counts"
    assert graph.rows(f"{stored} where observations > 0 order by all") == graph.rows(
        f"{counted} where split = 'train' order by all"
    )
    assert graph.value("select sum(observations) from scoring.training_predictions") == training


@pytest.mark.parametrize("sizes", [[10, 10, 10, 2, 500, 3, 1000], [4, 1002, 5, 6], [2] * 25])
def test_features_that_share_a_cell_are_counted_apart(tmp_path, sizes):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({f"f{at}": rng.integers(0, size, 3000) for at, size in enumerate(sizes)})
    features = [
        {"feature": name, "bins": size, "sql": name} for name, size in zip(rows, sizes, strict=True)
    ]
    graph = Graph(tmp_path)
    graph.connection.register("binned", rows)
    records = (
        "(select *, 'live' as split, null::date as as_of, true as is_independent, "
        "2e0 as weight, 1e0 as outcome from binned)"
    )
    counted = graph.macros.bin_counts({"model": "m", "version": 1}, records, features, False)
    found = graph.rows(f"select feature, bin_index, observations, outcome_sum from ({counted})")
    assert sorted(found) == sorted(
        (name, at, count, 2 * count)
        for name in rows
        for at, count in rows[name].value_counts().items()
    )


def test_grades_come_from_one_year_pds(tmp_path):
    graph = Graph(tmp_path, {"horizon_months": 3}, applications=applications(1500))
    scores = graph.query("from marts.scores join marts.master_scale using (model, version, grade)")
    one_year = 1 - (1 - scores["prediction"]) ** 4
    assert len(scores) == 1500
    assert ((scores["pd_low"] <= one_year) & (one_year < scores["pd_high"])).all()
