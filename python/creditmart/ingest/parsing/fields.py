"""Which of a file's columns is which: the settings' names matched against the headers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from creditmart.errors import UserError
from creditmart.ingest.parsing.numbers import is_figure
from creditmart.ingest.raw import Raw, RawColumn
from creditmart.ingest.specification import Column, Input, Kind
from creditmart.ingest.workspace import Workspace, excerpt, listing
from creditmart.names import find_name, name_key, suggestion
from creditmart.settings.inputs import Source

T = TypeVar("T")
Role = Literal["known", "feature", "ignored"]


@dataclass(frozen=True)
class Field:
    """A column of the file, and what the settings say about it."""

    name: str
    cells: RawColumn
    role: Role
    known: Column | None = None
    kind: Kind | None = None
    """None until the values have been seen."""
    is_loaded: bool = True
    guesses_identifier: bool = True
    missing: tuple[str, ...] = ()
    codes: Mapping[str, bool | str | None] = field(default_factory=dict)
    date_format: str | None = None

    @property
    def title(self) -> str:
        """For messages: the file's name for it, then ours if that differs."""
        is_renamed = self.known and name_key(self.cells.name) != name_key(self.name)
        return f"column {self.cells.name}" + (f" ({self.name})" if is_renamed else "")


def expected_names(specification: Input, source: Source) -> list[str]:
    """The headers that the source's files should have."""
    mapped = set(map(name_key, source.columns))
    unmapped = [name for name in specification.columns if name_key(name) not in mapped]
    return [*source.columns.values(), *unmapped, *source.ignore, *source.types]


def match_fields(
    raw: Raw,
    specification: Input,
    source: Source,
    segments: list[str],
    workspace: Workspace,
    dropped: Iterable[str] = (),
) -> list[Field]:
    """Known columns first. The settings may also name headers that a query has `dropped`."""
    known_columns = _known_columns(raw, specification, source, workspace)
    fields = [
        Field(name, cells, "known", specification.columns[name], specification.columns[name].kind)
        for name, cells in known_columns.items()
    ]
    taken = {name.casefold() for name in specification.columns}
    for cells in raw.columns:
        if cells not in known_columns.values():
            fields.append(_other_field(cells, taken, source, segments, raw.label, workspace))
    _check_names(fields, source, list(dropped), raw.label, workspace)
    for known in fields[: len(known_columns)]:
        wanted = _setting_for(known, source.types)
        if wanted not in (None, known.kind if known.kind in ("numeric", "date") else "category"):
            raise UserError(
                f"{workspace.place}.types: {known.title} is always {known.kind}, never {wanted}."
            )
    return [with_settings(field, source) for field in fields]


def with_settings(field: Field, source: Source) -> Field:
    formats = source.date_format
    codes = _setting_for(field, source.values) or {}
    return replace(
        field,
        cells=field.cells.with_blanks() if codes.get("") is not None else field.cells,
        kind=field.kind or _setting_for(field, source.types),
        missing=tuple(source.missing),
        codes=codes,
        date_format=_setting_for(field, formats) if isinstance(formats, dict) else formats,
    )


def _setting_for(field: Field, by_column: Mapping[str, T]) -> T | None:
    key = find_name(field.name, by_column) or find_name(field.cells.name, by_column)
    return None if key is None else by_column[key]


def _known_columns(
    raw: Raw, specification: Input, source: Source, workspace: Workspace
) -> dict[str, RawColumn]:
    mapped = {}
    for key, header in source.columns.items():
        name = find_name(key, specification.columns)
        if name is None:
            raise UserError(
                f"{workspace.place}.columns: {excerpt(key)} is not a column of this input "
                f"(ours goes on the left, the file's on the right). "
                f"{suggestion(key, specification.columns)}"
            )
        found = _column_named(header, raw, workspace, is_exact=True)
        if found is None:
            raise UserError(
                f"{raw.label}: no column {excerpt(header)}, which {workspace.place}.columns gives "
                f"for {name}. {suggestion(header, [cells.name for cells in raw.columns])}"
            )
        mapped[name] = found
    known_columns = {}
    for name, column in specification.columns.items():
        if name in mapped:
            known_columns[name] = mapped[name]
        elif column.required or find_name(name, source.ignore) is None:
            found = _column_named(name, raw, workspace, is_exact=False)
            if found and found not in mapped.values():
                known_columns[name] = found
    needs = [(name,) for name, column in specification.columns.items() if column.required]
    for names in filter(None, [*needs, specification.one_of]):
        _require(names, known_columns, raw, workspace)
    return known_columns


def _column_named(name: str, raw: Raw, workspace: Workspace, *, is_exact: bool) -> RawColumn | None:
    matches = [cells for cells in raw.columns if name_key(cells.name) == name_key(name)]
    twins = [cells for cells in matches if cells.name == name]
    matches = twins if is_exact and twins else matches
    if len(matches) > 1:
        raise UserError(
            f"{raw.label}: the columns {listing([cells.name for cells in matches])} could each be "
            f"{name}. Rename one, or list all the headers anew in {workspace.place}.names."
        )
    return matches[0] if matches else None


def _require(
    names: tuple[str, ...], known_columns: dict[str, RawColumn], raw: Raw, workspace: Workspace
) -> None:
    for file, part in enumerate(raw.parts):
        if any(name in known_columns and file in known_columns[name].files for name in names):
            continue
        hint = f"If it has another name, say so in {workspace.place}.columns: {{{names[0]}: NAME}}."
        if any(map(is_figure, part.headers)):
            hint += f" If the file has no header, list its columns in {workspace.place}.names."
        elif len(part.headers) == 1:
            hint += f" If the columns ran together, set {workspace.place}.delimiter."
        found = listing(part.headers, 30)
        raise UserError(f"{part.label}: no column {' or '.join(names)} among {found}. {hint}")


def _other_field(
    cells: RawColumn,
    taken: set[str],
    source: Source,
    segments: list[str],
    label: str,
    workspace: Workspace,
) -> Field:
    name, copies = cells.name, 1
    while name.casefold() in taken:
        copies += 1
        name = f"{cells.name}_{copies}"
    taken.add(name.casefold())
    if find_name(cells.name, source.ignore) or name in source.ignore:
        return Field(name, cells, "ignored", is_loaded=find_name(name, segments) is not None)
    if not cells.header and name not in source.types:
        # Usually the row numbers that pandas and R write.
        workspace.note(f"{label}: {name} has no header and was left out.")
        return Field(name, cells, "ignored", is_loaded=False)
    if copies > 1:
        workspace.warn(
            f"{label}: the name {cells.name} is taken, so that feature is called {name}."
        )
    return Field(name, cells, "feature")


def _check_names(
    fields: list[Field], source: Source, dropped: list[str], label: str, workspace: Workspace
) -> None:
    """A misspelt name in `ignore` would let its column into the models unnoticed."""
    names = [*(name for field in fields for name in (field.name, field.cells.name)), *dropped]
    formats = source.date_format if isinstance(source.date_format, dict) else {}
    named: dict[str, Iterable[str]] = {
        "ignore": source.ignore,
        "values": source.values,
        "types": source.types,
        "date_format": formats,
    }
    for setting, keys in named.items():
        for key in keys:
            if find_name(key, names) is None:
                raise UserError(
                    f"{label}: no column {excerpt(key)}, which {workspace.place}.{setting} names. "
                    f"{suggestion(key, names)}"
                )
