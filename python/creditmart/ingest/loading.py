"""One source from its files to a typed query, with an account of every row.

The steps: open the files as text (`files`), run the user's query (`queries`), match columns to
names (`fields`), count how each is written (`census`, `kinds`), turn that into SQL (`readings`,
`rules`), and find the rows to leave out (`screening`). A clean file is scanned three times.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

from creditmart.ingest.checks.rejects import Screen, Screening
from creditmart.ingest.checks.rules import with_rules
from creditmart.ingest.checks.unused import found_spellings, warn_of_unused
from creditmart.ingest.expressions import literal
from creditmart.ingest.formats.files import open_source
from creditmart.ingest.parsing.codes import FLAGS
from creditmart.ingest.parsing.conversions import Reader, Reading
from creditmart.ingest.parsing.decimal_marks import decimal_marks
from creditmart.ingest.parsing.fields import Field, expected_names, match_fields
from creditmart.ingest.parsing.kinds import settle_kinds
from creditmart.ingest.parsing.profiling import Census
from creditmart.ingest.queries import run_query
from creditmart.ingest.raw import Raw
from creditmart.ingest.spark import workers
from creditmart.ingest.spark.keys import ScreenInPieces
from creditmart.ingest.specification import INPUTS, ROW_NUMBER, Column, Input
from creditmart.ingest.workspace import Workspace
from creditmart.settings import Settings
from creditmart.settings.inputs import Source
from creditmart.sql import quoted


@dataclass(frozen=True)
class Load:
    sql: str
    """The typed rows, from `raw.scanned`. It may read the workspace's scratch files."""
    raw: Raw
    fields: list[Field]
    rows_loaded: int
    screenings: list[Screening]
    """Under `query` there are two: the file's and the result's."""


def open_input(
    name: str, source: Source, settings: Settings, workspace: Workspace
) -> tuple[Raw, list[Field], list[Screening]]:
    """The input's cells after its query, and which column is which."""
    specification = INPUTS[name]
    names = expected_names(specification, source)
    if workspace.on_spark:
        raw = workers.open_in_pieces(name, source, names, workspace)
    else:
        raw = open_source(source, names, workspace)
    dropped, screenings = [], []
    if source.query:
        # The query sees these cells as empty, so its result cannot tell whether they were there.
        workspace.found_missing = found_spellings(source.missing, raw, workspace)
        dropped = [cells.name for cells in raw.columns]
        raw, screening = run_query(raw, specification, source, settings.max_bad_rows, workspace)
        screenings.append(screening)
    fields = match_fields(raw, specification, source, settings.segments, workspace, dropped)
    return raw, [_with_flag_words(field) for field in fields], screenings


def load_input(
    name: str,
    source: Source,
    settings: Settings,
    workspace: Workspace,
    respell: Callable[[Reading], Reading] = lambda reading: reading,
) -> Load:
    specification = INPUTS[name]
    raw, fields, screenings = open_input(name, source, settings, workspace)
    loaded = [field for field in fields if field.is_loaded]
    readings, census = read_fields(raw, loaded, source, workspace)
    readings = with_rules(name, readings, settings.rating_scale, workspace.place)
    readings = [_with_fallback(respell(reading)) for reading in readings]
    _remark_on(raw, readings, census, workspace)
    unseen = [spelling for spelling in source.missing if spelling not in workspace.found_missing]
    found = found_spellings(unseen, raw, workspace)
    warn_of_unused([each for each in unseen if each not in found], loaded, census, workspace)

    new_screen = ScreenInPieces if raw.pieces else Screen
    screen = new_screen(raw, readings, _key(specification, readings), workspace)
    screening = screen.run(census, settings.max_bad_rows)
    values = {reading.field.name: reading.value for reading in readings}
    columns = [
        f"cast({values.pop(known, None) or _fallback(column, census)} as {column.sql_type}) "
        f"as {quoted(known)}"
        for known, column in specification.columns.items()
    ]
    columns += [f"{value} as {quoted(feature)}" for feature, value in values.items()]
    return Load(
        f"select {', '.join(columns)} from {screening.kept}",
        raw,
        [reading.field for reading in readings] + [f for f in fields if not f.is_loaded],
        census.rows.total() - screening.rejected - screening.duplicates,
        [*screenings, screening],
    )


def read_fields(
    raw: Raw, fields: list[Field], source: Source, workspace: Workspace
) -> tuple[list[Reading], Census]:
    settled, census = settle_kinds(raw, fields, workspace)
    reader = Reader(
        raw.label, decimal_marks(raw, settled, census, source.decimal, workspace), workspace
    )
    return [reader.read(field, census.tallies[field.name]) for field in settled], census


def row_number(census: Census) -> str:
    """SQL for the data row's number, counted on through the files."""
    counts = [census.rows[file] for file in range(max(census.rows, default=0))]
    return f"_row + {list(itertools.accumulate(counts, initial=0))}[_file + 1]"


def _with_flag_words(field: Field) -> Field:
    """A PD's outcome may be written as yes or no."""
    if not (field.known and field.name == "outcome" and field.cells.storage == "text"):
        return field
    words = {word: meaning for word, meaning in FLAGS.items() if word.isalpha()}
    return replace(field, codes={**words, **field.codes})


def _with_fallback(reading: Reading) -> Reading:
    known = reading.field.known
    if known is None or known.fallback in (None, ROW_NUMBER):
        return reading
    fallback = literal(known.fallback)
    value = (
        f"case when lower({reading.value}) <> {fallback} then {reading.value} else {fallback} end"
    )
    return replace(reading, value=value)


def _fallback(column: Column, census: Census) -> str:
    return row_number(census) if column.fallback == ROW_NUMBER else literal(column.fallback)


def _key(specification: Input, readings: list[Reading]) -> list[Reading]:
    known = {reading.field.name: reading for reading in readings if reading.field.known}
    if not known.keys() >= set(specification.key_needs):
        return []
    return [known[name] for name in specification.key if name in known]


def _remark_on(raw: Raw, readings: list[Reading], census: Census, workspace: Workspace) -> None:
    for file, part in enumerate(raw.parts):
        if not census.rows[file]:
            workspace.warn(f"{part.label} has no data rows.")
    for field in (reading.field for reading in readings):
        lacking = [part for file, part in enumerate(raw.parts) if file not in field.cells.files]
        if lacking:
            tell = workspace.warn if field.known else workspace.note
            tell(f"{len(lacking)} file(s), from {lacking[0].label}, have no {field.title}.")
    labels = [
        reading.field.name
        for reading in readings
        if reading.field.role == "feature" and reading.field.kind == "identifier"
    ]
    if labels:
        workspace.note(
            f"{raw.label}: taken for names or identifiers, which enter no model: "
            f"{', '.join(labels)}. To use one, give its type in {workspace.place}.types."
        )
