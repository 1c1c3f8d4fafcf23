"""What `creditmart init` can tell about a file: which input it is, and which column is which."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from creditmart.ingest.expressions import MISSING
from creditmart.ingest.formats.files import open_source
from creditmart.ingest.init import aliases
from creditmart.ingest.parsing.codes import normalised
from creditmart.ingest.parsing.fields import match_fields
from creditmart.ingest.parsing.kinds import infer_kinds
from creditmart.ingest.parsing.numbers import is_figure
from creditmart.ingest.raw import Raw
from creditmart.ingest.specification import INPUTS, Input, Kind
from creditmart.ingest.workspace import Workspace, scratch, with_either_reader
from creditmart.names import find_name, name_key
from creditmart.settings.inputs import Source

MOST_CODES = 12

# The more demanding first: a tape also has all that `loans` needs.
_ORDER = (
    *("performance", "cashflows", "grade_history", "predictions", "exposures", "losses"),
    *("applications", "loans", "ratings", "financials", "macro"),
)
# Dates such as 202403 pass for numbers until a column is known to hold dates.
_FITS = {"numeric": ["numeric"], "date": ["date", "numeric"]}
_SAMPLE_ROWS = 200_000
_KNOWN_NAMES = sorted({name for specification in INPUTS.values() for name in specification.columns})


@dataclass(frozen=True)
class Preview:
    """A file's columns, from its first rows."""

    path: Path
    kinds: dict[str, Kind | None]
    codes: dict[str, dict[str, int]]
    """The rows of each value, for columns that have few."""
    has_header: bool


@dataclass
class Guess:
    input: str
    previews: list[Preview]
    columns: dict[str, str] = field(default_factory=dict)
    """Our name, then the file's, for every known column that was found."""
    is_outcome_vague: bool = False


def preview_file(path: Path) -> Preview:
    with duckdb.connect() as connection, scratch(connection, "inputs.<name>") as workspace:
        return with_either_reader(workspace, lambda: _preview(path, workspace))


def _preview(path: Path, workspace: Workspace) -> Preview:
    source = Source(path=path)
    raw = open_source(source, _KNOWN_NAMES, workspace)
    headers = raw.parts[0].headers
    figures = sum(map(is_figure, headers))
    is_named = any(aliases.is_alias(h) or find_name(h, _KNOWN_NAMES) for h in headers)
    has_header = is_named or figures < max(len(headers) / 5, 1)
    if not has_header:
        source = Source(path=path, header=False)
        raw = open_source(source, [], workspace)
    workspace.rows(f"create or replace temp table head as from {raw.sql} limit {_SAMPLE_ROWS}")
    head = Raw("head", raw.columns, raw.parts)
    fields = [f for f in match_fields(head, Input({}), source, [], workspace) if f.is_loaded]
    inferred, _ = infer_kinds(head, fields, workspace)
    codes = {}
    for column in inferred:
        counts = workspace.rows(
            f"select trim({column.cells.text}) as code, count(*) from head where code is not null "
            f"group by code order by code limit {MOST_CODES + 1}"
        )
        if len(counts) <= MOST_CODES:
            codes[column.name] = {
                normalised(c): rows for c, rows in counts if c.lower() not in MISSING
            }
    return Preview(path, {column.name: column.kind for column in inferred}, codes, has_header)


def recognise(preview: Preview) -> Guess:
    guesses = [_mapped(name, preview) for name in _ORDER]
    complete = [guess for guess in guesses if not lacking(guess)]
    stem = preview.path.stem.lower()
    by_name = [guess for guess in guesses if re.search(aliases.FILE_NAMES[guess.input], stem)]
    named = [guess for guess in by_name if guess in complete]
    application = guesses[_ORDER.index("applications")]
    outcome = _vague_outcome(preview, application)
    if complete:
        best = (named or complete)[0]
        # A date alone does not make a macro file, if something in it looks like an outcome.
        if named or not outcome or best.input != "macro" or "scenario" in best.columns:
            return best
    if outcome:
        application.columns["defaulted"] = outcome
        application.is_outcome_vague = True
        return application
    return max(by_name or [application, *guesses], key=lambda guess: len(guess.columns))


def _mapped(name: str, preview: Preview) -> Guess:
    known = INPUTS[name].columns
    columns = {ours: found for ours in known if (found := find_name(ours, preview.kinds))}
    for ours, column in known.items():
        free = [
            header
            for header, kind in preview.kinds.items()
            if header not in columns.values() and kind in _FITS.get(column.kind, [kind])
        ]
        if ours not in columns and (found := aliases.alias_of(ours, free)):
            columns[ours] = found
    own_id = next((ours for ours, column in known.items() if column.kind == "identifier"), None)
    # A bare ID beside a balance and an outcome is more often an application than a loan's period.
    has_arrears = bool(columns.keys() & {"days_past_due", "months_past_due"})
    may_be_bare = name != "performance" or has_arrears
    if name == "loans":
        may_be_bare = "origination_date" in columns
    bare_id = next((header for header in preview.kinds if name_key(header) == "id"), None)
    if own_id and own_id not in columns and bare_id and may_be_bare:
        columns[own_id] = bare_id
    return Guess(name, [preview], {ours: columns[ours] for ours in known if ours in columns})


def lacking(guess: Guess) -> list[str]:
    """The required columns that were not found."""
    specification = INPUTS[guess.input]
    names = [name for name, column in specification.columns.items() if column.required]
    if specification.one_of and not guess.columns.keys() & set(specification.one_of):
        names.append(specification.one_of[0])
    return [name for name in names if name not in guess.columns]


def _vague_outcome(preview: Preview, application: Guess) -> str | None:
    """A column of few values with a name such as `target`, else a last column of two."""
    coded = [name for name in preview.codes if name not in application.columns.values()]
    named = [name for name in coded if aliases.may_be_outcome(name, len(preview.codes[name]))]
    last = list(preview.kinds)[-1:]
    by_place = [name for name in last if name in coded and len(preview.codes[name]) == 2]
    return next(reversed(named or by_place), None)
