"""The regression and the paths, on histories whose true link is known."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import ndtr
from scipy.stats import norm

from creditmart.errors import UserError
from creditmart.settings.stress import Stress
from creditmart.stress.economy import Economy, usual_sign
from creditmart.stress.history import History, default_history, lgd_history
from creditmart.stress.regression import Search
from creditmart.stress.scenarios import Projection

ENDS = np.arange(2000 * 12 + 2, 2015 * 12, 3)
AHEAD = ENDS[-1] + 3 * np.arange(1, 9)


def economy(history, ends=ENDS, ahead=AHEAD, **scenarios):
    """Quarterly series, with their transforms worked out here."""
    frames = []
    for scenario, future in {"actual": {}, **scenarios}.items():
        for series, past in history.items():
            level = pd.Series(past, ends)
            if series in future:
                level = pd.concat([level, pd.Series(future[series], ahead)])
            before = level.reindex(level.index - 12).to_numpy()
            transforms = {"level": level, "change": level - before}
            if level.min() > 0:
                transforms["growth"] = level / before - 1
            frames += [
                pd.DataFrame({"month_index": values.index, "value": values.to_numpy()})
                .assign(scenario=scenario, series=series, transform=transform)
                .dropna()
                for transform, values in transforms.items()
            ]
    rows = pd.concat(frames)
    return Economy(rows.assign(is_own=(rows.scenario == "actual") | (rows.month_index > ends[-1])))


def history_of(shifts, ends=ENDS, outcome="pd", variance=1e-4):
    periods = pd.DataFrame({"shift": shifts, "variance": variance, "defaults": 50}, ends)
    periods["rate"] = ndtr(periods["shift"] - 2)
    return History(outcome, "performance", 3, periods)


def noise(seed, size=1.0):
    return np.random.default_rng(seed).normal(0, size, len(ENDS))


JOBLESS = 6 + noise(1)


def lagged(values, quarters):
    return np.r_[np.full(quarters, values[0]), values[:-quarters]]


@pytest.mark.parametrize(
    ("series", "sign"),
    [
        ("Unemployment rate", "positive"),
        ("unemployment_growth", "positive"),
        ("Market Volatility Index (Level)", "positive"),
        ("Real GDP growth", "negative"),
        ("growth", "negative"),
        ("employment", "negative"),
        ("House Price Index (Level)", "negative"),
        ("HPI", "negative"),
        ("Nominal GDP growth", "any"),
        ("debt_to_income", "any"),
        ("CPI inflation rate", "any"),
        ("Mortgage rate", "any"),
    ],
)
def test_well_known_series_have_their_sign(series, sign):
    assert usual_sign(series) == sign


def test_the_true_terms_are_found_among_others():
    prices = 100 * np.exp(np.cumsum(0.01 + noise(2, 0.02)))
    series = {
        "unemployment": JOBLESS,
        "house prices": prices,
        "gdp growth": noise(3),
        "x": noise(4),
    }
    shifts = 0.1 * lagged(JOBLESS, 2) - 2 * (prices / lagged(prices, 4) - 1) + noise(5, 0.02)
    link = Search(history_of(shifts), economy(series), Stress()).link
    found = {row["term"]: row["estimate"] for row in link.coefficient_rows()[1:]}
    assert found == pytest.approx(
        {"unemployment: level, 6 months earlier": 0.1, "house prices: growth": -2}, rel=0.1
    )


def test_coefficients_and_errors_match_statsmodels():
    variance = np.linspace(0.001, 0.02, len(ENDS))
    shifts = 0.1 * JOBLESS + noise(5, 0.1)
    history = history_of(shifts, variance=variance)
    link = Search(history, economy({"unemployment": JOBLESS}), Stress()).link
    weights = 1 / (shifts.var() - variance.mean() + variance)
    design = sm.add_constant(JOBLESS)
    fit = sm.WLS(shifts, design, weights).fit()
    rows = pd.DataFrame(link.coefficient_rows())
    np.testing.assert_allclose(
        rows[["estimate", "std_error", "p_value"]].T, [fit.params, fit.bse, fit.pvalues], rtol=1e-7
    )
    misses = []
    for year in np.unique(ENDS // 12):
        out = year == ENDS // 12
        rest = sm.WLS(shifts[~out], design[~out], weights[~out]).fit()
        misses += list(shifts[out] - rest.predict(design[out]))
    assert rows.loc[0, ["r2", "durbin_watson", "out_of_sample_rmse"]].tolist() == pytest.approx(
        [
            fit.rsquared,
            sm.stats.durbin_watson(fit.wresid),
            np.sqrt(np.average(np.square(misses), weights=weights)),
        ]
    )


def test_a_fit_against_the_expected_sign_is_not_chosen_unless_the_user_allows_it():
    history = history_of(-0.1 * JOBLESS + noise(5, 0.01))
    series, now = economy({"unemployment": JOBLESS}), {"lag_months": [0]}
    search = Search(history, series, Stress(**now))
    assert search.link is None
    assert {row["reason"] for row in search.candidate_rows()} == {
        "Its sign is against the expected one."
    }
    link = Search(history, series, Stress(**now, signs={"Unemployment": "negative"})).link
    assert link.fit.estimates[1] == pytest.approx(-0.1, abs=0.005)


def test_an_unknown_series_is_chosen_only_if_it_clearly_explains_defaults():
    series = economy({f"series {seed}": noise(seed) for seed in range(10, 16)})
    assert Search(history_of(noise(5)), series, Stress()).link is None
    link = Search(history_of(noise(12) + noise(5, 0.3)), series, Stress()).link
    assert [term.name for term in link.terms] == ["series 12: level"]


def test_a_misspelt_series_is_refused():
    with pytest.raises(UserError, match=r'stress\.signs: .* Did you mean "unemployment"'):
        economy({"unemployment": JOBLESS}).terms(Stress(signs={"unemploymnt": "positive"}))


def projected(series, histories, lgds=None, start=ENDS[-1], **settings):
    projection = Projection(Stress(**settings), series, int(start), has_long_run_pds=False)
    projection.run(histories, lgds)
    return projection


def messages(projection):
    return " ".join(f"{note['level']}: {note['message']}" for note in projection.notes)


def test_scenarios_move_pd_and_lgd_from_where_the_economy_stands():
    rises = np.arange(8) / 4
    series = economy(
        {"unemployment": JOBLESS},
        flat={"unemployment": JOBLESS[-1] + 0 * rises},
        slump={"unemployment": JOBLESS[-1] + rises},
    )
    histories, lgds = [history_of(0.1 * JOBLESS - 1)], history_of(0.02 * JOBLESS, outcome="lgd")
    projection = projected(series, histories, lgds)
    quarters = pd.DataFrame(projection.quarters).set_index("scenario")
    np.testing.assert_allclose(quarters.pd_shift, [*(0 * rises), *(0.1 * rises)], atol=1e-9)
    np.testing.assert_allclose(quarters.lgd_add["slump"], 0.02 * rises, atol=1e-9)
    assert list(quarters.month_index["slump"]) == list(AHEAD)
    years = [row["factor"] for row in projection.years if row["scenario"] == "slump"]
    assert years == pytest.approx([0.0375, 0.1375])

    absolute = projected(series, histories, anchor="history").quarters[0]["pd_shift"]
    assert absolute == pytest.approx(0.1 * JOBLESS[-1] - 1)
    earlier = projected(series, histories, start=ENDS[20]).quarters[0]["pd_shift"]
    assert earlier == pytest.approx(0.1 * (JOBLESS[-1] - JOBLESS[20]))


def test_a_yearly_scenario_gives_four_quarters_a_year():
    years = ENDS[3::4]
    series = economy(
        {"unemployment": JOBLESS[:15]}, years, years[-1] + [12, 24], up={"unemployment": [7, 9]}
    )
    history = History("pd", "ratings", 12, history_of(0.1 * JOBLESS[:15], years).periods)
    projection = projected(series, [history])
    assert [row["month_index"] for row in projection.quarters] == list(AHEAD)
    expected = 0.1 * (np.array([7, 9]) - JOBLESS[14])
    assert [row["factor"] for row in projection.years] == pytest.approx(expected)


def test_a_scenario_may_start_years_after_history_ends():
    years = ENDS[3::4]
    series = economy(
        {"unemployment": JOBLESS[:15]}, years, AHEAD + 60, up={"unemployment": [9] * 8}
    )
    history = History("pd", "ratings", 12, history_of(0.1 * JOBLESS[:15], years).periods)
    projection = projected(series, [history])
    shifts = [row["pd_shift"] for row in projection.quarters]
    assert shifts == pytest.approx([0.1 * (9 - JOBLESS[14])] * 8)
    assert "up does not start at the portfolio's date" in messages(projection)


def test_a_term_that_a_scenario_lacks_is_not_used():
    series = economy(
        {"unemployment": JOBLESS, "gdp growth": noise(2, 0.3) - JOBLESS},
        slump={"gdp growth": np.full(8, -9.0)},
    )
    projection = projected(series, [history_of(0.1 * JOBLESS)])
    assert [row.get("series") for row in projection.coefficients] == [None, "gdp growth"]


def test_a_weak_link_and_a_scenario_in_other_units_are_warned_of():
    series = economy({"unemployment": JOBLESS / 100}, slump={"unemployment": np.full(8, 9.0)})
    found = messages(projected(series, [history_of(noise(7))]))
    assert "warning: No macro series predicts" in found
    assert "warning: slump takes" in found


def test_collateral_can_follow_a_series():
    prices = np.linspace(80, 100, len(ENDS))
    future = {"unemployment": np.full(8, 7.0), "hpi": np.full(8, 70.0)}
    series = economy({"unemployment": JOBLESS, "hpi": prices}, slump=future)
    projection = projected(series, [history_of(0.1 * JOBLESS)], collateral_series="HPI")
    assert [row["collateral_cut"] for row in projection.quarters] == pytest.approx([0.3] * 8)


def test_too_short_a_history_gives_the_stated_shock():
    series = economy({"unemployment": JOBLESS}, slump={"unemployment": np.full(8, 9.0)})
    projection = projected(series, [history_of(0.1 * JOBLESS[-11:], ENDS[-11:])])
    assert {(row["scenario"], round(row["factor"], 4)) for row in projection.quarters} == {
        ("one_factor_shock", 1.7507)
    }
    assert "warning: The history is too short" in messages(projection)
    assert "cannot be run: slump" in messages(projection)


@pytest.mark.parametrize(("level", "expected"), [(0, [0.3, 0.5, 0.4, 0.2]), (-1, [0] * 4)])
def test_without_a_scenario_the_worst_year_is_replayed(level, expected):
    shifts = np.zeros(len(ENDS))
    # The worst single quarter is not in the year with the highest default rate.
    shifts[[5, 30, 31, 32, 33]] = [0.7, 0.3, 0.5, 0.4, 0.2]
    projection = projected(economy({"x": noise(1)}), [history_of(shifts + level)])
    replayed = [row for row in projection.quarters if row["scenario"] == "worst_period"]
    assert [row["pd_shift"] for row in replayed] == pytest.approx(expected)
    others = {row["scenario"] for row in projection.quarters} - {"worst_period"}
    assert others == ({"one_factor_shock"} if level < 0 else set())
    assert "12 months to 2008-06" in messages(projection)


def counts(**columns):
    return pd.DataFrame({"source": "any", "model": "m", "grade": "g", "months": 12, **columns})


def test_a_change_in_the_mix_of_grades_is_not_a_cycle():
    history = default_history(
        counts(
            last_month=[11, 11, 23, 23],
            grade=["A", "B"] * 2,
            obligors=[9000, 1000, 1000, 9000],
            defaults=[90, 100, 10, 900],
        )
    )
    assert list(history.periods.observed) == pytest.approx([0.019, 0.091])
    assert list(history.periods["shift"]) == pytest.approx([0, 0], abs=1e-9)


def test_a_tape_s_shift_gives_its_yearly_rate_on_today_s_pds():
    today = pd.DataFrame({"pd": [0.005, 0.1], "obligors": [3, 1]})
    history = default_history(
        counts(last_month=[2, 5], months=3, obligors=1000, defaults=[20, 0]), today
    )
    rates = [norm.cdf(norm.ppf(today.pd) + s) @ [0.75, 0.25] for s in history.periods["shift"]]
    assert rates == pytest.approx([1 - 0.98**4, 1 - 0.9995**4])


def test_lgds_go_by_year_when_quarters_are_thin_and_skip_unresolved_years():
    sums = pd.DataFrame({"month_index": range(120), "resolved": [1] * 108 + [0] * 12})
    history = lgd_history(sums.assign(defaults=1, lgd=0.4, excess=0, squared_excess=0.1), 8)
    assert (history.months, len(history.periods)) == (12, 9)
    assert list(history.periods.observed) == pytest.approx([0.4] * 9)
