import duckdb
import numpy as np
import pandas as pd
import pytest

from creditmart.estimators.bins import Bins
from creditmart.sql import Dialect


@pytest.mark.parametrize("edges", [0, 1, 12, 13, 27, 100])
def test_sql_finds_the_bin_however_many_there_are(edges):
    bins = Bins(edges=list(range(edges)), special_values=[-9])
    values = pd.DataFrame({"x": [*np.arange(-1, edges + 1, 0.5), -9, None]})
    found = duckdb.from_df(values).select(bins.to_sql("x", Dialect())).fetchall()
    ordinary = [int(min(np.floor(x) + 1, edges)) for x in values["x"][:-2]]
    assert [position for (position,) in found] == [*ordinary, edges + 1, edges + 2]


@pytest.mark.parametrize("edges", [0, 3, 64, 65, 300])
def test_python_finds_the_bin_however_many_there_are(edges):
    values = np.arange(-1, edges + 1, 0.5)
    found = Bins(edges=list(range(edges))).index(pd.Series([*values, np.nan, np.inf]))
    assert found.tolist() == [*np.minimum(np.floor(values) + 1, edges), edges + 1, edges + 1]


@pytest.mark.parametrize(
    ("coarse", "fine", "positions"),
    [
        (Bins([2], None, [9]), Bins([1, 2, 3], None, [9]), [0, 0, 1, 1, 2, 3, 4]),
        (Bins([]), Bins([1]), [0, 0, 1, 2]),
        (Bins([2.5]), Bins([1, 2, 3]), None),
        (Bins([2]), Bins([2], None, [9]), None),
        (Bins(groups=[["b"], ["a", "c"]]), Bins(groups=[["a"], ["b"], ["c"]]), [1, 0, 1, 2, 3]),
        (Bins(groups=[["a"], ["b"]]), Bins(groups=[["a", "b"]]), None),
        (Bins(groups=[["a", "b"]]), Bins(groups=[["a"]]), None),
        (Bins(groups=[["a"]]), Bins(groups=[["a"], ["b"]]), None),
        (Bins(groups=[]), Bins([]), None),
    ],
)
def test_finer_bins_have_positions_only_in_bins_that_are_made_of_them(coarse, fine, positions):
    found = coarse.positions_of(fine)
    assert (None if found is None else found.tolist()) == positions
