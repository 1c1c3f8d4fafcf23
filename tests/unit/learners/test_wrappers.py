import json

import duckdb
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit, logit
from sklearn.metrics import roc_auc_score

from creditmart.errors import UserError
from creditmart.estimators.base import Training
from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.methods import METHODS
from creditmart.estimators.sampling import at_most, grouped_folds
from creditmart.sql import Dialect
from support.estimators import AWKWARD_ROWS, outcomes, restored, simulated_rows, sql_predictions

X, LOG_ODDS = simulated_rows(4000)
DEFAULTS = outcomes("application", LOG_ODDS)


def fitted(method, X=X, y=DEFAULTS, target="application", context=None, **options):
    return make_estimator(target, method, options).fit(X, y, context=context)


def table(estimator, name):
    return pd.DataFrame(estimator.tables()[name])


def labels(segmented):
    return [segment.label for segment in segmented.segments_]


def test_folds_keep_obligors_together_and_share_out_defaults():
    obligors = np.arange(300) // 3
    rows = Training(
        X[:300], (obligors < 10) * 1.0, np.ones(300), pd.DataFrame({"obligor_id": obligors})
    )
    folds = list(grouped_folds(rows, 5, seed=0))
    assert sorted(np.concatenate([held_out for _, held_out in folds])) == list(range(300))
    for seen, held_out in folds:
        assert not set(obligors[seen]) & set(obligors[held_out])
        assert rows.y[held_out].sum() == 6


def test_a_sample_keeps_rare_defaults_and_the_default_rate():
    rows = Training(X, (np.arange(4000) < 40) * 1.0, np.ones(4000), X[[]])
    sample = at_most(200, rows, "pd", seed=0)
    assert (len(sample.y), sample.y.sum()) == (200, 40)
    assert_allclose([sample.weight.sum(), sample.weight @ sample.y], [4000, 40])


def test_the_grid_is_not_fooled_by_repeated_obligors():
    random = np.random.default_rng(0)
    obligors = np.arange(200).repeat(8)
    features, y = (
        pd.DataFrame(random.normal(size=(200, 3))[obligors]),
        random.integers(1, 8, 200)[obligors],
    )
    options = {"grid_search": {"max_leaves": [2, 200]}, "pruning": 0, "min_leaf_size": 1}
    options |= {"min_leaf_share": 0, "max_depth": 30, "importances": False}
    context = pd.DataFrame({"obligor_id": obligors})
    assert fitted("tree", features, y, "rating", context, **options).fitted_.max_leaves == 2
    assert fitted("tree", features, y, "rating", **options).fitted_.max_leaves == 200


def test_a_large_grid_is_sampled_the_same_way_each_time():
    grid = {"max_depth": list(range(1, 21)), "max_leaves": list(range(2, 52))}
    y = outcomes("rating", LOG_ODDS)
    options = {"grid_search": grid, "max_grid_points": 3, "max_grid_rows": 500, "grid_folds": 2}
    first, second = (fitted("tree", X, y, "rating", importances=False, **options) for _ in "ab")
    trials = table(first, "grid_search")
    assert len(trials) == 3 and first.tables() == second.tables()
    best = trials.loc[trials["value"].idxmin()]
    assert best["is_best"] and json.loads(best["options"])["max_depth"] == first.fitted_.max_depth
    assert "3 of the grid's 1,000 points" in str(first.tables()["notes"])


def test_the_grid_reaches_a_scorecards_bins():
    model = fitted("scorecard", grid_search={"bins": [{"age": [21]}, {"age": [30, 45, 60]}]})
    assert restored(model).bins()["age"].edges == [30, 45, 60]


def test_too_few_defaults_for_folds_keep_the_options_with_a_warning():
    model = fitted("logit", X[:60], np.arange(60) < 3, grid_search="auto")
    assert not table(model, "grid_search")["is_best"].any()
    assert "grid was not searched" in model.tables()["notes"][-1]["message"]


