import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.preparation import Preparation, PreparationOptions
from creditmart.estimators.weighted import quantiles
from support.estimators import outcomes, simulated_rows

HOLED = pd.DataFrame({"x": [1, 1, 2, 4, 12, np.nan]})


def learnt(X, weight=None, **options):
    return Preparation.learn(X, weight, PreparationOptions(**options))


def test_complete_numbers_pass_untouched():
    X = pd.DataFrame({"a": [1e-9, 3.0, 1e12], "b": [0.0, 1, 0]})
    assert_array_equal(learnt(X).transform(X), X)


@pytest.mark.parametrize("impute, fill", [("median", 2), ("mean", 4), ("mode", 1)])
def test_a_hole_is_filled_from_training_and_flagged(impute, fill):
    preparation = learnt(HOLED, impute=impute)
    assert preparation.terms == ["x", "x (missing)"]
    new = pd.DataFrame({"x": [np.nan, 100, np.inf]})
    assert preparation.transform(new).tolist() == [[fill, 1], [12, 0], [fill, 1]]


def test_regression_imputation_follows_the_other_features():
    other = np.arange(200.0) % 20
    X = pd.DataFrame({"x": np.where(np.arange(200) < 10, np.nan, 3 + 2 * other), "other": other})
    preparation = learnt(X, impute="regression").only(["x"])
    assert preparation.needs == ["x", "other"]
    assert_allclose(preparation.transform(X)[:, 0], 3 + 2 * other)


def test_a_barred_feature_does_not_help_to_impute():
    X, log_odds = simulated_rows(500)
    model = make_estimator("application", "logit", {"impute": "regression", "barred": ["AGE"]})
    assert "age" not in model.fit(X, outcomes("application", log_odds)).features_


def test_winsorising_and_scales():
    X = pd.DataFrame({"x": np.arange(1.0, 102)})
    new = pd.DataFrame({"x": [-50, 51, 76, 500]})
    assert_allclose(learnt(X, winsorise=0.05).transform(new)[:, 0], [6, 51, 76, 96])
    assert_allclose(learnt(X, scale="range").transform(new)[:, 0], [0, 0.5, 0.75, 1])
    standard = learnt(X, scale="standard").transform(new)[:, 0]
    assert_allclose(standard, (new["x"].clip(1, 101) - 51) / X["x"].std(ddof=0))
    ranks = np.array([0.5, 50.5, 75.5, 100.5]) / 101
    assert_allclose(learnt(X, scale="rank").transform(new)[:, 0], norm.ppf(ranks), atol=1e-12)


def test_winsorising_spares_a_rare_flag():
    X = pd.DataFrame({"flag": [1.0] + [0.0] * 199})
    assert learnt(X, winsorise=0.05).transform(X).sum() == 1


def test_categories_rare_unseen_and_missing():
    X = pd.DataFrame({"c": ["Own"] * 60 + ["rent", " RENT"] * 12 + [None] * 10 + list("uvwxyz")})
    preparation = learnt(X)
    assert preparation.terms == ["c=RENT", "c (other)", "c (missing)"]
    new = pd.DataFrame({"c": ["OWN", "Rent ", "u", "never seen", "", None]})
    assert (preparation.transform(new) @ [1, 2, 3]).tolist() == [0, 1, 2, 2, 3, 3]


def test_features_that_give_no_column_say_why():
    X = pd.DataFrame({"same": 1.0, "empty": np.nan, "key": [f"k{n}" for n in range(300)]})
    assert learnt(X).left_out == {
        "same": "It has one value in every training row.",
        "empty": "It is missing in every training row.",
        "key": "Every one of its categories is rare.",
    }


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 4)), min_size=1, max_size=12))
def test_weighted_quantiles_are_those_of_repeated_rows(pairs):
    values, weight = np.array(pairs).T
    shares = [0, 0.125, 0.25, 0.5, 0.75, 1]
    expected = np.quantile(values.repeat(weight), shares, method="averaged_inverted_cdf")
    assert_array_equal(quantiles(values * 1.0, weight * 1.0, shares), expected)
