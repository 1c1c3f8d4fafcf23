"""Tables while they are being drawn: a NumPy array per column."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

Columns = dict[str, np.ndarray]


def take(columns: Columns, rows: np.ndarray) -> Columns:
    return {name: values[rows] for name, values in columns.items()}


def stack(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def identifiers(prefix: str, numbers: np.ndarray) -> pa.Array:
    digits = pc.utf8_lpad(pa.array(numbers + 1).cast(pa.string()), 8, "0")
    return pc.binary_join_element_wise(prefix, digits, "")


def labels(names: Iterable[str | None], codes: np.ndarray) -> pa.Array:
    return pa.array(list(names), pa.string()).take(codes)


def to_table(columns: Mapping[str, np.ndarray | pa.Array]) -> pa.Table:
    """NaN and NaT become null."""
    return pa.table(
        {
            name: pa.array(values, from_pandas=True) if isinstance(values, np.ndarray) else values
            for name, values in columns.items()
        }
    )


def draw_beta(mean: np.ndarray, precision: float, random: np.random.Generator) -> np.ndarray:
    return random.beta(mean * precision, (1 - mean) * precision)
