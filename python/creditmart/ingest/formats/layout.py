"""Which rows of a text file or sheet are the table: not its titles, rules, totals or footnotes."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from creditmart.errors import UserError
from creditmart.ingest.expressions import MISSING
from creditmart.ingest.parsing.numbers import FIGURE, is_figure
from creditmart.ingest.raw import refuse_too_wide
from creditmart.ingest.workspace import Workspace, excerpt
from creditmart.names import name_key
from creditmart.settings.inputs import Source

Row = list[str]
"""Cells without their padding."""

HEAD_ROWS = 200
"""How many rows are searched for the header."""

FOOT_ROWS = 8

_TOTAL = re.compile(
    r"(grand |report |sub ?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale|totaux|suma|razem)"
    r"( g[eé]n[eé]ral| (loans|rows|records|accounts|portfolio|balance))?\W*(\d.*)?",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r"[^\W\d]{2}: | \S*[^\W\d]{2}\S* |^\W*\d+ (rows|records)\b|^End\b")
_SUM = re.compile(rf"([A-Z]{{1,3}}\W)?{FIGURE.pattern}([A-Z]{{3}}|loans|rows)?")
_RULE = re.compile(r"[-=_+ ]{3,}")


@dataclass(frozen=True)
class Layout:
    headers: Row
    first_row: int
    """The index of the first row after the header."""


def count_expected(row: Row, expected: set[str]) -> int:
    """How many of the `expected` name keys are in the row."""
    return len({name_key(cell) for cell in row} & expected)


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row) for row in rows if any(row))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def find_layout(
    rows: Sequence[Row], source: Source, expected: set[str], label: str, workspace: Workspace
) -> Layout:
    if not any(map(any, rows)):
        raise UserError(f"{label}: the file is empty.")
    width = usual_width(rows)
    refuse_too_wide(label, max(map(len, rows)))
    if not isinstance(source.header, bool | None):
        if source.header > len(rows) or not any(rows[source.header - 1]):
            raise UserError(f"{label}: line {source.header} is empty, so it is not the header.")
        start, has_header = source.header - 1, True
    elif source.header is False or (source.names and source.header is None):
        start = _first_full_row(rows, width)
        has_header = source.header is None and _is_header(rows[start:], source.names or [])
    else:
        start, has_header = _header_row(rows, expected, width), True
    titles = [row for row in rows[:start] if any(row)]
    if titles:
        workspace.note(f"{label}: skipped {len(titles)} title line(s), from {_show(titles[0])}.")

    headers = rows[start] if has_header else [""] * width
    if source.names:
        filled = max(_extent(row) for row in rows[start:] if len(row) == len(headers))
        if not filled <= len(source.names) <= len(headers):
            raise UserError(
                f"{label}: {workspace.place}.names lists {len(source.names)} columns, "
                f"but the file has {len(headers)}."
            )
        headers = source.names
    elif not has_header:
        headers = [f"column_{number + 1}" for number in range(width)]
    elif width < len(headers) and _extent(headers) <= width:
        headers = headers[:width]
    return Layout(list(headers), start + has_header)


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _extent(row: Row) -> int:
    return max((position + 1 for position, cell in enumerate(row) if cell), default=0)


def _figures(row: Row) -> set[int]:
    return {position for position, cell in enumerate(row) if is_figure(cell)}


def _show(row: Row) -> str:
    return excerpt(" ".join(row))


def _first_full_row(rows: Sequence[Row], width: int) -> int:
    """Without a header, a row is taken for a title only if it is one cell of words."""
    is_title = [
        width > 1 and _filled(row) == 1 and not _figures(row) and (len(row) == 1 or width > 2)
        for row in rows
    ]
    return next((index for index, row in enumerate(rows) if any(row) and not is_title[index]), 0)


def _is_header(rows: Sequence[Row], names: Row) -> bool:
    first, *others = [row for row in rows if any(row)]
    has_words_over_figures = not _figures(first) and any(len(_figures(row)) > 1 for row in others)
    is_full = _filled(first) == len(names)
    return count_expected(first, set(map(name_key, names))) > len(names) / 2 or (
        has_words_over_figures and is_full
    )


def _header_row(rows: Sequence[Row], expected: set[str], width: int) -> int:
    fullest = max(_filled(row) for row in rows if len(row) == width)
    full = [index for index, row in enumerate(rows) if _filled(row) > fullest / 2]
    # Every row above the header is dropped, so a row with figures must not be passed over
    # unless it is a short line such as "Report date, 2024-03-31".
    candidates = []
    for index in full:
        candidates.append(index)
        if _figures(rows[index]) and _filled(rows[index]) > 2:
            break
    candidates += [i for i in full if i > candidates[-1] and count_expected(rows[i], expected) > 1][
        :1
    ]
    best = max(
        candidates, key=lambda i: (count_expected(rows[i], expected), not _figures(rows[i]), -i)
    )
    following = next((index for index in candidates if index > best), best)
    is_below_title = (
        _filled(rows[following]) > _filled(rows[best])
        and not _figures(rows[following])
        and not count_expected(rows[best], expected)
    )
    return following if is_below_title else best


def is_footer(row: Row, width: int) -> bool:
    """A row of totals, or a sentence such as "(120 rows affected)"."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1 and width > 1 and (width > 2 or len(row) < width):
        return bool(_SENTENCE.search(cells[0]) or _TOTAL.fullmatch(cells[0]))
    figures = [cell for cell in cells if _SUM.fullmatch(cell) or cell.lower() in MISSING]
    return len(cells) > 1 and figures == cells[1:] and bool(_TOTAL.fullmatch(cells[0]))


def data_rows(rows: Iterable[Row], header: Row, label: str, workspace: Workspace) -> Iterator[Row]:
    """The rows after the header, less the empty ones, copies of the header and the footer."""
    if len(header) == 1:
        yield from _single_column(rows)
        return
    foot: deque[Row] = deque()
    repeated_headers = 0
    for row in rows:
        if not any(row) or (row[0][:1] in "-=_+" and _is_rule(row)):
            continue
        if row[-1] == header[-1] and [row[0].lstrip("\ufeff"), *row[1:]] == header:
            repeated_headers += 1
            continue
        foot.append(row)
        if len(foot) > 2 * FOOT_ROWS:
            yield foot.popleft()
    if repeated_headers:
        workspace.note(f"{label}: skipped {repeated_headers} repeat(s) of the header.")
    yield from _without_foot(list(foot), len(header), label, workspace)


def _is_rule(row: Row) -> bool:
    return all(_RULE.fullmatch(cell) for cell in row if cell)


def _without_foot(rows: list[Row], width: int, label: str, workspace: Workspace) -> list[Row]:
    end = len(rows)
    while end > max(len(rows) - FOOT_ROWS, 0) and is_footer(rows[end - 1], width):
        end -= 1
    # "Total" is a category like any other if earlier rows have it too.
    if any(is_footer(row, width) and _filled(row) > 1 for row in rows[:end]):
        return rows
    for row in rows[end:]:
        workspace.note(f"{label}: skipped the line {_show(row)} at the foot, which is not data.")
    return rows[:end]


def _single_column(rows: Iterable[Row]) -> Iterator[Row]:
    """Here an empty line is an empty value, unless nothing follows it."""
    blanks, has_rows = 0, False
    for row in rows:
        if not row:
            blanks += 1
            continue
        yield from [[""]] * blanks
        yield row
        blanks, has_rows = 0, True
    if blanks and not has_rows:
        yield [""]
