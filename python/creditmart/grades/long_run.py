"""Long-run PDs for capital: above 0, rising with the grade, and with a margin of conservatism."""

import numpy as np
from scipy import optimize

from creditmart.estimators.base import Floats
from creditmart.grades.bounds import average_bounds
from creditmart.grades.curve import usable_pds
from creditmart.grades.history import History
from creditmart.settings.ratings import Grades

# A PD of 0 or 1 would give a capital requirement of 0.
_PD_RANGE = (1e-6, 0.999)

Estimate = tuple[Floats, list[str | None]]
"""A PD and a note per grade."""


def long_run_pds(
    history: History, chosen: Floats, curve: Floats, median_bounds: Floats, settings: Grades
) -> Estimate:
    """The `chosen` PDs where a grade has the defaults to support them, else the curve."""
    obligors, defaults = history.obligors.sum(axis=0), history.defaults.sum(axis=0)
    is_prudent = settings.capital_method == "most_prudent"
    is_supported = (chosen > 0) & (chosen < 1)
    if not is_prudent and settings.capital_method != "smooth":
        is_supported &= defaults >= settings.min_defaults

    if np.isfinite(curve).all():
        fallback, source = curve, "the smooth curve"
        if is_supported.any() and not is_prudent:
            weight = obligors[is_supported]
            level = (weight @ chosen[is_supported]) / (weight @ curve[is_supported])
            fallback = _scaled(curve, level) if level > 0 else curve
    elif usable_pds(history.stated_pds):
        fallback, source = history.over_horizon(history.stated_pds), "the scale's own PD"
    else:
        fallback, source = np.fmax.accumulate(median_bounds), "the most prudent PD at 50%"

    filled = np.clip(np.where(is_supported, chosen, fallback), *_PD_RANGE)
    if np.isnan(filled).any():
        return filled, ["no obligor has a known outcome"] * len(filled)
    if is_prudent:
        rising = np.maximum.accumulate(filled)
    else:
        rising = optimize.isotonic_regression(filled, weights=obligors + 1e-9).x

    notes: list[str | None] = []
    for has_own, before, after in zip(is_supported, filled, rising, strict=True):
        note = settings.capital_method if has_own else f"{source}, for lack of data in the grade"
        is_moved = abs(after - before) > 1e-6 * before
        notes.append(note + ("; levelled with its neighbours so that PDs rise" if is_moved else ""))
    return rising, notes


def conservative_pds(history: History, long_run: Floats, settings: Grades) -> Estimate:
    """The long-run PDs with the margin of conservatism."""
    margin = settings.margin
    error = 0.0
    if settings.capital_method == "most_prudent":
        reason = "none for estimation error, which the most prudent PD holds already"
    elif not history.obligors.any() or np.isnan(long_run).any():
        reason = "none for estimation error, as no outcome is known"
    else:
        error = _estimation_error(history, long_run, margin.confidence)
        reason = f"{error:.1%} for estimation error"
    total = error + margin.data_faults + margin.changes
    raised = np.clip(_scaled(long_run, 1 + total), *_PD_RANGE)
    return np.maximum(raised, long_run), [f"a margin of {total:.1%}: {reason}"] * len(long_run)


def _estimation_error(history: History, long_run: Floats, confidence: float) -> float:
    """The relative margin for estimation error, from an upper bound on the portfolio's rate.

    One margin serves all grades. A small, good grade's own bound would give it a huge PD.
    """
    obligors, defaults = history.obligors.sum(axis=1), history.defaults.sum(axis=1)
    expected = history.obligors @ long_run
    mean = expected.sum() / obligors.sum()
    # Each year's deviation is measured on its own mix of grades, and weighted by its size.
    deviations = (defaults - expected * defaults.sum() / expected.sum()) / expected.mean()
    even_years = np.full(len(obligors), obligors.mean())
    _, high = average_bounds(even_years, mean * (1 + deviations), confidence)
    return float(high / mean - 1)


def _scaled(pds: Floats, factor: float) -> Floats:
    """Multiplies the hazard, which multiplies a small PD and keeps a large one below 1."""
    return 1 - (1 - pds) ** factor
