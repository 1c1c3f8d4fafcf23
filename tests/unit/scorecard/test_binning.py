from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.tree import DecisionTreeClassifier

from creditmart.errors import UserError
from creditmart.estimators.binning.evidence import chi_squared
from creditmart.estimators.binning.fine import MAX_CATEGORIES, roundest
from creditmart.estimators.scorecard.card import Scorecard
from support.cards import counted_rows, fit, table


def binned(cells, **options):
    """The bins that hold rows."""
    rows = table(fit(counted_rows(cells), selection="none", **options))
    return rows[rows.goods + rows.bads > 0]


def with_bad_rates(*percents):
    return [(float(x), 100 - bads, bads) for x, bads in enumerate(percents)]


def test_the_worked_example_of_woe_and_iv():
    goods, bads = [42, 152, 246, 405, 475, 339, 147], [8, 48, 54, 45, 25, 11, 3]
    rows = binned(zip(range(7), goods, bads, strict=True), bins={"x": [1, 2, 3, 4, 5, 6]})
    expected = [-0.5728, -1.0783, -0.7147, -0.0338, 0.7134, 1.1971, 1.6608]
    assert rows.woe.tolist() == approx(expected, abs=5e-5)
    assert rows.iv.sum() == approx(0.650218, abs=1e-6)


def test_the_worked_example_of_chi_squared_grouping():
    first = chi_squared(np.array([6000, 1950, 1050]), np.array([300, 540, 160]))
    second = chi_squared(np.array([6000, 950, 2050]), np.array([300, 100, 600]))
    assert (first, second) == approx((583.90, 662.87), abs=0.005)


def keeps_to(shape, rates):
    steps = "".join("+" if step > 0 else "-" for step in np.diff(rates))
    return {
        "rising": "-" not in steps,
        "falling": "+" not in steps,
        "peak": "-+" not in steps,
        "valley": "+-" not in steps,
        "free": True,
    }[shape]


@pytest.mark.parametrize("shape", ["rising", "falling", "peak", "valley", "free"])
@pytest.mark.parametrize("seed", range(4))
def test_optimal_bins_match_a_search_of_every_partition(shape, seed):
    goods, bads = np.random.default_rng(seed).integers(5, 200, (2, 9))
    best = 0.0
    for cuts in (cuts for count in range(4) for cuts in combinations(range(1, 9), count)):
        good, bad = (np.add.reduceat(side, [0, *cuts]) for side in (goods, bads))
        if keeps_to(shape, bad / good) and (good + bad).min() >= 0.12 * (goods + bads).sum():
            good, bad = good / good.sum(), bad / bad.sum()
            best = max(best, np.sum((good - bad) * np.log(good / bad)))
    limits = {"shape": shape, "max_bins": 4, "min_bin_share": 0.12, "min_iv_gain": 0}
    assert binned(zip(range(9), goods, bads, strict=True), **limits).iv.sum() == approx(best)


def test_the_automatic_shape_takes_a_real_turn_and_ignores_a_wobble():
    assert len(binned(with_bad_rates(40, 20, 5, 20, 40))) == 5
    wobbly = binned(with_bad_rates(5, 10, 20, 40, 36))
    assert wobbly.bin.tolist() == ["[-inf, 1)", "[1, 2)", "[2, 3)", "[3, inf)"]
    assert len(binned(with_bad_rates(40, 20, 5, 20, 40), shape={"X": "monotone"})) == 2


def test_a_small_bin_with_many_bads_stands_unless_the_analyst_sets_a_size():
    cells = [(0.0, 9950, 100), (30.0, 30, 30), (60.0, 5, 25)]
    assert binned(cells).bads.tolist() == [100, 30, 25]
    assert binned(cells, min_bin_share=0.05).bads.tolist() == [155]


def test_fewer_defaults_earn_fewer_cuts_in_noise():
    random = np.random.default_rng(0)
    X, y = pd.DataFrame(random.normal(size=(1000, 20))), random.random(1000) < 0.05

    def cuts(**options):
        card = Scorecard(selection="none", **options).fit(X, y)
        return sum(len(bins.edges) for bins in card.bins().values())

    assert cuts() < 0.75 * cuts(min_iv_gain=0.002)


