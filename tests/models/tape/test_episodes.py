"""The default definition, on cases worked on paper and against a plain row-by-row reading."""

import math
import random

import pandas as pd
import pytest

from support.graph import Graph
from support.tapes import episodes, month, month_number, tape

CLEAN = "0 " * 20
CASES = {
    "never late": (CLEAN, None),
    "89 days is not default": ("0 30 60 89 0 0R", None),
    "cure": ("0 90 0 0 0 0R", [(1, 4, "cured")]),
    "29 days is clean": ("0 90 29 29 29 0R", [(1, 4, "cured")]),
    "relapse restarts probation": ("0 90 0 0 30 0 0 0 0R", [(1, 7, "cured")]),
    "gap restarts probation": ("0 90 0 0 _ 0 0 0 0R", [(1, 7, "cured")]),
    "unknown is not clean": ("0 90 0 0 ? 0 0 0 0R", [(1, 7, "cured")]),
    "cured as it closes": ("0 90 0 0 0R", [(1, 4, "cured")]),
    "repaid in probation": ("0 90 0 0R", [(1, 3, "repaid")]),
    "sold": ("0 90 120S", [(1, 2, "sold")]),
    "written off while current": ("0 0 0W", [(2, 2, "written_off")]),
    "unlikely to pay": ("0 ?u 0 0 0 0R", [(1, 4, "cured")]),
    "twice": ("0 90 0 0 0 0 90 120W", [(1, 4, "cured"), (6, 7, "written_off")]),
    "vanished": ("0 90 120", [(1, 2, "vanished")]),
    "open": ("0 " * 18 + "90 120", [(18, None, "open")]),
    "modified in default": ("0 90m " + "0 " * 18, [(1, 13, "cured")]),
    "modified as probation ends": ("0 90 0 0 0m " + "0 " * 15, [(1, 13, "cured")]),
    "modified before default": ("0m 90 " + "0 " * 18, [(1, 4, "cured")]),
    "modified between defaults": (
        "0 90 0 0 0 0m 90 " + "0 " * 13,
        [(1, 4, "cured"), (6, 9, "cured")],
    ),
    "rows after closing": ("0 0R 90 120", None),
    "unknown arrears": ("? 45 ? 0 0R", None),
    "old default": ("120 150W", [(0, 1, "written_off")]),
    "new default": ("0u 0W", [(0, 1, "written_off")]),
    "closed with no balance": ("0 0 0W", [(2, 2, "written_off")]),
    "closed with an empty balance": ("0 0 0W", [(2, 2, "written_off")]),
    "empty balances": ("0 0 0 0R", None),
}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    balances = {
        "closed with no balance": [500, 400, 0],
        "closed with an empty balance": [500, 400, None],
        "empty balances": [None, 70, None, 0],
    }
    loans = """
        loan_id,origination_date,original_amount
        old default,2015-06-10,
        new default,2020-01-02,
        empty balances,2020-01-02,80
    """
    performance = tape({name: line for name, (line, _) in CASES.items()}, balance=balances)
    return Graph(tmp_path_factory.mktemp("cases"), performance=performance, loans=loans)


@pytest.mark.parametrize("case", CASES)
def test_episodes(graph, case):
    assert episodes(graph).get(case) == CASES[case][1]


def column(graph, name, loan):
    query = f"select {name} from core.loan_periods where loan_id = '{loan}' order by as_of"
    return [value for (value,) in graph.rows(query)]


def test_unknown_arrears_keep_the_last_state(graph):
    states = ["current", "30-59", "30-59", "current", "closed"]
    assert column(graph, "state", "unknown arrears") == states
    assert column(graph, "next_state", "unknown arrears") == [*states[1:], None]


def test_a_loan_that_ends_in_default_closes_in_the_period_after(graph):
    assert column(graph, "state", "sold") == ["current", "default", "default"]
    assert column(graph, "next_state", "sold") == ["default", "default", "closed"]
    assert column(graph, "state", "cured as it closes")[-1] == "closed"


