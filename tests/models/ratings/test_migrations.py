import collections
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm
from statsmodels.stats.proportion import proportion_confint

from creditmart.simulate import simulate
from creditmart.simulate.corporate import monthly_migration
from support.graph import Graph

POOLED = "source = 'ratings' and as_of is null"


def cells(graph, where, column="obligors"):
    query = f"select from_grade, to_grade, {column} from marts.migrations where {where}"
    return {(start, end): value for start, end, value in graph.rows(query) if value}


def ratings(rows):
    frame = pd.DataFrame(rows, columns=["obligor_id", "as_of", "grade"])
    return frame.assign(as_of=pd.to_datetime(frame.as_of).dt.date).sample(frac=1, random_state=0)


def test_a_cohort_sees_only_year_ends_defaults_and_exits(tmp_path):
    rows = [(loan, "2020-12-31", "A") for loan in "1234"]
    rows += [("1", "2021-06-30", "B"), ("1", "2021-12-31", "A"), ("2", "2021-12-31", "B")]
    rows += [("3", "2021-06-30", "D"), ("4", "2021-06-30", "NR")]
    graph = Graph(tmp_path, ratings=ratings(rows))
    assert cells(graph, f"{POOLED} and method = 'cohort'", "share") == {
        ("A", end): 0.25 for end in ("A", "B", "D", "withdrawn")
    }
    assert cells(graph, f"{POOLED} and method = 'cohort_adjusted'", "share") == pytest.approx(
        {("A", end): 1 / 3 for end in "ABD"}
    )
    # Days in A: 181 for three of the loans and 365 for the other. Loan 1 is in B for 184.
    in_a, in_b = (3 * 181 + 365) / 365.25, 184 / 365.25
    generator = np.array([[-3 / in_a, 2 / in_a, 1 / in_a], [1 / in_b, -1 / in_b, 0], [0, 0, 0]])
    for years in (1, 3):
        found = cells(graph, f"{POOLED} and method = 'duration' and years = {years}", "share")
        shares = [found[start, end] for start in "AB" for end in "ABD"]
        assert shares == pytest.approx(expm(years * generator)[:2].ravel())
    markov = graph.table("marts.cumulative_pds", "method = 'markov' and years = 2")
    assert list(markov.pd) == pytest.approx([1 / 3 + 1 / 9])
    assert "nobody was seen in" in markov.note[0]


def read_day_by_day(rows, days, stale_months):
    """Each obligor's rating in force at the end of each day, and the one given on that day."""
    given = rows.pivot(index="as_of", columns="obligor_id", values="grade").reindex(days)
    dates = rows.assign(stale=rows.as_of + pd.DateOffset(months=stale_months))
    stale = dates.pivot(index="as_of", columns="obligor_id", values="stale").reindex(days).ffill()
    return given.ffill().where(stale.gt(days, axis=0)), given


@pytest.mark.parametrize(("end_month", "stale_months"), [(12, 24), (2, 40)])
def test_random_histories_match_a_day_by_day_reading(tmp_path, end_month, stale_months):
    rng, performing = np.random.default_rng(end_month), ["A", "BB", "B"]
    days = pd.date_range("2015-03-10", "2023-05-20")
    # Month ends are likelier, so that some ratings fall on a year end.
    odds = np.where(days.is_month_end, 30, 1)
    rows = pd.DataFrame(
        {
            "obligor_id": rng.integers(0, 150, 700).astype(str),
            "as_of": rng.choice(days, 700, p=odds / odds.sum()),
            "grade": rng.choice([*performing, "D", "NR"], 700, p=[0.3, 0.3, 0.26, 0.07, 0.07]),
        }
    ).drop_duplicates(["obligor_id", "as_of"])
    options = {"year_end_month": end_month, "stale_months": stale_months, "years": [2, 5]}
    graph = Graph(tmp_path, {"migration": options}, ratings=ratings(rows))
    days = days[days <= rows.as_of.max()]
    held, given = read_day_by_day(rows, days, stale_months)
    year_ends = days[days.is_month_end & (days.month == end_month)]

    for years in (1, 2, 5):
        moves = collections.Counter()
        for start, end in zip(year_ends, year_ends[years:], strict=False):
            ends = held.loc[end].where(held.loc[end].isin(performing), "withdrawn")
            ends[given[start:end].eq("D").any()] = "D"
            moves.update(
                pair for pair in zip(held.loc[start], ends, strict=True) if pair[0] in performing
            )
        assert cells(graph, f"{POOLED} and method = 'cohort' and years = {years}") == moves

    overnight = held.shift()
    periods = {"is null": days} | {
        f"= date '{start:%F}'": days[(days > start) & (days <= end)]
        for start, end in itertools.pairwise(year_ends)
    }
    for as_of, period in periods.items():
        found = graph.table(
            "marts.migration_intensities", f"as_of {as_of} and from_rank != to_rank"
        )
        assert len(found) >= 9
        for row in found.itertuples():
            at_risk = overnight.loc[period] == row.from_grade
            assert row.years_at_risk == pytest.approx(at_risk.to_numpy().sum() / 365.25)
            assert row.moves == (at_risk & (given.loc[period] == row.to_grade)).to_numpy().sum()


