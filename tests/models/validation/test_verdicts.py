"""What a verdict rests on, and how far it goes."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special, stats
from sklearn.metrics import roc_auc_score

from support.cycles import CLAIMS, histories
from support.graph import Graph
from support.tapes import month


def records(model, sizes, *, times=1.0, level=-2.5, split="live", first=0, seed=0):
    """`sizes` records in each month from `first`. They default `times` as often as predicted."""
    random = np.random.default_rng(seed)
    months = np.repeat(np.arange(len(sizes)) + first, sizes)
    prediction = special.expit(level + random.normal(size=len(months)))
    return pd.DataFrame(
        {
            "model": model,
            "as_of": pd.Series(months).map({at: month(at) for at in set(months)}),
            "split": split,
            "prediction": prediction,
            "outcome": (random.random(len(months)) < times * prediction).astype(float),
        }
    )


def losses(model, months, gap, seed=0):
    random = np.random.default_rng(seed)
    prediction = random.uniform(0.2, 0.7, 50 * months)
    outcome = prediction + gap + random.normal(0, 0.03, len(prediction))
    days = [month(at // 50) for at in range(len(prediction))]
    table = {"model": model, "target": "lgd", "as_of": days, "split": "live"}
    return pd.DataFrame(table | {"prediction": prediction, "outcome": outcome})


@pytest.fixture(scope="module")
def predictions():
    unripe = losses("unripe", 60, 0)
    is_recent = unripe.as_of > month(47)
    is_cure = np.arange(len(unripe)) % 5 == 0
    unripe.loc[is_recent, "outcome"] = np.where(is_cure[is_recent], 0, np.nan)
    moving = [
        records("moving", [3000], level=level, first=12 * year, seed=year)
        for year, level in enumerate([-3.5, -3.5, -2, -2])
    ]
    moving[-1]["outcome"] = np.nan
    return pd.concat(
        [
            records("two", [2]),
            records("thin end", [400] * 11 + [5], times=3, level=-4),
            records("overstated", [3000], times=0.4),
            records("small gap", [150_000], times=1.06),
            records("sparse", [10] * 40),
            records("recovered", [500] * 12, times=2),
            records("recovered", [500] * 12, first=12, seed=1),
            records("trained", [5000], split="train"),
            records("trained", [30], split="test"),
            records("only trained", [5000], split="train"),
            records("nothing defaults", [200], times=0, level=-17),
            records("no outcomes", [100]).assign(outcome=np.nan),
            records("young", [500] * 24),
            records("young", [500] * 4, times=0.1, first=24, seed=1),
            *moving,
            losses("loss a little low", 12, 0.01),
            losses("loss too low", 12, 0.1),
            losses("loss too high", 12, -0.1),
            unripe,
        ],
        ignore_index=True,
    )


@pytest.fixture(scope="module")
def graph(tmp_path_factory, predictions):
    philosophy = {"overstatd": "point_in_time", "unripe": "through_the_cycle"}
    settings = {"validation": {"philosophy": philosophy}}
    return Graph(tmp_path_factory.mktemp("verdicts"), settings, predictions=predictions)


@pytest.fixture(scope="module")
def verdicts(graph):
    return graph.table("marts.verdicts").set_index("model")


@pytest.mark.parametrize(
    ("model", "light", "action"),
    [
        ("two", "grey", "wait"),
        ("thin end", "red", "recalibrate"),
        ("overstated", "amber", "recalibrate"),
        ("small gap", "green", "keep"),
        ("recovered", "green", "keep"),
        ("trained", "grey", "wait"),
        ("only trained", "green", "keep"),
        ("nothing defaults", "grey", "wait"),
        ("no outcomes", "grey", "wait"),
        ("moving", "amber", "keep"),
        ("loss a little low", "green", "keep"),
        ("loss too low", "red", "recalibrate"),
        ("loss too high", "amber", "recalibrate"),
        ("unripe", "green", "keep"),
    ],
)
def test_the_light_is_as_strong_as_the_evidence(verdicts, model, light, action):
    assert (verdicts.light[model], verdicts.action[model]) == (light, action)


def test_the_window_is_twelve_months_or_as_far_back_as_twenty_events(verdicts, predictions):
    assert verdicts.from_as_of["recovered"] == month(12)
    assert verdicts.observations["recovered"] == 6000
    sparse = predictions[predictions.model == "sparse"]
    back = sparse.groupby("as_of")[["prediction", "outcome"]].sum()[::-1].cumsum().max(axis=1)
    assert verdicts.from_as_of["sparse"] == back.index[back >= 20][0] < month(28)
    assert verdicts.events["sparse"] == approx(back[back >= 20].iloc[0])


@pytest.mark.parametrize("model", ["thin end", "small gap"])
def test_the_windows_figures_are_scipys_and_scikit_learns(graph, predictions, model):
    rows = predictions[predictions.model == model]
    last = f"model = '{model}' qualify to_month = max(to_month) over ()"
    defaults = rows.outcome.sum()
    tail = stats.beta.cdf(rows.prediction.mean(), defaults + 0.5, len(rows) - defaults + 0.5)
    assert graph.table("work.calibration_levels", last).p_value[0] == approx(2 * tail, rel=1e-6)
    auc = graph.table("work.discrimination_levels", last).value[0]
    assert auc == approx(roc_auc_score(rows.outcome, rows.prediction), abs=1e-6)


def test_a_pooled_row_of_another_colour_is_explained(graph, verdicts):
    pooled = graph.table(
        "marts.backtests",
        "as_of is null and split = 'live' and grade = 'all' and test = 'jeffreys'",
    ).set_index("model")
    for model, light in {"small gap": "red", "recovered": "red", "overstated": "green"}.items():
        assert pooled.light[model] == light
        assert f"The pooled backtest of live is {light}, but" in verdicts.reason[model]
    assert pooled.light["nothing defaults"] == "grey"
    assert "flatter" in verdicts.reason["only trained"]


def test_a_collapse_of_the_latest_default_rates_is_a_warning(graph, verdicts):
    assert graph.rows("select model, from_as_of from work.immature_outcomes") == [
        ("young", month(24).date())
    ]
    assert verdicts.light["young"] != "green" and "immature" in verdicts.reason["young"]


def test_a_philosophy_that_fits_no_model_is_a_warning(graph):
    said = " ".join(graph.table("work.validation_notes", "level = 'warning'").message)
    assert '"overstatd", but no such model is validated. Did you mean "overstated"?' in said
    assert "no effect on unripe" in said


@pytest.mark.parametrize(
    ("claim", "least", "most"),
    [
        ("right through the cycle", 0, 0.05),
        ("a third of the truth", 0.9, 1),
        ("right at each point in time", 0, 0.05),
    ],
)
def test_how_often_ten_correlated_years_turn_the_light_red(tmp_path, claim, least, most):
    graph = Graph(tmp_path, grade_history=histories("corporate", 100, CLAIMS[claim]))
    assert least <= (graph.table("marts.verdicts").light == "red").mean() <= most


def test_one_recession_does_not_condemn_pds_that_are_right_through_the_cycle(tmp_path):
    factors = np.array([-0.5, 0.3, -1.0, 0.0, -0.6, 2.0])
    rates = stats.norm.cdf((stats.norm.ppf(0.02) + 0.12**0.5 * factors) / 0.88**0.5)
    history = pd.concat(
        pd.DataFrame(
            {
                "model": model,
                "as_of": [month(12 * year + 11) for year in range(6)],
                "grade": "B",
                "obligors": 100_000,
                "defaults": (100_000 * rates).round(),
                "pd": 0.02,
            }
        )
        for model in ("inferred", "stated")
    )
    settings = {"validation": {"philosophy": {"stated": "point_in_time"}}}
    graph = Graph(tmp_path, settings, grade_history=history)
    assert graph.rows("select light, observations from marts.verdicts order by model") == [
        ("green", 600_000),
        ("red", 100_000),
    ]
    statistic = graph.value("select statistic from work.cycle_tests where years = 6")
    assert statistic == approx(factors.sum() / 6**0.5, abs=0.05)
    assert "through the cycle" in graph.table("work.validation_notes", "level = 'note'").message[0]


def test_features_that_the_date_alone_moves_set_no_verdict(tmp_path):
    """A closed book ages, and the economy's series is the same for all its loans."""
    random = np.random.default_rng(0)
    loan, quarter = np.divmod(np.arange(4000 * 24), 24)
    risk, start = random.normal(size=4000)[loan], random.integers(0, 12, 4000)[loan]
    hit = random.random(len(loan)) < special.expit(-4.5 + 1.2 * risk)
    tape = pd.DataFrame(
        {
            "loan_id": loan,
            "as_of": np.array([month(3 * at + 2) for at in range(24)])[quarter],
            "balance": 100.0,
            "defaulted": hit,
            "risk": risk,
            "seasoning": start + 3.0 * quarter,
            "price_index": 100 * 1.01**quarter,
        }
    )
    model = {"features": ["risk", "seasoning", "price_index"], "selection": "none"}
    models = {"behaviour": model | {"method": "logit"}}
    graph = Graph(tmp_path, {"models": models}, performance=tape)
    latest = "split = 'all' qualify as_of = max(as_of) over ()"
    assert graph.table("marts.stability", latest).set_index("feature").light["seasoning"] == "red"
    status = graph.table("marts.model_status", order="as_of").iloc[-1]
    assert status.stability_light == "green" and "price_index, seasoning" in status.reason
