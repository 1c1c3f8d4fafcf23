"""Public files load as they are published. The counts are those of their documentation."""

from datetime import date

from support.reading import load
from support.shared import shared


def test_german(tmp_path):
    loaded = load(
        tmp_path,
        "applications",
        file=str(shared("data/german_statlog/german.data")),
        names=[*(f"a{number}" for number in range(1, 21)), "defaulted"],
        values={"defaulted": {1: False, 2: True}},
    )
    assert (len(loaded.rows), sum(loaded.column("defaulted"))) == (1000, 300)
    assert list(loaded.kinds.values()).count("numeric") == 7


def test_south_german(tmp_path):
    loaded = load(
        tmp_path,
        "applications",
        file=str(shared("data/south_german/SouthGermanCredit.asc")),
        columns={"defaulted": "kredit"},
        values={"defaulted": {0: True, 1: False}},
    )
    assert (len(loaded.rows), sum(loaded.column("defaulted"))) == (1000, 300)


def test_taiwan(tmp_path):
    loaded = load(
        tmp_path,
        "applications",
        file=str(shared("data/taiwan_cards/UCI_Credit_Card.csv")),
        columns={"application_id": "ID", "defaulted": "default.payment.next.month"},
    )
    assert (len(loaded.rows), sum(loaded.column("defaulted"))) == (30_000, 6636)
    assert list(loaded.kinds.values()).count("numeric") == 23
    assert not loaded.used_python_reader


def test_polish(tmp_path):
    path = shared("data/polish_bankruptcy/5year.arff")
    loaded = load(tmp_path, "applications", file=str(path), columns={"defaulted": "class"})
    assert (len(loaded.rows), sum(loaded.column("defaulted"))) == (5910, 410)
    assert list(loaded.kinds.values()).count("numeric") == 64


def test_fed(tmp_path):
    pattern = shared("data/fed_scenarios") / "*.csv"
    columns = {"as_of": "Date", "scenario": "Scenario Name"}
    loaded = load(tmp_path, "macro", file=str(pattern), columns=columns)
    assert loaded.column("scenario").count("actual") == (2023 - 1975) * 4
    assert max(loaded.column("as_of")) == date(2027, 3, 31)


def test_standard_and_poors(tmp_path):
    query = """
        select year as as_of, grade, obligors, defaults from source
        unpivot ((obligors, defaults) for grade in (
            (Aobligors, Adefaults) as 'A', (CCCobligors, CCCdefaults) as 'CCC'))
    """
    path = shared("data/sp_defaults/sp_defaults.csv")
    rows = load(tmp_path, "grade_history", file=str(path), query=query).rows
    assert len(rows) == 40
    assert list(rows[-1].values()) == ["history", date(2000, 12, 31), "CCC", 86, 25, None]
