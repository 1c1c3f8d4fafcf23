import pytest
import yaml
from typer.testing import CliRunner

from creditmart.cli import app
from creditmart.errors import UserError
from creditmart.ingest.init.drafting import draft_settings
from support.reading import load


def propose(folder, files, ask=lambda column, counts: None):
    for name, content in files.items():
        (folder / name).write_text(content)
    draft = draft_settings([folder / name for name in files], folder, ask)
    return yaml.safe_load("\n".join(draft.lines))["inputs"], " ".join(draft.questions)


def test_monthly_tapes(tmp_path):
    header = "Loan No;Report Date;UPB;DPD;Borrower Name;SSN;score\n"
    files = {f"m_20240{m}.csv": f"{header}01;28.0{m}.2024;1,5;0;Ann;123;7\n" for m in (1, 2)}
    columns = {
        "loan_id": "Loan No",
        "as_of": "Report Date",
        "balance": "UPB",
        "days_past_due": "DPD",
    }
    expected = {"path": "m_*.csv", "columns": columns, "ignore": ["Borrower Name", "SSN"]}
    assert propose(tmp_path, files) == ({"performance": expected}, "")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("applications", "ID,date,balance,grade,BAD\n1,2024-01-01,5,A,yes\n"),
        ("loans", "account_id,open_date,product\n1,2024-01-01,card\n"),
        ("cashflows", "loan_id,payment_date,amount,type\n1,2024-01-01,5,cost\n"),
        ("losses", "loan_id,ead,lgd\n1,5,0.5\n"),
        ("ratings", "issuer,date,rating\nx,2024-01-01,AA\n"),
        ("financials", "company_id,fiscal year,sales\nx,2024,5\n"),
        ("grade_history", "year,rating,obligors,defaults\n2024,A,5,1\n"),
        ("predictions", "model,prediction,default\nm,0.5,1\n"),
        ("exposures", "asset class,EAD,PD,LGD\nbank,5,0.1,0.5\n"),
        ("macro", "Scenario Name,Date,Real GDP growth\nActual,2024 Q1,1.5\n"),
    ],
)
def test_which_input(tmp_path, name, content):
    inputs, questions = propose(tmp_path, {"a.csv": content})
    assert (list(inputs), questions) == ([name], "")


@pytest.mark.parametrize(
    "content", ["x,bad\n5,1\n6,2\n", "x,target\n5,0\n6,1\n", "x,paid\n5,Y\n6,N\n", "5 1\n6 2\n"]
)
def test_the_bad_value_is_never_guessed(tmp_path, content):
    inputs, questions = propose(tmp_path, {"a.csv": content})
    assert "(1 rows). Replace each CHOOSE" in questions
    with pytest.raises(UserError, match='not "CHOOSE"'):
        load(tmp_path, "applications", **inputs["applications"])


def test_an_answer_is_written_down(tmp_path):
    inputs, questions = propose(tmp_path, {"a.csv": "x,class\n5,1\n6,0\n"}, lambda *_: {"0"})
    loaded = load(tmp_path, "applications", **inputs["applications"])
    assert (loaded.column("defaulted"), questions) == ([False, True], "")


def test_what_a_build_would_refuse_is_marked(tmp_path):
    _, questions = propose(tmp_path, {"a.csv": "date,bad\n01/02/2024,0\n03/04/2024,1\n"})
    assert "inputs.applications.date_format" in questions


def test_settings_are_replaced_only_by_force(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("x,bad\n5,1\n")
    settings = tmp_path / "creditmart.yml"
    settings.write_text("mine")
    assert "exists" in str(CliRunner().invoke(app, ["init", "a.csv"]).exception)
    assert settings.read_text() == "mine"
    assert CliRunner().invoke(app, ["init", "a.csv", "--force"]).exit_code == 0
    assert "defaulted: bad" in settings.read_text()
