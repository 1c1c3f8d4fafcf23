"""Loans that leave the tape in default without a closing code."""

import pytest

from support.graph import Graph
from support.tapes import month, tape

SALES = {"on its last row": 3, "afterwards": 5, "long before": 2, "never": None}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    lines = dict.fromkeys(SALES, "0 90 120 150") | {"open": "0 0 0 0 0 90 120"}
    flows = [
        f"{loan},{month(at).date()},600,collateral_sale"
        for loan, at in (SALES | {"open": 6}).items()
        if at
    ]
    return Graph(
        tmp_path_factory.mktemp("vanished"),
        {"lgd": {"discount_rate": 0}},
        performance=tape(lines, balance=dict.fromkeys(lines, 1000.0)),
        cashflows="\n".join(["loan_id,as_of,amount,kind", *flows]),
    )


def test_a_sale_on_or_after_the_last_row_ends_the_workout(graph):
    found = graph.rows(
        "select loan_id, months_to_resolve, lgd from marts.lgd_workouts "
        "where is_resolved order by 1"
    )
    assert found == [("afterwards", 4, 0.4), ("on its last row", 2, 0.4)]


def test_the_others_are_a_warning(graph):
    [message] = graph.table("work.tape_notes", "subject = 'default episodes'").message
    assert message.startswith("2 of the 4 that ended have vanished")
