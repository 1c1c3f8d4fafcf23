"""The Spark session of the running build, as its dbt Python models reach it."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from creditmart.errors import UserError

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation
    from pyspark.sql import DataFrame, SparkSession


@dataclass(frozen=True, eq=False)
class Cluster:
    session: "SparkSession"
    folder: Path
    """This build's own, at the same path on every machine."""
    _shared: set[str] = field(default_factory=set)

    def table_folder(self, node: str) -> Path:
        """Where the Parquet files of a dbt model go: `core__loans` is in `core/loans`."""
        return self.folder.joinpath(*node.split("__"))

    @property
    def scratch(self) -> Path:
        """For files that the workers must see. It is removed before publishing."""
        return self.folder / "scratch"

    def read(self, *paths: Path) -> "DataFrame":
        return self.session.read.parquet(*map(spark_path, paths))

    def share(self, node: str, rows: "DuckDBPyRelation") -> str:
        """Lets Spark read a model that DuckDB knows as `rows`, and returns its name there."""
        if node not in self._shared:
            path = self.table_folder(node)
            if not path.exists():
                path = self.scratch / f"{node}.parquet"
                self.scratch.mkdir(exist_ok=True)
                rows.write_parquet(str(path))
            self.read(path).createOrReplaceGlobalTempView(node)
            self.has_built(node)
        return spark_name(node)

    def has_built(self, node: str) -> None:
        """A model that ran on Spark is there already."""
        self._shared.add(node)


def spark_name(node: str) -> str:
    """What `ref` gives on Spark."""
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


def current() -> Cluster | None:
    return _running[-1] if _running else None


def running() -> Cluster:
    if not _running:
        raise UserError(
            "engine: spark needs `creditmart build`, which runs dbt in stages, one engine at a "
            "time. Plain `dbt build` runs on DuckDB alone."
        )
    return _running[-1]
