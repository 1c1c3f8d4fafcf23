"""Features that give the outcome away, and features that only look alike."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from creditmart.estimators.base import Training
from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.selection.leaks import signs_of_a_leak

RANDOM = np.random.default_rng(0)
RISK, OTHER, NOISE = RANDOM.normal(size=(3, 5000))
BAD = (RANDOM.random(5000) < expit(-3 + 1.8 * RISK)).astype(float)
SOME = RANDOM.random(5000) < 0.15


def signs(name, values, target="application", y=BAD):
    X = pd.DataFrame({name: values})
    return signs_of_a_leak(name, Training(X, y, np.ones(len(y)), X[[]]), target, None)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (BAD * SOME * np.exp(NOISE), "above 0 are defaults"),
        (-(1 - BAD) * SOME * np.exp(NOISE), "below 0 are goods"),
        (np.where(BAD * SOME, np.nan, NOISE), "with no value are defaults"),
        (np.where(BAD * SOME, "Legal", "none"), 'with "legal" are defaults'),
    ],
)
def test_a_group_with_one_outcome_is_a_suspect(values, expected):
    [found] = signs("x", values)
    assert found.endswith(expected)


def test_a_strong_honest_feature_is_not():
    assert BAD[np.argsort(RISK)[:300]].sum() == 0
    assert not signs("x", RISK) and not signs("x", RISK.round()) and not signs("x", NOISE)


@pytest.mark.parametrize(
    ("name", "target", "is_suspect"),
    [
        ("lastFico", "application", True),
        ("total_pymnt", "application", True),
        ("ChgOffPrinGr", "application", True),
        ("mths_since_last_delinq", "application", False),
        ("inq_last_6mths", "application", False),
        ("payroll", "application", False),
        ("payment", "behaviour", False),
        ("recovery_res", "behaviour", True),
        ("recovered_so_far", "lgd_in_default", False),
    ],
)
def test_a_name_is_judged_by_what_the_target_may_know(name, target, is_suspect):
    assert bool(signs(name, NOISE, target)) == is_suspect


def test_a_copy_of_the_loss_is_a_suspect():
    assert signs("x", 1 - expit(RISK) + 0.01 * NOISE, "lgd", expit(RISK))


@pytest.mark.parametrize("method", ["scorecard", "logit"])
def test_shared_gaps_make_no_correlation_but_a_copy_still_does(method):
    gaps = RANDOM.random(5000) < 0.4
    y = RANDOM.random(5000) < np.where(gaps, 0.8, expit(-3 + 0.5 * RISK + 0.5 * OTHER))
    X = pd.DataFrame({"a": RISK, "b": OTHER, "copy_of_b": 2 * OTHER}).mask(pd.Series(gaps), axis=0)
    model = make_estimator("application", method, {"max_vif": 3}).fit(X, y)
    assert sorted(model.features_) in (["a", "b"], ["a", "copy_of_b"])
