"""Categories that arrive after a model was fitted."""

import pandas as pd
import pytest

from creditmart.estimators.binning import fine
from creditmart.registry import baseline
from support.applications import applications
from support.graph import Graph

UNSEEN = """select rows_failed, rows_checked, light from marts.data_quality
    where column_name = 'home' and check_name = 'unseen_category'"""


@pytest.mark.parametrize(
    ("method", "remembered"), [("scorecard", 1000), ("logit", 1000), ("scorecard", 3)]
)
def test_a_new_category_is_told_from_rare_ones(tmp_path, monkeypatch, method, remembered):
    monkeypatch.setattr(fine, "MAX_CATEGORIES", remembered)
    monkeypatch.setattr(baseline, "MONITORED_CATEGORIES", remembered)
    first = applications(1500).assign(split=["train"] * 1200 + ["test"] * 300)
    first.loc[:4, "home"] = ["boat", "boat", "tent", "van", "van"]
    model = {"target": "application", "method": method, "selection": "none"}
    settings = {"models": {"pd": model}}
    graph = Graph(tmp_path, settings, applications=first)
    assert graph.rows(UNSEEN) == [(0, 1500, "green")]

    later = applications(100, seed=1).assign(split="live", defaulted=None)
    later.loc[:29, "home"] = "castle"
    later.loc[30:31, "home"] = "boat"
    both = pd.concat([first, later]).astype({"defaulted": float})
    forgotten_boats = 2 if remembered == 3 else 0
    assert graph.again(settings, applications=both).rows(UNSEEN) == [
        (30 + forgotten_boats, 1600, "amber")
    ]
