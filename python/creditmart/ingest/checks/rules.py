"""What a readable value must also satisfy: presence, ranges, and the rules of single inputs."""

from collections import Counter
from dataclasses import replace

from creditmart.ingest.expressions import among, lookup
from creditmart.ingest.parsing.conversions import Fault, Reading
from creditmart.ingest.specification import ROW_NUMBER, Column
from creditmart.rating_scales import AGENCY_SCALES, DEFAULTED, WITHDRAWN, agency_of
from creditmart.sql import number

_AS_FRACTIONS = (
    "Rates are fractions: 3% is 0.03. Write percentages with their % sign, "
    "or divide them by 100 in {place}.query."
)
_MOST_ON_SCALE = 0.95


def typed(name: str) -> str:
    """A known column's typed value, as a fault's condition may name it."""
    return f"typed_{name}"


def with_rules(
    name: str, readings: list[Reading], rating_scale: list[str] | None, place: str
) -> list[Reading]:
    """The readings of the input `name`, with these faults after their own."""
    brought = {reading.field.name for reading in readings if reading.field.known}
    ruled = []
    for reading in readings:
        column, known = reading.field.name, reading.field.known
        if known is not None:
            if column in ("grade", "final_grade"):
                reading = _on_scale(reading, rating_scale, is_strict=name == "ratings")
            faults = [
                *_column_faults(column, known, place),
                *_row_faults(name, column, brought, place),
            ]
            reading = replace(reading, faults=[*reading.faults, *faults])
        ruled.append(reading)
    return ruled


def _column_faults(name: str, column: Column, place: str) -> list[Fault]:
    value = typed(name)
    faults = []
    # A row's own number would be no safe stand-in among identifiers that were brought.
    if (column.required and not column.may_be_empty) or column.fallback == ROW_NUMBER:
        faults.append(Fault(f"{value} is null", "is missing, but every row needs a value"))
    if column.low is not None:
        reason = "is negative" if column.low == 0 else f"is below {column.low:g}"
        faults.append(Fault(f"{value} < {number(column.low)}", reason))
    if column.high is not None:
        advice = _AS_FRACTIONS.format(place=place)
        faults.append(
            Fault(f"{value} > {number(column.high)}", f"is above {column.high:g}", advice)
        )
    if column.is_whole:
        is_broken = f"{value} <> floor({value}) or abs({value}) > 1e15"
        faults.append(Fault(is_broken, "is not a count"))
    return faults


def _row_faults(name: str, column: str, brought: set[str], place: str) -> list[Fault]:
    value = typed(column)
    is_pd = f"coalesce({typed('target')}, 'pd') = 'pd'" if "target" in brought else "true"
    if (name, column) == ("grade_history", "defaults"):
        return [Fault(f"{value} > {typed('obligors')}", "is more than the row's obligors")]
    if (name, column) == ("predictions", "prediction"):
        advice = _AS_FRACTIONS.format(place=place)
        return [
            Fault(f"{is_pd} and {value} not between 0 and 1", "is not a PD from 0 to 1", advice),
            Fault(f"{value} not between -1 and 5", "is not an LGD or CCF from -1 to 5", advice),
        ]
    if (name, column) == ("predictions", "outcome"):
        return [Fault(f"{is_pd} and {value} not in (0, 1)", "is not 0 or 1, as a PD's outcome is")]
    return []


def _on_scale(reading: Reading, rating_scale: list[str] | None, *, is_strict: bool) -> Reading:
    """Spells grades as their scale does. Where `is_strict`, any other grade is a fault."""
    agency = None if rating_scale else _main_agency(reading.categories)
    scale = rating_scale or AGENCY_SCALES.get(agency or "", ())
    spellings = {grade.upper(): grade for grade in (*WITHDRAWN, *DEFAULTED, *scale)}
    grades = {grade: spellings.get(grade.upper(), grade) for grade in sorted(reading.categories)}
    unknown = [grade for grade in grades if grade.upper() not in spellings]
    if any(grade != spelled for grade, spelled in grades.items()):
        reading = replace(reading, value=lookup(reading.value, grades, "varchar"))
    if not (is_strict and scale and unknown):
        return reading
    called = f"the {agency} scale" if agency else "rating_scale"
    fault = Fault(
        among(typed(reading.field.name), unknown),
        f"is not a grade of {called} ({', '.join(scale)})",
        "List every grade in rating_scale, best first, or translate it under `values`.",
    )
    return replace(reading, faults=[*reading.faults, fault])


def _main_agency(grades: Counter[str]) -> str | None:
    """The agency whose scale holds all the grades, or all but a few stray rows."""
    if agency := agency_of(grades):
        return agency
    for agency, scale in AGENCY_SCALES.items():
        on_scale = {grade.upper() for grade in (*scale, *WITHDRAWN, *DEFAULTED)}
        strays = sum(count for grade, count in grades.items() if grade.upper() not in on_scale)
        # A lender's own A to G must not pass for an agency's scale with a few faults.
        is_distinctive = any(len(grade) > 2 and grade.upper() in on_scale for grade in grades)
        if is_distinctive and strays <= max(1, (1 - _MOST_ON_SCALE) * grades.total()):
            return agency
    return None
