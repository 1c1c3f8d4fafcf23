"""What rests on a handful of cases is left out, or says so."""

import pandas as pd
import pytest
from pytest import approx

from support.applications import applications
from support.graph import Graph
from support.tapes import month, tape


def test_a_pilot_year_sets_no_long_run_pd(tmp_path):
    history = """
        as_of,grade,obligors,defaults
        2017-12-31,B,2,1
        2018-12-31,B,1000,20
        2019-12-31,B,1000,40
        2020-12-31,B,1000,30
    """
    graph = Graph(tmp_path, grade_history=history)
    found = graph.table("marts.grade_pds", "method != 'most_prudent'").set_index("method")
    assert [found.pd["long_run"], found.pd["maximum"]] == approx([0.03, 0.04])
    assert found.pd["average"] == approx(0.59 / 4) and "few obligors" in found.note["average"]
    assert "to 2020-12, the worst" in " ".join(graph.table("work.stress_notes").message)


def test_one_old_workout_does_not_complete_all_the_others(tmp_path):
    """Twenty are written off after a month. One is repaid after three, when ten are still open."""
    lines = {f"lost {n}": "0 90 90W" for n in range(20)} | {"lucky": "0 90 90 90 90R"}
    lines |= {f"open {n}": "0 0 0 0 90 90 90" for n in range(10)}
    flows = f"loan_id,as_of,amount,kind\nlucky,{month(4).date()},1001,recovery"
    graph = Graph(tmp_path, performance=tape(lines), cashflows=flows)
    assert set(graph.table("marts.lgd_observations", "not is_resolved").completed_lgd) == {1}
    assert "Too few" in graph.table("marts.lgd_completion", "months_in_default = 2").note[0]


def test_a_year_of_open_workouts_is_no_downturn(tmp_path):
    lines = {f"old {n}": "0 90 90W" for n in range(25)}
    lines |= {f"new {n}": "0 " * 13 + "90 90" for n in range(25)}
    flows = [f"old {n},{month(2).date()},600,recovery" for n in range(25)]
    graph = Graph(
        tmp_path,
        {"lgd": {"basis": "as_is", "downturn": {"years": [2021]}}},
        performance=tape(lines),
        cashflows="\n".join(["loan_id,as_of,amount,kind", *flows]),
    )
    assert not graph.table("marts.downturn_years").is_downturn.any()
    assert "names 2021" in " ".join(graph.table("work.loss_notes", "level = 'warning'").message)


def test_a_migration_row_of_few_obligors_says_so(tmp_path):
    grades = ["A"] * 30 + ["B"] * 2
    ratings = pd.concat(
        pd.DataFrame({"obligor_id": range(32), "as_of": day, "grade": grades})
        for day in ("2020-12-31", "2021-12-31")
    )
    found = Graph(tmp_path, ratings=ratings).table("marts.migrations", "as_of is null")
    is_flagged = found.note.str.contains("oo few", na=False)
    assert is_flagged.eq(found.from_grade == "B").all() and is_flagged.any()


@pytest.mark.parametrize(("rows", "is_flagged"), [(100, True), (2000, False)])
def test_a_cut_off_chosen_on_few_defaults_says_so(tmp_path, rows, is_flagged):
    graph = Graph(tmp_path, applications=applications(rows))
    assert ("Too few" in graph.table("marts.decision_bands").basis[0]) == is_flagged
    strictest = graph.table("marts.cutoffs", "split = 'test' and accepted < 20")
    assert strictest.note.notna().all()
