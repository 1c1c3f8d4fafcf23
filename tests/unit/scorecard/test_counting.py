"""The quick ways to count give what plain counting does."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from creditmart.errors import UserError
from creditmart.estimators import parallel
from creditmart.estimators.base import Training
from creditmart.estimators.binning.noise import Noise
from creditmart.estimators.bins import Bins
from creditmart.estimators.scorecard.card import Scorecard
from creditmart.estimators.storage import to_data
from creditmart.estimators.weighted import weight_up_to
from creditmart.registry.sample import Sample
from creditmart.registry.training import SqlCounter


@pytest.mark.parametrize("weights", [[1.0], [0.1], [1.0, 17.3], [0.0, 0.25, 3.0, 1e6]])
@pytest.mark.parametrize("rows", [0, 1, 500])
def test_weight_up_to_each_value(weights, rows):
    random = np.random.default_rng(rows)
    values, weight = random.normal(size=rows).round(1), random.choice(weights, rows)
    distinct, up_to = weight_up_to(values, weight)
    assert distinct.tolist() == sorted(set(values))
    assert up_to == pytest.approx([weight[values <= value].sum() for value in distinct], rel=1e-12)


@pytest.mark.parametrize("sizes", [[1], [2, 3, 4, 5, 6], [20, 29, 30, 7], [3, 1200, 3, 3]])
def test_features_counted_together_keep_their_own_counts(sizes):
    random = np.random.default_rng(len(sizes))
    rows = pd.DataFrame(
        {f"x_{at}": random.integers(-1, size, 3000) for at, size in enumerate(sizes)}
    )
    rows = rows.where(rows >= 0).assign(weight=random.random(3000), outcome=random.random(3000))
    bins = {str(at): Bins(list(map(float, range(1, size)))) for at, size in enumerate(sizes)}
    with duckdb.connect() as connection:
        connection.register("sampled", rows)
        counts = SqlCounter(Sample(connection, "sampled"), "weight > 0.1")(bins)
    rows = rows[rows["weight"] > 0.1].eval("bad = weight * outcome").assign(one=1)
    for at, size in enumerate(sizes):
        sums = rows.groupby(rows[f"x_{at}"].fillna(size)).sum().reindex(range(size + 2)).fillna(0)
        found = counts[str(at)]
        assert found.observations.tolist() == sums["one"].tolist()
        assert found.weight == pytest.approx(sums["weight"].to_numpy())
        assert found.outcome == pytest.approx(sums["bad"].to_numpy())


def test_rows_are_one_record_only_if_every_feature_agrees():
    X = pd.DataFrame(
        {
            "a": [0.0, 0.0, 1.0, 0.0, np.nan, np.nan, 2.0, 3.0],
            "b": [1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            "c": ["x", "x", "x", None, "y", "y", "y", "y"],
        }
    )
    y = np.array([0, 0, 0, 0, 0, 0, 1, 1.0])
    # The goods are records of 2, 1, 1 and 2 rows.
    assert Noise.of(Training(X, y, np.ones(8), pd.DataFrame())) == Noise(1.5 / 6, 1 / 2)


def test_threads_change_neither_a_scorecard_nor_its_refusals(monkeypatch):
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(2000, 4)), columns=list("abcd"))
    y = (random.logistic(size=2000) < X @ [1, -0.5, 0.8, 0.3] - 2).astype(float)
    X["e"] = random.choice(["own", "rent", None], 2000)
    alone = Scorecard().fit(X, y)
    scores = alone.scores(X)

    monkeypatch.setattr(parallel, "_MIN_ROWS", 0)
    monkeypatch.setattr(parallel.pa, "cpu_count", lambda: 4)
    together = Scorecard().fit(X, y)
    assert to_data(together) == to_data(alone)
    assert together.scores(X).tolist() == scores.tolist()
    with pytest.raises(UserError, match=r"bins\.b: the feature is numeric"):
        Scorecard(given_bins={"b": ["low"], "d": ["high"]}).fit(X, y)