def test_irregular_dates_on_an_own_scale(tmp_path):
    rows = [
        ("stale", "2018-12-31", "good"),
        ("recovers", "2019-03-05", "fair"),
        ("recovers", "2020-02-01", "SD"),
        ("recovers", "2020-09-09", "poor"),
        ("returns", "2019-01-01", "poor"),
        ("returns", "2020-05-01", "WR"),
        ("returns", "2021-05-01", "good"),
        ("late", "2022-12-30", "good"),
    ]
    scale = ["good", "fair", "unused", "poor", "lost"]
    graph = Graph(tmp_path, {"rating_scale": scale}, ratings=ratings(rows))

    def cohort(year, years=1):
        return cells(graph, f"method = 'cohort' and years = {years} and year(as_of) = {year}")

    assert cohort(2018) == {("good", "good"): 1}
    assert cohort(2019) == dict.fromkeys(
        [("good", "withdrawn"), ("fair", "lost"), ("poor", "withdrawn")], 1
    )
    assert cohort(2020) == {("poor", "poor"): 1}
    assert cohort(2021) == {}
    assert cohort(2019, years=2) == dict.fromkeys(
        [("good", "withdrawn"), ("fair", "lost"), ("poor", "good")], 1
    )
    assert graph.rows(
        "select grade, pd from marts.grade_pds where method = 'pooled' order by grade_rank"
    ) == [("good", 0), ("fair", 1), ("unused", None), ("poor", 0)]


@pytest.fixture(scope="module")
def ecb(tmp_path_factory):
    """Worked from the ECB's instructions for reporting validation results."""
    counts = [[80, 12, 3, 0, 5], [10, 70, 12, 3, 5], [6, 4, 60, 10, 20]]
    rows = []
    for (start, end), count in np.ndenumerate(counts):
        for number in range(count):
            obligor = f"{start}-{end}-{number}"
            rows += [(obligor, "2020-06-30", "ABC"[start])]
            rows += [(obligor, "2021-06-30", ["A", "B", "C", "D", "NR"][end])]
    settings = {"migration": {"year_end_month": 6}}
    return Graph(tmp_path_factory.mktemp("ecb"), settings, ratings=ratings(rows))


def test_the_ecb_bandwidths_and_mobility(ecb):
    found = ecb.table("marts.migration_mobility", f"{POOLED} and method = 'cohort_adjusted'")
    counts = np.array([[80, 12, 3, 0], [10, 70, 12, 3], [6, 4, 60, 10], [0, 0, 0, 1]])
    gap = counts / counts.sum(axis=1, keepdims=True) - np.eye(4)
    assert dict(zip(found.metric, found.value, strict=True)) == pytest.approx(
        {
            "upper_bandwidth": 30 / 42,
            "lower_bandwidth": 26 / 30,
            "l1": 2 * (15 / 95 + 25 / 95 + 20 / 80) / 16,
            "l2": np.linalg.norm(gap) / 4,
            "singular_value": np.sqrt(np.linalg.eigvalsh(gap.T @ gap).clip(0)).mean(),
        }
    )


def test_the_ecb_z_tests_count_exits(ecb):
    found = ecb.table("marts.migration_tests", POOLED).set_index(["from_grade", "to_grade"])
    pairs = [("A", "C"), ("C", "A"), ("C", "B")]
    assert list(found.statistic[pairs]) == pytest.approx([2.389193, -0.633724, 9.801961], abs=1e-6)
    assert list(found.p_value[pairs[:2]]) == pytest.approx([0.991557, 0.263130], abs=1e-6)


