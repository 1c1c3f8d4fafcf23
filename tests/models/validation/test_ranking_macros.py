import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import special, stats
from sklearn import metrics
from statsmodels.stats.contingency_tables import mcnemar

from support.graph import Graph
from support.validation import delong_error, pair_scores


@pytest.fixture(scope="module")
def book():
    """Two groups, one of them null, with tied predictions and unequal weights."""
    rng = np.random.default_rng(1)
    risk = rng.normal(-1.5, 1, 1200)
    return pd.DataFrame(
        {
            "book": rng.choice(["cards", None], 1200),
            "prediction": special.expit(risk.round(1)),
            "other": special.expit((risk + rng.normal(0, 0.7, 1200)).round(1)),
            "outcome": (rng.random(1200) < special.expit(risk)).astype(float),
            "size": rng.uniform(0.2, 5, 1200),
        }
    )


@pytest.fixture(scope="module")
def losses():
    rng = np.random.default_rng(2)
    prediction = rng.beta(2, 3, 500).round(2)
    outcome = np.clip(prediction + rng.normal(0.03, 0.3, 500), 0, 1.2).round(2)
    return pd.DataFrame({"prediction": prediction, "outcome": outcome})


def test_auc_and_ks_of_the_sixteen_scores(macro):
    scores = np.array([8, 10, 21, 22, 25, 30, 35, 42, 45, 46, 51, 52, 59, 64, 70, 78])
    frame = {"score": scores, "bad": np.isin(scores, [8, 21, 25, 30, 59])}
    found = macro("auc", frame, prediction="-score", outcome="bad").iloc[0]
    assert (found.auc, found.ks) == approx((0.763636, 0.618182), abs=1e-6)


def test_auc_with_ties_by_group(macro, book):
    found = macro("auc", book, by=["book"])
    for row, (_, part) in zip(found.itertuples(), book.groupby("book", dropna=False), strict=True):
        auc = metrics.roc_auc_score(part.outcome, part.prediction)
        error = delong_error(pair_scores(part.prediction, part.outcome))
        classes = [values for _, values in part.groupby("outcome").prediction]
        assert (row.observations, row.auc, row.gini) == approx((len(part), auc, 2 * auc - 1))
        assert (row.auc_low, row.auc_high) == approx(stats.norm.interval(0.95, auc, error))
        assert row.ks == approx(stats.ks_2samp(*classes).statistic)


def test_weights_are_exact_and_their_unit_is_irrelevant(macro, book):
    found, rescaled = (macro("auc", book, weight=w).iloc[0] for w in ("size", "size / 1000"))
    weighted = {"sample_weight": book["size"]}
    false_alarms, hits, _ = metrics.roc_curve(book.outcome, book.prediction, **weighted)
    assert found.auc == approx(metrics.roc_auc_score(book.outcome, book.prediction, **weighted))
    assert found.ks == approx(np.abs(hits - false_alarms).max())
    assert rescaled.auc_std_error == approx(found.auc_std_error)
    brier = metrics.brier_score_loss(book.outcome, book.prediction, **weighted)
    assert macro("brier_score", book, weight="size").brier[0] == approx(brier)


@pytest.mark.parametrize("digits", [1, 9])
@pytest.mark.parametrize("loop_rows", [0, 10**6], ids=["sorted join", "loop join"])
def test_merging_between_defaults_changes_no_figure(tmp_path, digits, loop_rows):
    rng = np.random.default_rng(digits)
    risk = rng.normal(-2.5, 1, 1500)
    frame = pd.DataFrame(
        {
            "book": rng.integers(0, 2, 1500),
            "prediction": np.where(rng.random(1500) < 0.05, np.nan, risk.round(digits)),
            "outcome": (rng.random(1500) < special.expit(risk)).astype(float),
            "weight": rng.choice([0, 1, 2.5], 1500),
            "records": rng.choice([1.0, 3.0], 1500),
        }
    )
    graph = Graph(tmp_path)
    graph.connection.register("frame", frame)
    graph.connection.execute(f"set asof_loop_join_threshold = {loop_rows}")
    merged = graph.macros.merged_between_defaults("frame", "book")
    weighted = {"weight": "weight", "records": "records"}
    whole, found = (
        graph.query(f"from {graph.macros.auc(rows, ['book'], **weighted)} order by book")
        for rows in ("frame", merged)
    )
    assert graph.value(f"select count(*) from {merged}") < 800
    pd.testing.assert_frame_equal(found, whole, rtol=1e-12)
    for auc, (_, part) in zip(found.auc, frame.dropna().groupby("book"), strict=True):
        weight = part.weight * part.records
        assert auc == approx(
            metrics.roc_auc_score(part.outcome, part.prediction, sample_weight=weight)
        )