def test_rows_after_closing_are_left_out(graph):
    assert column(graph, "state", "rows after closing") == ["current", "closed"]


def test_an_empty_balance_takes_the_last_known_one_else_the_original_amount(graph):
    assert column(graph, "balance", "empty balances") == [80, 70, 70, 0]


@pytest.mark.parametrize("loan", ["closed with no balance", "closed with an empty balance"])
def test_ead_comes_from_the_period_before(graph, loan):
    query = f"select ead, ead_date from core.default_episodes where loan_id = '{loan}'"
    assert graph.rows(query) == [(400, month(1).date())]


def test_only_a_default_on_an_older_loans_first_row_has_no_known_start(graph):
    query = "select loan_id from core.default_episodes where not has_known_start"
    assert graph.rows(query) == [("old default",)]


def test_materiality_needs_both_limits_exceeded(tmp_path):
    amounts = {"at amount": 100, "at share": 200, "above both": 201, "unknown": None}
    performance = tape(
        dict.fromkeys(amounts, "0 90"),
        past_due_amount=amounts,
        balance={"at amount": 100, "at share": 2000, "above both": 2000},
    )
    settings = {"default_definition": {"min_amount": 100, "min_share": 0.1}}
    graph = Graph(tmp_path, settings, performance=performance)
    assert set(episodes(graph)) == {"above both", "unknown"}
    assert column(graph, "state", "at share") == ["current", "90+"]


def test_a_tape_of_flags_alone_is_clean_whenever_it_does_not_trigger(tmp_path):
    flags = {"a": [False, True, None, False, False, False]}
    performance = tape({"a": "0 " * 6}, defaulted=flags).drop(columns="days_past_due")
    graph = Graph(tmp_path, performance=performance)
    assert episodes(graph) == {"a": [(1, 4, "cured")]}


def test_months_past_due_count_thirty_days_each(tmp_path):
    performance = tape({"a": "-2 1 2 3"}).rename(columns={"days_past_due": "months_past_due"})
    graph = Graph(tmp_path, performance=performance)
    assert column(graph, "state", "a") == ["current", "30-59", "60-89", "default"]


def test_cross_default(tmp_path):
    loans = {
        "a1": "0 90 0 0 0 0 0 0",
        "a2": "0 0 0 30 0 0 0 0",
        "a3": "0 0R",
        "a4": "_ _ _ 0 0 0 0 0",
        "b1": "0 90 0 0 0 0 0 0",
        "b2": "0 0 0 0 0 0 0 0",
        "c1": "0 0W",
        "c2": "_ _ _ _ _ 0 0 0",
        "a": "0 0 0 0 0 0 0 0",
    }
    performance = tape(
        loans,
        obligor_id={loan: loan[0] for loan in loans if loan != "a"},
        # 15 is over 1% of b1's own balance, but not of the obligor's.
        past_due_amount={"a1": 500, "b1": 15},
    )
    settings = {"default_definition": {"cross_default": True, "min_share": 0.01}}
    assert episodes(Graph(tmp_path, settings, performance=performance)) == {
        "a1": [(1, 6, "cured")],
        "a2": [(1, 6, "cured")],
        "c1": [(1, 1, "written_off")],
    }


def read_row_by_row(rows, period, probation, tape_end):
    """The definition as a state machine, the way a person would read one loan's rows."""
    found, start, previous, clean, is_modified = [], None, None, 0, False
    for row in rows.itertuples():
        now, closed = month_number(row.as_of), None if pd.isna(row.closed) else row.closed
        triggers = row.days_past_due >= 90 or row.unlikely_to_pay or closed == "written_off"
        clean = 0 if previous is not None and now - previous > period else clean
        clean = clean + 1 if not triggers and row.days_past_due < 30 else 0
        if triggers and start is None:
            start, is_modified = now, False
        is_modified = is_modified or row.modified
        needed = max(1, math.ceil((12 if is_modified else probation) / period))
        if start is not None and clean >= needed:
            found, start = [*found, (start, now, "cured")], None
        previous = now
        if closed:
            break
    if start is None:
        return found
    outcome = closed or ("vanished" if previous < tape_end else "open")
    return [*found, (start, None if outcome == "open" else previous, outcome)]


