"""A table or view of Spark's catalog, saved once as Parquet so that its rows keep their numbers."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from creditmart.errors import UserError
from creditmart.ingest.formats.typed import quoted_table
from creditmart.ingest.raw import Part, refuse_too_wide
from creditmart.ingest.spark.sources import parquet_run, stacked
from creditmart.ingest.spark.tasks import save_frame
from creditmart.ingest.workspace import Workspace, excerpt
from creditmart.spark.cluster import running

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_ABSENT = ("TABLE_OR_VIEW_NOT_FOUND", "SCHEMA_NOT_FOUND", "REQUIRES_SINGLE_PART_NAMESPACE")
_PLAIN_TYPE = re.compile(r"(tiny|small|big)?int|float|double|decimal\(.*\)|boolean|date|binary")


def open_catalog_table(name: str, workspace: Workspace) -> tuple[Part, list[Path]] | None:
    """The table and its saved files; None if the catalog has no such table.

    Spark gives rows in no fixed order, so they are numbered in the order of their values.
    """
    from pyspark.errors import PySparkException

    label = name.replace('"', "")
    try:
        table = running().session.table(quoted_table(name))
        headers = table.columns
        refuse_too_wide(label, len(headers))
        plain = _with_plain_types(table)
        paths = save_frame(plain.orderBy(*plain.columns))
    except PySparkException as error:
        if error.getCondition() in _ABSENT:
            return None
        cause = str(error).strip().partition("\n")[0]
        raise UserError(f"{workspace.place}: Spark cannot read {excerpt(name)}: {cause}") from None
    return stacked([parquet_run(path, label, workspace, headers) for path in paths]), paths


def _with_plain_types(table: "DataFrame") -> "DataFrame":
    """Times become their day in UTC, and nested or collated values become text."""
    numbered = table.toDF(*(f"c{position}" for position in range(len(table.columns))))
    cells = []
    for name, kind in numbered.dtypes:
        if not _PLAIN_TYPE.fullmatch(kind):
            kind = "date" if kind.startswith("timestamp") else "string"
        cells.append(f"cast({name} as {kind}) as {name}")
    return numbered.selectExpr(*cells)
