"""Every form of one small tape gives the rows of the clean file."""

import codecs
import csv
import gzip
import io
from datetime import date, datetime

import pandas as pd
import pytest
import xlsxwriter

from creditmart.errors import UserError
from creditmart.ingest.formats import delimited
from support.reading import load

HEADER = ["loan_id", "as_of", "balance", "days_past_due", "région", "select"]
ROWS = [
    ["001", "2024-01-31", "1234.5", "0", "Île-de-France", "1"],
    ["001", "2024-02-29", "1200", "30", "Île-de-France", "2"],
    ["002", "2024-01-31", "-120", "", 'Côte "Nord", Est', "3"],
    ["002", "2024-02-29", "0.25", "0", "Zürich; Süd", ""],
]
EXPECTED = [
    ("001", date(2024, 1, 31), 1234.5, 0, "Île-de-France", 1),
    ("001", date(2024, 2, 29), 1200, 30, "Île-de-France", 2),
    ("002", date(2024, 1, 31), -120, None, 'Côte "Nord", Est', 3),
    ("002", date(2024, 2, 29), 0.25, 0, "Zürich; Süd", None),
]


def written(rows=(HEADER, *ROWS), **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return out.getvalue()


def assert_clean(loaded):
    assert [tuple(row[name] for name in HEADER) for row in loaded.rows] == EXPECTED
    assert (loaded.rejects, loaded.duplicates) == ([], 0)
    assert list(loaded.kinds) == HEADER


CLEAN = written()
TOTALS = ["Total", "", "2314.75", "", "", ""]
FORMS = {
    "clean": CLEAN,
    "tabs": written(delimiter="\t"),
    "pipes": written(delimiter="|"),
    "semicolons": written(delimiter=";"),
    "spaces": written(delimiter=" ", quoting=csv.QUOTE_ALL),
    "all quoted": written(quoting=csv.QUOTE_ALL),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 le": codecs.BOM_UTF16_LE + CLEAN.encode("utf-16-le"),
    "utf-16 be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 le unmarked": CLEAN.encode("utf-16-le"),
    "utf-16 be unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.encode("cp1252"),
    "crlf": written(lineterminator="\r\n"),
    "cr": written(lineterminator="\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no last line end": CLEAN.rstrip(),
    "nul padding": CLEAN.replace("Süd", "Süd\0\0"),
    "ctrl-z": CLEAN + "\x1a",
    "sep line": "sep=;\n" + written(delimiter=";"),
    "titles": "Loan tape, March\n\nRun by risk\n" + CLEAN,
    "padded titles": written([["Loan tape", *[""] * 5], ["As of", "2024-02-29", *[""] * 4]])
    + CLEAN,
    "title with figures": written([["Report", "2024-02-29", "Page", "1", "", ""]]) + CLEAN,
    "empty rows": written([HEADER, [], ROWS[0], [""] * 6, *ROWS[1:], [" "] * 6, []]),
    "empty columns": written([["", *row[:2], "", *row[2:], ""] for row in (HEADER, *ROWS)]),
    "delimiter after data only": written([HEADER, *([*row, ""] for row in ROWS)]),
    "delimiter after header only": written([[*HEADER, ""], *ROWS]),
    "totals": written([HEADER, *ROWS, TOTALS]),
    "totals in words": written([HEADER, *ROWS, ["Total:", "n/a", "2,314.75 EUR", "-", "", ""]]),
    "totals and footnote": written([HEADER, *ROWS, [], TOTALS, ["(4 rows affected)"]]),
    "rule under header": written([HEADER, ["-----"] * 6, *ROWS]),
    "files joined": written([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "reversed": written([HEADER, *ROWS[::-1]]),
    "padded cells": written([[f" {cell} " for cell in row] for row in (HEADER, *ROWS)]),
    "header spelling": written(
        [["LOAN ID", " As-Of", "Bálance", "Days\nPast Due", *HEADER[4:]], *ROWS]
    ),
}


@pytest.fixture(params=["rewritten", "direct"])
def either_reader(request, monkeypatch):
    if request.param == "direct":
        monkeypatch.setattr(delimited, "DIRECT_BYTES", 0)


@pytest.mark.parametrize("form", FORMS)
def test_text_form(tmp_path, either_reader, form):
    assert_clean(load(tmp_path, "performance", FORMS[form]))


def test_a_clean_file_is_not_rewritten(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "DIRECT_BYTES", 0)
    assert_clean(load(tmp_path, "performance", CLEAN))
    assert not list((tmp_path / "scratch").rglob("*.*"))


def test_no_header(tmp_path, either_reader):
    assert_clean(load(tmp_path, "performance", written(ROWS), names=HEADER))


def test_names_replace_a_header(tmp_path):
    assert_clean(load(tmp_path, "performance", written([list("abcdef"), *ROWS]), names=HEADER))


def test_header_on_a_given_line(tmp_path):
    assert_clean(load(tmp_path, "performance", written([HEADER, TOTALS, HEADER, *ROWS]), header=3))


def test_odd_path(tmp_path, either_reader):
    folder = tmp_path / "données [2024] o'k"
    folder.mkdir()
    assert_clean(load(folder, "performance", CLEAN, file="prêts [1].csv"))
    assert_clean(load(folder, "performance", file="pr*.csv"))


def test_a_file_name_whose_accents_are_stored_apart_as_on_a_mac(tmp_path):
    (tmp_path / "pre\u0302ts.csv").write_text(CLEAN)
    assert_clean(load(tmp_path, "performance", file="pr\u00eats.csv"))


def test_quoted_line_break(tmp_path, either_reader):
    loaded = load(tmp_path, "applications", 'defaulted,remark\n1,"two\nlines"\n0,one\n')
    assert loaded.column("remark") == ["two\nlines", "one"]


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [
        ("cp1250", ["Łódź", "Białystok", "Wrocław", "Częstochowa", "Elbląg", "Świętokrzyskie"]),
        ("cp1251", ["Москва", "Нижний Новгород", "Екатеринбург", "Самарская область"]),
        ("cp932", ["東京都", "おおさか", "神奈川県", "ほっかいどう"]),
    ],
)
def test_other_code_pages(tmp_path, encoding, towns):
    content = "defaulted,town\n" + "".join(f"0,{town}\n" for town in towns)
    loaded = load(tmp_path, "applications", content.encode(encoding))
    assert loaded.column("town") == towns
    assert encoding in loaded.remarks


def test_western_text_is_not_taken_for_another_code_page(tmp_path):
    """The same bytes are Ł37 and Logrońo in Polish."""
    content = "defaulted,amount,town\n" + "".join(f"0,£{37 * n},Logroño\n" for n in range(300))
    loaded = load(tmp_path, "applications", content.encode("cp1252"))
    assert sorted(loaded.column("amount")) == [37 * n for n in range(300)]
    assert set(loaded.column("town")) == {"Logroño"}


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman", "cp1257"])
def test_a_stated_code_page_needs_no_warning(tmp_path, encoding):
    content = "defaulted,town\n0,Köln\n".encode(encoding)
    loaded = load(tmp_path, "applications", content, encoding=encoding)
    assert loaded.column("town") == ["Köln"]
    assert "not UTF-8" not in loaded.remarks


@pytest.mark.parametrize("footer", ["", "(1101 rows affected)\n"])
def test_a_code_page_that_shows_late_in_a_large_file(tmp_path, footer):
    content = "defaulted,town\n" + f"0,{'x' * 1000}\n" * 1100 + "1,Zürich\n" + footer
    assert "Zürich" in load(tmp_path, "applications", content.encode("cp1252")).column("town")


def test_monthly_files_that_change(tmp_path):
    (tmp_path / "1.csv").write_text(written([row[:5] for row in (HEADER, ROWS[0], ROWS[2])]))
    later = [row[::-1] for row in ([name.upper() for name in HEADER], ROWS[1], ROWS[3])]
    (tmp_path / "2.csv").write_text(written(later, delimiter=";").replace("0.25", "0,25"))
    loaded = load(tmp_path, "performance", file="*.csv")
    assert loaded.column("balance") == [row[2] for row in EXPECTED]
    assert loaded.column("SELECT") == [None, 2, None, None]
    assert "1.csv, have no column SELECT" in loaded.remarks


def test_row_numbers_run_on_through_files(tmp_path):
    (tmp_path / "a.csv").write_text("defaulted,x\n0,1\n\n1,2\n")
    pd.DataFrame({"x": [3.125], "defaulted": [True]}).to_parquet(tmp_path / "b.parquet")
    loaded = load(tmp_path, "applications", file="?.*")
    assert [(row["application_id"], row["x"]) for row in loaded.rows] == [
        ("1", 1),
        ("2", 2),
        ("3", 3.125),
    ]


@pytest.mark.parametrize("unit", ["us", "ns"])
def test_parquet(tmp_path, unit):
    frame = pd.DataFrame(EXPECTED, columns=HEADER).astype({"balance": "float32"})
    frame["as_of"] = pd.to_datetime(frame["as_of"]).dt.to_period("M").dt.start_time
    frame["as_of"] = frame["as_of"].dt.tz_localize("Asia/Tokyo").dt.as_unit(unit)
    frame.to_parquet(tmp_path / "tape.parquet")
    assert_clean(load(tmp_path, "performance", file="tape.parquet"))


def workbook(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number + 1, 1, row)


def test_workbook(tmp_path):
    rows = [["Loan tape"], [], HEADER, *EXPECTED, ["Total", None, 2314.75]]
    workbook(tmp_path / "a.xlsx", {"Notes": [["Read", "me"], ["first", "please"]], "Tape": rows})
    assert_clean(load(tmp_path, "performance", file="a.xlsx"))


def test_workbook_cells_of_mixed_kinds(tmp_path):
    rows = [["as_of", "x"], [datetime(2024, 1, 5, 9), 1.234], ["15/02/2024", "2,5"], [45382, "n/a"]]
    workbook(tmp_path / "a.xlsx", {"a": rows})
    loaded = load(tmp_path, "macro", file="a.xlsx")
    assert [(row["as_of"].month, row["x"]) for row in loaded.rows] == [
        (1, 1.234),
        (2, 2.5),
        (3, None),
    ]


def test_sheet_choice(tmp_path):
    workbook(tmp_path / "a.xlsx", {"2023": [HEADER, EXPECTED[0]], "2024": [HEADER, *EXPECTED]})
    assert_clean(load(tmp_path, "performance", file="a.xlsx", sheet=2024))
    assert_clean(load(tmp_path, "performance", file="a.xlsx", sheet=2))
    with pytest.raises(UserError, match=r'"2023", "2024" could each.*inputs.performance.sheet'):
        load(tmp_path, "performance", file="a.xlsx")
    with pytest.raises(UserError, match='no sheet "tape"'):
        load(tmp_path, "performance", file="a.xlsx", sheet="tape")


@pytest.mark.parametrize(
    ("first_cell", "message"),
    [((0, 0), "too many cells, clear stray"), ((999_999, 16_000), "limit of 50,000,000 cells")],
)
def test_a_sheet_past_the_limit_is_refused_unread(tmp_path, first_cell, message):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(*first_cell, "as_of")
        sheet.write(1_000_000, 16_000, "stray")
    with pytest.raises(UserError, match=message):
        load(tmp_path, "macro", file="a.xlsx")


def test_arff(tmp_path):
    content = (
        "% firms\n@relation r\n@attribute 'net margin' numeric\n@attribute class {0,1}\n"
        "@data\n0.5,1\n?,0\n"
    )
    loaded = load(tmp_path, "applications", content, columns={"defaulted": "class"})
    assert (loaded.column("net margin"), loaded.column("defaulted")) == ([0.5, None], [True, False])


def test_total_is_data_where_other_rows_have_it(tmp_path):
    content = "plan,defaulted,x\nTotal,1,2\nBasic,0,3\nTotal,0,4\n"
    assert load(tmp_path, "applications", content).column("x") == [2, 3, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "not a text file"),
        (b"PAR1 cut", "Parquet file is damaged"),
        (b"PK\x03\x04 cut", "cannot be read as a workbook"),
        (gzip.compress(CLEAN.encode())[:-20], "gzip file is damaged"),
        (b"x" * 1_100_000, "longer than the limit of 1,000,000"),
        (b"a," * 6000 + b"\n", "more than the limit of 5,000"),
        (written(ROWS).encode(), "no column loan_id .* inputs.performance.names"),
        (b"loan_id,as_of,balance\n", "no column days_past_due or months_past_due or defaulted"),
        (b"loan_id,as_of,balance,Balance,defaulted\n", '"balance", "Balance" could each be'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusal(tmp_path, content, message):
    with pytest.raises(UserError, match=rf"data\.csv.*{message}"):
        load(tmp_path, "performance", content)


def test_missing_file_suggests_a_neighbour(tmp_path):
    (tmp_path / "tape.csv").touch()
    with pytest.raises(UserError, match=r'no such file.*Did you mean "tape.csv"'):
        load(tmp_path, "performance", file="tpe.csv")


@pytest.mark.parametrize("rows", [1, 5000])
def test_a_byte_that_the_stated_encoding_lacks_is_found_by_line(tmp_path, either_reader, rows):
    content = ("defaulted,town\n" + "0,Zürich\n" * rows).encode() + b"1,\xff\n0,Bern\n"
    with pytest.raises(UserError, match=rf"data\.csv, line {rows + 2}: not valid utf-8"):
        load(tmp_path, "applications", content, encoding="utf-8")
