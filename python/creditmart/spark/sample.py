"""A sample that is too large for one machine: Spark counts, draws and predicts on it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.registry.applying import Prediction
from creditmart.registry.sample import Sample
from creditmart.spark.cluster import Cluster, current, spark_path
from creditmart.sql import subquery


@dataclass
class SparkSample(Sample):
    """Its spellings are those of the `spark__` macros."""

    cluster: Cluster
    duckdb_types: dict[str, str]

    @property
    def types(self) -> dict[str, str]:
        return self.duckdb_types

    def table(self, query: str) -> pa.Table:
        return self.cluster.session.sql(query).toArrow()

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        return list(map(tuple, self.cluster.session.sql(query).collect()))

    def text(self, value: str) -> str:
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"

    def lower_case(self, value: str) -> str:
        return f"lower(replace(replace({value}, 'Σ', 'σ'), 'İ', 'i'))"

    def each_value(self, values: Sequence[str]) -> str:
        return f"explode(array({', '.join(values)}))"

    def exact_sum(self, value: str) -> str:
        return f"sum({value})"

    def sum_of_hashes(self, values: Sequence[str]) -> str:
        return f"sum(cast(xxhash64({', '.join(values)}) as decimal(20, 0)))"

    def measured(self, query: str, measure: Callable[[pa.RecordBatch], Any]) -> Iterable[Any]:
        def of_partition(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            if np.ndim(total := sum(map(measure, batches))):
                yield pa.record_batch({"total": [np.asarray(total).tolist()]})

        rows = self.cluster.session.sql(query)
        found = rows.mapInArrow(of_partition, "total array<array<double>>").collect()
        return [np.array(total) for (total,) in found]

    def append_predictions(self, predicted: Prediction, node: str) -> None:
        """Each worker predicts its own partitions, and writes them to the model's folder."""
        from pyspark.sql.types import StructType

        rows = self.cluster.session.sql(predicted.query)
        schema = StructType(rows.schema.fields[: predicted.kept_columns])
        finished = rows.mapInArrow(
            lambda batches: map(predicted.finish, batches),
            schema.add("prediction", "double").toNullable(),
        )
        finished.write.mode("append").parquet(spark_path(self.cluster.table_folder(node)))


def open_sample(
    session: DuckDBPyConnection, node: str, rows: DuckDBPyRelation, most_rows: int
) -> Sample:
    """The rows of a dbt model. Up to `most_rows`, one machine may as well read them all."""
    sample, cluster = Sample(session, subquery(rows)), current()
    if cluster is None or sample.row("count(*)")[0] <= most_rows:
        return sample
    return SparkSample(session, cluster.share(node, rows), cluster, sample.types)


def sample_beside(other: Sample, node: str, rows: DuckDBPyRelation) -> Sample:
    """The rows of a dbt model on the engine of `other`, so that one query can read both."""
    sample = Sample(other.connection, subquery(rows))
    if not isinstance(other, SparkSample):
        return sample
    name = other.cluster.share(node, rows)
    return SparkSample(other.connection, name, other.cluster, sample.types)
