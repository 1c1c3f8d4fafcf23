"""A tape built in ranges of loans gives the tables that one pass gives."""

import duckdb
import pandas as pd

from creditmart.simulate import write_bank
from support.commands import creditmart
from support.comparing import assert_same_rows
from support.graph import Graph, node_specs

PREFIXES = ["l", "L", "é", "it's ", "{{ 1 }}", "\\", "-- "]


def test_batches_change_no_row(tmp_path):
    settings = write_bank(tmp_path, loans=400, months=36, inputs=["performance"])
    path = tmp_path / "data" / "performance.parquet"
    tape = pd.read_parquet(path)
    tape["loan_id"] = [PREFIXES[int(loan[1:]) % len(PREFIXES)] + loan for loan in tape.loan_id]
    tape.to_parquet(path)
    with settings.open("a") as file:
        file.write(f"models: {{}}\nbatch_rows: {len(tape) // 12 + 1}\n")
    creditmart(tmp_path, "build")

    whole = Graph(tmp_path, settings)
    whole.ref("core__loans")
    assert len(whole.macros.loan_batches("loan_id", "core.loans", whole.ref("core__tape"))) == 12
    batched = [
        name
        for name, spec in node_specs().items()
        if "batched_by" in spec.get("config", {}).get("meta", {})
    ]
    assert "samples__behaviour" in batched
    with duckdb.connect(tmp_path / "creditmart.duckdb", read_only=True) as built:
        for table in map(whole.ref, batched):
            assert whole.value(f"select count(*) from {table}") > 0
            assert_same_rows(table, whole.connection, built)
        # Rows are stored in the order in which they were written.
        ranges = enumerate(
            whole.macros.loan_batches("loan_id", "core.loans", whole.ref("core__tape"))
        )
        batch = " ".join(f"when {condition} then {at}" for at, condition in ranges)
        written = built.sql(f"select case {batch} end from core.loan_periods order by rowid")
        assert written.fetchall() == sorted(written.fetchall())
