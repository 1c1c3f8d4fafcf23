"""One scan that tells how every column is written. All later choices rest on all its values."""

import functools
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from creditmart.ingest.parsing import dates, numbers
from creditmart.ingest.parsing.codes import recoded_number
from creditmart.ingest.parsing.fields import Field
from creditmart.ingest.parsing.merging import merged_census, variety_of
from creditmart.ingest.parsing.numbers import Spelling, Spellings
from creditmart.ingest.raw import UNTIDY, Raw, UntidyFile
from creditmart.ingest.workspace import Workspace
from creditmart.sql import text

# DuckDB's memory grows with the square of the number of histograms in one query.
_MEASURES_PER_SCAN = 50

View = Literal[
    "spellings", "wholes", "fractions", "stored", "values", "days", "variety", "plainness"
]
"""What to find out: how numbers are spelled, in full or by a shortcut; each value's count; the
same without times of day; roughly how many values there are; whether identifiers need cleaning."""

_SHORTCUTS: dict[View, Spelling] = {
    "wholes": Spelling.WHOLE,
    # Whatever a cast reads passes for POINT, which matters only against a rival decimal comma.
    "fractions": Spelling.POINT,
    "stored": Spelling.EITHER,
}
"""These views count only a column's exceptions. This is the spelling of its other cells."""


@dataclass
class Tally:
    spellings: dict[int, Spellings] = field(default_factory=dict)
    """By file."""
    values: Counter[str] | None = None
    variety: int = 0
    is_plain: bool = False
    views: set[View] = field(default_factory=set)

    @property
    def is_spelled(self) -> bool:
        return bool(self.views & {"spellings", *_SHORTCUTS})

    @property
    def all_spellings(self) -> Spellings:
        return sum(self.spellings.values(), Counter())


@dataclass
class Census:
    tallies: dict[str, Tally] = field(default_factory=dict)
    """By field name."""
    rows: Counter[int] = field(default_factory=Counter)
    """By file."""
    faulty_rows: int = 0

    def take(self, raw: Raw, wanted: list[tuple[Field, View]], workspace: Workspace) -> None:
        for start in range(0, max(len(wanted), 1), _MEASURES_PER_SCAN):
            self._scan(raw, wanted[start : start + _MEASURES_PER_SCAN], workspace)

    def _scan(self, raw: Raw, wanted: list[tuple[Field, View]], workspace: Workspace) -> None:
        measures = ["count(*)", "count(_fault)", f"count_if(_fault = '{UNTIDY}')"]
        measures += [_measure(field, view, is_partial=bool(raw.pieces)) for field, view in wanted]
        # A constant group would cost a hash lookup for each row.
        group = "_file" if len(raw.parts) > 1 else "0"
        found = workspace.scan(
            raw,
            f"select {group}, {', '.join(measures)} from {raw.scanned} group by all order by 1",
            functools.partial(merged_census, [view for _, view in wanted]),
        )
        if any(untidy for _, _, _, untidy, *_ in found):
            raise UntidyFile
        self.rows = Counter({file: rows for file, rows, *_ in found})
        self.faulty_rows = sum(faulty for _, _, faulty, *_ in found)
        for position, (wanted_field, view) in enumerate(wanted, 4):
            tally = self.tallies.setdefault(wanted_field.name, Tally())
            by_file = {row[0]: row[position] for row in found}
            if view == "variety" and raw.pieces:
                by_file = {file: variety_of(state, workspace) for file, state in by_file.items()}
            _record(tally, view, by_file, self.rows)


def day_text(field: Field) -> str:
    """The cell as text, without its time of day, which would make every value distinct."""
    cell = field.cells.text
    if field.cells.storage != "text":
        return cell
    without_time = f"regexp_replace({cell}, {text(dates.TIME)}, '')"
    return f"case when contains({cell}, ':') then {without_time} else {cell} end"


def without_time(value: str) -> str:
    return re.sub(dates.TIME, "", value)


def is_stored_number(field: Field) -> bool:
    return field.cells.storage not in ("text", "date") and not field.codes


def spelling(field: Field) -> str:
    cell = recoded_number(field)
    return numbers.stored_spelling(cell) if is_stored_number(field) else numbers.spelling(cell)


def _measure(field: Field, view: View, *, is_partial: bool) -> str:
    cells = field.cells
    if view == "spellings":
        return f"histogram({spelling(field)})"
    if view == "wholes":
        return f"histogram({numbers.unless_small_whole(recoded_number(field))})"
    if view == "fractions":
        return f"histogram({numbers.unless_castable(recoded_number(field))})"
    if view == "stored":
        is_odd = f"bool_or(not isfinite({cells.sql}))" if cells.storage == "float" else "false"
        return f"case when {is_odd} then map {{{Spelling.UNUSUAL}: 1}} end"
    if view == "variety":
        return f"approx_count_distinct({cells.sql})" + (" export_state" if is_partial else "")
    if view == "plainness":
        return rf"bool_and(regexp_full_match({cells.text}, '[A-Za-z_-]*\d[\w-]*'))"
    counted = day_text(field) if view == "days" and cells.storage == "text" else cells.sql
    return f"cast(histogram({counted}) as map(varchar, bigint))"


def _record(tally: Tally, view: View, by_file: dict[int, Any], rows: Counter[int]) -> None:
    tally.views.add(view)
    if view == "spellings" or view in _SHORTCUTS:
        tally.spellings = {
            file: Counter({Spelling(kind): count for kind, count in (counts or {}).items()})
            for file, counts in by_file.items()
        }
        if view in _SHORTCUTS:
            for file, spellings in tally.spellings.items():
                spellings[_SHORTCUTS[view]] += rows[file] - spellings.total()
    elif view == "variety":
        tally.variety = max(by_file.values(), default=0)
    elif view == "plainness":
        tally.is_plain = False not in by_file.values()
    else:
        tally.values = Counter()
        for counts in by_file.values():
            tally.values.update(counts or {})
