import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import expit
from statsmodels.miscmodels.ordinal_model import OrderedModel
from statsmodels.othermod.betareg import BetaModel

from creditmart.errors import CannotFit, UserError
from creditmart.estimators.catalog import make_estimator
from support.estimators import AWKWARD_ROWS, outcomes, restored, simulated_rows, sql_predictions

METHODS = ["average", "beta", "ordinal", "two_stage", "collateral"]
SIZE = 1500


def fitted(method, X, y, weight=None, context=None, **options):
    estimator = make_estimator("lgd", method, {"selection": "none", **options})
    return estimator.fit(X, y, weight, None if context is None else pd.DataFrame(context))


def coefficients(estimator):
    return pd.DataFrame(estimator.tables()["coefficients"]).set_index("term")


def statistics(estimator):
    return {row["statistic"]: row["value"] for row in estimator.tables()["fit_statistics"]}


@pytest.fixture(scope="module")
def rows():
    """Features, losses strictly between 0 and 1, and cures."""
    random = np.random.default_rng(0)
    X = pd.DataFrame({"ltv": random.uniform(0.3, 1.5, SIZE), "size": random.normal(9e4, 2e4, SIZE)})
    mean = expit(1.5 * X.ltv - 1 - X["size"] / 1e5)
    return X, random.beta(4 * mean, 4 * (1 - mean)), random.random(SIZE) < expit(0.5 - X.ltv)


@pytest.mark.parametrize("method", METHODS)
def test_losses_at_and_above_the_ends_are_kept_and_every_route_agrees(method):
    X, log_odds = simulated_rows(SIZE)
    X["ltv"] = np.where(X.noise > 1, np.nan, np.exp(log_odds / 3))
    y = outcomes("lgd", log_odds)
    estimator = make_estimator("lgd", method, {}).fit(X, y)
    assert estimator.predict(X).mean() == pytest.approx(y.mean(), abs=0.01)
    scored = pd.concat([X.head(50), AWKWARD_ROWS.assign(ltv=[np.nan, -1, 0, 1e9, 1e-9])])
    expected = estimator.predict(scored)
    assert ((expected >= 0) & (expected <= y.max())).all()
    assert restored(estimator).predict(scored) == pytest.approx(expected, abs=1e-12)
    assert sql_predictions(estimator, scored) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_weight_counts_as_copies(method, rows):
    X, y, is_cured = rows
    y, weight = np.where(is_cured, 0, y), 1 + np.arange(SIZE) % 3
    copies = np.repeat(np.arange(SIZE), weight)
    expected = fitted(method, X.iloc[copies], y[copies]).predict(X)
    assert fitted(method, X, y, weight).predict(X) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_handful_of_defaults_fits_nothing(method, rows):
    with pytest.raises(CannotFit, match="only 19 training defaults"):
        fitted(method, rows[0][:19], rows[1][:19])


def test_beta_matches_statsmodels(rows):
    X, y, _ = rows
    expected = BetaModel(y, sm.add_constant(X / [1, 1e5])).fit(gtol=1e-9, disp=False)
    estimator = fitted("beta", X, y)
    found = coefficients(estimator)
    assert list(found.estimate * [1, 1, 1e5]) == pytest.approx(list(expected.params[:3]), rel=1e-5)
    assert list(found.std_error * [1, 1, 1e5]) == pytest.approx(list(expected.bse[:3]), rel=1e-5)
    assert statistics(estimator)["precision"] == pytest.approx(np.exp(expected.params.iloc[3]))


def test_beta_weighs_its_standard_errors_too(rows):
    X, y, _ = rows
    once, four_times = (coefficients(fitted("beta", X, y, np.full(SIZE, n))) for n in (1, 4))
    assert list(four_times.std_error) == pytest.approx(list(once.std_error / 2), rel=1e-5)


def test_ordinal_matches_statsmodels(rows):
    X, y = rows[0][["ltv"]], rows[1]
    classes = np.digitize(y, [0.2, 0.6])
    expected = OrderedModel(classes, X, distr="logit").fit(method="newton", disp=False)
    estimator = fitted("ordinal", X, y, edges=[0.2, 0.6])
    assert coefficients(estimator).estimate["ltv"] == pytest.approx(
        expected.params["ltv"], rel=1e-5
    )
    means = pd.Series(y).groupby(classes).mean().to_numpy()
    assert estimator.predict(X) == pytest.approx(np.asarray(expected.predict(X)) @ means, abs=1e-5)


