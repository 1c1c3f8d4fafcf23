"""What is decided about inputs without a session."""

import gzip
from collections import Counter

import pandas as pd
import pytest

from creditmart.errors import UserError
from creditmart.ingest import limits
from creditmart.ingest.formats import delimited
from creditmart.ingest.parsing import merging
from creditmart.ingest.spark.division import refuse_unfit_for_spark
from creditmart.settings import Settings

TIDY = "loan_id,product\n" + "".join(f"L{n},café\n" for n in range(300))


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNDIVIDED_BYTES", 100)
    monkeypatch.setattr(delimited, "DIRECT_BYTES", 0)


def check(path, name="loans", **source):
    inputs = {name: {"path": str(path), **source}}
    refuse_unfit_for_spark(Settings.model_validate({"inputs": inputs, "engine": "spark"}))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TIDY.encode()), "compressed"),
        (TIDY.encode("cp1252"), "not UTF-8"),
        (f"{TIDY}(300 rows affected)\n".encode(), "has a foot"),
        (b"PK\x03\x04" + bytes(200), "a workbook"),
    ],
    ids=["gzip", "code page", "foot", "workbook"],
)
def test_a_large_file_that_cannot_be_divided(tmp_path, content, cause):
    (tmp_path / "book").write_bytes(content)
    with pytest.raises(UserError, match=rf"inputs\.loans: Spark cannot divide .*book, .*{cause}"):
        check(tmp_path / "book")
    check(tmp_path / "book", "ratings")


def test_tidy_text_and_parquet_have_no_limit_but_under_a_query(tmp_path):
    (tmp_path / "a.csv").write_text(TIDY)
    pd.DataFrame({"loan_id": ["L"]}).to_parquet(tmp_path / "b.parquet")
    check(tmp_path)
    with pytest.raises(UserError, match=r"inputs\.loans\.query: Spark cannot divide"):
        check(tmp_path, query="from source")


def test_merged_values_are_bounded_whatever_the_order(monkeypatch):
    monkeypatch.setattr(merging, "_MOST_VALUES", 3)
    a, b, c = ([(0, 4, 0, 0, Counter(values))] for values in ("pqrs", "rstu", "pqtu"))

    def merge(one, other):
        return merging.merged_profiles(["values"], one, other)

    [(_, rows, _, _, values)] = merged = merge(merge(a, b), c)
    assert (rows, list(values.values())) == (12, [2, 2, 2])
    assert merged == merge(a, merge(c, b))
