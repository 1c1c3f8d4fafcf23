"""Where the figures came from, and what earlier builds reported."""

from creditmart.report.document import Section
from creditmart.report.formats import COUNT, LABEL, PROSE, TEXT, TIME
from creditmart.report.reader import MAX_ROWS, Reader
from creditmart.report.sections.verdict import failed_checks


def data(reader: Reader) -> Section:
    return Section(
        "Data",
        reader.table(
            "Every row accounted for",
            [
                TEXT("input"),
                COUNT("rows_read", "Read"),
                COUNT("rows_loaded", "Loaded"),
                COUNT("rows_rejected", "Rejected"),
                COUNT("rows_duplicate", "Duplicates"),
            ],
            "marts.reconciliation order by input",
        ),
        failed_checks(reader, "Checks that give a warning", MAX_ROWS),
        reader.table(
            "Other notes on the build",
            [TEXT("coalesce(subject, area)", "Subject"), PROSE("message")],
            """marts.notes
            where level = 'note' and area not in ('models', 'capital', 'provisions', 'stress')
            order by all""",
        ),
        reader.table(
            "Not in this report",
            [LABEL("area"), PROSE("note", "Why")],
            "marts.coverage where note is not null and missing_input is null order by area",
            "Areas whose inputs were not supplied are not listed.",
        ),
        reader.table(
            "The latest builds",
            [TIME("started_at", "Started"), TEXT("product_version"), LABEL("outcome")],
            "registry.runs qualify count(*) over () > 1 order by started_at desc",
            limit=12,
        ),
    )
