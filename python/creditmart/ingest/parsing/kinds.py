"""Whether a column that the settings do not describe holds numbers, dates or categories.

The first rows only suggest what the census should count. Its counts decide, and where they
contradict the first rows it is taken again, so the order of the rows does not matter.
"""

import re
from collections import Counter
from dataclasses import replace

from creditmart.errors import UserError
from creditmart.ingest.expressions import MISSING
from creditmart.ingest.limits import MAX_CATEGORIES
from creditmart.ingest.parsing import dates
from creditmart.ingest.parsing.codes import all_codes, find_code, tidy
from creditmart.ingest.parsing.fields import Field
from creditmart.ingest.parsing.numbers import Spelling, needs_point, numbers_in
from creditmart.ingest.parsing.profiling import Census, Tally, View, is_stored_number, without_time
from creditmart.ingest.raw import Raw
from creditmart.ingest.specification import Kind
from creditmart.ingest.workspace import Workspace

_SAMPLE_CELLS = 200_000
_FEW_VALUES = 20
_ENTITY = (
    "loan|account|acct|customer|cust|client|contract|application|app|applicant|member|borrower"
    "|obligor|facility|record|row|user|person|card|case|company|firm"
)
_IDENTIFIER_NAME = re.compile(
    rf"(({_ENTITY}) ?)?(id|uuid|guid)|({_ENTITY}) ?(no|nr|number|ref|key)|id ({_ENTITY})"
    r"|unnamed \d+|index level \d+|ssn|iban"
)
_PLAIN_NUMBER = re.compile(r"[-+.\deE]+")
_NUMBER_LIKE = re.compile(r"\W*([A-Z]{1,3}\W+)?\d[\d\W]*(\w{1,3}\W*\d*)?")


def words_of(header: str) -> str:
    """`customerID` and `CUSTOMER_ID` are both `customer id`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", header))).lower()


def _is_named_as_identifier(field: Field) -> bool:
    return field.guesses_identifier and bool(_IDENTIFIER_NAME.fullmatch(words_of(field.name)))


def settle_kinds(raw: Raw, fields: list[Field], workspace: Workspace) -> tuple[list[Field], Census]:
    """The fields, each with its kind, and the census that their readings need."""
    census = Census({field.name: Tally() for field in fields})
    samples = _samples(
        raw, [field for field in fields if field.kind in (None, "category", "numeric")], workspace
    )
    wanted = [(field, view) for field in fields for view in _first_views(field, samples)]
    settled: dict[str, Field] = {}
    while True:
        census.take(raw, wanted, workspace)
        wanted = []
        for field in fields:
            if field.name in settled:
                continue
            tally = census.tallies[field.name]
            kind, view = _verdict(field, tally, census.rows.total())
            if view:
                wanted.append((field, view))
            else:
                settled[field.name] = replace(field, kind=kind)
                _refuse_too_many(settled[field.name], field.kind, raw.label, workspace)
        wanted = wanted or _contested(fields, census)
        if not wanted:
            return [settled[field.name] for field in fields], census


def _samples(raw: Raw, fields: list[Field], workspace: Workspace) -> dict[str, Counter[str]]:
    fields = [field for field in fields if field.cells.storage == "text"]
    if not fields:
        return {}
    rows = min(max(_SAMPLE_CELLS // len(fields), 100), 20_000)
    cells = ", ".join(field.cells.sql for field in fields)
    head = workspace.rows(f"select {cells} from {raw.sql} limit {rows}")
    return {
        field.name: Counter(row[position] for row in head if row[position] is not None)
        for position, field in enumerate(fields)
    }


def _first_views(field: Field, samples: dict[str, Counter[str]]) -> list[View]:
    storage, sample = field.cells.storage, samples.get(field.name, Counter())
    counted: View = "variety" if len(sample) > 1_000 else "values"
    if field.kind == "identifier" or (field.kind is None and _is_named_as_identifier(field)):
        return ["plainness"] if storage == "text" else []
    if field.kind == "date" or (field.kind is None and storage == "date"):
        return ["days"]
    some = Counter(dict(sample.most_common(50)))
    spelled = _number_view(field, some)
    if field.kind == "numeric" or (field.kind is None and storage in ("integer", "float")):
        return [spelled]
    if field.kind or storage != "text":
        return [counted]
    if _are_dates(field, some):
        return ["days"]
    return [spelled] if _might_be_numbers(field, some) else [counted]


def _number_view(field: Field, sample: Counter[str]) -> View:
    """The cheapest way to learn a column's spellings, if it goes on as it starts."""
    if is_stored_number(field):
        return "stored"
    filled = _filled(field, sample)
    if not all(map(_PLAIN_NUMBER.fullmatch, filled)):
        return "spellings"
    return "fractions" if not field.codes and any(map(needs_point, filled)) else "wholes"


