"""As a package in someone else's dbt project, with a production target and others."""

import shutil

import duckdb
import pytest
import yaml

from creditmart.project import PROJECT_DIR
from support.applications import applications
from support.commands import DBT, query, run

SETTINGS = {"inputs": {"applications": {"ref": "applications"}}}
SCHEMAS = {"prod": "analytics", "dev": "sandbox", "laptop": "elsewhere"}


def dbt(folder, *arguments, status=0):
    return run([*DBT, *arguments, "--log-level-file", "none"], folder, status=status).stdout


def production(folder):
    """Each of production's tables with a hash of its rows."""
    with duckdb.connect(folder / "creditmart.duckdb", read_only=True) as connection:
        tables = connection.sql(
            "select schema_name || '.' || table_name from duckdb_tables() "
            "where starts_with(schema_name, 'creditmart_')"
        ).fetchall()
        return {
            table: connection.sql(f"select sum(hash(rows)) from {table} as rows").fetchall()
            for (table,) in tables
        }


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    """A project that has just installed the package from git and built one model of its own."""
    base = tmp_path_factory.mktemp("package")
    package, theirs = base / "package", base / "theirs"
    for name in ("models", "macros", "seeds"):
        shutil.copytree(PROJECT_DIR / name, package / name)
    shutil.copy(PROJECT_DIR / "dbt_project.yml", package)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init", "-b", "main"], ["add", "."], [*identity, "commit", "-m", "package"]):
        run(["git", *command], package)

    applications(600).to_parquet(base / "raw.parquet")
    project = {
        "name": "bank",
        "profile": "bank",
        "flags": {"send_anonymous_usage_stats": False},
        "vars": {"creditmart": SETTINGS},
    }
    outputs = {
        name: {"type": "duckdb", "path": "creditmart.duckdb", "schema": schema}
        for name, schema in SCHEMAS.items()
    }
    files = {
        "dbt_project.yml": yaml.safe_dump(project),
        "profiles.yml": yaml.safe_dump({"bank": {"target": "prod", "outputs": outputs}}),
        "packages.yml": yaml.safe_dump(
            {"packages": [{"git": package.as_uri(), "revision": "main"}]}
        ),
        # Their own macros, models and schemas go by names that we use too.
        "macros/ratio.sql": "{% macro ratio(a, b) %}'theirs'{% endmacro %}"
        "{% macro text(a) %}'theirs'{% endmacro %}"
        "{% macro generate_schema_name(name, node) %}{{ name or target.schema }}{% endmacro %}",
        "models/applications.sql": f"select * from '{base}/raw.parquet' "
        "{{ 'limit 500' if target.name != 'prod' }}",
        "models/scores.sql": "{{ config(schema='marts') }} select {{ ratio(1, 2) }} as whose",
        "models/mean_pd.sql": "select {{ creditmart.ratio('sum(prediction)', 'count(*)') }} as pd "
        "from {{ ref('marts__scores') }}",
        "models/my_auc.sql": "select * from {{ creditmart.auc(ref('marts__scores')) }}",
    }
    for name, text in files.items():
        (theirs / name).parent.mkdir(parents=True, exist_ok=True)
        (theirs / name).write_text(text)
    dbt(theirs, "deps")
    dbt(theirs, "build", "--select", "+mean_pd", "+my_auc", "scores")
    shutil.copytree(theirs / "target", theirs / "production")
    return theirs


def test_a_model_builds_with_just_its_ancestors(theirs):
    assert query(theirs, "from marts.scores") == [("theirs",)]
    assert query(theirs, "select count(*) from creditmart_marts.scores") == [(600,)]
    assert 0.1 < query(theirs, "from analytics.mean_pd")[0][0] < 0.3
    assert 0.6 < query(theirs, "select auc from analytics.my_auc")[0][0] < 1


def test_a_full_refresh_keeps_the_registry(theirs):
    stored = "select fitted_at from creditmart_registry.versions"
    before = query(theirs, stored)
    models = ["work__new_fits", "registry__fits", "registry__versions"]
    dbt(theirs, "run", "--full-refresh", "--select", *models)
    assert query(theirs, stored) == before != []


def test_a_development_target_leaves_production_alone_even_when_it_defers(theirs):
    before = production(theirs)
    models = ["applications", "input__request", "input__settings", "work__load_log"]
    models += ["input__applications", "samples__application", "work__new_fits", "registry__fits"]
    deferred = ["--target", "dev", "--defer", "--state", "production"]
    assert "development target" in dbt(theirs, "run", *deferred, "--select", *models)
    assert query(theirs, "select count(*) from sandbox_creditmart_input.applications") == [(500,)]
    assert query(theirs, "select version from sandbox_creditmart_registry.fits") == [(1,)]
    assert production(theirs) == before


def test_another_target_in_productions_schemas_is_refused(theirs):
    before = production(theirs)
    assert "would overwrite" in dbt(theirs, "build", "--target", "laptop", status=2)
    assert production(theirs) == before


def test_a_selection_reads_changed_settings_or_is_refused(theirs):
    thresholds = {"thresholds": {"psi": {"amber": 0.2, "red": 0.3}}}
    changed = ["--vars", yaml.safe_dump({"creditmart": SETTINGS | {"validation": thresholds}})]
    printed = dbt(theirs, "run", *changed, "--select", "marts__thresholds", status=2)
    assert "not those of the last build" in printed
    dbt(theirs, "build", *changed, "--select", "+marts__thresholds")
    amber = "select amber from creditmart_marts.thresholds where measure = 'psi'"
    assert query(theirs, amber) == [(0.2,)]
