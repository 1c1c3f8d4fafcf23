"""The Spark session of the running build, as its dbt Python models reach it."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from creditmart.errors import UserError

if TYPE_CHECKING:
    from pyspark.sql import DataFrame, SparkSession


@dataclass(frozen=True)
class Cluster:
    session: "SparkSession"
    folder: Path
    """This build's own, at the same path on every machine."""

    def table_folder(self, node: str) -> Path:
        """Where the Parquet files of a dbt model go: `core__loans` is in `core/loans`."""
        return self.folder.joinpath(*node.split("__"))

    @property
    def scratch(self) -> Path:
        """For files that the workers must see. It is removed before publishing."""
        return self.folder / "scratch"

    def read(self, *paths: Path) -> "DataFrame":
        return self.session.read.parquet(*map(spark_path, paths))

    def relation(self, node: str) -> str:
        """Gives a model's Parquet files the name that `ref` has for it on Spark."""
        self.read(self.table_folder(node)).createOrReplaceGlobalTempView(node)
        return f"global_temp.{node}"


def spark_path(path: Path) -> str:
    """Without a scheme, a cluster would look on its default file system, such as HDFS."""
    return f"file:{path.as_posix()}"


_running: list[Cluster] = []


@contextlib.contextmanager
def in_use(cluster: Cluster) -> Iterator[Cluster]:
    _running.append(cluster)
    try:
        yield cluster
    finally:
        _running.pop()


def running() -> Cluster:
    if not _running:
        raise UserError(
            "engine: spark needs `creditmart build`, which runs dbt in stages, one engine at a "
            "time. Plain `dbt build` runs on DuckDB alone."
        )
    return _running[-1]
