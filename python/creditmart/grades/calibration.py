"""The rows of `marts.yearly_grade_pds` and `marts.grade_pds`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats
from creditmart.evidence import is_thin
from creditmart.grades.bounds import average_bounds, binomial_bounds, most_prudent_pds
from creditmart.grades.curve import smooth_curve
from creditmart.grades.cycle import fit_cycle
from creditmart.grades.history import History
from creditmart.grades.long_run import conservative_pds, long_run_pds
from creditmart.settings.ratings import Grades

Row = dict[str, Any]

_EMPTY = "no obligor of this grade has a known outcome"
_ONE_SIDED = "needs both a default and a survivor"


def yearly_rows(history: History) -> Iterator[Row]:
    """One row per year and grade, with the year's place in the cycle."""
    try:
        cycle, note = fit_cycle(history.obligors, history.defaults), None
    except CannotFit as reason:
        cycle, note = None, str(reason)
    for (year, grade), obligors in np.ndenumerate(history.obligors):
        defaults = history.defaults[year, grade]
        row = history.key(grade) | {
            "as_of": history.years[year],
            "obligors": obligors,
            "defaults": defaults,
            "default_rate": history.one_year(defaults / obligors) if obligors else None,
            "note": note if obligors else note or _EMPTY,
        }
        if cycle:
            row["systematic_factor"] = cycle.factors[year]
            row["correlation"] = cycle.correlation
            row["point_in_time_pd"] = history.one_year(cycle.point_in_time[year, grade])
            row["through_the_cycle_pd"] = history.one_year(cycle.through_the_cycle[grade])
            if np.isnan(cycle.through_the_cycle[grade]):
                row["note"] = f"the grade {_ONE_SIDED}"
        yield row


def grade_pd_rows(history: History, yearly: pd.DataFrame, settings: Grades) -> Iterator[Row]:
    """One row per grade and method. `yearly` holds the model's `yearly_rows`."""
    rows = [
        *_observed(history, settings),
        *_smooth(history),
        *_of_the_cycle(history, yearly),
        *_most_prudent(history, settings),
    ]
    for row in [*rows, *_for_capital(history, rows, settings)]:
        grade = row.pop("at")
        pds = {name: history.one_year(row[name]) for name in _PD_COLUMNS if name in row}
        counts = {
            "years": int((history.obligors[:, grade] > 0).sum()),
            "obligors": history.obligors[:, grade].sum(),
            "defaults": history.defaults[:, grade].sum(),
        }
        yield history.key(grade) | row | pds | counts


_PD_COLUMNS = ("pd", "pd_low", "pd_high")


def _rows(method: str, pds: Floats, missing: str, **columns: Any) -> Iterator[Row]:
    for grade, value in enumerate(pds):
        note = {"note": missing} if np.isnan(value) else {}
        yield {"at": grade, "method": method, "pd": value, **columns, **note}


def _observed(history: History, settings: Grades) -> Iterator[Row]:
    level = (1 + settings.confidence) / 2
    for grade in range(len(history.grades)):
        obligors, rates = history.yearly_rates(grade)
        if not len(rates):
            for method in ("average", "pooled", "maximum", "percentile"):
                yield {"at": grade, "method": method, "pd": np.nan, "note": _EMPTY}
            continue
        total, defaults = obligors.sum(), history.defaults[:, grade].sum()
        thin = is_thin(obligors, obligors * rates)
        estimates = {
            "average": (rates.mean(), *average_bounds(obligors, rates, level)),
            "pooled": (defaults / total, *binomial_bounds(total, defaults, level)),
            "maximum": (rates[~thin].max(),),
            "percentile": (np.quantile(rates[~thin], settings.percentile),),
        }
        years = f"{thin.sum()} year(s) with few obligors"
        notes = dict.fromkeys(("maximum", "percentile"), f"leaves out {years}")
        notes["average"] = f"counts {years} like the others; the long-run PD leaves them out"
        for method, values in estimates.items():
            row = {"at": grade, "method": method, "note": notes.get(method) if thin.any() else None}
            yield row | dict(zip(_PD_COLUMNS, values, strict=False))


def _mean_of_full_years(history: History, grade: int) -> float:
    obligors, rates = history.yearly_rates(grade)
    return float(rates[~is_thin(obligors, obligors * rates)].mean()) if len(rates) else np.nan


def _smooth(history: History) -> Iterator[Row]:
    stated = history.over_horizon(history.stated_pds)
    curve = smooth_curve(history.obligors.sum(axis=0), history.defaults.sum(axis=0), stated)
    return _rows("smooth", curve, f"the curve {_ONE_SIDED}")


def _of_the_cycle(history: History, yearly: pd.DataFrame) -> Iterator[Row]:
    latest = yearly.sort_values("as_of", na_position="first").groupby("grade").tail(1)
    by_grade = latest.set_index("grade").reindex(history.grades)
    for method in ("through_the_cycle", "point_in_time"):
        pds = history.over_horizon(by_grade[f"{method}_pd"].to_numpy(float, na_value=np.nan))
        found = zip(pds, by_grade["correlation"], by_grade["note"].fillna(_EMPTY), strict=True)
        for grade, (value, correlation, note) in enumerate(found):
            row = {"at": grade, "method": method, "pd": value, "correlation": correlation}
            yield row | {"note": note if np.isnan(value) else None}


def _prudent_table(history: History, confidences: Sequence[float], correlation: float) -> Floats:
    """One row per confidence and one column per grade."""
    obligors = np.cumsum(history.obligors.sum(axis=0)[::-1])[::-1]
    defaults = np.cumsum(history.defaults.sum(axis=0)[::-1])[::-1]
    bounds = np.full((len(confidences), len(obligors)), np.nan)
    for grade in np.flatnonzero(obligors):
        bounds[:, grade] = most_prudent_pds(
            obligors[grade], defaults[grade], confidences, correlation
        )
    return bounds


def _most_prudent(history: History, settings: Grades) -> Iterator[Row]:
    confidences = sorted(set(settings.most_prudent.confidences))
    for correlation in sorted(set(settings.most_prudent.correlations)):
        is_pooled = correlation > 0 and len(history.years) > 1
        note = "all years count as one, with one factor, which errs high" if is_pooled else None
        table = _prudent_table(history, confidences, correlation)
        for confidence, pds in zip(confidences, table, strict=True):
            columns = {"confidence": confidence, "correlation": correlation, "note": note}
            yield from _rows("most_prudent", pds, _EMPTY, **columns)


def _for_capital(history: History, rows: list[Row], settings: Grades) -> Iterator[Row]:
    def pds_by(method: str) -> Floats:
        return np.array([row["pd"] for row in rows if row["method"] == method])

    if settings.capital_method == "most_prudent":
        correlation = max(settings.most_prudent.correlations)
        [chosen] = _prudent_table(history, [settings.margin.confidence], correlation)
    elif settings.capital_method == "average":
        chosen = np.array([_mean_of_full_years(history, at) for at in range(len(history.grades))])
    else:
        chosen = pds_by(settings.capital_method)
    [median_bounds] = _prudent_table(history, [0.5], 0.0)
    long_run = long_run_pds(history, chosen, pds_by("smooth"), median_bounds, settings)
    conservative = conservative_pds(history, long_run[0], settings)
    for method, (pds, notes) in {"long_run": long_run, "conservative": conservative}.items():
        for grade, (value, note) in enumerate(zip(pds, notes, strict=True)):
            yield {"at": grade, "method": method, "pd": value, "note": note}
