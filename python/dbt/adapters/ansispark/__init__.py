"""A dbt adapter that extends dbt-spark in one way: it leaves ANSI mode on.

dbt-spark turns it off whatever the profile says. A bad cast would then be a silent null, and a
quoted name would be text.
"""

from dataclasses import dataclass
from pathlib import Path

from dbt.adapters.base import AdapterPlugin
from dbt.adapters.spark import SparkAdapter, SparkConnectionManager, SparkCredentials

TYPE = "ansispark"


@dataclass
class AnsiCredentials(SparkCredentials):
    @property
    def type(self) -> str:
        return TYPE

    def __post_init__(self) -> None:
        super().__post_init__()
        del self.server_side_parameters["spark.sql.ansi.enabled"]


class AnsiConnectionManager(SparkConnectionManager):
    TYPE = TYPE


# dbt finds this package by the class's name in lower case.
class AnsiSparkAdapter(SparkAdapter):
    ConnectionManager = AnsiConnectionManager


Plugin = AdapterPlugin(
    adapter=AnsiSparkAdapter,
    credentials=AnsiCredentials,
    include_path=str(Path(__file__).parent),
    dependencies=["spark"],
)
