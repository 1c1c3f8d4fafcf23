"""The tutorial's script, settings and query results are those that a reader gets."""

import io
import re
import sys

import yaml

from creditmart.printing import Result, write_table
from creditmart.project import PROJECT_DIR
from support.commands import creditmart, run
from support.graph import Graph

PAGE = (PROJECT_DIR / "docs" / "tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def test_the_tutorial_shows_what_happens(tmp_path):
    run([sys.executable, "-c", blocks("python")[0]], tmp_path)
    creditmart(tmp_path, "init", "tape.csv")
    settings = tmp_path / "creditmart.yml"
    assert yaml.safe_load(settings.read_text()) == yaml.safe_load(blocks("yaml")[0])

    settings.write_text(f"{settings.read_text()}segments: [product]\n")
    graph = Graph(tmp_path, settings)
    assert len(blocks("console")) == 2
    for block in blocks("console"):
        command, expected = block.split("\n", 1)
        query, printed = command.split('"')[1], io.StringIO()
        write_table(Result(list(graph.query(query)), graph.rows(query)), printed)
        assert printed.getvalue() == expected