def test_intervals_match_statsmodels(ecb):
    found = ecb.table("marts.migrations", "method = 'cohort'")
    low, high = proportion_confint(found.obligors.to_numpy(), 100, method="wilson")
    assert list(found.share_low) == pytest.approx(low, abs=1e-12)
    assert list(found.share_high) == pytest.approx(high, abs=1e-12)


def test_the_simulators_matrix_is_recovered(tmp_path):
    bank = simulate(loans=100, companies=15_000)
    graph = Graph(tmp_path, ratings=bank.ratings)
    truth = bank.truth.migration

    def matrix(method, years, column="share"):
        where = f"{POOLED} and method = '{method}' and years = {years}"
        found = graph.table("marts.migrations", where)
        return found.pivot(index="from_grade", columns="to_grade", values=column).astype(float)

    for years in (1, 3):
        found, opening = matrix("cohort", years), matrix("cohort", years, "opening_obligors")
        true = pd.DataFrame(np.linalg.matrix_power(truth, years), truth.index, truth.columns)
        true = true.reindex_like(found)
        spread = np.sqrt(years * (true * (1 - true) + 1 / opening) / opening)
        assert ((found - true).abs() <= 4 * spread).all(axis=None)
    moves = graph.table("marts.migration_intensities", f"{POOLED} and from_rank <> to_rank")
    expected = (
        12 * monthly_migration()[moves.from_rank - 1, moves.to_rank - 1] * moves.years_at_risk
    )
    assert ((moves.moves - expected).abs() <= 4 * np.sqrt(expected)).all()


def test_ratings_without_obligors_do_not_all_look_withdrawn(tmp_path):
    graph = Graph(tmp_path, ratings="as_of,grade\n2015-12-31,A\n2020-12-31,B")
    assert graph.table("marts.migrations").empty


def graded_tape(tmp_path, tape):
    model = {"model": "cards", "version": 1, "target": "behaviour"}
    shown = model | {"task": "pd", "is_champion": True, "horizon_months": 12}
    return Graph(
        tmp_path,
        performance=tape.assign(balance=1, defaulted=tape.grade.isna()).drop(columns="grade"),
        given={
            "scoring.models": [shown],
            "marts.scores": tape.dropna().rename(columns={"loan_id": "record_id"}).assign(**model),
        },
    )


def test_our_own_grades_move_with_the_tape(tmp_path):
    paths = {
        "stays": ["G03"] * 5,
        "slips": ["G03", "G03", "G05", "G05", "G05"],
        "cures": ["G05", None, None, "G09", "G09"],
        "repays": ["G05", "G05"],
    }
    dates = pd.date_range("2020-12-31", periods=5, freq="QE")
    tape = pd.DataFrame(
        (loan, date, grade)
        for loan, grades in paths.items()
        for date, grade in zip(dates, grades, strict=False)
    ).set_axis(["loan_id", "as_of", "grade"], axis=1)
    graph = graded_tape(tmp_path, tape)
    assert cells(
        graph, "source = 'cards' and method = 'cohort' and as_of is null"
    ) == dict.fromkeys(
        [("G03", "G03"), ("G03", "G05"), ("G05", "default"), ("G05", "withdrawn")], 1
    )
    assert graph.rows(
        "select from_grade, to_grade, round(years_at_risk * 365.25) "
        "from marts.migration_intensities where as_of is null and intensity > 0 order by 1"
    ) == [("G03", "G05", 365 + 181), ("G05", "default", 184 + 90 + 90)]


def test_a_loan_with_an_extra_report_counts_once_at_its_latest_grade(tmp_path):
    rows = [("loan", day, "G03") for day in pd.date_range("2020-12-31", periods=5, freq="QE")]
    rows += [("loan", pd.Timestamp(f"{year}-11-30"), "G07") for year in (2020, 2021)]
    graph = graded_tape(tmp_path, pd.DataFrame(rows, columns=["loan_id", "as_of", "grade"]))
    assert graph.value("select period_months from core.tape") == 3
    assert cells(graph, "method = 'cohort' and as_of is null") == {("G03", "G03"): 1}
