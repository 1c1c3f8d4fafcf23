"""`work.setting_notes`: settings that can have no effect, for lack of an input or column."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyRelation

from creditmart.settings.request import stored_settings
from creditmart.settings.root import Settings
from creditmart.settings.tape import LIMIT_CURRENCIES

_BOOK = ("performance", "exposures")
_LOANS = (*_BOOK, "loan_outcomes")
_FLOWS = ("cashflows", "performance.recoveries")
_ARREARS = tuple(f"{input}.{unit}_past_due" for input in _BOOK for unit in ("days", "months"))
_AMOUNTS = tuple(f"{input}.past_due_amount" for input in _BOOK)
_SCORED = ("applications", "performance", "loan_outcomes", "losses", "ratings", "financials")
_DATED = (*(f"{input}.as_of" for input in _SCORED if input != "loan_outcomes"), "loan_outcomes")
_VALIDATED = (*_SCORED, "predictions", "grade_history")

_NEEDS: dict[str, tuple[str, ...]] = {
    "default_definition": _BOOK,
    "default_definition.days_past_due": (*_ARREARS, "loan_outcomes.days_past_due"),
    "default_definition.cure_days_past_due": _ARREARS[:2],
    "default_definition.probation_months": ("performance",),
    "default_definition.modified_probation_months": ("performance.modified",),
    "default_definition.min_amount": _AMOUNTS,
    "default_definition.min_share": _AMOUNTS,
    "default_definition.retail_min_amount": _AMOUNTS,
    "default_definition.retail_min_share": _AMOUNTS,
    "default_definition.materiality": _AMOUNTS,
    "default_definition.consecutive": ("performance.past_due_amount",),
    "default_definition.cross_default": tuple(f"{i}.obligor_id" for i in ("loans", *_BOOK)),
    "inputs.applications.extracted": ("applications.as_of",),
    "derived_features": ("performance",),
    "split": _SCORED,
    "split.out_of_time_from": _DATED,
    "split.gap_months": _DATED,
    "rating_scale": ("ratings", "grade_history", "predictions.grade"),
    "grades": (*_VALIDATED, "exposures"),
    "grades.override_months": ("overrides",),
    "migration": ("ratings", "performance"),
    "decisions": ("applications", "performance", "loan_outcomes", "predictions"),
    "lifetimes": _LOANS,
    "lgd": (*_FLOWS, "loan_outcomes", "losses", "predictions"),
    "lgd.discount_rate": _FLOWS,
    "lgd.merge_months": _FLOWS,
    "lgd.max_workout_months": (*_FLOWS, "loan_outcomes"),
    "lgd.indirect_costs": _FLOWS,
    "lgd.par_value": ("losses.market_price",),
    "lgd.implied": ("performance", "loan_outcomes", "losses"),
    "ccf": ("performance.credit_limit", "losses.ccf", "predictions"),
    "validation": _VALIDATED,
    "capital": (*_LOANS, "grade_history", "ratings"),
    "economic_capital": _LOANS,
    "provisions": _LOANS,
    "provisions.backstop_days": (*_ARREARS, "loan_outcomes.days_past_due"),
    "provisions.probation_months": _BOOK,
    "provisions.by_obligor": tuple(f"{i}.obligor_id" for i in ("loans", *_LOANS)),
    "provisions.backtest_loans": ("performance",),
    "stress": (*_LOANS, "grade_history", "ratings"),
}
"""A key or section, and the inputs or columns of which it needs one. The longest match applies."""

_STAGING = (
    *("staging", "pd_ratio", "pd_rise", "low_risk_pd", "high_risk_pd", "backstop_days"),
    *("probation_months", "by_obligor"),
)
_ALWAYS_USED = ("validation.checklist", "validation.thresholds")
_SCHEMA = pa.schema(dict.fromkeys(("area", "level", "subject", "message"), pa.string()))


def unused_settings(settings_table: DuckDBPyRelation, columns: DuckDBPyRelation) -> pa.Table:
    """A warning for each setting that differs from its default and can have no effect."""
    supplied = set()
    for input, column in columns.filter("role = 'known'").select("input, column_name").fetchall():
        supplied |= {input, f"{input}.{column}"}
    rows = [
        {"area": "settings", "level": "warning", "subject": key, "message": message}
        for key, message in _findings(stored_settings(settings_table), supplied)
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)


def _findings(settings: Settings, supplied: set[str]) -> Iterator[tuple[str, str]]:
    changed = settings.model_dump(exclude_unset=True, exclude_defaults=True, exclude={"models"})
    filled = {f"default_definition.{key}" for key in settings.default_definition.supervisors}
    for key in (key for key in _paths(changed) if key not in filled):
        rules = [rule for rule in _NEEDS if f"{key}.".startswith(f"{rule}.")]
        if rules and not key.startswith(_ALWAYS_USED):
            needs = _NEEDS[max(rules, key=len)]
            if supplied.isdisjoint(needs):
                yield key, f"It has no effect without {' or '.join(needs)} among the inputs."
    if settings.provisions.standard == "cecl":
        for key in (key for key in _STAGING if key in changed.get("provisions", {})):
            yield f"provisions.{key}", "It has no effect under CECL, which has no stages."
    yield from _foreign_limits(settings)


def _foreign_limits(settings: Settings) -> Iterator[tuple[str, str]]:
    rule, own = settings.default_definition, (settings.reporting_currency or "").upper()
    stated = LIMIT_CURRENCIES.get(rule.materiality or "")
    for key, limit in rule.supervisors.items():
        if key.endswith("amount") and limit and own not in ("", stated):
            yield (
                f"default_definition.{key}",
                f"{stated} {limit} is not converted. Give it in {own}.",
            )


def _paths(values: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _paths(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}"
