"""Past default rates and LGDs as series that a regression can explain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from creditmart.estimators.base import Floats
from creditmart.evidence import is_thin

# A period's mean LGD is used only with this many defaults, half of them resolved.
_MIN_WORKOUTS = 5
_MAX_SHIFT = 15.0


@dataclass(frozen=True)
class History:
    outcome: str
    """`pd` or `lgd`."""
    source: str
    months: int
    """The length of each period."""
    periods: pd.DataFrame
    """By last month: `defaults`, the `observed` rate or LGD, its `shift` and sampling `variance`.

    A PD's shift is what must be added to every normal_inv(PD) to give the period's default rate;
    an LGD's is its distance from the mean. A PD also has the yearly `rate` behind its shift.
    """
    thin_periods: int = 0
    """How many periods were left out for having too few obligors."""

    @property
    def years(self) -> float:
        """The time that the periods span, thin ones included."""
        spanned = np.ptp(self.periods.index) + self.months
        return float(max(spanned, (len(self.periods) + self.thin_periods) * self.months)) / 12


def default_history(counts: pd.DataFrame, todays_pds: pd.DataFrame | None = None) -> History:
    """`counts` holds one source's rows of `work.default_history`.

    Shifts are measured on each period's own mix of grades, so that a change in the mix is not
    taken for the cycle. A tape has no grades, so they are measured on `todays_pds` instead.
    """
    by_grade = counts.groupby(["model", "grade"], dropna=False)[["obligors", "defaults"]]
    totals = by_grade.transform("sum")
    counts = counts.assign(pd=_rate(totals.defaults, totals.obligors))
    months = int(counts.months.iloc[0])
    sizes = counts.groupby("last_month")[["obligors", "defaults"]].sum()
    thin = sizes.index[is_thin(sizes.obligors.to_numpy(), sizes.defaults.to_numpy(), 12 / months)]
    usual_rate = max(sizes.defaults.sum(), 0.5) / sizes.obligors.sum()
    rows = {}
    for last_month, period in counts[~counts.last_month.isin(thin)].groupby("last_month"):
        obligors, defaults = period.obligors.sum(), period.defaults.sum()
        mix = period if todays_pds is None or todays_pds.empty else todays_pds
        thresholds, weights = ndtri(mix.pd.to_numpy()), mix.obligors.to_numpy()
        # A small period without a default must not come out worse than the usual one.
        highest = 1.0 if defaults else usual_rate / 2
        rate = _yearly(min(float(_rate(defaults, obligors)), highest), months)
        shift = _shift_to(rate, thresholds, weights)
        densities = np.exp(-((thresholds + shift) ** 2) / 2) / np.sqrt(2 * np.pi)
        rows[last_month] = {
            "defaults": defaults,
            "observed": _yearly(min(defaults / obligors, 1), months),
            "rate": rate,
            "shift": shift,
            # A count's relative variance is one over the count.
            "variance": (rate / np.average(densities, weights=weights)) ** 2 / max(defaults, 0.5),
        }
    periods = pd.DataFrame.from_dict(rows, "index")
    return History("pd", counts.source.iloc[0], months, periods, len(thin))


def lgd_history(sums: pd.DataFrame, min_periods: int) -> History | None:
    """From `work.lgd_history`: by quarter of default if enough are full, else by year."""
    if sums.empty:
        return None
    spread = sums.squared_excess.sum() / sums.defaults.sum()
    sums = sums.set_index("month_index")
    for months in (3, 12):
        periods = sums.groupby(sums.index // months * months + months - 1).sum()
        is_full = (periods.defaults >= _MIN_WORKOUTS) & (2 * periods.resolved >= periods.defaults)
        periods = periods[is_full]
        if len(periods) >= min_periods:
            periods = periods.assign(
                observed=periods.lgd / periods.defaults,
                shift=periods.excess / periods.defaults,
                variance=spread / periods.defaults,
            )
            return History("lgd", "losses", months, periods)
    return None


def _rate(defaults: Floats, obligors: Floats) -> Floats:
    """Half a default stands in for none, and half a survivor, so that normal_inv is finite."""
    return np.clip(defaults, 0.5, np.maximum(obligors - 0.5, 0.5)) / np.maximum(obligors, 1)


def _yearly(rate: Floats | float, months: int) -> float:
    return float(1 - (1 - rate) ** (12 / months))


def _shift_to(rate: float, thresholds: Floats, weights: Floats) -> float:
    """The shift in every threshold at which the weighted mean PD is `rate`."""

    def excess(shift: float) -> float:
        return float(np.average(ndtr(thresholds + shift), weights=weights) - rate)

    # No shift moves a PD of 0 or 1, so the rate may be out of reach.
    if excess(-_MAX_SHIFT) >= 0:
        return -_MAX_SHIFT
    return brentq(excess, -_MAX_SHIFT, _MAX_SHIFT) if excess(_MAX_SHIFT) >= 0 else _MAX_SHIFT
