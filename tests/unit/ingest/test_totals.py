"""A last row of sums without a label."""

import pandas as pd
import pytest

from creditmart.ingest.formats import delimited
from support.reading import load

# Incomes add up to 5,502.5, changes to -15 and defaults to 5.
ROWS = [f"{n % 2};{100 * n}.25;{4 - n};own" for n in range(1, 11)]
HEADER = "defaulted;income;change;home"


def loaded_with(folder, last, rows=ROWS, mark="."):
    content = "\n".join([HEADER, *rows, last, ""]).replace(".", mark).replace("_", ".")
    return load(folder, "applications", content)


@pytest.mark.parametrize("direct_bytes", [0, 10**6])
@pytest.mark.parametrize(
    ("last", "mark"),
    [(";5502.5;-15;", "."), ("5;5502.50;;", "."), (";$5,502.50;(15);-", "."), (";5_502.5;;", ",")],
)
def test_sums_are_skipped(tmp_path, monkeypatch, direct_bytes, last, mark):
    monkeypatch.setattr(delimited, "DIRECT_BYTES", direct_bytes)
    loaded = loaded_with(tmp_path, last, mark=mark)
    assert sorted(loaded.column("income")) == [100 * n + 0.25 for n in range(1, 11)]
    assert not loaded.rejects
    assert "totals of their columns" in loaded.remarks


@pytest.mark.parametrize("last", [";5502.6;-15;", ";5502.5;-14;", ";5502.5;-15;own", ";9000;;"])
def test_any_other_row_is_data(tmp_path, last):
    assert len(loaded_with(tmp_path, last).rows) == 11


def test_a_few_small_numbers_may_add_up_by_chance(tmp_path):
    assert len(loaded_with(tmp_path, ";3;0;", ["0;1;0;own"] * 3 + ["1;0;0;own"] * 20).rows) == 24


def test_the_whole_column_is_added_up(tmp_path):
    rows = ["0;2;1;own"] * 200
    assert len(loaded_with(tmp_path, ";400;200;", rows).rows) == 200
    assert len(loaded_with(tmp_path, ";398;199;", rows).rows) == 201


def test_sums_in_a_workbook(tmp_path):
    frame = pd.DataFrame({"defaulted": [0] * 10 + [None], "income": [1.25] * 10 + [12.5]})
    frame.to_excel(tmp_path / "book.xlsx", index=False)
    assert load(tmp_path, "applications", file="book.xlsx").column("income") == [1.25] * 10
