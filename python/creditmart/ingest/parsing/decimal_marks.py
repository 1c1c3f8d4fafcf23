"""Each file's decimal mark, decided from all its numeric columns."""

from creditmart.errors import UserError
from creditmart.ingest.parsing.fields import Field
from creditmart.ingest.parsing.numbers import Spelling, Spellings, evident_mark
from creditmart.ingest.parsing.profiling import Census, spelling
from creditmart.ingest.raw import Raw
from creditmart.ingest.workspace import Workspace, shown

_UNSURE = (Spelling.UNSURE_POINT, Spelling.UNSURE_COMMA)


def decimal_marks(
    raw: Raw, fields: list[Field], census: Census, given: str | None, workspace: Workspace
) -> list[str]:
    """Each file's mark. A file that shows none follows the others, if they agree."""
    if given:
        return [given] * len(raw.parts)
    numeric = [field for field in fields if field.kind == "numeric"]
    by_file = [
        [census.tallies[field.name].spellings.get(file, Spellings()) for field in numeric]
        for file in range(len(raw.parts))
    ]
    evident = [evident_mark(columns) for columns in by_file]
    agreed = set(filter(None, evident))
    shared = agreed.pop() if len(agreed) == 1 else None
    for file, columns in enumerate(by_file):
        if evident[file] or shared:
            continue
        for field, spellings in zip(numeric, columns, strict=True):
            if _is_unsure(spellings, raw.parts[file].is_comma_separated):
                raise _ambiguity(raw, file, field, workspace)
    return [mark or shared or "." for mark in evident]


def _is_unsure(spellings: Spellings, is_comma_separated: bool) -> bool:
    if not is_comma_separated:
        return any(spellings[kind] for kind in _UNSURE)
    # Where commas part the fields, a point is a decimal point. A quoted "1,234" beside a
    # plain 950 is grouped; alone, it could be a fraction with three decimals.
    has_whole = spellings[Spelling.WHOLE] or spellings[Spelling.EITHER]
    return bool(spellings[Spelling.UNSURE_COMMA] and not has_whole)


def _ambiguity(raw: Raw, file: int, field: Field, workspace: Workspace) -> UserError:
    value = workspace.value(
        f"select {field.cells.text} from {raw.sql} "
        f"where _file = {file} and {spelling(field)} in ({_UNSURE[0]}, {_UNSURE[1]}) limit 1"
    )
    mark = "," if "," in value else "."
    return UserError(
        f'{raw.parts[file].label}, {field.title}: in {shown(value)}, "{mark}" could be the decimal '
        f"mark or separate thousands, and no other number in the file tells which. "
        f'Set {workspace.place}.decimal to "." or ",".'
    )
