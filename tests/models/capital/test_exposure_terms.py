"""Terms of an exposure that change its capital: arrears, what revolves, and a bank's size."""

import pytest
from pytest import approx

from support.capital import without_models
from support.tapes import tape

ARREARS = """
    exposure_id,obligor_id,exposure_class,ead,pd,lgd,days_past_due,months_past_due,past_due_amount,unlikely_to_pay
    current,a,other_retail,1000,0.02,0.5,0,,,
    days,a,other_retail,1000,0.02,0.5,90,,,
    months,,other_retail,1000,0.02,0.5,,4,,
    late,,other_retail,1000,0.02,0.5,89,,,
    trifle,b,other_retail,1000,0.02,0.5,120,,5,
    unlikely,c,other_retail,1000,0.02,0.5,0,,,true
"""


@pytest.mark.parametrize(
    ("definition", "defaulted"),
    [
        ({}, {"days", "months", "trifle", "unlikely"}),
        ({"days_past_due": 91, "min_amount": 100}, {"months", "unlikely"}),
        ({"cross_default": True, "min_share": 0.01}, {"current", "days", "months", "unlikely"}),
    ],
)
def test_the_default_definition_applies_to_exposures(tmp_path, definition, defaulted):
    graph = without_models(tmp_path, {"default_definition": definition}, exposures=ARREARS)
    assert set(graph.table("marts.capital", "is_defaulted").exposure_id) == defaulted
    warnings = graph.table("work.capital_notes", "level = 'warning'").message
    assert warnings.str.contains("default_definition puts it in default").any()


def test_basel_3_allows_own_ccfs_on_revolving_commitments_only(tmp_path):
    book = """
        exposure_id,exposure_class,ead,undrawn,commitment_type,revolving,pd,lgd,ccf
        letter,corporate,0,1000,trade_credit,,0.01,0.45,0.75
        bond,corporate,0,1000,performance_bond,,0.01,0.45,0.3
        line,corporate,0,1000,commitment,,0.01,0.45,0.3
        term,corporate,0,1000,commitment,no,0.01,0.45,0.3
    """
    settings = {"capital": {"regimes": ["basel2", "basel3"]}}
    graph = without_models(tmp_path, settings, exposures=book)
    found = graph.table("marts.capital", "approach = 'advanced'").set_index(
        ["regime", "exposure_id"]
    )
    assert dict(found.ead["basel3"]) == approx(
        {"letter": 200, "bond": 500, "line": 300, "term": 400}
    )
    assert dict(found.ead["basel2"]) == approx(
        {"letter": 750, "bond": 300, "line": 300, "term": 300}
    )


def test_a_large_bank_gets_the_multiplier_of_a_financial_institution(tmp_path):
    book = """
        exposure_id,exposure_class,ead,pd,lgd,maturity,total_assets
        large,bank,100,0.01,0.45,2.5,100000
        small,bank,100,0.01,0.45,2.5,99999
        firm,corporate,100,0.01,0.45,2.5,500000
    """
    graph = without_models(tmp_path, exposures=book)
    found = graph.table("marts.capital", "approach = 'advanced'").set_index("exposure_id")
    # The IRB formula at a PD of 1%, with and without 1.25 on the correlation.
    assert dict(found.risk_weight) == approx(
        {"large": 1.179494, "small": 0.923168, "firm": 0.923168}, abs=1e-6
    )
    where = (
        "sensitivity = 'lgd_plus_10_points' and dimension = 'exposure_class' and segment = 'bank'"
    )
    assert graph.table("marts.stress_sensitivities", where).rwa[0] == approx(117.9494 + 92.3168)


def test_a_tape_gives_total_assets_too(tmp_path):
    rows = tape({"a": "0 " * 14, "b": "0 " * 14, "c": "0 0 90"})
    loans = "loan_id,exposure_class,Total Assets\na,bank,2e5\nb,bank,10\nc,bank,10"
    graph = without_models(tmp_path, performance=rows, loans=loans)
    found = graph.table("marts.capital", "approach = 'foundation'")
    assert dict(zip(found.exposure_id, found.correlation_multiplier, strict=True)) == {
        "a": 1.25,
        "b": 1,
        "c": 1,
    }
