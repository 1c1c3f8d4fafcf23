"""Expected values are worked here from the formula, or on paper, never by the models' macros."""

import re
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from creditmart.errors import UserError
from creditmart.report.document import Document, Section
from creditmart.report.reader import Reader
from creditmart.report.sections.schedule import worked_loan
from creditmart.report.workbook import write_workbook
from creditmart.settings.loading import parse_settings
from support.provisions import provisions, without_models
from support.reports import sheets_of
from support.tapes import month, tape

EXPOSURES = """
    exposure_id,exposure_class,ead,undrawn,ccf,pd,lgd,maturity,interest_rate,origination_pd,days_past_due,defaulted,elbe
    plain,corporate,1000,0,,0.1,0.5,2,0.21,0.1,0,0,
    tripled,corporate,1000,0,,0.3,0.5,2,0.21,0.1,0,0,
    almost,corporate,1000,0,,0.299,0.5,2,0.21,0.1,29,0,
    tiny,corporate,1000,0,,0.004,0.5,2,0.21,0.001,0,0,
    small,corporate,1000,0,,0.009,0.5,2,0.21,0.001,0,0,
    late,corporate,1000,0,,0.1,0.5,2,0.21,0.1,30,0,
    defaulted,corporate,1000,0,,,0.5,2,0.21,0.1,120,1,0.6
    short,corporate,1000,0,,0.19,0.5,0.5,0,0.19,0,0,
    card,revolving,400,600,0.5,0.1,0.5,,0,0.01,0,0,
    safe,sovereign,1000,0,,0,0.5,2,0,0,0,0,
    credit,corporate,-50,0,,0.1,0.5,0,0,,0,0,
    percent,corporate,1000,0,,0.1,,1,5.5,,0,0,
    no_pd,corporate,1000,0,,,0.5,2,0.21,0.1,45,0,
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return without_models(tmp_path_factory.mktemp("given"), exposures=EXPOSURES)


@pytest.mark.parametrize(
    ("exposure", "stage", "reason", "ecl"),
    [
        # At 21%, half a year discounts by 1.1 and a year and a half by 1.331.
        ("plain", 1, "no_rise", 50 / 1.1),
        ("tripled", 2, "pd_rise", 150 / 1.1 + 0.7 * 150 / 1.331),
        ("almost", 1, "no_rise", 149.5 / 1.1),
        ("tiny", 1, "no_rise", 2 / 1.1),
        ("small", 2, "pd_rise", 4.5 / 1.1 + 0.991 * 4.5 / 1.331),
        ("late", 2, "arrears", 50 / 1.1 + 45 / 1.331),
        ("defaulted", 3, "default", 600),
        ("short", 1, "no_rise", 50),
        ("card", 2, "pd_rise", 350 * (1 - 0.9**5)),
        ("safe", 1, "no_rise", 0),
        ("credit", 1, "not_compared", 0),
        ("percent", 1, "not_compared", 45 / 1.05**0.5),
        ("no_pd", 2, "arrears", np.nan),
    ],
)
def test_exposures_match_the_cases_worked_on_paper(graph, exposure, stage, reason, ecl):
    row = provisions(graph).loc[exposure]
    assert (row.stage, row.stage_reason) == (stage, reason)
    assert row.ecl == pytest.approx(ecl, nan_ok=True)


def test_assumptions_and_gaps_are_stated(graph):
    notes = provisions(graph).note
    assert pd.isna(notes["plain"])
    assert "No PD is known" in notes["no_pd"]
    assert "assumed_lgd" in notes["percent"] and "discount_rate" in notes["percent"]
    warnings = graph.table("work.provision_notes", "level = 'warning'")
    assert warnings.subject.tolist() == ["ecl", "interest_rate"]
    [total] = graph.table(
        "marts.provision_totals", "dimension = 'all' and stage = '2'"
    ).itertuples()
    assert total.note.startswith("1 of these")
    assert total.coverage_ratio == pytest.approx(total.ecl / 3700)


def test_the_workbooks_formulas_give_the_provision(graph, tmp_path):
    graph.rows("from marts.provision_schedules")
    path = tmp_path / "loan.xlsx"
    loan = Section("Loan", worked_loan(Reader(graph.connection)))
    write_workbook(Document("Report", "", "", [loan]), path)
    rows = enumerate(sheets_of(path)["1 Loan"], 1)
    cells = {f"{chr(65 + at)}{n}": cell for n, row in rows for at, cell in enumerate(row)}
    sheet = ZipFile(path).read("xl/worksheets/sheet1.xml").decode()
    cells |= {name: f"={text}" for name, text in re.findall(r'r="(\w+)"[^>]*><f>(.*?)<', sheet)}

    def value(name):
        formula = cells[name]
        if not isinstance(formula, str):
            return formula
        if rows := re.fullmatch(r"=SUM\(M(\d+):M(\d+)\)", formula):
            return sum(value(f"M{row}") for row in range(int(rows[1]), int(rows[2]) + 1))
        python = re.sub(r"[A-Z]\d+", lambda cell: repr(value(cell[0])), formula[1:])
        return eval(python.replace("^", "**"), {"MAX": max})

    [total] = [f"M{name[1:]}" for name, text in cells.items() if text == "Provision"]
    assert "The provision of tripled" in cells.values()
    assert value(total) == pytest.approx(150 / 1.1 + 0.7 * 150 / 1.331)
    first_pd = next(name for name, cell in cells.items() if name[0] == "E" and cell == 0.3)
    cells[first_pd] = 0.5
    assert value(total) == pytest.approx(250 / 1.1 + 0.5 * 150 / 1.331)


def test_a_large_book_has_schedules_for_the_named_and_the_largest(tmp_path):
    rules = {"max_schedule_rows": 5, "explain": ["tiny", "nobody"]}
    graph = without_models(tmp_path, {"provisions": rules}, exposures=EXPOSURES)
    found = graph.rows("select exposure_id, period from marts.provision_schedules order by all")
    assert found == [("defaulted", 1), ("tiny", 1), ("tripled", 1), ("tripled", 2)]
    notes = " ".join(graph.table("work.provision_notes").message)
    assert "has 3 of the 12 provisions" in notes and 'no exposure "nobody"' in notes


def test_the_thresholds_can_be_set(tmp_path):
    rules = {"pd_ratio": 2, "pd_rise": 0, "low_risk_pd": 0.004, "high_risk_pd": 0.3}
    graph = without_models(
        tmp_path, {"provisions": {**rules, "backstop_days": 31}}, exposures=EXPOSURES
    )
    reasons = provisions(graph).stage_reason[["almost", "tiny", "tripled", "late"]]
    assert reasons.tolist() == ["pd_rise", "low_risk", "high_pd", "no_rise"]


@pytest.fixture(scope="module")
def on_tape(tmp_path_factory):
    """Four loans of 1,000 with term structures, from January 2020 to January 2021."""
    lines = {
        "annuity": "0 " * 12 + "45",
        "applied": "0 " * 13,
        "seen": "0 " * 13,
        "fails": "0 " * 12 + "90",
        "repays": "0 0 0R",
        "joins": "_ " * 12 + "0",
    }
    rows = tape(lines).assign(balance=1000.0)
    loans = pd.DataFrame({"loan_id": list(lines), "exposure_class": "corporate"}).assign(
        interest_rate=[0.1, 0, 0, 0, 0, 0],
        origination_pd=[0.02, None, None, 0.1, 0.1, 0.1],
        application_id=["a1", "a2", None, None, None, None],
        # 1,461 days are exactly four years of 365.25.
        maturity_date=(month(12) + pd.Timedelta(days=1461)).date(),
    )
    loans.loc[0, "exposure_class"] = "mortgage"
    before = dict.fromkeys(["annuity", "applied", "seen", "fails", "repays"], 0.03)
    after = dict.fromkeys(["annuity", "applied", "seen", "joins"], 0.1)
    scores = [("behaviour", loan, month(0), pd_) for loan, pd_ in before.items()]
    scores += [("behaviour", loan, month(12), pd_) for loan, pd_ in after.items()]
    scores += [("application", application, None, 0.08) for application in ("a1", "a2")]
    scores = pd.DataFrame(scores, columns=["model", "record_id", "as_of", "one_year_pd"])
    models = pd.DataFrame({"model": ["application", "behaviour"], "task": "pd", "version": 1})
    hazards = pd.DataFrame({"event": ["default", "prepayment"], "term": "intercept"}).assign(
        model="behaviour", version=1, last_year=2, estimate=np.log(-np.log([0.95, 0.8]))
    )
    given = {
        "marts.scores": scores.assign(version=1, target=scores.model),
        "scoring.models": models.assign(target=models.model, is_champion=True),
        "registry.hazards": hazards,
    }
    settings = {"capital": {"assumed_lgd": 0.4}}
    folder = tmp_path_factory.mktemp("tape")
    return without_models(folder, settings, given=given, performance=rows, loans=loans)


def test_an_annuity_matches_its_repayment_schedule(on_tape):
    monthly = 1.1 ** (1 / 12) - 1
    instalment = 1000 * monthly / (1 - (1 + monthly) ** -48)
    schedule = [1000.0]
    for _ in range(48):
        schedule.append(schedule[-1] * (1 + monthly) - instalment)
    losses, survival = [], 1.0
    for year, pd_ in enumerate([0.1, 0.05, 0.05, 0.05]):
        # The default comes in mid-year, three months after the last instalment.
        losses.append(survival * pd_ * 0.4 * schedule[12 * year + 3] / 1.1 ** (year + 0.5))
        survival *= (1 - pd_) * 0.8
    row = provisions(on_tape, "as_of = '2021-01-31'").loc["annuity"]
    assert (row.stage, row.stage_reason) == (2, "arrears")
    assert (row.ecl_12m, row.ecl) == pytest.approx((losses[0], sum(losses)))


def test_the_origination_pd_is_given_or_the_applications_or_the_first_seen(on_tape):
    rows = provisions(on_tape, "as_of = '2021-01-31'").loc[["annuity", "applied", "seen"]]
    assert rows.origination_pd.tolist() == [0.02, 0.08, 0.03]
    assert rows.origination_pd_source.tolist() == ["given", "application", "first_seen"]
    assert rows.stage.tolist() == [2, 1, 2]
    assert "stands in" in rows.note["seen"]
    assert rows.ecl["seen"] == pytest.approx(400 * (0.1 + 0.72 * 0.05 * (1 + 0.76 + 0.76**2)))


def test_stage_movements_lead_from_one_total_to_the_next(on_tape):
    moves = on_tape.table("marts.stage_movements").set_index(["from_stage", "to_stage"])
    assert moves.exposures.to_dict() == {
        ("1", "1"): 1,
        ("1", "2"): 2,
        ("1", "3"): 1,
        ("1", "closed"): 1,
        ("new", "1"): 1,
    }
    assert moves.ecl_change["1", "3"] == pytest.approx(400 - 12)
    totals = on_tape.table("marts.provision_totals", "dimension = 'all' and stage = 'all'")
    assert [moves.opening_ecl.sum(), moves.closing_ecl.sum()] == pytest.approx(totals.ecl.tolist())


def test_exposures_without_an_origination_pd_are_compared_with_their_first_date(tmp_path):
    rows = """
        exposure_id,as_of,exposure_class,ead,pd
        a,2023-12-31,bank,100,0.01
        a,2024-06-30,bank,100,0.02
        a,2024-12-31,bank,100,0.04
    """
    graph = without_models(tmp_path, exposures=rows)
    assert provisions(graph).stage_reason.tolist() == ["not_compared", "no_rise", "pd_rise"]
    assert graph.table("marts.stage_movements").to_stage.tolist() == ["1", "2"]


PATHS = {"scenario": ["slump", "slump", "unused"], "year": [1, 2, 1], "factor": [0.9, 0.4, 2.0]}


def weighted(folder, scenarios, **data):
    settings = {"provisions": {"scenarios": scenarios}}
    given = {"work.scenario_paths": PATHS}
    return without_models(folder, settings, given=given, exposures=EXPOSURES, **data)


def test_losses_are_weighted_over_scenarios(tmp_path):
    graph = weighted(tmp_path, {"unchanged": 0.7, "Slump": 0.3})
    rows = provisions(graph)
    first, second = norm.cdf(norm.ppf(0.1) + np.array([0.9, 0.4]))
    slump = 350 * (1 - (1 - first) * (1 - second) * 0.9**3)
    assert rows.ecl["card"] == pytest.approx(0.7 * 350 * (1 - 0.9**5) + 0.3 * slump)
    assert rows.pd["card"] == pytest.approx(0.07 + 0.3 * first)
    half_year = 1 - (1 - norm.cdf(norm.ppf(0.19) + 0.9)) ** 0.5
    assert rows.ecl["short"] == pytest.approx(0.7 * 50 + 0.3 * 500 * half_year)
    assert rows.stage_reason["almost"] == "pd_rise"
    assert rows.ecl[["safe", "defaulted"]].tolist() == [0, 600]
    totals = graph.table("marts.provision_scenarios").set_index("scenario").ecl
    assert totals["Slump"] > rows.ecl.sum() > totals["unchanged"]
    alone = graph.table("marts.provision_scenarios").set_index("scenario")
    # Unchanged, the stages are those of the first test. In the slump, `plain` has tripled too.
    assert alone.stage_2_exposures.to_dict() == {"unchanged": 5, "Slump": 8}
    assert alone.standalone_ecl["Slump"] > totals["Slump"]
    schedule = graph.table("marts.provision_schedules", "exposure_id = 'card' and weight = 0.3")
    assert schedule.pd.tolist() == pytest.approx([first, second, 0.1, 0.1, 0.1])
    assert schedule.survival[2] == pytest.approx((1 - first) * (1 - second))


def test_an_unknown_scenario_is_refused_and_an_unlinked_one_is_warned_about(tmp_path):
    with pytest.raises(UserError, match=r'"slmup"\. Known: unchanged, slump, unused'):
        provisions(weighted(tmp_path, {"slmup": 1}))
    macro = "as_of,scenario,rate\n2030-01-31,O'Neil,0.1"
    graph = weighted(tmp_path, {"O'Neil": 1}, macro=macro)
    assert provisions(graph).ecl["plain"] == pytest.approx(50 / 1.1)
    assert len(graph.table("work.provision_notes", "subject = 'O''Neil'")) == 1


def test_weights_must_add_up_to_one(tmp_path):
    text = "inputs: {macro: {path: m.csv}}\nprovisions: {scenarios: {a: 0.5, b: 0.4}}"
    with pytest.raises(UserError, match=r"add up to 1, not 0\.9"):
        parse_settings(text, folder=tmp_path, origin="test")


def test_a_stress_restages_loans_and_charges_for_it(tmp_path):
    rows = """
        exposure_id,exposure_class,ead,pd,lgd,maturity,interest_rate,origination_pd
        passes,corporate,1000,0.1,0.5,2,0,0.06
        stays,corporate,2000,0.1,0.5,2,0,0.07
        already,corporate,4000,0.1,0.5,2,0,0.01
    """
    settings = {"stress": {"sensitivities": {"double": {"pd_multiplier": 2}}}}
    unused = {"marts.lgd_observations": {}, "work.grade_counts": {}}
    graph = without_models(tmp_path, settings, given=unused, exposures=rows)
    [row] = graph.table("marts.stress_sensitivities", "dimension = 'all'").itertuples()
    # The first year's 350 double, and `passes` adds its second year's 45.
    assert (row.stage_2_ead, row.provisions) == pytest.approx((5000, 530 + 350 + 45))
    assert row.provision_charge == pytest.approx(700 + 350 + 45)


def test_a_stress_does_not_multiply_what_the_scenarios_have_added(tmp_path):
    rows = """
        exposure_id,exposure_class,ead,pd,lgd,maturity,interest_rate,origination_pd
        passes,corporate,1000,0.1,0.5,2,0,0.1
        stays,corporate,1000,0.1,0.5,2,0,0.12
    """
    settings = {
        "provisions": {"scenarios": {"unchanged": 0.5, "slump": 0.5}},
        "stress": {"sensitivities": {"double": {"pd_multiplier": 2}}},
    }
    # The slump takes the first year's PD to 0.35, so 0.225 is booked, and 0.325 under the stress.
    slump = {"scenario": ["slump"], "year": 1, "factor": norm.ppf(0.35) - norm.ppf(0.1)}
    given = {"marts.lgd_observations": {}, "work.grade_counts": {}, "work.scenario_paths": slump}
    graph = without_models(tmp_path, settings, given=given, exposures=rows)
    [row] = graph.table("marts.stress_sensitivities", "dimension = 'all'").itertuples()
    second_year = 500 * 0.775 * 0.1
    assert (row.stage_2_ead, row.provisions) == pytest.approx((1000, 2 * 162.5 + second_year))
