"""A target's sample table, as fitting and scoring see it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import pyarrow as pa
from duckdb import DuckDBPyConnection

from creditmart.names import FEATURE_PREFIX, find_name
from creditmart.sql import Dialect, quoted, text

BATCH_ROWS = 200_000


@dataclass
class Sample:
    """On DuckDB. `spark.sample.SparkSample` overrides what depends on the engine."""

    connection: DuckDBPyConnection
    relation: str
    """SQL that can follow `from`."""

    @cached_property
    def types(self) -> dict[str, str]:
        described = self.connection.execute(f"describe select * from {self.relation}").fetchall()
        return {name: kind for name, kind, *_ in described}

    @cached_property
    def features(self) -> dict[str, Literal["numeric", "category"]]:
        """In alphabetical order, so that no result depends on the order of a file's columns."""
        return {
            name.removeprefix(FEATURE_PREFIX): "category" if kind == "VARCHAR" else "numeric"
            for name, kind in sorted(self.types.items(), key=lambda column: column[0].casefold())
            if name.startswith(FEATURE_PREFIX)
        }

    @property
    def segments(self) -> list[str]:
        return [name for name in self.types if name.startswith("segment_")]

    @property
    def context(self) -> list[str]:
        return [name for name in self.types if not name.startswith(FEATURE_PREFIX)]

    def column(self, feature: str) -> str:
        """The column of a stored model's feature, whose header may have changed case since."""
        return quoted(FEATURE_PREFIX + (find_name(feature, self.features) or feature))

    def dialect(self) -> Dialect:
        def category(name: str) -> str:
            trimmed = f"trim(cast({self.column(name)} as string))"
            return f"nullif({self.lower_case(trimmed)}, '')"

        # The casts let a column that is empty this month, and so of no known kind, be scored.
        return Dialect(lambda name: f"cast({self.column(name)} as double)", category, self.text)

    def within(self, relation: str) -> Self:
        """A sample of other rows, on the same engine."""
        return replace(self, relation=relation)

    def table(self, query: str) -> pa.Table:
        return self.connection.sql(query).to_arrow_table()

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        return self.connection.execute(query).fetchall()

    def row(self, expressions: str, where: str = "true") -> tuple[Any, ...]:
        return self.rows(f"select {expressions} from {self.relation} where {where}")[0]

    def is_empty(self, where: str = "true") -> bool:
        return not self.rows(f"select 1 from {self.relation} where {where} limit 1")

    def text(self, value: str) -> str:
        return text(value)

    def lower_case(self, value: str) -> str:
        return f"lower({value})"

    def each_value(self, values: Sequence[str]) -> str:
        return f"unnest([{', '.join(values)}])"

    def exact_sum(self, value: str) -> str:
        return f"fsum({value})"

    def sum_of_hashes(self, values: Sequence[str]) -> str:
        return f"sum(hash({', '.join(values)}))"

    def feature_columns(self, features: Mapping[str, str]) -> list[str]:
        """Select expressions that cast each feature to its stored kind and name it `x_...`."""
        return [
            f"cast({self.column(name)} as {'double' if kind == 'numeric' else 'string'}) "
            f"as {quoted(FEATURE_PREFIX + name)}"
            for name, kind in features.items()
        ]

    def batches(self, query: str) -> Iterator[pa.RecordBatch]:
        """Streams rows on a cursor of its own, so that the caller may write meanwhile."""
        with self.connection.cursor() as cursor:
            yield from cursor.sql(query).to_arrow_reader(BATCH_ROWS)

    def measured(self, query: str, measure: Callable[[pa.RecordBatch], Any]) -> Iterable[Any]:
        """`measure` of each batch of the query, for the caller to add up."""
        return map(measure, self.batches(query))


class FeatureSql:
    """The SQL by which one query reads a sample's features.

    Each text feature is lower-cased once, in a helper column, and not in every branch of a CASE.
    Write the query's expressions with `dialect` first: `folded` then lists the helpers they need.
    """

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._names: dict[str, str] = {}
        self.dialect = replace(
            sample.dialect(),
            category=lambda name: self._names.setdefault(name, f"folded_{len(self._names)}"),
        )

    @property
    def folded(self) -> str:
        """The helper columns, each with a comma in front."""
        category = self._sample.dialect().category
        return "".join(f", {category(feature)} as {name}" for feature, name in self._names.items())

    def relation(self, where: str) -> str:
        return f"(select *{self.folded} from {self._sample.relation} where {where})"


def feature_frame(rows: pa.Table | pa.RecordBatch) -> Any:
    """The feature columns as a DataFrame, under the features' own names."""
    import pandas as pd

    names = [name for name in rows.schema.names if name.startswith(FEATURE_PREFIX)]
    if not names:
        return pd.DataFrame(index=pd.RangeIndex(rows.num_rows))
    plain = [name.removeprefix(FEATURE_PREFIX) for name in names]
    return rows.select(names).rename_columns(plain).to_pandas()