def test_lift_shares_out_a_tie_at_the_riskiest_tenth(macro):
    # The tenth is 5 records at 80% and 5 of 20 at 40%: 6 defaults of 15.
    frame = {
        "prediction": [3, 3, 2, 2, 1, 1],
        "outcome": [1, 0] * 3,
        "n": [4, 1, 8, 12, 3, 72],
    }
    assert macro("auc", frame, records="n").lift[0] == approx(0.6 / 0.15)


def test_divergence_is_that_of_the_score(macro, book):
    scores = (487 - 28.85 * special.logit(book.prediction)).groupby(book.outcome)
    expected = np.ptp(scores.mean()) ** 2 / scores.var().mean()
    assert macro("brier_score", book).divergence[0] == approx(expected)


def test_awkward_samples_give_a_figure_or_a_reason(macro):
    cases = {
        "all bad": ([0.1, 0.2], [1, 1], None),
        "all good": ([0.1, 0.2], [0, 0], None),
        "backwards": ([0.9, 0.8, 0.1, 0.2], [0, 0, 1, 1], 0),
        "constant": ([0.1] * 5, [0, 0, 0, 1, 1], 0.5),
        "one default": ([0.1, 0.2, 0.3], [0, 1, 0], 0.5),
        "perfect": ([0, 0.2, 0.8, 1], [0, 0, 1, 1], 1),
    }
    frame = pd.concat(
        pd.DataFrame({"kind": kind, "prediction": prediction, "outcome": outcome})
        for kind, (prediction, outcome, _) in cases.items()
    )
    found = macro("auc", frame, ["kind"]).set_index("kind")
    expected = np.array([auc for *_, auc in cases.values()], dtype=float)
    np.testing.assert_allclose(found.auc, expected)
    assert list(found.note.notna()) == list(found.auc_low.isna())
    assert list(found.index[found.auc_low.isna()]) == ["all bad", "all good", "one default"]
    separation = macro("brier_score", frame, ["kind"])
    assert list(separation.note.notna()) == list(separation.divergence.isna())


def test_thinned_curves_keep_exact_points_and_the_ks_distance(macro):
    rng = np.random.default_rng(3)
    prediction = special.expit(rng.normal(-5, 2, 20_000))
    outcome = rng.random(20_000) < prediction
    found = macro("curves", {"prediction": prediction, "outcome": outcome}).sort_values("point")
    good, bad, cuts = metrics.roc_curve(outcome, prediction, drop_intermediate=False)
    exact = pd.DataFrame({"good": good, "bad": bad}, cuts).loc[found.prediction.fillna(np.inf)]
    assert 100 < len(found) <= 202
    np.testing.assert_allclose(found[["good_share", "bad_share"]], exact, atol=1e-12)
    assert found.population_share.iloc[-1] == approx(1)
    assert (found.bad_share - found.good_share).max() == approx((bad - good).max())
    area = np.trapezoid(found.bad_share, found.good_share)
    assert area == approx(metrics.auc(good, bad), abs=0.002)


def test_rank_correlations_with_ties(macro, losses):
    found = macro("rank_correlations", losses).iloc[0]
    x, y = losses.prediction.to_numpy(), losses.outcome.to_numpy()
    agreement = np.sign(x[:, None] - x) * np.sign(y[:, None] - y)
    assert found.spearman == approx(stats.spearmanr(x, y).statistic)
    assert found.kendall == approx(stats.kendalltau(x, y).statistic)
    assert found.gamma == approx(agreement.sum() / np.abs(agreement).sum())
    assert found.auc_above_average == approx(metrics.roc_auc_score(y > y.mean(), x))


