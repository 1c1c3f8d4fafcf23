"""Finds a totals row that has no label: its numbers are the sums of their columns."""

import math
import re
from collections.abc import Sequence

from creditmart.ingest.expressions import MISSING
from creditmart.ingest.formats.layout import Row
from creditmart.ingest.parsing import numbers
from creditmart.ingest.raw import Part
from creditmart.ingest.workspace import Rows, Workspace, excerpt

LAST_ROWS = 50
"""How many rows decide whether the whole file is worth adding up."""

# 1 + 1 + 1 = 3 can happen by chance, and so can a row that repeats a column's only value.
_FEWEST_TERMS_IN_COLUMN = 3
_FEWEST_TERMS = 8
_ROUNDING = 0.005
_RELATIVE_ROUNDING = 1e-6
_NUMBER = re.compile(r"([^\d.,]{0,5}?)([\d.,][\d.,'\s]*)([eE][-+]?\d+)?(\D{0,5})")


def without_totals(part: Part, last_rows: Sequence[Row], workspace: Workspace) -> Part:
    """The part, less its last row if that holds nothing but the sums of the rows above."""
    if len(last_rows) <= _FEWEST_TERMS_IN_COLUMN or len(last_rows[-1]) > len(part.headers):
        return part
    *above, last = last_rows
    filled = [position for position, cell in enumerate(last) if cell.lower() not in MISSING]
    for mark in ".,":
        is_candidate = filled and all(_may_be_sum(last, above, at, mark) for at in filled)
        if is_candidate and (row := _row_of_sums(part, filled, mark, workspace)):
            workspace.warn(
                f"{part.label}: skipped the last row, {excerpt(' '.join(last))}, "
                "whose numbers are the totals of their columns."
            )
            return _above(part, row)
    return part


def _above(part: Part, row: int) -> Part:
    return part.changed(lambda rows: f"select * from ({rows}) where _row < {row}")


def _rough_number(cell: str, mark: str) -> float | None:
    """A cell's number, parsed loosely. It only decides whether the file is worth adding up."""
    if not (found := _NUMBER.fullmatch(cell)):
        return None
    before, digits, exponent, after = found.groups("")
    own_mark = "." if exponent and "." in digits else mark
    try:
        size = float(re.sub(rf"[^\d{own_mark}]", "", digits).replace(",", ".") + exponent)
    except ValueError:
        return None
    return -size if set(before + after) & set("-−(") else size


def _may_be_sum(last: Row, above: Sequence[Row], position: int, mark: str) -> bool:
    total = _rough_number(last[position], mark)
    terms = [_rough_number(row[position], mark) or 0 for row in above if position < len(row)]
    if total is None:
        return False
    return min(terms, default=0) < 0 or total + _ROUNDING >= sum(terms) * (1 - _RELATIVE_ROUNDING)


def _row_of_sums(part: Part, positions: list[int], mark: str, workspace: Workspace) -> int | None:
    """The last row's number, if each of these columns adds up to it."""
    values, measures = [], []
    for at in positions:
        cell = f"c{at}"
        value = numbers.parsed(cell, mark) if part.storages[at] == "text" else cell
        values.append(f"try_cast({value} as double) as v{at}")
        finite = numbers.finite(f"v{at}")
        measures.append(f"[arg_max_null(v{at}, _row), sum({finite}), count(nullif({finite}, 0))]")
    row, *columns = workspace.scan(
        part,
        f"select max(_row), {', '.join(measures)} "
        f"from (select _row, {', '.join(values)} from {part.scanned})",
        _merged_sums,
    )[0]
    evidence = 0
    for total, with_total, not_zero in columns:
        if total is None or with_total is None:
            return None
        if not math.isclose(
            with_total - total, total, rel_tol=_RELATIVE_ROUNDING, abs_tol=_ROUNDING
        ):
            return None
        if total and not_zero > _FEWEST_TERMS_IN_COLUMN:
            evidence += not_zero - 1
    return row if evidence >= _FEWEST_TERMS else None


def _merged_sums(one: Rows, other: Rows) -> Rows:
    """Each piece gives its last row's number, then each column's last value, sum and count."""
    (_, *above), (last_row, *below) = sorted([*one, *other], key=lambda row: row[0] or 0)
    columns = [
        [last, (sum_above or 0) + (sum_below or 0), count_above + count_below]
        for (_, sum_above, count_above), (last, sum_below, count_below) in zip(
            above, below, strict=True
        )
    ]
    return [(last_row, *columns)]
