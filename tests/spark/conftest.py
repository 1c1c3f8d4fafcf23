import pytest

from creditmart.settings import Settings
from creditmart.spark.session import spark_session


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """A local session that the tests of single steps share."""
    settings = Settings.model_validate({"inputs": {"macro": "macro.csv"}, "engine": "spark"})
    with spark_session(settings, tmp_path_factory.mktemp("spark")) as session:
        yield session
