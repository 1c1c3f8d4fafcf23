"""On Spark, merges the profiles of a source's pieces into the profile of the whole."""

import zlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

from creditmart.ingest.limits import MAX_DISTINCT_DATES
from creditmart.ingest.workspace import Rows, Workspace

# A column with more values is an identifier or is refused, so some of them tell as much as all.
_MOST_VALUES = 2 * MAX_DISTINCT_DATES
_COUNTS = ("rows", "faulty", "irregular")


def merged_profiles(wanted: Sequence[str], one: Rows, other: Rows) -> Rows:
    """Each row has a file's index, three counts and one measure for each of `wanted`."""
    measures = [*_COUNTS, *wanted]
    by_file = {file: found for file, *found in one}
    for file, *found in other:
        earlier = by_file.get(file, [None] * len(found))
        by_file[file] = list(map(_merged, measures, earlier, found))
    for position, measure in enumerate(measures):
        if measure in ("values", "days"):
            _pool_values([by_file[file] for file in sorted(by_file)], position)
    return [(file, *by_file[file]) for file in sorted(by_file)]


def _merged(measure: str, one: Any, other: Any) -> Any:
    if one is None or other is None:
        return other if one is None else one
    if measure in _COUNTS:
        return one + other
    if measure == "clean_ids":
        return one and other
    if measure == "distinct":
        return {**one, "registers": list(map(max, one["registers"], other["registers"]))}
    return Counter(one) + Counter(other)


def _pool_values(files: list[list[Any]], position: int) -> None:
    """Keeps one bounded count, under the first file: values are never asked for by file."""
    values: Counter[str] = Counter()
    for found in files:
        values.update(found[position] or {})
        found[position] = None
    if len(values) > _MOST_VALUES:
        # The same values stay, with their full counts, in whatever order the pieces come.
        ranked = sorted(values, key=lambda value: (zlib.crc32(value.encode()), value))
        values = Counter({value: values[value] for value in ranked[:_MOST_VALUES]})
    if files:
        files[0][position] = values


def distinct_count_of(state: dict[str, Any], workspace: Workspace) -> int:
    """The result of `approx_count_distinct`, from its merged HyperLogLog registers."""
    registers = f"cast({state['registers']} as utinyint[])"
    sketch = f"{{precision: cast({state['precision']} as utinyint), registers: {registers}}}"
    return int(
        workspace.value(
            f"select finalize(to_aggregate_state({sketch}, 'approx_count_distinct', ['varchar']))"
        )
    )
