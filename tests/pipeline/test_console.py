"""The command on a real console: its code page, and Ctrl-C."""

import signal
import subprocess

import duckdb
import pytest

from support.applications import applications
from support.commands import CREDITMART, ENVIRONMENT


@pytest.fixture
def folder(tmp_path):
    applications(600).to_csv(tmp_path / "applications.csv", index=False)
    (tmp_path / "creditmart.yml").write_text("inputs: {applications: {path: applications.csv}}")
    duckdb.connect(tmp_path / "creditmart.duckdb").close()
    return tmp_path


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_output_is_utf8_whatever_the_code_page(folder, form):
    def run(query):
        environment = {**ENVIRONMENT, "PYTHONIOENCODING": "cp1252"}
        command = [*CREDITMART, "sql", "--format", form, query]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True)

    assert "Łódź é".encode() in run("select 'Łódź é' as city").stdout
    assert "Łódź é".encode() in run('from "Łódź é"').stderr


def interrupted(folder, arguments, *, after):
    """Presses Ctrl-C once the command has printed `after`. Returns its status and what follows."""
    with subprocess.Popen(
        [*CREDITMART, *arguments],
        cwd=folder,
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        # A test run that was started in the background would hand on an ignored signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(after in line for line in process.stdout)
        process.send_signal(signal.SIGINT)
        rest = process.stdout.read()
        return process.wait(), rest


@pytest.mark.parametrize(
    ("arguments", "after"),
    [
        (["build"], "reading the project"),
        (["build", "--verbose"], "START python table model"),
        (["sql", "--format", "csv", "from range(10000000000)"], "20000"),
    ],
    ids=["while importing dbt", "while dbt runs", "while a query streams"],
)
def test_ctrl_c_ends_in_one_line_and_changes_nothing(folder, arguments, after):
    before = (folder / "creditmart.duckdb").read_bytes()
    status, rest = interrupted(folder, arguments, after=after)
    assert (status, "Interrupted." in rest, "Traceback" in rest) == (130, True, False)
    assert list(folder.rglob("*.duckdb")) == [folder / "creditmart.duckdb"]
    assert (folder / "creditmart.duckdb").read_bytes() == before