def _contested(fields: list[Field], census: Census) -> list[tuple[Field, View]]:
    """Once a decimal comma shows, the points must be counted exactly to weigh the two."""
    if not any(tally.all_spellings[Spelling.COMMA] for tally in census.tallies.values()):
        return []
    return [
        (field, "spellings")
        for field in fields
        if census.tallies[field.name].views & {"fractions", "spellings"} == {"fractions"}
    ]


def _verdict(field: Field, tally: Tally, rows: int) -> tuple[Kind | None, View | None]:
    """The kind, or else what more must be counted."""
    is_text = field.cells.storage == "text"
    if tally.all_spellings[Spelling.UNUSUAL]:
        return None, "spellings"
    if field.kind in ("numeric", "date", "identifier"):
        return field.kind, None
    if field.kind is None:
        if _is_named_as_identifier(field):
            return "identifier", None
        if field.cells.storage == "date":
            return "date", None
        if tally.is_spelled:
            if is_text and _needs_variety(tally):
                return None, "variety"
            if _are_numbers(field, tally):
                return "numeric", None
        if is_text and tally.values is not None and _are_dates(field, tally.values):
            return ("date", None) if "days" in tally.views else (None, "days")
        is_wide = "variety" in tally.views
        might = is_wide if tally.values is None else _might_be_numbers(field, tally.values)
        if is_text and might and not tally.is_spelled:
            return None, "spellings"
    if "values" not in tally.views:
        # The estimate can be a third off, so only a clear excess spares the exact count.
        if tally.variety > 2 * MAX_CATEGORIES:
            return "identifier", None
        return None, "values" if "variety" in tally.views or rows < 100_000 else "variety"
    return ("identifier" if _are_labels(field, tally) else field.kind or "category"), None


def _needs_variety(tally: Tally) -> bool:
    spellings = tally.all_spellings
    return 1 < spellings[Spelling.WORD] < numbers_in(spellings) and "variety" not in tally.views


def _are_numbers(field: Field, tally: Tally) -> bool:
    spellings = tally.all_spellings
    found, words = numbers_in(spellings), spellings[Spelling.WORD]
    if spellings[Spelling.CODE] and found == spellings[Spelling.CODE] + spellings[Spelling.WHOLE]:
        return False
    if words == 0:
        # A column of nothing but "NA" has no categories either.
        return True
    # Among a few numbers, "4+" or "none" is a category. Among many, it is a fault.
    is_stray = words <= max(1, found / 100) or tally.variety > _FEW_VALUES
    return found > words and is_stray


def _filled(field: Field, values: Counter[str]) -> Counter[str]:
    codes = all_codes(field)
    filled: Counter[str] = Counter()
    for value, count in values.items():
        code = find_code(tidy(value), codes)
        meaning = tidy(value) if code is None else codes[code]
        if meaning is not None and str(meaning).lower() not in MISSING:
            filled[str(meaning)] += count
    return filled


def _might_be_numbers(field: Field, values: Counter[str]) -> bool:
    filled = _filled(field, values)
    alike = sum(count for value, count in filled.items() if _NUMBER_LIKE.fullmatch(value))
    return alike >= filled.total() / 2


def _are_dates(field: Field, values: Counter[str]) -> bool:
    filled = _filled(field, values)
    allowed = filled.total() / 10
    found = False
    for value, count in filled.items():
        if dates.looks_like_date(without_time(value)):
            found = True
        elif not dates.is_placeholder(value):
            allowed -= count
            if allowed < 0:
                return False
    return found


def _are_labels(field: Field, tally: Tally) -> bool:
    """Names and references: too many to be categories, or nearly all different."""
    values = tally.values or Counter()
    distinct = len({tidy(value).lower() for value in values})
    is_unique = field.kind is None and distinct >= max(50, 0.9 * values.total())
    return distinct > MAX_CATEGORIES or is_unique


def _refuse_too_many(field: Field, wanted: Kind | None, label: str, workspace: Workspace) -> None:
    if wanted is not None and field.kind != wanted:
        raise UserError(
            f"{label}, {field.title}: more than the limit of {MAX_CATEGORIES:,} different values. "
            f"Is it the right column? Group its values with {workspace.place}.query, or ignore it."
        )