def test_errors_and_the_regression_of_actual_on_predicted(macro, losses):
    found = macro("prediction_errors", losses).iloc[0]
    x, y = losses.prediction, losses.outcome
    fit = sm.OLS(y, sm.add_constant(x)).fit()
    assert found.rmse == approx(metrics.root_mean_squared_error(y, x))
    assert found.mae == approx(metrics.mean_absolute_error(y, x))
    assert found.r2 == approx(metrics.r2_score(y, x))
    assert found.pearson == approx(stats.pearsonr(x, y).statistic)
    assert [found.intercept, found.slope] == approx(list(fit.params))
    assert [found.intercept_std_error, found.slope_std_error] == approx(list(fit.bse))
    assert found.intercept_p_value == approx(fit.pvalues["const"])
    assert found.slope_p_value == approx(float(fit.t_test("prediction = 1").pvalue))


def test_a_constant_has_no_correlation_or_slope(macro, losses):
    constant = losses.assign(prediction=0.1 + 0.2)
    assert macro("prediction_errors", constant)[["pearson", "slope"]].isna().all(axis=None)
    ranks = macro("rank_correlations", constant)
    assert ranks[["spearman", "kendall", "gamma"]].isna().all(axis=None)
    assert ranks.auc_above_average[0] == 0.5


def test_generalised_auc_of_the_ecb_example(macro):
    cells = pd.DataFrame(itertools.product([1, 2, 3], repeat=2), columns=["prediction", "outcome"])
    found = macro("generalised_auc", cells.assign(n=[20, 5, 1, 6, 15, 7, 1, 4, 12]), records="n")
    assert (found.gauc[0], found.gauc_std_error[0]) == approx((0.809842, 0.037169), abs=1e-6)


def test_multiclass_auc_is_the_mean_over_pairs_of_grades(macro, losses):
    grades = (losses * 4).round()
    pairs = [
        grades[grades.outcome.isin(pair)]
        for pair in itertools.combinations(grades.outcome.unique(), 2)
    ]
    expected = np.mean(
        [metrics.roc_auc_score(p.outcome == p.outcome.max(), p.prediction) for p in pairs]
    )
    assert macro("multiclass_auc", grades).multiclass_auc[0] == approx(expected)


def test_delong_mcnemar_and_swap_sets(macro, book):
    pair = book.rename(columns={"prediction": "champion", "other": "challenger"})
    found = macro("compare_pds", pair).iloc[0]
    gains = pair_scores(book.other, book.outcome) - pair_scores(book.prediction, book.outcome)
    z = gains.mean() / delong_error(gains)
    assert found.challenger_auc == approx(metrics.roc_auc_score(book.outcome, book.other))
    assert (found.delong_statistic, found.delong_p_value) == approx((z, 2 * stats.norm.sf(abs(z))))

    accepts = (pair[["champion", "challenger"]].rank() - 0.5) / len(pair) < 0.8
    is_right = accepts.eq(book.outcome == 0, axis=0)
    table = pd.crosstab(is_right.champion, is_right.challenger)
    assert found.mcnemar_p_value == approx(mcnemar(table, exact=True).pvalue)
    swapped_in = book.outcome[accepts.challenger & ~accepts.champion]
    sets = pd.DataFrame(list(found.swap_sets)).set_index("swap_set")
    assert sets.observations["swap_in"] == len(swapped_in)
    assert sets.default_rate["swap_in"] == approx(swapped_in.mean())


def test_a_model_does_not_differ_from_itself(macro, book):
    same = book.assign(champion=book.prediction, challenger=book.prediction / 2)
    found = macro("compare_pds", same, weight="size").iloc[0]
    assert (found.delong_p_value, found.mcnemar_p_value) == approx((1, 1))


def test_squared_errors_are_compared_by_a_paired_t_test(macro, losses):
    pair = losses.assign(champion=0.4, challenger=losses.prediction)
    expected = stats.ttest_rel((0.4 - pair.outcome) ** 2, (pair.prediction - pair.outcome) ** 2)
    found = macro("compare_errors", pair).iloc[0]
    assert (found.t_statistic, found.t_p_value) == approx((expected.statistic, expected.pvalue))
