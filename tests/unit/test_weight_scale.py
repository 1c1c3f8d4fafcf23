"""Where a cut falls exactly between two rows, the unit of the weights does not move it."""

import numpy as np
import pandas as pd
import pytest

from creditmart.estimators.catalog import make_estimator
from creditmart.estimators.loss.collateral import sale_price_points
from creditmart.estimators.wrappers.rejects import _first_share
from creditmart.grades.derivation import best_starts
from creditmart.registry.baseline import _edges_in_gaps
from creditmart.settings.ratings import Derivation

pytestmark = pytest.mark.parametrize("unit", [1.0, 0.1, 0.7, 1 / 3, 1.1, 1e-9])


def test_deciles(unit):
    edges = _edges_in_gaps(np.arange(1.0, 101), np.full(100, unit), 10)
    assert edges == [tenth + 0.5 for tenth in range(10, 100, 10)]


def test_sale_prices(unit):
    points = sale_price_points(np.arange(1.0, 81), np.zeros(80, bool), np.full(80, unit))
    assert points.tolist() == list(range(1, 80, 2))


def test_rejects_taken_as_bad(unit):
    for whole in range(30):
        chosen = _first_share(np.arange(30), np.full(30, unit), (whole + 0.5) / 30)
        assert chosen.tolist() == [1] * whole + [0] * (30 - whole)


def test_grades_start_where_the_default_rate_steps(unit):
    rates = np.repeat(np.arange(1, 11) / 100, 100)
    limits = Derivation(min_defaults=0)
    assert best_starts(np.full(1000, unit), unit * rates, limits) == list(range(0, 1000, 100))


def test_a_firm_without_a_score_gets_the_lower_median_grade(unit):
    ratios = ["working_capital", "retained_earnings", "ebit", "turnover"]
    names = [f"{ratio}_to_assets" for ratio in ratios] + ["equity_to_liabilities"]
    firms = pd.DataFrame({name: -np.arange(24.0) for name in names})
    weight = unit * np.repeat([1.0, 1, 5, 1, 3, 3], 4)
    model = make_estimator("rating", "altman", {}).fit(firms, np.repeat(range(1, 7), 4), weight)
    assert list(model.predict(firms[:1] * np.nan)) == [3]