@pytest.mark.parametrize(
    "options, message",
    [
        ({"grid_search": {"max_dept": [1]}}, 'Did you mean "max_depth"'),
        ({"grid_search": {"max_depth": [0]}}, "grid_search.max_depth: should be greater"),
        ({"grid_search": "auto", "grid_metric": "rmse"}, "one of auc, log_loss, brier"),
        ({"segment_by": "hom"}, 'Did you mean "home"'),
        ({"segment_by": "home", "segment_edges": [1]}, "numeric feature"),
        ({"grid_folds": 3}, "only with grid_search"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(UserError, match=message):
        fitted("tree", **options)


@pytest.mark.parametrize(
    "target, method",
    [
        (target, method)
        for target, task in [("behaviour", "pd"), ("ccf", "loss"), ("rating", "rating")]
        for method in METHODS[task]
    ],
)
def test_every_method_takes_selection_none_and_has_a_valid_grid(target, method):
    required = {"tree": {"age": {"points": {18: 0, 70: 100}}}} if method == "expert" else {}

    def made(**options):
        return make_estimator(target, method, {"importances": False, **required, **options})

    assert made(selection="none").get_params().get("selection", "none") == "none"
    grid = made().default_grid
    if not grid:
        with pytest.raises(UserError, match="nothing to try"):
            made(grid_search="auto")
    for option, values in grid.items():
        assert len(values) > 1
        assert [getattr(made(**{option: value}), option) for value in values] == values


def test_importance_is_the_fall_in_auc():
    model = fitted("logit", selection="none", importances=True, importance_rows=4000)
    found = table(model, "importances").set_index("feature")["importance"]
    shuffled = X.assign(age=np.random.default_rng(1).permutation(X["age"]))
    intact, broken = (roc_auc_score(DEFAULTS, model.predict(rows)) for rows in (X, shuffled))
    assert found["age"] == pytest.approx(intact - broken, abs=0.015)
    assert abs(found["noise"]) < 0.002


def test_small_and_new_segments_use_the_pooled_fit():
    model = fitted("logit", segment_by="HOME", selection="none")
    assert labels(model) == ["Own", "RENT", "it's free", "missing", "pooled"]
    renters = X["home"].isin(["rent", " RENT"])
    alone = fitted("logit", X[renters], DEFAULTS[renters], selection="none")
    assert_allclose(model.predict(X[renters]), alone.predict(X[renters]))
    others = X[:5].assign(home=["boat", "castle", "boat", "x", "y"])
    on_all = fitted("logit", X.drop(columns="home"), selection="none")
    assert_allclose(model.predict(others), on_all.predict(others))


def test_enough_small_segments_share_a_fit_of_their_own():
    model = fitted("logit", segment_by="home", min_segment_rows=900)
    assert labels(model) == ["Own", "RENT", "pooled"]
    sizes = table(model, "fit_statistics").query("statistic == 'segment_rows'")["value"]
    assert sizes.sum() == len(X)


def test_auto_finds_the_segments_in_which_a_slope_differs():
    is_young = X["age"] < 40
    log_odds = np.where(is_young, 0.5 + X["noise"] / 2, -2.5 - X["noise"] / 2)
    y = np.random.default_rng(2).random(len(X)) < expit(log_odds)
    model = fitted("logit", X, y, segment_by="auto", max_segments=2)
    assert labels(model) == ["age: [-inf, 40)", "age: [40, inf) or missing"]
    slopes = table(model, "coefficients").query("term == 'noise'")["estimate"]
    assert_allclose(slopes, [0.5, -0.5], atol=0.15)
    barred = fitted("logit", X, y, segment_by="auto", barred=["age"])
    assert "age" not in barred.features_


def test_auto_finds_nothing_in_noise():
    model = fitted("logit", X, np.random.default_rng(0).permutation(DEFAULTS), segment_by="auto")
    assert labels(model) == ["pooled"]


@pytest.mark.parametrize(
    "method, target, options",
    [
        ("scorecard", "application", {"segment_by": "home"}),
        ("scorecard", "application", {"segment_by": "home", "bins": {"home": ["own"]}}),
        ("probit", "application", {"segment_by": "auto"}),
        ("linear", "application", {"segment_by": "net income"}),
        ("fractional_logit", "lgd", {"segment_by": "age", "segment_edges": [50, 30]}),
        ("tree", "rating", {"segment_by": "auto", "grid_search": {"max_depth": [2, 3]}}),
        ("logit", "application", {"segment_by": "code"}),
    ],
)
def test_segments_agree_in_sql_and_in_storage(method, target, options):
    rows = pd.concat([X, AWKWARD_ROWS])
    rows["code"] = np.r_[np.arange(len(X)) % 3, np.nan, 7, 0, 1.5, 2]
    model = fitted(method, rows[: len(X)], outcomes(target, LOG_ODDS), target, **options)
    assert len(np.unique(table(model, "fit_statistics")["segment"])) > 1
    assert_allclose(sql_predictions(model, rows), model.predict(rows), rtol=0, atol=1e-10)
    assert (restored(model).predict(rows) == model.predict(rows)).all()


def test_segmented_scorecards_give_reasons_and_take_a_population_rate():
    model = fitted("scorecard", segment_by="home", population_bad_rate=0.02)
    assert model.to_sql(Dialect()).is_score
    owners = X[X["home"] == "Own"]
    alone = fitted("scorecard", owners.drop(columns="home"), DEFAULTS[owners.index])
    assert fitted("scorecard", segment_by="home").reasons(owners, 2) == alone.reasons(owners, 2)
    shift = logit(model.predict(owners)) - logit(alone.predict(owners))
    assert_allclose(shift, logit(0.02) - logit(DEFAULTS.mean()))
    rows = pd.concat([X, AWKWARD_ROWS])
    lost = model.points_lost(rows)
    for feature, expression in model.points_lost_sql(Dialect()).items():
        assert_allclose(
            duckdb.sql(f'select {expression} from "rows"').df().iloc[:, 0], lost.pop(feature)
        )
    assert not lost


def test_the_automatic_grid_leaves_a_chosen_option_alone():
    model = fitted("logit", X[:500], DEFAULTS[:500], grid_search="auto", selection="none")
    tried = [json.loads(options) for options in table(model, "grid_search")["options"]]
    assert tried == [{"scale": "none"}, {"scale": "rank"}]


def test_two_cuts_of_one_number_read_as_ranges():
    steps = pd.DataFrame({"x": np.arange(900) % 9})
    model = fitted("average", steps, steps["x"] // 3 / 2, "lgd", segment_by="auto")
    assert [label.removesuffix(" or missing") for label in labels(model)] == [
        "x: [-inf, 3)",
        "x: [3, 6)",
        "x: [6, inf)",
    ]
    assert model.predict(pd.DataFrame({"x": [-5, 2.9, 3, 6, 99]})).tolist() == [0, 0, 0.5, 1, 1]
