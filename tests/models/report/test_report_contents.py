"""Reports of small warehouses: thin ones, crowded ones, and ones full of awkward text."""

import datetime
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from support.graph import Graph
from support.reports import block_of, page_of, workbook_of
from support.tapes import tape

AWKWARD = [
    "<script>alert(1)</script>",
    "O'Neil",
    "{{ 1 }}",
    "=1+1",
    "$x$",
    "$\\frac$",
    "_hidden",
    "http://a.example",
    "<r><t>&</t></r>",
    "東京",
]
DAY = datetime.date(2024, 12, 31)


def built(graph, *marts):
    for node in ["input__settings", *(f"marts__{name}" for name in marts)]:
        graph.ref(node)
    return graph.connection


def with_marts(folder, **marts):
    given = {f"marts.{name}": rows for name, rows in marts.items()}
    empty = {name: {} for name in ("registry.versions", "marts.discrimination", "marts.accuracy")}
    graph = Graph(folder, given=empty | given)
    for name in empty:
        graph.ref(name.replace(".", "__"))
    return built(graph, *marts)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Each text names a feature and one of its categories; five name an outside model."""
    random = np.random.default_rng(0)
    flags = random.random((3000, len(AWKWARD))) < 0.5
    applications = pd.DataFrame(np.where(flags, AWKWARD, "plain"), columns=AWKWARD)
    applications["defaulted"] = random.random(3000) < 1 / (1 + np.exp(5 - 0.8 * flags.sum(axis=1)))
    predictions = pd.DataFrame(
        {"model": AWKWARD[:5] * 20, "prediction": random.random(100), "outcome": [0, 1] * 50}
    )
    loans = {f"L{number}": "0 0 30 90" for number in range(6)}
    graph = Graph(
        tmp_path_factory.mktemp("awkward"),
        {
            "horizon_months": 1,
            "segments": ["{{ 2 }}<b>"],
            "models": {"application": {"selection": "none"}},
        },
        applications=applications,
        predictions=predictions,
        performance=tape(loans, **{"{{ 2 }}<b>": dict(zip(loans, AWKWARD[4:], strict=True))}),
    )
    return built(graph, "verdicts", "scorecard", "features", "default_rates")


def test_awkward_text_stays_text_on_the_page(awkward, tmp_path):
    page = page_of(awkward, tmp_path)
    assert not page.tags & {"script", "b", "r"}
    assert all(address.startswith(("data:", "#")) for address in page.addresses)
    assert {f"{name} (outside)" for name in AWKWARD[:5]} <= set(page.sections)
    model = "application v1 (champion)"
    scorecard = page.records(model, "Scorecard")
    for column in ("Feature", "Bin"):
        assert {text.lower() for text in AWKWARD} <= {row[column].lower() for row in scorecard}
    [(auc,)] = awkward.execute(
        "select auc from marts.discrimination where version = 1 and split = 'test'"
    ).fetchall()
    assert page.headlines["AUC"] == [f"{auc:.3f}", "application v1; Test sample"]
    assert set(AWKWARD) <= set(page.charts[model, "Weight of evidence"])
    assert set(AWKWARD[4:]) <= set(page.charts["Portfolio", "Default rate by {{ 2 }}<b>"])


def test_awkward_text_stays_text_in_the_workbook(awkward, tmp_path):
    sheets = workbook_of(awkward, tmp_path)
    [sheet] = [rows for name, rows in sheets.items() if "application" in name]
    assert {row[0].strip() for row in block_of(sheet, "Scorecard")[1:]} == set(AWKWARD)
    with zipfile.ZipFile(tmp_path / "report.xlsx") as package:
        content = b"".join(package.read(name) for name in package.namelist())
    assert not re.search(rb'<f[ >]|TargetMode="External"', content)


def test_a_tape_alone_gives_its_own_sections_and_the_figures_worked_by_hand(tmp_path):
    loans = {"A": "0 0 0", "B": "0 30 0", "C": "0 0 90", "D": "0 0 0"}
    graph = Graph(tmp_path, {"horizon_months": 1}, performance=tape(loans))
    page = page_of(built(graph, "roll_rates", "default_rates", "reconciliation"), tmp_path)
    assert page.sections == ["Portfolio", "Data", "Definitions and settings"]
    rolls = page.matrix("Portfolio", "Roll rates")
    # Of seven moves out of current, five stay, one slips and one defaults.
    assert [rolls["Current", to] for to in ("Current", "30-59", "Default")] == [
        "71.4%",
        "14.3%",
        "14.3%",
    ]
    assert [rolls["30-59", to] for to in ("Current", "Default")] == ["100.0%", "–"]
    assert str(tmp_path) not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_verdict_says_what_to_do_and_what_to_distrust(tmp_path):
    status = {
        "model": ["a", "b", "c"],
        "version": [2, 0, 0],
        "light": ["red", "green", "grey"],
        "action": ["recalibrate", "keep", "wait"],
    }
    connection = with_marts(
        tmp_path,
        verdicts={
            **status,
            "role": ["champion", "outside", "outside"],
            "target": "pd",
            "observations": [30, 500, 2],
        },
        model_status={**status, "split": "test"},
        backtests={
            "model": ["b", "c"],
            "version": 0,
            "split": ["live", "train"],
            "grade": "all",
            "test": "jeffreys",
            "light": "red",
        },
        notes={"level": "warning", "area": "inputs", "message": ["age: Empty.", "No totals row."]},
        capital_ratios={"is_own_approach": [False, True], "meets_minimum": [True, False]},
        stress_results={"scenario": ["mild", "severe"], "meets_minimum": [True, False]},
        data_quality={
            "input": "loans",
            "column_name": ["age", "rate"],
            "check_name": "missing",
            "rows_failed": [50, 1],
            "share": [0.5, 0.01],
            "light": ["red", "green"],
            "note": "Empty.",
        },
    )
    page = page_of(connection, tmp_path)
    assert page.statements[:3] == [
        "Red Capital is under the minimum ratios.",
        "Red Models: 1 red, 1 grey, 1 green. To do: recalibrate a v2. "
        "Grey means too few outcomes to judge by.",
        "Amber Capital falls under the minimum ratios in: severe.",
    ]
    shown = page.records("Verdict", "Each model's light and action")
    assert [row["Action"] for row in shown] == ["Recalibrate", "Wait", "Keep"]
    assert [row["Records"] for row in shown] == ["30", "2", "500"]
    pooled = page.tables["Verdict", "Risk underestimated over all dates together"]
    assert pooled[1:] == [["b", "Live", "Red"]]
    assert page.tables["Verdict", "Other warnings"][1:] == [["inputs", "No totals row."]]
    assert page.tables["Verdict", "Data warnings"][1:] == [
        ["loans", "age", "Red", "50", "50.00%", "Empty."]
    ]


def test_the_lgd_bands_count_resolved_defaults_on_their_edges(tmp_path):
    lgds = {"lgd": [0, 0.099, 0.1, 0.3, 1, 1.01, 0.55], "is_resolved": [True] * 6 + [False]}
    sheets = workbook_of(with_marts(tmp_path, lgd_observations=lgds), tmp_path)
    _, *bands = block_of(sheets["1 Losses"], "Distribution of LGD")
    assert len(bands) == 11
    assert {name: count for _, name, count in bands if count} == {
        "0–10": 2,
        "10–20": 1,
        "30–40": 1,
        "90–100": 1,
        "over 100": 1,
    }


@pytest.mark.parametrize(("scale", "shown"), [(1, "0.25"), (1000, "250")])
def test_a_book_kept_in_millions_keeps_its_decimals(tmp_path, scale, shown):
    totals = {"dimension": "all", "stage": ["all"], "ead": 20 * scale, "ecl": 0.25 * scale}
    page = page_of(with_marts(tmp_path, provision_totals=totals), tmp_path)
    [row] = page.records("Provisions", "Expected credit loss by stage")
    assert row["Provisions"] == page.headlines["Provisions"][0] == shown


def test_a_crowded_warehouse_is_cut_where_it_matters_least_and_says_so(tmp_path):
    status = {
        "model": [f"m{number:03}" for number in range(250)],
        "version": 0,
        "light": ["green"] * 249 + ["red"],
        "action": "keep",
    }
    segments = pd.DataFrame({"segment": map(str, range(50)), "loans": range(50)})
    dates = pd.DataFrame({"as_of": [DAY, DAY.replace(year=2023)]})
    ranks = pd.DataFrame({"from_rank": range(40), "from_grade": [f"G{n}" for n in range(40)]})
    connection = with_marts(
        tmp_path,
        verdicts={**status, "role": "outside", "target": "pd"},
        model_status=status,
        default_rates=segments.merge(dates, how="cross").assign(
            dimension="branch", default_rate=0.1, is_complete=True
        ),
        migrations=ranks.assign(
            source="ratings",
            method="cohort",
            years=1,
            share=1.0,
            to_rank=ranks.from_rank,
            to_grade=ranks.from_grade,
        ),
    )
    page = page_of(connection, tmp_path)
    assert "Only 200 of 250 rows" in page.footnotes["Verdict", "Each model's light and action"]
    assert "Only 20 of 250 models' own pages are shown." in page.statements
    assert "m249 (outside)" in page.sections
    chart = ("Portfolio", "Default rate by branch")
    assert "Only 6 of 50 series" in page.footnotes[chart]
    assert {"49", "44"} <= set(page.charts[chart]) and "43" not in page.charts[chart]
    matrix = ("Grades and migration", "One-year migration of ratings")
    assert "Only 30 of 40 rows" in page.footnotes[matrix]
    assert page.tables[matrix][0][-1] == "G39"


def test_the_same_warehouse_gives_the_same_page(tmp_path):
    connection = with_marts(tmp_path, lgd_observations={"lgd": [0.2], "is_resolved": True})
    pages = set()
    for _ in range(2):
        page_of(connection, tmp_path)
        pages.add((tmp_path / "report.html").read_bytes())
    assert len(pages) == 1
