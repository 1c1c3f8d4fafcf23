"""Rows as the Arrow tables that dbt's Python models return."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import pyarrow as pa


def as_table(rows: Iterable[dict[str, Any]], columns: dict[str, pa.DataType]) -> pa.Table:
    """Absent keys and NaN become null."""
    plain = [{name: value for name, value in row.items() if not pd.isna(value)} for row in rows]
    return pa.Table.from_pylist(plain, pa.schema(columns))
