import duckdb
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy.stats import norm

from creditmart.errors import UserError
from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.regression.links import probability_sql
from creditmart.sql import Dialect
from support.estimators import AWKWARD_ROWS, outcomes, restored, simulated_rows, sql_predictions

X, LOG_ODDS = simulated_rows(1500)
DEFAULTS, LOSSES = outcomes("application", LOG_ODDS), outcomes("lgd", LOG_ODDS)
COMPLETE = pd.DataFrame(
    {
        "age": X["age"],
        "noise": X["noise"],
        "home": X["home"].map({"Own": "a", "it's free": "c"}).fillna("b"),
    }
)


def fitted(method, X, y, target="application", weight=None, **options):
    return make_estimator(target, method, {"selection": "none", **options}).fit(X, y, weight)


def table(estimator, name):
    return pd.DataFrame(estimator.tables()[name])


def coefficients(estimator):
    return table(estimator, "coefficients").set_index("term")


def in_our_terms(series):
    names = series.index.str.replace("[T.", "=").str.replace("]", "")
    return series.set_axis(names.str.replace("Intercept", "intercept"))


def statistic(estimator, name, feature=None):
    rows = estimator.tables()["fit_statistics"]
    [row] = [row for row in rows if (row["statistic"], row.get("feature")) == (name, feature)]
    return row


@pytest.mark.parametrize(
    "method, model", [("logit", smf.logit), ("probit", smf.probit), ("linear", smf.ols)]
)
def test_coefficients_and_tests_match_statsmodels(method, model):
    ours = fitted(method, COMPLETE, DEFAULTS, interactions=[["AGE", "home"]])
    data, quiet = COMPLETE.assign(y=DEFAULTS), {} if method == "linear" else {"disp": 0}
    theirs = model("y ~ age * home + noise", data).fit(**quiet)
    for column, expected in (("estimate", theirs.params), ("std_error", theirs.bse)):
        expected = in_our_terms(expected)
        assert_allclose(coefficients(ours)[column][expected.index], expected, rtol=1e-6)
    assert statistic(ours, "aic")["value"] == pytest.approx(theirs.aic)
    assert statistic(ours, "bic")["value"] == pytest.approx(theirs.bic)
    without = model("y ~ age + home + noise", data).fit(**quiet)
    ratio = statistic(ours, "likelihood_ratio", "age:home")
    assert ratio["value"] == pytest.approx(2 * (theirs.llf - without.llf))
    assert ratio["degrees_of_freedom"] == 2
    wald = theirs.wald_test("home[T.b] = 0, home[T.c] = 0", use_f=False, scalar=True)
    assert statistic(ours, "wald", "home")["p_value"] == pytest.approx(wald.pvalue, rel=1e-5)
    name, share = (
        ("r2", theirs.rsquared) if method == "linear" else ("mcfadden_r2", theirs.prsquared)
    )
    assert statistic(ours, name)["value"] == pytest.approx(share, rel=1e-5)


def test_odds_ratios_and_marginal_effects():
    ours = coefficients(fitted("logit", COMPLETE, DEFAULTS))
    theirs = smf.logit("y ~ age + home + noise", COMPLETE.assign(y=DEFAULTS)).fit(disp=0)
    assert ours["odds_ratio"]["age"] == pytest.approx(np.exp(theirs.params["age"]))
    slopes = theirs.get_margeff().summary_frame()["dy/dx"]
    assert ours["marginal_effect"]["age"] == pytest.approx(slopes["age"])
    step = theirs.predict(COMPLETE.assign(home="c")) - theirs.predict(COMPLETE.assign(home="a"))
    assert ours["marginal_effect"]["home=c"] == pytest.approx(step.mean())


def test_marginal_effects_follow_interactions():
    model = fitted("cloglog", COMPLETE, DEFAULTS, interactions=[["age", "age"], ["age", "home"]])
    effects = coefficients(model)["marginal_effect"]
    # The oldest step down instead, as a higher age would be held at the training range.
    step = np.where(COMPLETE["age"] < COMPLETE["age"].max(), 1, -1)
    stepped = COMPLETE.assign(age=COMPLETE["age"] + 1e-6 * step)
    older = step * (model.predict(stepped) - model.predict(COMPLETE))
    assert effects["age"] == pytest.approx(older.mean() / 1e-6, rel=1e-4)
    moved = model.predict(COMPLETE.assign(home="b")) - model.predict(COMPLETE.assign(home="a"))
    assert effects["home=b"] == pytest.approx(moved.mean())


