"""What needs matrix algebra in migration: projections over several years, and mobility."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyRelation

from creditmart.estimators.base import Floats
from creditmart.settings.request import stored_settings
from creditmart.steps.tables import as_table

Row = dict[str, Any]


def projections(
    states: DuckDBPyRelation,
    counts: DuckDBPyRelation,
    intensities: DuckDBPyRelation,
    settings_table: DuckDBPyRelation,
) -> pa.Table:
    """The rows of `work.projected_migrations`."""
    sizes = _sizes(states)
    horizons = sorted({1, *stored_settings(settings_table).migration.years})
    rows: list[Row] = []
    for source, cells in counts.filter("years = 1").df().groupby("source"):
        moves = _matrix(cells, "obligors", sizes[source])
        powers = {years: np.linalg.matrix_power(_shares(moves), years) for years in horizons}
        rows += _cells(powers, moves.sum(axis=1) > 0, source=source, method="markov")
    for (source, as_of), cells in intensities.df().groupby(["source", "as_of"], dropna=False):
        from scipy.linalg import expm

        generator = _matrix(cells, "intensity", sizes[source])
        wanted = horizons if pd.isna(as_of) else [1]
        powers = {years: expm(years * generator) for years in wanted}
        has_obligors = np.isin(np.arange(1, len(generator) + 1), cells["from_rank"])
        rows += _cells(powers, has_obligors, source=source, method="duration", as_of=as_of)
    columns = {
        "source": pa.string(),
        "method": pa.string(),
        "years": pa.int32(),
        "as_of": pa.date32(),
        "from_rank": pa.int32(),
        "to_rank": pa.int32(),
        "share": pa.float64(),
        "has_empty_grade": pa.bool_(),
    }
    return as_table(rows, columns)


def mobility(states: DuckDBPyRelation, migrations: DuckDBPyRelation) -> pa.Table:
    """The rows of `marts.migration_mobility`."""
    sizes = _sizes(states)
    one_year = migrations.filter("years = 1 and method in ('cohort_adjusted', 'duration')").df()
    rows = []
    for key, cells in one_year.groupby(["source", "method", "as_of"], dropna=False):
        source, method, as_of = key
        metrics = distances(_shares(_matrix(cells, "share", sizes[source])))
        if method != "duration":
            metrics |= bandwidths(_matrix(cells, "obligors", sizes[source])[:-1, :-1])
        for metric, value in metrics.items():
            row = {"source": source, "method": method, "as_of": as_of, "metric": metric}
            note = "no obligor moved this way" if value is None else None
            rows.append(row | {"value": value, "note": note})
    columns = {
        "source": pa.string(),
        "method": pa.string(),
        "as_of": pa.date32(),
        "metric": pa.string(),
        "value": pa.float64(),
        "note": pa.string(),
    }
    return as_table(rows, columns)


def distances(matrix: Floats) -> dict[str, float | None]:
    """How far a square migration matrix lies from one in which nobody moves."""
    gap = matrix - np.eye(len(matrix))
    return {
        "l1": float(np.abs(gap).mean()),
        "l2": float(np.sqrt((gap**2).mean())),
        "singular_value": float(np.linalg.svd(gap, compute_uv=False).mean()),
    }


def bandwidths(counts: Floats) -> dict[str, float | None]:
    """The ECB's matrix weighted bandwidths, from the counts between performing grades."""
    start, end = np.indices(counts.shape)
    widest = np.maximum(start, len(counts) - 1 - start)
    found: dict[str, float | None] = {}
    for name, side in {"upper_bandwidth": end > start, "lower_bandwidth": end < start}.items():
        most = (widest * counts)[side].sum()
        found[name] = float((abs(end - start) * counts)[side].sum() / most) if most else None
    return found


def _sizes(states: DuckDBPyRelation) -> dict[str, int]:
    """By source, the number of grades with default."""
    return dict(states.filter("kind = 'default'").select("source, grade_rank").fetchall())


def _matrix(cells: pd.DataFrame, column: str, size: int) -> Floats:
    """Square, with default last. Withdrawals rank after it, and are left out."""
    inside = cells[cells["to_rank"] <= size].sort_values(["from_rank", "to_rank", column])
    matrix = np.zeros((size, size))
    at = (inside["from_rank"].to_numpy(int) - 1, inside["to_rank"].to_numpy(int) - 1)
    np.add.at(matrix, at, inside[column].to_numpy(float))
    return matrix


def _shares(moves: Floats) -> Floats:
    """Rows that add up to 1. Default, and a grade that nobody left from, keep their members."""
    totals = moves.sum(axis=1, keepdims=True)
    return np.asarray(np.divide(moves, totals, out=np.eye(len(moves)), where=totals > 0))


def _cells(powers: dict[int, Floats], has_obligors: np.ndarray, **key: Any) -> Iterator[Row]:
    for years, matrix in powers.items():
        for start in np.flatnonzero(has_obligors):
            ends_in_empty_grade = bool(matrix[start, :-1][~has_obligors[:-1]].sum() > 1e-12)
            row = key | {"years": years, "from_rank": start + 1}
            row["has_empty_grade"] = ends_in_empty_grade
            for end, share in enumerate(np.clip(matrix[start], 0, 1)):
                yield row | {"to_rank": end + 1, "share": share}
