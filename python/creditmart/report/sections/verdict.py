"""The first page: how the models stand, the main figures, and what to distrust."""

from creditmart.report.document import Headline, Headlines, Section, Statement, Table
from creditmart.report.formats import (
    COMPACT,
    COUNT,
    DATE,
    DECIMAL,
    LABEL,
    LIGHT,
    P_VALUE,
    PERCENT,
    PROSE,
    TEXT,
    Column,
)
from creditmart.report.reader import Reader
from creditmart.report.sections.performance import MAIN_TESTS
from creditmart.report.sections.portfolio import default_rate_name

MODEL = TEXT("if(version = 0, model, model || ' v' || version)", "Model")
WORST_FIRST = "list_position(['red', 'amber', 'grey', 'green'], light) nulls last"
CHAMPIONS_FIRST = "list_position(['champion', 'challenger', 'outside'], role)"

_IDLE = ("keep", "wait")
_MAX_VERDICTS = 200
_MAX_NAMED = 5
_MAX_DATA_WARNINGS = 8


def verdict(reader: Reader) -> Section:
    return Section(
        "Verdict",
        _capital_breach(reader),
        _standing(reader),
        _stress_breach(reader),
        _headlines(reader) or _model_headlines(reader),
        _verdicts(reader),
        _findings(reader),
        _failed_backtests(reader),
        *_warnings(reader),
    )


def _standing(reader: Reader) -> Statement:
    verdicts = reader.rows(
        f"{MODEL.sql}, light, action", f"marts.verdicts order by {WORST_FIRST}, model, version"
    )
    if not verdicts:
        return Statement("")
    lights = [light for _, light, _ in verdicts]
    light_counts = ", ".join(
        f"{lights.count(light)} {light or 'not judged'}" for light in dict.fromkeys(lights)
    )
    actions = [f"{action} {model}" for model, _, action in verdicts if action not in _IDLE]
    if actions:
        advice = f"To do: {_listed(actions)}."
    elif lights[0] == "red":
        advice = "No verdict calls for changing a model, but red marks a shift in its records."
    elif set(lights) <= {"grey", None}:
        advice = "There are too few outcomes to judge by."
    else:
        advice = "No verdict calls for changing a model."
    if "grey" in lights and set(lights) != {"grey"}:
        advice += " Grey means too few outcomes to judge by."
    return Statement(f"Models: {light_counts}. {advice}", lights[0])


def _capital_breach(reader: Reader) -> Statement:
    found = reader.rows(
        "meets_minimum, meets_leverage, surplus < 0",
        "marts.capital_ratios where is_own_approach order by as_of desc limit 1",
    )
    for meets_minimum, meets_leverage, is_in_buffer in found:
        if meets_minimum is False:
            return Statement("Capital is under the minimum ratios.", "red")
        if meets_leverage is False:
            return Statement("Capital is under the minimum leverage ratio.", "red")
        if is_in_buffer:
            return Statement("Capital meets the minimum ratios, but not the buffers.", "amber")
    return Statement("")


def _stress_breach(reader: Reader) -> Statement:
    scenarios = reader.values(
        "distinct scenario",
        "marts.stress_results where not meets_minimum and scenario != 'actual' order by all",
    )
    if not scenarios:
        return Statement("")
    return Statement(f"Capital falls under the minimum ratios in: {_listed(scenarios)}.", "amber")


def _listed(names: list[str]) -> str:
    others = len(names) - _MAX_NAMED
    return TEXT.text("; ".join(names[:_MAX_NAMED])) + (f"; and {others} more" if others > 0 else "")


def _headlines(reader: Reader) -> Headlines:
    """The headline figures. After each figure come the columns that fill in its caption."""
    tape = "marts.portfolio_summary where loans is not null order by as_of desc"
    cohort = "marts.portfolio_summary where default_rate is not null order by as_of desc"
    capital = "marts.capital_ratios where is_own_approach order by as_of desc"
    provisions = (
        "marts.provision_totals where dimension = 'all' and stage = 'all' order by as_of desc"
    )
    stress = (
        "marts.stress_results where dimension = 'all' and scenario != 'actual' "
        "order by cet1_ratio, scenario, as_of"
    )
    figures = [
        _headline(
            reader, tape, COMPACT("balance", "Loan tape balance"), "{} loans", COUNT("loans")
        ),
        _headline(
            reader,
            cohort,
            PERCENT("default_rate", default_rate_name(reader)),
            "Cohort of {}",
            DATE("as_of"),
        ),
        _headline(
            reader,
            capital,
            COMPACT("total_rwa", "Total RWA"),
            "{}, {}",
            LABEL("regime"),
            TEXT("approach"),
        ),
        _headline(reader, capital, PERCENT("cet1_ratio"), "CET1 of {}", COMPACT("cet1"))
        or _headline(reader, capital, COMPACT("minimum_capital"), "Before buffers"),
        _headline(
            reader,
            provisions,
            COMPACT("ecl", "Provisions"),
            "{} of exposure",
            PERCENT("coverage_ratio"),
        ),
        _headline(
            reader,
            stress,
            PERCENT("cet1_ratio", "Stressed CET1"),
            "Lowest, under {}",
            TEXT("scenario"),
        ),
    ]
    return Headlines([figure for figure in figures if figure])