@pytest.mark.parametrize(("period", "probation"), [(1, 3), (1, 0), (3, 4), (12, 3)])
def test_random_tapes_match_a_row_by_row_reading(tmp_path, period, probation):
    words = {"0": 60, "15": 3, "45": 3, "90": 5, "?": 2, "_": 2, "0u": 1, "0m": 3, "95m": 1}
    words |= {"0R": 0.5, "0W": 0.5, "120S": 0.3}
    draw = random.Random(period + probation)
    loans = {
        f"L{number}": " ".join(draw.choices([*words], [*words.values()], k=draw.choice([9, 40])))
        for number in range(250)
    }
    performance = tape(loans, period)
    settings = {"default_definition": {"probation_months": probation}}
    graph = Graph(tmp_path, settings, performance=performance.sample(frac=1, random_state=0))
    expected = {
        loan: found
        for loan, rows in performance.groupby("loan_id")
        if (found := read_row_by_row(rows, period, probation, 39 * period))
    }
    assert len(expected) > 100
    assert episodes(graph) == expected
    assert graph.value("select period_months from core.tape") == period


def read_month_by_month(rows, tape_end):
    """One obligor's monthly rows under cross-default, as a state machine."""
    found, starts, last_seen, closings = {}, {}, {}, {}
    is_in_default, is_modified, clean, drawn_in = False, False, 0, set()
    for now in range(tape_end + 1):
        today = [row for row in rows.get(now, []) if row.loan_id not in closings]
        triggering = {
            row.loan_id
            for row in today
            if row.days_past_due >= 90 or row.unlikely_to_pay or row.closed == "written_off"
        }
        if not today or any(last_seen.get(row.loan_id, now) < now - 1 for row in today):
            clean = 0
        is_clean = today and not triggering and all(row.days_past_due < 30 for row in today)
        clean = clean + 1 if is_clean else 0
        last_seen |= {row.loan_id: now for row in today}
        if triggering:
            is_in_default, is_modified = True, is_modified and is_in_default
            drawn_in = set(last_seen)
        is_modified = is_modified or any(row.modified for row in today)
        if clean >= (12 if is_modified else 3):
            is_in_default, drawn_in = False, set()
        for row in today:
            loan, is_closing = row.loan_id, bool(row.closed)
            if loan in starts and loan not in drawn_in:
                found.setdefault(loan, []).append((starts.pop(loan), now, "cured"))
            elif loan in drawn_in and (not is_closing or loan in triggering):
                starts.setdefault(loan, now)
            if is_closing:
                closings[loan] = row.closed
    for loan, start in starts.items():
        outcome = closings.get(loan, "vanished" if last_seen[loan] < tape_end else "open")
        end = None if outcome == "open" else last_seen[loan]
        found.setdefault(loan, []).append((start, end, outcome))
    return found


@pytest.mark.parametrize("seed", range(2))
def test_random_obligors_match_a_month_by_month_reading(tmp_path, seed):
    words = {"0": 90, "45": 2, "90": 2, "?": 1, "_": 3, "0u": 0.5, "0m": 1, "0R": 1, "0W": 0.3}
    draw = random.Random(seed)
    loans = {
        f"L{number}": "_ " * (late := draw.choice([0, 0, 5, 20]))
        + " ".join(draw.choices([*words], [*words.values()], k=draw.choice([9, 40 - late])))
        for number in range(400)
    }
    performance = tape(loans, obligor_id={loan: f"O{draw.randrange(180)}" for loan in loans})
    expected = {}
    for _, rows in performance.fillna({"closed": ""}).groupby("obligor_id"):
        by_month = {
            month_number(day): list(today.itertuples()) for day, today in rows.groupby("as_of")
        }
        expected |= read_month_by_month(by_month, 39)
    settings = {"default_definition": {"cross_default": True}}
    assert len(expected) > 150
    assert episodes(Graph(tmp_path, settings, performance=performance)) == expected
