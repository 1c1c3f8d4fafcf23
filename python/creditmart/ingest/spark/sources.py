"""Opens a source's files in pieces. Parquet is read in place; others are first converted."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from creditmart.ingest.expressions import parquet
from creditmart.ingest.formats.decoding import CHUNK_BYTES
from creditmart.ingest.formats.delimited import Text, last_rows_of, read_directly
from creditmart.ingest.formats.files import format_of, label_of, open_file
from creditmart.ingest.formats.totals import without_totals
from creditmart.ingest.formats.typed import open_parquet
from creditmart.ingest.raw import IRREGULAR, IrregularFile, Part, Piece, Raw, combine, union
from creditmart.ingest.spark import division
from creditmart.ingest.spark.tasks import Target, new_targets, run_each
from creditmart.ingest.workspace import Remark, Workspace, unreadable_file
from creditmart.settings.inputs import Source


@dataclass(frozen=True)
class _Chunk:
    """What one task saves: a run of a regular file's bytes, or a whole file of any kind."""

    path: Path
    label: str
    text: Text | None = None
    span: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class _Saved:
    part: Part
    rows: int
    remarks: list[Remark]


def open_files(paths: list[Path], source: Source, names: list[str], workspace: Workspace) -> Raw:
    """As on one machine, one irregular file sends all the text files to Python's CSV reader."""
    others = [path for path in paths if format_of(path, label_of(path)) != "parquet"]
    noted = {path: replace(workspace, remarks=[]) for path in others}
    chunks = [chunk for path in others for chunk in _chunks(path, source, names, noted[path])]
    try:
        saved = _save(chunks, source, names, workspace.place, uses_python_reader=False)
    except IrregularFile as irregular:
        cause = (
            f"{irregular} has ragged or empty rows, a repeated header or bytes that are not UTF-8"
        )
        for path in others:
            division.refuse_large_file(path, cause, workspace.place)
            noted[path].remarks.clear()
        chunks = [_Chunk(path, label_of(path)) for path in others]
        saved = _save(chunks, source, names, workspace.place, uses_python_reader=True)

    texts = {chunk.path: chunk.text for chunk in chunks}
    parts = []
    for path in paths:
        if path not in saved:
            parts.append(stacked([parquet_run(path, label_of(path), workspace)]))
            continue
        workspace.remarks += [*noted[path].remarks, *saved[path][0].remarks]
        part = stacked([(run.part, run.rows) for run in saved[path]])
        if text := texts[path]:
            part = without_totals(part, last_rows_of(path, text.delimiter), workspace)
        parts.append(part)
    return _with_common_types(combine(parts), workspace)


def parquet_run(
    path: Path, label: str, workspace: Workspace, headers: list[str] | None = None
) -> tuple[Part, int]:
    return open_parquet(path, label, workspace, headers), pq.read_metadata(path).num_rows


def stacked(runs: list[tuple[Part, int]]) -> Part:
    """One part, in pieces, from runs of its rows that are each numbered from 1 to their count."""
    selects, pieces = [], []
    above = 0
    for part, rows in runs:
        select = f"select * replace (_row + {above} as _row) from ({part.sql}) as run"
        selects.append(select)
        for first in range(1, max(rows, 1) + 1, division.PIECE_ROWS):
            last = min(first + division.PIECE_ROWS - 1, rows)
            within = f"{select} where run._row between {first} and {last}"
            pieces.append(Piece(within, above + first, above + last))
        above += rows
    return replace(runs[0][0], sql=union(selects), pieces=tuple(pieces))


def _with_common_types(raw: Raw, workspace: Workspace) -> Raw:
    """A piece's columns get the types that they have in the union of all the files."""
    if len(raw.parts) == 1:
        return raw
    described = workspace.rows(f"describe select * from {raw.sql}")
    columns = ", ".join(f"cast({name} as {kind}) as {name}" for name, kind, *_ in described)
    pieces = (replace(piece, sql=f"select {columns} from ({piece.sql})") for piece in raw.pieces)
    return replace(raw, pieces=tuple(pieces))


def _chunks(path: Path, source: Source, names: list[str], workspace: Workspace) -> list[_Chunk]:
    text = division.divisible_text(path, source, names, workspace)
    spans = division.byte_ranges(path, text) if text else [(0, 0)]
    return [_Chunk(path, label_of(path), text, span) for span in spans]


def _save(
    chunks: list[_Chunk], source: Source, names: list[str], place: str, *, uses_python_reader: bool
) -> dict[Path, list[_Saved]]:
    work = functools.partial(_save_chunk, source, names, uses_python_reader)
    results = run_each(work, list(zip(chunks, new_targets(len(chunks)), strict=True)), place)
    saved: dict[Path, list[_Saved]] = {}
    for chunk, result in zip(chunks, results, strict=True):
        saved.setdefault(chunk.path, []).append(result)
    return saved


def _save_chunk(
    source: Source,
    names: list[str],
    uses_python_reader: bool,
    item: tuple[_Chunk, Target],
    workspace: Workspace,
) -> _Saved:
    chunk, target = item
    workspace.uses_python_reader = uses_python_reader
    try:
        if chunk.text:
            part = _open_span(chunk, chunk.text, workspace)
        else:
            part = open_file(chunk.path, chunk.label, source, names, workspace)
        target.write(part.sql, workspace)
    except (IrregularFile, duckdb.InvalidInputException) as error:
        if uses_python_reader:
            raise unreadable_file(error, workspace.place) from None
        raise IrregularFile(chunk.label) from None
    sql = f"select * from {parquet(target.path)}"
    [(rows, irregular)] = workspace.rows(
        f"select count(*), count_if(_fault = '{IRREGULAR}') from ({sql})"
    )
    if irregular:
        raise IrregularFile(chunk.label)
    return _Saved(replace(part, sql=sql), rows, workspace.remarks)


def _open_span(chunk: _Chunk, text: Text, workspace: Workspace) -> Part:
    copy = workspace.new_file("csv")
    with copy.open("wb") as file:
        file.writelines(_bytes_of(chunk.path, *chunk.span))
    layout = replace(text.layout, first_row=0) if chunk.span[0] else text.layout
    return read_directly(copy, chunk.label, text.delimiter, layout)


def _bytes_of(path: Path, start: int, end: int) -> Iterable[bytes]:
    with path.open("rb") as file:
        file.seek(start)
        for position in range(start, end, CHUNK_BYTES):
            yield file.read(min(CHUNK_BYTES, end - position))
