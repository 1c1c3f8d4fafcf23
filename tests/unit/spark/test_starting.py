"""What stops a build on Spark before any work. None of it needs Spark."""

import importlib.util

import pytest

from creditmart.errors import UserError
from creditmart.settings import Settings
from creditmart.spark.session import refuse_unless_ready
from support.standalone import free_port


def on_spark(**spark):
    given = {"inputs": {"macro": "macro.csv"}, "engine": "spark", "spark": spark}
    return Settings.model_validate(given)


@pytest.fixture
def java(tmp_path, monkeypatch):
    """Stands in for the extra, and gives a way to stand in for Java."""
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name)
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(version):
        (tmp_path / "java").write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        (tmp_path / "java").chmod(0o755)

    return install


def test_a_missing_extra(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(UserError, match=r"needs the extra `creditmart\[spark\]`"):
        refuse_unless_ready(on_spark())


def test_java_is_missing_or_old(java):
    with pytest.raises(UserError, match="needs Java, and there is none on PATH"):
        refuse_unless_ready(on_spark())
    java("1.8.0_392")
    with pytest.raises(UserError, match=r"is Java 8\. Install Java 17"):
        refuse_unless_ready(on_spark())
    java("21.0.1")
    refuse_unless_ready(on_spark())


def test_a_master_that_does_not_answer(java):
    java("17.0.15")
    master = f"spark://127.0.0.1:{free_port()}"
    with pytest.raises(UserError, match=f"{master} cannot be reached: connection refused"):
        refuse_unless_ready(on_spark(master=master))
    with pytest.raises(UserError, match="should read spark://host:port"):
        refuse_unless_ready(on_spark(master="spark://127.0.0.1"))


@pytest.mark.parametrize(
    ("spark", "cause"),
    [
        ({"folder": "s3://bucket/builds"}, "must be a path, not a URL"),
        ({"folder": "builds[1]"}, "takes for a pattern"),
        ({"options": {"spark.sql.ansi.enabled": False}}, "must stay true"),
    ],
)
def test_settings_that_cannot_work(spark, cause):
    with pytest.raises(ValueError, match=cause):
        on_spark(**spark)


def test_secrets_stay_out_of_the_stored_settings():
    options = {"spark.authenticate.secret": "sesame", "spark.executor.memory": "8g"}
    stored = on_spark(options=options).model_dump_json()
    assert "sesame" not in stored
    assert "8g" in stored
