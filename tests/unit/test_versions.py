"""The versions that an installer may choose are those that can build."""

import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from creditmart import __version__
from creditmart.project import PROJECT_DIR

PACKAGE = tomllib.loads((PROJECT_DIR / "pyproject.toml").read_text())["project"]
DBT_PROJECT = yaml.safe_load((PROJECT_DIR / "dbt_project.yml").read_text())
ALLOWED = {each.name: each.specifier for each in map(Requirement, PACKAGE["dependencies"])} | {
    "python": SpecifierSet(PACKAGE["requires-python"]),
    "dbt, as a package": SpecifierSet(",".join(DBT_PROJECT["require-dbt-version"])),
}


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("python", "3.13.5", "3.14.0"),
        ("typer", "0.16.0", "0.15.4"),
        ("dbt-core", "1.11.16", "1.12.0"),
        ("dbt, as a package", "1.11.16", "1.12.0"),
    ],
)
def test_a_version_that_cannot_be_used_is_excluded(name, good, bad):
    assert list(ALLOWED[name].filter([good, bad])) == [good]


def test_the_tested_versions_are_allowed():
    lines = (PROJECT_DIR / "constraints.txt").read_text().splitlines()
    pins = [line.split(";")[0].strip().split("==") for line in lines]
    assert ALLOWED.keys() - {name for name, _ in pins} == {"python", "dbt, as a package"}
    assert [name for name, pin in pins if pin not in ALLOWED.get(name, [pin])] == []


def test_the_release_has_one_number():
    assert PACKAGE["version"] == DBT_PROJECT["version"] == __version__
