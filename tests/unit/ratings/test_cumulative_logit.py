import json

import numpy as np
import pytest
from statsmodels.miscmodels.ordinal_model import OrderedModel

from creditmart.errors import CannotFit
from creditmart.estimators.ordinal import fit_cumulative_logit
from creditmart.estimators.storage import from_data, to_data


@pytest.fixture(scope="module")
def sample():
    random = np.random.default_rng(1)
    design = random.normal([0, 5, -1], [1, 3, 0.2], (600, 3))
    latent = design @ [1.0, -0.3, 2.0] + random.logistic(size=600)
    return design, 2.0 * np.digitize(latent, [-6, -4, -3, -1])


def test_matches_statsmodels(sample):
    design, outcome = sample
    peer = OrderedModel(outcome, design, distr="logit").fit(method="newton", disp=False)
    fit = fit_cumulative_logit(design, outcome)
    assert fit.slopes == pytest.approx(peer.params[:3], abs=1e-6)
    cuts = peer.model.transform_threshold_params(peer.params)[1:-1]
    assert fit.thresholds == pytest.approx(cuts, abs=1e-6)
    assert fit.std_errors[:4] == pytest.approx(peer.bse[:4], rel=1e-3)
    assert fit.probabilities(design) == pytest.approx(peer.predict(design), abs=1e-6)


def test_a_weight_counts_as_repeated_rows(sample):
    design, outcome = sample
    weight = np.arange(600) % 4
    weighted = fit_cumulative_logit(design, outcome, weight)
    repeated = fit_cumulative_logit(design.repeat(weight, axis=0), outcome.repeat(weight))
    assert weighted.slopes == pytest.approx(repeated.slopes)
    assert weighted.std_errors == pytest.approx(repeated.std_errors)


def test_constant_and_repeated_columns_change_no_prediction(sample):
    design, outcome = sample
    wider = np.column_stack([design, design[:, 0], np.ones(600)])
    fit = from_data(json.loads(json.dumps(to_data(fit_cumulative_logit(wider, outcome)))))
    expected = fit_cumulative_logit(design, outcome).probabilities(design)
    assert list(np.isnan(fit.std_errors[:5])) == [False, False, False, True, True]
    assert fit.probabilities(wider) == pytest.approx(expected)


def test_separated_levels_are_fitted_and_flagged():
    design = np.arange(30.0)[:, None]
    fit = fit_cumulative_logit(design, design[:, 0] // 10)
    assert fit.is_penalised
    assert (fit.probabilities(design).argmax(axis=1) == design[:, 0] // 10).all()
    assert fit.coefficient_rows(["x"], ["a", "b"])[0]["p_value"] is None


def test_without_columns_it_gives_the_shares():
    fit = fit_cumulative_logit(np.empty((4, 0)), [1, 1, 1, 5])
    assert fit.probabilities(np.empty((1, 0)))[0] == pytest.approx([0.75, 0.25])


def test_one_level_cannot_be_fitted():
    with pytest.raises(CannotFit, match="two different"):
        fit_cumulative_logit([[1.0], [2.0]], [3, 3])


def test_a_term_that_is_left_out_says_why():
    design = [[0, 5], [1, 5], [0, 5], [1, 5], [1, 5]]
    rows = fit_cumulative_logit(design, [1, 1, 2, 2, 2]).coefficient_rows(["x", "constant"], ["a"])
    assert [(row["estimate"] is None, bool(row["note"])) for row in rows] == [
        (False, False),
        (True, True),
        (False, False),
    ]
