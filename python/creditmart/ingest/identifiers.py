"""Gives an identifier that one input stores as a number the leading zeros it has in another."""

from dataclasses import replace

from creditmart.errors import UserError
from creditmart.ingest.expressions import parquet, trimmed
from creditmart.ingest.loading import open_input
from creditmart.ingest.parsing.conversions import Conversion
from creditmart.ingest.raw import Raw
from creditmart.ingest.spark import workers
from creditmart.ingest.specification import INPUTS
from creditmart.ingest.workspace import Workspace
from creditmart.settings import Settings
from creditmart.settings.inputs import Source

# Spark runs this too.
_PADDED = (
    "select bare, min(id) as padded from {rows} "
    "group by bare having min(id) = max(id) and min(id) <> bare"
)


def with_leading_zeros(
    conversion: Conversion, others: dict[str, Source], settings: Settings, workspace: Workspace
) -> Conversion:
    """123 becomes "00123" if that is the only way in which the `others` write it."""
    field = conversion.field
    if not (field.known and field.kind == "identifier" and field.cells.has_numbers):
        return conversion
    written = [
        found
        for name, source in others.items()
        if field.name in INPUTS[name].columns
        and (found := _as_text(field.name, name, source, settings, workspace))
    ]
    if not written:
        return conversion
    if any(raw.pieces for raw, _ in written):
        padded = workers.regroup(written, _PADDED, workspace)
    else:
        spellings = " union all ".join(query for _, query in written)
        padded = parquet(workspace.save(_PADDED.format(rows=f"({spellings})")))
    if not workspace.value(f"select count(*) from {padded}"):
        return conversion
    workspace.note(
        f"{workspace.place}: {field.title} is stored as numbers, "
        "and was given the leading zeros that it has in the other inputs."
    )
    spelled = f"(select padded from {padded} where bare = {conversion.value})"
    return replace(conversion, value=f"coalesce({spelled}, {conversion.value})")


def _as_text(
    column: str, name: str, source: Source, settings: Settings, workspace: Workspace
) -> tuple[Raw, str] | None:
    """The other input and a query of its all-digit identifiers, if it holds them as text."""
    try:
        raw, fields, _ = open_input(
            name, source, settings, replace(workspace, place=f"inputs.{name}", remarks=[])
        )
    except UserError:
        # It is reported when that input is examined.
        return None
    for field in fields:
        if field.known and field.name == column and not field.cells.has_numbers:
            return raw, (
                "select regexp_replace(id, '^0+(.)', '\\1') as bare, id "
                f"from (select distinct {trimmed(field.cells.text)} as id from {raw.scanned}) "
                "where regexp_full_match(id, '\\d+')"
            )
    return None
