from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy.special import expit
from scipy.stats import chi2
from scipy.stats.contingency import association
from sklearn.metrics import roc_auc_score
from statsmodels.stats.outliers_influence import variance_inflation_factor

from creditmart.errors import CannotFit, UserError
from creditmart.estimators.base import Training
from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.scorecard.card import Scorecard
from creditmart.estimators.selection.candidates import Candidates
from creditmart.estimators.selection.screening import protected_characteristic, screened
from creditmart.estimators.selection.steps import Selecting
from creditmart.estimators.weighted import auc
from support.cards import CELLS, paper_card, table


@pytest.fixture(scope="module")
def sample():
    """`a`, `b` and `c` matter; `blend` is their noisy sum, and `twin` is nearly `a`."""
    random = np.random.default_rng(3)
    X = pd.DataFrame(random.normal(size=(3000, 6)), columns=["a", "b", "c", "n1", "n2", "n3"])
    X["blend"] = X.a + X.b + X.c + 0.7 * random.normal(size=len(X))
    X["twin"] = X.a + 0.3 * random.normal(size=len(X))
    return X, (random.random(len(X)) < expit(-1 + X.a + 0.8 * X.b + 0.6 * X.c)).to_numpy(float)


def candidates_of(X, y):
    return Candidates(X.to_numpy(), {name: [at] for at, name in enumerate(X)}, y, np.ones(len(y)))


def chosen(sample, **options):
    return Selecting(**options).select(candidates_of(*sample))


def logit(sample, names):
    X, y = sample
    return sm.Logit(y, np.column_stack([np.ones(len(y)), X[sorted(names)]])).fit(disp=0)


def test_the_weaker_of_two_correlated_features_goes_unless_it_is_forced(sample):
    correlation = sample[0].a.corr(sample[0].twin)
    assert chosen(sample).dropped == {
        "twin": f"Its correlation of {correlation:.2f} with a is over max_correlation (0.9)."
    }
    assert list(chosen(sample, forced=["TWIN"]).dropped) == ["a"]


def test_the_vif_is_that_of_statsmodels(sample):
    X = sm.add_constant(sample[0].drop(columns="twin"))
    expected = variance_inflation_factor(X.to_numpy(), X.columns.get_loc("blend"))
    dropped = chosen(sample, barred=["twin"], max_vif=5).dropped
    assert dropped == {
        "twin": "Barred in the settings.",
        "blend": f"Its VIF of {expected:.3g} is over max_vif (5).",
    }


def test_the_fisher_score_and_cramers_v(sample):
    X, y = sample
    goods, bads = X.c[y == 0], X.c[y == 1]
    fisher = abs(goods.mean() - bads.mean()) / np.sqrt(goods.var(ddof=0) + bads.var(ddof=0))
    assert f"score of {fisher:.4f} is" in chosen(sample, min_fisher=fisher + 1e-4).dropped["c"]
    assert "c" in chosen(sample, min_fisher=fisher - 1e-4).kept
    expected = association([cell[1:] for cell in CELLS])
    assert paper_card().characteristics_["x"].cramers_v == approx(expected)
    reasons = table(Scorecard(min_cramers_v=0.3).fit(X, y), "features").set_index("feature").reason
    assert "Cramér's V" in reasons["c"] and reasons["a"] == "Passed the filters."


@pytest.mark.parametrize("criterion", ["aic", "bic"])
@pytest.mark.parametrize("selection", ["backward", "stepwise"])
def test_no_single_move_improves_on_a_search_by_criterion(sample, selection, criterion):
    kept = set(chosen(sample, selection=selection, criterion=criterion, max_correlation=1).kept)
    reached = getattr(logit(sample, kept), criterion)
    assert {"a", "b", "c"} <= kept
    assert all(reached < getattr(logit(sample, kept ^ {name}), criterion) for name in sample[0])


def test_stepwise_takes_back_what_forward_selection_keeps(sample):
    forward = chosen(sample, selection="forward", criterion="p_value", max_p_value=0.01)
    stepwise = chosen(sample, selection="stepwise", criterion="p_value", max_p_value=0.01)
    assert set(forward.kept) == {"a", "b", "c", "blend"}
    assert set(stepwise.kept) == {"a", "b", "c"}
    ratio = 2 * (logit(sample, forward.kept).llf - logit(sample, stepwise.kept).llf)
    assert f"p-value of {chi2.sf(ratio, 1):.3g} is" in stepwise.dropped["blend"]


@pytest.mark.parametrize("selection", ["forward", "backward", "stepwise", "lasso", "auc"])
def test_every_search_keeps_what_is_forced_and_drops_noise(sample, selection):
    kept = set(chosen(sample, selection=selection, criterion="bic", forced=["n1"]).kept)
    assert {"a", "b", "n1"} <= kept and not {"n2", "n3"} & kept


@pytest.mark.parametrize("penalty", [0.004, 0.02, 0.12])
def test_the_lasso_keeps_what_statsmodels_keeps(sample, penalty):
    X, y = sample
    design = sm.add_constant((X - X.mean()) / X.std(ddof=0))
    alpha = np.array([0] + [penalty * len(y)] * X.shape[1])
    expected = sm.Logit(y, design).fit_regularized(alpha=alpha, disp=0, acc=1e-10).params[1:]
    choice = chosen(sample, selection="lasso", lasso_penalty=penalty, max_correlation=1)
    assert set(choice.kept) == set(expected.index[expected.abs() > 1e-6])