def _model_headlines(reader: Reader) -> Headlines:
    """Without a portfolio, the champion's results on records that did not train it."""
    held_out = """marts.discrimination
        inner join (select model, version from marts.verdicts where role = 'champion')
            using (model, version)
        where as_of is null and split in ('test', 'out_of_time') and auc is not null
        order by split, model"""
    sample = LABEL("split")
    figures = [
        _headline(reader, held_out, DECIMAL("auc"), "{}; {} sample", MODEL, sample),
        _headline(reader, held_out, DECIMAL("gini"), "{} sample", sample),
        _headline(reader, held_out, DECIMAL("ks", "KS"), "{} sample", sample),
        _headline(
            reader, held_out, COUNT("observations", "Records"), "{} defaults", COUNT("defaults")
        ),
    ]
    return Headlines([figure for figure in figures if figure])


def _headline(
    reader: Reader, query: str, figure: Column, context: str, *details: Column
) -> Headline | None:
    found = reader.rows(", ".join(column.sql for column in (figure, *details)), f"{query} limit 1")
    if not found or found[0][0] is None:
        return None
    value, *others = found[0]
    texts = [column.format.text(other) for column, other in zip(details, others, strict=True)]
    return Headline(figure.heading, value, figure.format, context.format(*texts), query.split()[0])


def _verdicts(reader: Reader) -> Table:
    return reader.table(
        "Each model's light and action",
        [
            MODEL,
            LABEL("role"),
            LIGHT("verdict.light", "Light"),
            LABEL("if(verdict.light is null, 'not_judged', verdict.action)", "Action"),
            LIGHT("discrimination_light", "Discrimination"),
            LIGHT("calibration_light", "Calibration"),
            LIGHT("stability_light", "Stability"),
            DATE("verdict.from_as_of", "Outcomes from"),
            DATE("verdict.to_as_of", "To"),
            COUNT("verdict.observations", "Records"),
        ],
        # The union adds, as nulls, the columns that a warehouse of release 0.1.0 lacks.
        f"""(
            from marts.verdicts union all by name
            select null as from_as_of, null as to_as_of, null as observations where false
        ) as verdict
        left join (select * exclude (light) from marts.model_status) as status
            using (model, version)
        where status.as_of is not distinct from verdict.as_of
        order by {CHAMPIONS_FIRST}, {WORST_FIRST}, model, version""",
        "The light is the worst of the three tests. Discrimination and calibration rest on the "
        "latest outcomes outside training. Grey means too few of them, and a dash that the test "
        "does not apply.",
        limit=_MAX_VERDICTS,
    )


def _findings(reader: Reader) -> Table:
    return reader.table(
        "Why a light is not green",
        [MODEL, LIGHT("light"), PROSE("reason", "Finding")],
        f"""marts.verdicts where light is distinct from 'green'
        order by {WORST_FIRST}, {CHAMPIONS_FIRST}, model, version""",
    )


def _failed_backtests(reader: Reader) -> Table:
    """A verdict rests on the latest outcomes, and so can miss what the whole history shows."""
    return reader.table(
        "Risk underestimated over all dates together",
        [
            MODEL,
            LABEL("split", "Sample"),
            COUNT("observations", "Records"),
            PERCENT("expected", "Predicted"),
            PERCENT("observed"),
            P_VALUE("p_value"),
            LIGHT("light"),
        ],
        f"""marts.backtests
        where as_of is null and grade = 'all' and split not in ('all', 'train') and {MAIN_TESTS}
            and light in ('red', 'amber')
        order by {WORST_FIRST}, model, version, split""",
        "By significance alone, and with defaults taken as independent. A verdict rests on the "
        "latest outcomes, weighs the size of a gap and may allow for the cycle: it can be milder.",
    )


def failed_checks(reader: Reader, title: str, limit: int) -> Table:
    return reader.table(
        title,
        [
            TEXT("input"),
            TEXT("column_name", "Column"),
            LIGHT("light"),
            COUNT("rows_failed", "Rows"),
            PERCENT("share"),
            PROSE("note", "Finding"),
        ],
        f"""marts.data_quality where light in ('red', 'amber')
        order by {WORST_FIRST}, share desc, input, column_name, check_name""",
        limit=limit,
    )


def _warnings(reader: Reader) -> list[Table | Statement]:
    checks = failed_checks(reader, "Data warnings", _MAX_DATA_WARNINGS)
    dates = reader.table(
        "Dates that stand out on the tape",
        [DATE("as_of", "Date"), LIGHT("light"), COUNT("loans"), PROSE("note", "Finding")],
        f"marts.tape_totals where light in ('red', 'amber') order by {WORST_FIRST}, as_of desc",
        limit=_MAX_DATA_WARNINGS,
    )
    # Some notes repeat a check that is listed above, and are left out.
    reported = [text for _, column, *_, note in checks.rows for text in (note, f"{column}: {note}")]
    others = reader.given(reported=reported).table(
        "Other warnings",
        [TEXT("coalesce(subject, area)", "Subject"), PROSE("message", "Warning")],
        """marts.notes where level = 'warning' and not list_contains($reported::varchar[], message)
            and not exists (select 1 from marts.verdicts where starts_with(reason, message))
        order by all""",
    )
    if checks or dates or not reader.value("true", "marts.data_quality"):
        return [checks, dates, others]
    return [Statement("No check on the data gives a warning.", "green"), others]
