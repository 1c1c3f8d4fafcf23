"""Each file's decimal mark, decided from all its numeric columns."""

from creditmart.errors import UserError
from creditmart.ingest.parsing.fields import Field
from creditmart.ingest.parsing.numbers import FormatCounts, NumberFormat, needed_mark
from creditmart.ingest.parsing.profiling import Profile, number_format
from creditmart.ingest.raw import Raw
from creditmart.ingest.workspace import Workspace, excerpt

_UNSURE = (NumberFormat.UNSURE_POINT, NumberFormat.UNSURE_COMMA)


def decimal_marks(
    raw: Raw, fields: list[Field], profile: Profile, given: str | None, workspace: Workspace
) -> list[str]:
    """Each file's mark. A file that shows none follows the others, if they agree."""
    if given:
        return [given] * len(raw.parts)
    numeric = [field for field in fields if field.kind == "numeric"]
    by_file = [
        [profile.columns[field.name].formats.get(file, FormatCounts()) for field in numeric]
        for file in range(len(raw.parts))
    ]
    needed_marks = [needed_mark(columns) for columns in by_file]
    agreed = set(filter(None, needed_marks))
    shared = agreed.pop() if len(agreed) == 1 else None
    for file, columns in enumerate(by_file):
        if needed_marks[file] or shared:
            continue
        for field, formats in zip(numeric, columns, strict=True):
            if _is_unsure(formats, raw.parts[file].is_comma_separated):
                raise _ambiguity(raw, file, field, workspace)
    return [mark or shared or "." for mark in needed_marks]


def _is_unsure(formats: FormatCounts, is_comma_separated: bool) -> bool:
    if not is_comma_separated:
        return any(formats[kind] for kind in _UNSURE)
    # Where commas part the fields, a point is a decimal point. A quoted "1,234" beside a
    # plain 950 is grouped; alone, it could be a fraction with three decimals.
    has_whole = formats[NumberFormat.WHOLE] or formats[NumberFormat.EITHER]
    return bool(formats[NumberFormat.UNSURE_COMMA] and not has_whole)


def _ambiguity(raw: Raw, file: int, field: Field, workspace: Workspace) -> UserError:
    value = workspace.value(
        f"select {field.cells.text} from {raw.sql} "
        f"where _file = {file} and {number_format(field)} in ({_UNSURE[0]}, {_UNSURE[1]}) limit 1"
    )
    mark = "," if "," in value else "."
    return UserError(
        f'{raw.parts[file].label}, {field.title}: in {excerpt(value)}, "{mark}" could be the '
        f"decimal mark or separate thousands, and no other number in the file tells which. "
        f'Set {workspace.place}.decimal to "." or ",".'
    )