def test_auc_pruning_stops_at_the_loss_allowed(sample):
    def auc_with(names):
        return roc_auc_score(sample[1], logit(sample, names).predict())

    kept = set(chosen(sample, selection="auc", max_auc_loss=0.003, max_correlation=1).kept)
    floor = auc_with(sample[0].columns) - 0.003
    assert auc_with(kept) >= floor > max(auc_with(kept - {name}) for name in kept)


def test_the_auc_weighs_each_pair_and_counts_a_tie_as_half():
    risk, weight = np.array([1.0, 2, 2, 3]), np.array([1.0, 3, 2, 1])
    # Goods weigh 4 and bads 3. Only the tied pair, of weight 3 * 2, is not ranked right.
    assert auc(np.array([0.0, 0, 1, 1]), risk, weight) == approx(1 - 3 / 12)
    # A quarter of the weight is bad at risk 1, and three quarters at risk 2.
    assert auc(np.array([0.25, 0.75]), risk[:2], np.ones(2)) == approx(0.75)


def test_columns_of_one_feature_enter_together_for_any_link(sample):
    X, _ = sample
    groups = {"a and n1": [0, 3], "b": [1], "noise": [4, 5], "nothing": []}
    y = (X.a + X.b + X.c).to_numpy()
    candidates = replace(candidates_of(X, y), groups=groups, link="identity")
    for selection in ("stepwise", "backward", "lasso"):
        choice = Selecting(selection=selection, criterion="bic").select(candidates)
        assert set(choice.kept) == {"a and n1", "b"}
    with pytest.raises(UserError, match="serves only PD models"):
        Selecting(selection="auc").select(candidates)


def test_max_features_keeps_those_that_add_most(sample):
    assert set(chosen(sample, max_features=2, barred=["blend"]).kept) == {"a", "b"}


def test_a_wrong_sign_is_dropped_or_warned_about():
    random = np.random.default_rng(0)
    cause, other = random.normal(size=(2, 6000))
    X = pd.DataFrame({"cause": cause, "echo": 0.8 * cause + 0.6 * other})
    y = random.random(6000) < expit(1.5 * cause - 0.5 * other)
    assert "wrong sign" in table(Scorecard().fit(X, y), "features").reason[1]
    for options in ({"check_signs": False}, {"forced": ["echo"]}, {"selection": "none"}):
        [message] = table(Scorecard(**options).fit(X, y), "notes").message
        assert "echo has the wrong sign" in message


def test_a_regression_drops_a_feature_against_the_sign_expected(sample):
    options = {"signs": {"a": "positive", "B": "negative"}, "barred": ["blend"]}
    model = make_estimator("application", "logit", options).fit(*sample)
    assert set(model.features_) == {"a", "c"}


def test_impossible_lists_are_refused(sample):
    with pytest.raises(UserError, match='"a" is both forced and barred'):
        chosen(sample, forced=["a"], barred=["A"])
    with pytest.raises(UserError, match=r'forced: "blnd" is no feature\. Did you mean "blend"'):
        chosen(sample, forced=["blnd"])
    with pytest.raises(CannotFit, match="no feature"):
        chosen(sample, barred=list(sample[0]))


@pytest.mark.parametrize(
    "name",
    [
        "SEX",
        "applicantGender",
        "MARRIAGE",
        "marital_status",
        "Race2",
        "is_foreign_worker",
        "famges",
    ],
)
def test_a_protected_name_is_recognised(name):
    assert protected_characteristic(name)


@pytest.mark.parametrize("name", ["essex", "trace_id", "grace_days", "age", "account_status"])
def test_an_innocent_name_passes(name):
    assert protected_characteristic(name) is None


@pytest.mark.parametrize("method", ["scorecard", "logit", "naive_bayes"])
def test_every_method_warns_of_leaks_and_protected_names(sample, method):
    X, y = sample
    X = X[["a", "b"]].rename(columns={"b": "sex"}).assign(sent=y * (X.n1 > -0.5))
    model = make_estimator("application", method, {}).fit(X, y)
    training = Training(X, y, np.ones(len(y)), pd.DataFrame(index=X.index))
    tables = screened(model, training, ["spare"], target="application")
    rows = {row["feature"]: row for row in tables["features"]}
    assert "likely leak" in rows["sent"]["warning"] and "legal risk" in rows["sex"]["warning"]
    assert rows["a"]["warning"] is None and 0.5 < rows["a"]["iv"] < 1
    assert not rows["spare"]["is_selected"]
    [note] = [note for note in tables["notes"] if "likely leaks: sent" in note["message"]]
    assert note["level"] == "warning" and 'ignore: ["sent"]' in note["message"]


def test_a_small_wide_sample_keeps_only_its_strongest_features():
    random = np.random.default_rng(4)
    X = pd.DataFrame(random.normal(size=(200, 100))).add_prefix("f")
    y = (2 * X.f0 + random.logistic(size=len(X)) > 1.5).to_numpy(float)
    card = Scorecard(check_signs=False).fit(X, y)
    assert (len(card.features_), card.features_[0]) == (20, "f0")
    assert len(Scorecard(check_signs=False, min_iv=0.02).fit(X, y).features_) > 20


def test_a_fit_that_is_known_to_be_separated_equals_one_that_finds_out(sample):
    X, y = sample
    X = X.assign(leak=y * (X.n1 > 1))
    told = candidates_of(X, y)
    assert told.fit(["leak"]).is_separated
    assert not told.fit(["a"]).is_separated
    expected = candidates_of(X, y).fit(["a", "leak"])
    assert told.fit(["a", "leak"]).estimates == approx(expected.estimates, rel=1e-4)