def test_fractional_logit_matches_statsmodels():
    y = np.minimum(LOSSES, 1)
    ours = coefficients(fitted("fractional_logit", COMPLETE[["age", "noise"]], y, "lgd"))
    design = sm.add_constant(COMPLETE[["age", "noise"]])
    theirs = sm.GLM(y, design, sm.families.Binomial()).fit(cov_type="HC0")
    assert_allclose(ours[["estimate", "std_error"]].T, [theirs.params, theirs.bse], rtol=1e-6)


@pytest.mark.parametrize("factor", [1, 2, 5])
def test_losses_above_one_keep_their_mean(factor):
    model = fitted("fractional_logit", X, LOSSES * factor, "lgd")
    assert model.predict(X).mean() == pytest.approx(LOSSES.mean() * factor)
    assert_allclose(sql_predictions(model, X), model.predict(X), atol=1e-12)


@pytest.mark.parametrize("loss", [0, 0.3, 1, 1.2])
def test_one_loss_for_all_is_predicted_for_all(loss):
    model = fitted("fractional_logit", X, np.full(len(X), loss), "lgd")
    assert_allclose(model.predict(X), loss)
    assert "same prediction" in model.tables()["notes"][0]["message"]


@pytest.mark.parametrize(
    "method, target, options",
    [
        ("logit", "application", {"interactions": [["net_income", "home"], ["age", "age"]]}),
        ("probit", "application", {"impute": "regression", "winsorise": 0.02}),
        ("cloglog", "application", {"scale": "rank", "missing_indicators": False}),
        ("linear", "application", {"scale": "standard", "impute": "mode"}),
        ("linear", "application", {"min_category_share": 0.25}),
        ("linear", "lgd", {"scale": "range", "impute": "mean"}),
        ("fractional_logit", "lgd", {"above_one": "rescale"}),
    ],
)
def test_sql_and_the_stored_model_agree_with_python(method, target, options):
    model = fitted(method, X, outcomes(target, LOG_ODDS), target, **options)
    rows = pd.concat([X, AWKWARD_ROWS])
    expected = model.predict(rows)
    assert_allclose(sql_predictions(model, rows), expected, rtol=0, atol=1e-12)
    assert (restored(model).predict(rows) == expected).all()
    assert expected.min() >= 0 if target == "lgd" else 0 < expected.min() < expected.max() < 1


def test_the_normal_cdf_in_sql():
    cdf = probability_sql("probit", "x", Dialect())
    query = f"select x, {cdf} from (select i / 100 as x from range(-700, 701) t(i))"
    x, ours = np.array(duckdb.sql(query).fetchall()).T
    assert_allclose(ours, norm.cdf(x), rtol=0, atol=1e-14)


def test_a_weight_of_three_is_three_rows():
    weight = np.random.default_rng(3).integers(0, 4, len(X))
    options = {"winsorise": 0.05, "impute": "regression", "scale": "rank"}
    weighted = fitted("logit", X, DEFAULTS, weight=weight, **options)
    repeated = fitted("logit", X.loc[X.index.repeat(weight)], DEFAULTS.repeat(weight), **options)
    for name in ("coefficients", "fit_statistics"):
        pd.testing.assert_frame_equal(table(weighted, name), table(repeated, name), rtol=1e-6)


def test_an_unknown_interaction_gets_a_suggestion():
    with pytest.raises(UserError, match=r'"agee" is no feature\. Did you mean "age"'):
        fitted("logit", X, DEFAULTS, interactions=[["agee", "home"]])


@pytest.mark.parametrize("selection", ["stepwise", "lasso"])
@pytest.mark.parametrize("method, target", [("logit", "application"), ("fractional_logit", "lgd")])
def test_selection_drops_noise_but_keeps_what_interacts(method, target, selection):
    def fates(**options):
        y = outcomes(target, LOG_ODDS)
        model = fitted(method, X, y, target, selection=selection, criterion="bic", **options)
        return table(model, "features").set_index("feature")["is_selected"].to_dict()

    assert fates() == {"age": True, "Net Income": True, "noise": False, "home": True}
    assert fates(interactions=[["noise", "age"]])["noise"]


def test_too_few_defaults_for_the_terms_are_warned_of():
    model = fitted("logit", COMPLETE, np.arange(len(X)) % 200 == 0)
    assert "Only 8 training defaults support 4 terms" in str(model.tables()["notes"])


def test_a_model_of_over_a_thousand_terms_runs_in_sql():
    terms = Dialect().linear(1, range(1500), ["x"] * 1500)
    assert duckdb.sql(f"select {terms} from (select 2 as x)").fetchall() == [(1 + 1499 * 1500,)]


def test_a_matrix_too_large_is_refused_before_it_is_made():
    wide = pd.DataFrame({f"c{n}": (np.arange(500) % 50).astype(str) for n in range(41)})
    with pytest.raises(UserError, match="2,009 prepared columns is too large"):
        fitted("logit", wide, DEFAULTS[:500])
