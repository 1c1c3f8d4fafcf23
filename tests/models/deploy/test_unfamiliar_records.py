"""Scoring says, column by column, what is unlike the training rows."""

import json
import warnings

import duckdb
import pytest
from typer.testing import CliRunner

from creditmart import ScoringWarning, load_model
from creditmart.cli import app
from support.applications import applications
from support.graph import Graph

NEW = applications(300, seed=1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unfamiliar")
    rows = applications(3000)
    # With a true zero in training, income in thousands stays inside the range.
    rows.loc[:20, "income"] = 0
    models = {
        "card": {"target": "application"},
        "line": {"target": "application", "method": "logit"},
    }
    with duckdb.connect(folder / "creditmart.duckdb") as connection:
        graph = Graph(folder, {"models": models}, connection=connection, applications=rows)
        graph.ref("marts__scores")
        graph.ref("registry__warehouse")
    return folder


def warned(model, records):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model.score(records)
    return {str(w.message).split(":")[0] for w in caught if w.category is ScoringWarning}


@pytest.mark.parametrize("name", ["card", "line"])
@pytest.mark.parametrize(
    ("records", "columns"),
    [
        (NEW, set()),
        (NEW[:1], set()),
        (NEW.assign(income=NEW.income / 1000, home=NEW.home.str[0]), {"income", "home"}),
        (NEW.assign(age=12 * NEW.age), {"age"}),
        (NEW.assign(age=NEW.age.mask(NEW.index == 7, 999)), {"age"}),
        (NEW.assign(income=float("nan")), {"income"}),
        (NEW[:1].assign(age=5), {"age"}),
    ],
)
def test_each_doubtful_column_is_named(folder, name, records, columns):
    assert warned(load_model(name, folder / "creditmart.yml"), records) == columns


def test_an_export_without_ranges_warns_too(folder, tmp_path):
    document = json.loads(load_model("line", folder / "creditmart.yml").to_json())
    del document["tables"]["training_ranges"]
    (tmp_path / "old.json").write_text(json.dumps(document))
    model = load_model(tmp_path / "old.json")
    assert (warned(model, NEW), warned(model, NEW[:1].assign(age=999))) == (set(), {"age"})


def test_the_command_warns_on_standard_error(folder, tmp_path):
    NEW.assign(home="boat").to_csv(tmp_path / "new.csv", index=False)
    arguments = ["score", "card", str(tmp_path / "new.csv"), "-c", str(folder / "creditmart.yml")]
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 0 and len(done.stdout.splitlines()) == 301
    assert done.stderr.startswith("Warning: home: 300 of 300 records") and '"boat"' in done.stderr
