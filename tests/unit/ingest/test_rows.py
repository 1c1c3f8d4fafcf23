"""Bad rows, copies, the settings' names, and queries."""

from datetime import date

import pytest

from creditmart.errors import UserError
from creditmart.ingest.formats import delimited
from support.reading import load

LENIENT = {"max_bad_rows": 1}
TAPE = "loan_id,as_of,balance,days_past_due\n"


@pytest.mark.parametrize("direct_bytes", [0, 10**6])
def test_every_row_is_accounted_for(tmp_path, monkeypatch, direct_bytes):
    monkeypatch.setattr(delimited, "DIRECT_BYTES", direct_bytes)
    rows = [
        "1,2024-01-31,10,0",
        "1,2024-01-31,10.0,0",
        "2,2024-01-31,10,0",
        "2,2024-01-15,11,0",
        '3,2024-01-31,"10,0',
        "4,2024-01-31,10",
        "5,2024-01-31,1,000,0",
        ",2024-01-31,10,0",
        "6,2024-01-31,,0",
        "1,2029-05-31,10,0",
    ]
    loaded = load(tmp_path, "performance", TAPE + "\n".join(rows), settings=LENIENT)
    assert (loaded.column("loan_id"), loaded.duplicates) == (["1", "1", "6"], 1)
    conflict = "conflicts with another row that has the same loan_id and as_of"
    assert loaded.rejects == [
        (3, "loan_id", "2, 2024-01-31", conflict),
        (4, "loan_id", "2, 2024-01-15", conflict),
        (5, None, rows[4], "has a quote that is never closed"),
        (6, None, rows[5], "has 3 field(s), but the header has 4"),
        (7, None, rows[6], "has 5 field(s), but the header has 4"),
        (8, "loan_id", None, "is missing, but every row needs a value"),
    ]


def test_max_bad_rows_is_a_share_that_may_be_reached(tmp_path):
    content = "LOAN,as_of,UPB,days_past_due\n" + "".join(f"{n},2024-01,1,0\n" for n in range(999))
    columns = {"loan_id": "LOAN", "balance": "UPB"}
    loaded = load(tmp_path, "performance", content + "x,2024-01,12.O40,0\n", columns=columns)
    assert len(loaded.rows) == 999
    with pytest.raises(UserError) as refusal:
        load(tmp_path, "performance", columns=columns, settings={"max_bad_rows": 0.0009})
    assert 'data.csv, row 1000, column UPB (balance): "12.O40" is not a number.' in str(
        refusal.value
    )
    assert "1 of 1,000 rows cannot be used, more than max_bad_rows (0.0009)" in str(refusal.value)


def test_rows_without_a_key_are_never_copies(tmp_path):
    payments = "loan_id,as_of,amount,kind\n" + "1,2024-01-05,10,recovery\n" * 2
    assert len(load(tmp_path, "cashflows", payments).rows) == 2
    assert len(load(tmp_path, "applications", "defaulted,x\n0,1\n0,1\n").rows) == 2


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("applications", "defaulted,weight\n0,-1", "is negative"),
        ("exposures", "exposure_class,ead,pd\nbank,1,3", r"is above 1\. Rates are fractions"),
        ("exposures", "exposure_class,ead\nretail,1", "is not one of corporate"),
        ("exposures", "exposure_class,ead\nbank,inf", "is not finite"),
        ("grade_history", "grade,obligors,defaults\nA,5,6", "more than the row's obligors"),
        ("grade_history", "grade,obligors,defaults\nA,5.5,1", "is not a count"),
        ("predictions", "model,prediction\nm,1.2", "is not a PD from 0 to 1"),
        ("predictions", "model,target,prediction\nm,lgd,45", "is not an LGD or CCF"),
        ("predictions", "model,prediction,outcome\nm,0.2,2", "is not 0 or 1"),
        ("ratings", "grade,x\nAAA,1\nBBB,1\nBBX,1", r'"BBX" is not a grade of the S&P and Fitch'),
        ("macro", "as_of,x\n2024-01-01,1\n2024-01-02,2", "conflicts with another row"),
    ],
)
def test_rule(tmp_path, name, content, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, name, content)