def test_chi_merge_joins_the_most_alike_neighbours():
    rows = binned(with_bad_rates(5, 6, 20, 22, 50, 51), binning="chi_merge", max_bins=3)
    assert rows.bads.tolist() == [11, 42, 101]


def test_tree_bins_are_those_of_a_decision_tree():
    cells = with_bad_rates(5, 31, 8, 12, 40, 44, 70, 20, 23)
    rows = counted_rows(cells)
    tree = DecisionTreeClassifier(max_leaf_nodes=4).fit(rows[["x"]], rows.defaulted, rows.weight)
    expected = sorted(np.ceil(tree.tree_.threshold[tree.tree_.feature == 0]))
    assert binned(cells, binning="tree", max_bins=4, shape="free").low[1:].tolist() == expected
    assert keeps_to("rising", -binned(cells, binning="tree", shape="rising").woe)


def test_equal_width_and_equal_frequency():
    cells = [(float(x * x), 3, 1) for x in range(21)][:-1]
    assert binned(cells, binning="equal_width", max_bins=4).low[1:].tolist() == [
        90.25,
        180.5,
        270.75,
    ]
    assert binned(cells, binning={"x": "equal_frequency"}, max_bins=4).bads.tolist() == [5] * 4


@pytest.mark.parametrize(
    ("low", "high", "edge"),
    [
        (5, 12, 10),
        (-3, 4, 0),
        (0, 1, 1),
        (0.0243, 0.0251, 0.025),
        (-17, -12, -12),
        (-1, -0.25, -0.3),
        (0.1, np.nextafter(0.1, 1), np.nextafter(0.1, 1)),
        (1e300, 1.7e308, 1e308),
        (0, 5e-324, 5e-324),
    ],
)
def test_an_edge_is_the_roundest_number_in_its_gap(low, high, edge):
    assert roundest(low, high) == edge


CATEGORIES = [("own", 450, 20), ("Rent", 300, 100), ("rent ", 30, 10), ("free", 90, 30)]


def test_categories_of_like_risk_are_grouped_and_rare_ones_move_together():
    rows = binned([*CATEGORIES, ("boat", 3, 0), ("tent", 0, 2)])
    assert rows.bin.tolist() == ["Rent, boat, free, tent", "own"]


def test_the_analysts_groups_stand_and_the_rest_share_a_bin():
    rows = binned(CATEGORIES, bins={"x": [["OWN", "free"]]})
    assert dict(zip(rows.bin, rows.bads, strict=True)) == {"Rent": 110, "free, own": 50}
    assert "free" in binned(CATEGORIES, special_values={"x": ["free"]}).bin.tolist()


def test_a_flood_of_categories_stays_small_and_earns_no_iv():
    rows = binned([(f"id{number}", number % 5 > 0, number % 5 == 0) for number in range(3000)])
    assert rows.categories.str.len().sum() == MAX_CATEGORIES
    assert rows.iv.sum() < 0.001


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (CATEGORIES, {"bins": {"xx": [1]}}, 'bins: "xx" is no feature. Did you mean "x"'),
        (CATEGORIES, {"bins": {"x": [["own"], ["OWN"]]}}, 'bins.x: "OWN" is listed twice'),
        (CATEGORIES, {"bins": {"x": [[]]}}, "bins.x: a group or category is empty"),
        (with_bad_rates(5, 9), {"bins": {"x": [[0, 1]]}}, "bins.x: the feature is numeric"),
        (with_bad_rates(5, 9), {"special_values": {"x": ["n/a"]}}, "not 'n/a'"),
        (with_bad_rates(5, 9), {"max_bins": 500}, "max_bins"),
    ],
)
def test_bad_options_are_named(cells, options, message):
    with pytest.raises(UserError, match=message):
        binned(cells, **options)