def test_two_stage_is_a_logit_times_a_fractional_logit_plus_costs(rows):
    X, loss, is_cured = rows
    costs = np.where(is_cured, 0.01, 0.04)
    design = sm.add_constant(X)
    cure = sm.Logit(is_cured, design).fit(disp=False).predict(design)
    severity = sm.GLM(loss[~is_cured], design[~is_cured], sm.families.Binomial()).fit()
    held = design.clip(design[~is_cured].min(), design[~is_cured].max(), axis=1)
    expected = cure * 0.01 + (1 - cure) * (severity.predict(held) + 0.04)
    context = {"is_cured": is_cured, "cost_share": costs}
    estimator = fitted("two_stage", X, loss * ~is_cured + costs, context=context)
    assert estimator.predict(X) == pytest.approx(expected.to_numpy(), abs=1e-7)
    assert {"cure: ltv", "loss: ltv"} <= set(coefficients(estimator).index)


def test_any_learner_serves_as_a_stage(rows):
    X, loss, is_cured = rows
    y = loss * ~is_cured
    estimator = fitted("two_stage", X, y, cure="scorecard", loss={"method": "forest"})
    assert np.mean((restored(estimator).predict(X) - y) ** 2) < y.var()


@pytest.mark.parametrize("is_cured", [False, True])
def test_two_stage_copes_with_no_cures_and_with_nothing_else(rows, is_cured):
    X, y, _ = rows
    estimator = fitted("two_stage", X, y, context={"is_cured": np.full(SIZE, is_cured)})
    assert estimator.predict(X).mean() == pytest.approx(y.mean())
    assert "cure stage is an average" in estimator.tables()["notes"][0]["message"]


def test_a_bad_stage_is_refused_by_name():
    with pytest.raises(UserError, match=r'cure: "logti" is no method.*"logit"'):
        make_estimator("lgd", "two_stage", {"cure": "logti"})


def test_collateral_recovers_haircuts_that_full_recoveries_hide():
    random = np.random.default_rng(1)
    ltv, haircut = random.uniform(0.4, 1.6, 8000), random.normal(0.3, 0.15, 8000)
    is_sold = random.random(8000) < expit(2 * ltv - 2)
    proceeds = np.clip((1 - haircut) / ltv, 0.01, 1) * is_sold
    X = pd.DataFrame({"LTV": ltv})
    estimator = fitted("collateral", X, (1 - proceeds) * is_sold, context={"sale_share": proceeds})
    found = statistics(estimator)
    assert [found["haircut_mean"], found["haircut_deviation"]] == pytest.approx(
        [0.3, 0.15], abs=0.01
    )
    grid = np.array([0.5, 0.8, 1.4])
    gap = (grid - 0.7) / 0.15
    shortfall = 0.15 * (gap * stats.norm.cdf(gap) + stats.norm.pdf(gap)) / grid
    expected = expit(2 * grid - 2) * shortfall
    assert estimator.predict(pd.DataFrame({"LTV": grid})) == pytest.approx(expected, abs=0.015)


def test_collateral_needs_a_loan_to_value(rows):
    with pytest.raises(CannotFit, match="loan to value"):
        fitted("collateral", rows[0][["size"]], rows[1])


@pytest.mark.parametrize("method", METHODS[1:])
def test_grid_search_and_importances_work_as_for_a_pd(method, rows):
    X, loss, is_cured = (part[:400] for part in rows)
    options = {"grid_search": "auto", "importances": True}
    estimator = make_estimator("lgd", method, options).fit(X, loss * ~is_cured)
    importances = pd.DataFrame(estimator.tables()["importances"])
    assert importances.feature[importances.importance.idxmax()] == "ltv"


def test_a_cure_model_takes_one_term_at_most_for_every_five_cures():
    """Among 40 columns of noise, an unbounded search finds more than 15 cures can carry."""
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(45, 40))).add_prefix("noise_")
    losses = np.where(np.arange(45) < 15, 0, random.random(45))
    terms = coefficients(make_estimator("lgd", "two_stage", {}).fit(X.mask(X > 1), losses)).index
    assert 1 <= terms.str.startswith("cure: noise").sum() <= 3