def test_grades(tmp_path):
    content = "grade,x\ngood,1\nNR,1\nsd,1\nFair,1\n"
    loaded = load(tmp_path, "ratings", content, settings={"rating_scale": ["Good", "D"], **LENIENT})
    assert loaded.column("grade") == ["Good", "NR", "SD"]
    assert loaded.rejects == [(4, "grade", "Fair", "is not a grade of rating_scale (Good, D)")]
    assert load(tmp_path, "ratings", "grade\nBAA1\naaa\n").column("grade") == ["Baa1", "Aaa"]
    assert load(tmp_path, "ratings", "grade\nA\nB\nC\nD\nE\n").column("grade") == list("ABCDE")


def test_fallbacks(tmp_path):
    rows = load(tmp_path, "predictions", "model,prediction,outcome\nm,0.5,Yes\nm,0.1,n\n").rows
    assert [(r["target"], r["record_id"], r["outcome"]) for r in rows] == [
        ("pd", "1", 1),
        ("pd", "2", 0),
    ]
    loaded = load(tmp_path, "macro", "as_of,scenario\n2020,\n2021,Actual\n2022,Base\n")
    assert loaded.column("scenario") == ["actual", "actual", "Base"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"columns": {"defaultd": "bad"}}, 'Did you mean "defaulted"'),
        ({"columns": {"amount": "incme"}}, 'no column "incme".*Did you mean "income"'),
        ({"ignore": ["incme"]}, 'applications.ignore names. Did you mean "income"'),
        ({"names": ["defaulted"]}, "lists 1 columns, but the file has 2"),
        ({"date_format": "dd/mm"}, "is not a date format"),
        ({"encoding": "ansi9"}, "is not an encoding"),
        ({"types": {"defaulted": "date"}}, "is always boolean"),
        ({"table": "t"}, "exactly one of path, table and ref"),
        ({"query": "select incme from source"}, r"applications.query failed.*incme"),
        ({"query": "drop table source"}, "not one SQL query"),
    ],
)
def test_wrong_setting(tmp_path, source, message):
    with pytest.raises(UserError, match=message):
        load(tmp_path, "applications", "defaulted,income\n0,1\n", **source)


def test_names_that_clash_with_ours(tmp_path):
    content = "defaulted,amount,loan,_row,c0,typed_amount,x,X\n0,1,2,3,4,5,6,7\n"
    [row] = load(tmp_path, "applications", content, columns={"amount": "loan"}).rows
    names = ["amount_2", "amount", "_row", "c0", "typed_amount", "x", "X_2"]
    assert [row[name] for name in names] == [1, 2, 3, 4, 5, 6, 7]


def test_an_ignored_column_is_loaded_only_as_a_segment(tmp_path):
    content = "defaulted,split,region,who\n0,odd,north,me\n"
    ignore = ["split", "Region", "who"]
    [row] = load(
        tmp_path, "applications", content, ignore=ignore, settings={"segments": ["region"]}
    ).rows
    assert (row["split"], row["region"], "who" in row) == (None, "north", False)


def test_a_query_needs_no_casts(tmp_path):
    content = "ID;branch;day;a;b\n11;01;31/01/2024;1.234,5;2\n12;02;31/01/2024;5;NA\n"
    query = """
        select branch || ID as loan_id, day + (name = 'b')::int as as_of, value * 2 as balance,
            ID % 10 as days_past_due
        from (unpivot source on a, b) where value > 0; -- both months
    """
    loaded = load(tmp_path, "performance", content, query=query)
    assert [list(row.values())[:4] for row in loaded.rows] == [
        ["0111", date(2024, 1, 31), 2469, 1],
        ["0111", date(2024, 2, 29), 4, 1],
        ["0212", date(2024, 1, 31), 10, 2],
    ]


def test_a_query_written_for_text_gets_text(tmp_path):
    query = "select substr(period, 1, 4) as as_of, x from source"
    [row] = load(tmp_path, "macro", "period,x\n202403,1.125\n", query=query).rows
    assert (row["as_of"], row["x"]) == (date(2024, 12, 31), 1.125)


@pytest.mark.parametrize(
    ("query", "values", "rejected"),
    [
        ("select defaulted, x + 1 as x from source", [2, 3], [3]),
        ("select * from source", [1, 2], [3]),
        ("select defaulted, 0 as x from source where x is not null", [0, 0], [3]),
        ("select * from source where x <> 'oops'", [1, 2], []),
    ],
)
def test_a_stray_word_under_a_query(tmp_path, query, values, rejected):
    content = "defaulted,x\n0,1\n0,2\n1,oops\n"
    loaded = load(tmp_path, "applications", content, query=query, settings=LENIENT)
    assert (loaded.column("x"), [reject[0] for reject in loaded.rejects]) == (values, rejected)
