"""An adverse shock never improves a figure, whatever the book."""

import numpy as np
import pandas as pd
import pytest

from creditmart.ingest.specification import EXPOSURE_CLASS
from support.capital import without_models

SHOCKS = {
    "pd": {"pd_multiplier": 2},
    "lgd": {"lgd_add": 0.2},
    "notches": {"notches": 3},
    "collateral": {"collateral_cut": 0.4},
    "limits": {"limits_drawn": 0.7},
    "correlation": {"correlation_multiplier": 4},
    "together": {"pd_multiplier": 1.2, "lgd_add": 0.05, "notches": 1, "limits_drawn": 1},
}


def random_book(size, seed):
    random = np.random.default_rng(seed)

    def at_times(values):
        return pd.Series(values).where(random.random(size) < 0.6)

    return pd.DataFrame(
        {
            "case": [f"case {number}" for number in range(size)],
            "exposure_class": random.choice(EXPOSURE_CLASS.choices, size),
            "ead": random.uniform(0, 100, size),
            "undrawn": at_times(random.uniform(0, 100, size)),
            "ccf": random.uniform(0, 1.5, size),
            "pd": at_times(random.random(size) ** 3),
            "lgd": random.uniform(0, 1.2, size),
            "elbe": at_times(random.uniform(0, 1.1, size)),
            "defaulted": random.random(size) < 0.3,
            "ltv": at_times(random.uniform(0.1, 1.5, size)),
            "maturity": random.uniform(0, 7, size),
            "external_rating": at_times(random.choice(["AA", "BBB-", "B", "CCC"], size)),
        }
    )


@pytest.mark.parametrize(
    ("regime", "approach", "exact_up_to"),
    [("basel3", "advanced", 1000), ("basel2", "foundation", 1000), ("basel3", "advanced", 0)],
)
def test_no_exposure_gains_from_an_adverse_shock(tmp_path, regime, approach, exact_up_to):
    settings = {
        "segments": ["case"],
        "inputs": {"exposures": {"types": {"case": "category"}}},
        "capital": {"regimes": [regime], "approach": approach, "own_funds": {"cet1": 5000}},
        "stress": {"sensitivities": SHOCKS, "exact_up_to": exact_up_to},
    }
    graph = without_models(tmp_path, settings, exposures=random_book(200, exact_up_to))
    found = graph.table("work.stress_figures", "kind in ('sensitivity', 'scenario')")
    assert found.segment.nunique() > 200 and found.rwa_change.max() > 0
    assert found[["rwa_change", "expected_loss_change", "cumulative_loss"]].min().min() > -1e-9
    start = graph.value("select max(cet1_ratio) from work.stress_figures where kind = 'start'")
    assert found.cet1_ratio.max() <= start + 1e-12


def test_a_defaulted_loan_keeps_its_capital_when_its_loss_rises(tmp_path):
    book = "exposure_class,ead,lgd,defaulted,elbe\nother_retail,1000,0.95,1,0.8"
    graph = without_models(tmp_path, exposures=book)
    where = "sensitivity = 'lgd_plus_10_points' and dimension = 'all'"
    [row] = graph.table("marts.stress_sensitivities", where).itertuples()
    assert [row.rwa, row.expected_loss] == pytest.approx([12.5 * 150, 900])
