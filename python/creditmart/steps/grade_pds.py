"""`marts.grade_pds` and `marts.yearly_grade_pds`: PDs from default counts by grade."""

import pyarrow as pa
from duckdb import DuckDBPyRelation

from creditmart.grades.calibration import grade_pd_rows, yearly_rows
from creditmart.grades.history import histories
from creditmart.settings.request import stored_settings
from creditmart.steps.tables import as_table

_GRADE = {
    "model": pa.string(),
    "version": pa.int32(),
    "grade": pa.string(),
    "grade_rank": pa.int32(),
}


def _doubles(names: str) -> dict[str, pa.DataType]:
    return dict.fromkeys(names.split(), pa.float64())


def yearly_grade_pds(counts: DuckDBPyRelation) -> pa.Table:
    columns = {
        **_GRADE,
        "as_of": pa.date32(),
        **_doubles("obligors defaults default_rate point_in_time_pd through_the_cycle_pd"),
        **_doubles("systematic_factor correlation"),
        "note": pa.string(),
    }
    rows = [row for history in histories(counts.df()) for row in yearly_rows(history)]
    return as_table(rows, columns)


def grade_pds(
    counts: DuckDBPyRelation, yearly: DuckDBPyRelation, settings_table: DuckDBPyRelation
) -> pa.Table:
    columns = {
        **_GRADE,
        "method": pa.string(),
        **_doubles("confidence correlation pd pd_low pd_high obligors defaults"),
        "years": pa.int32(),
        "note": pa.string(),
    }
    years, options = yearly.df(), stored_settings(settings_table).grades
    rows = [
        row
        for history in histories(counts.df())
        for row in grade_pd_rows(history, years[years["model"] == history.model], options)
    ]
    return as_table(rows, columns)
