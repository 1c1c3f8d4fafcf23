"""A smooth PD curve that rises with the grade."""

import numpy as np
from scipy import optimize, special

from creditmart.estimators.base import Floats

# Standard deviations of the normal priors on the slope. They matter only with few defaults.
_SPREAD_AROUND_STATED = 0.5
_SPREAD_OVER_RANKS = 10.0


def usable_pds(stated: Floats) -> bool:
    """Whether every grade has a stated PD, and those rise from the best grade to the worst."""
    inside = ((stated > 0) & (stated < 1)).all()
    return bool(inside and (np.diff(stated) >= 0).all() and stated[-1] > stated[0])


def smooth_curve(obligors: Floats, defaults: Floats, stated: Floats) -> Floats:
    """PDs whose logit is a rising line in the stated PDs' logit, or else in the grades' order.

    Their expected defaults equal the observed ones. All are NaN without a default and a survivor.
    """
    if not 0 < defaults.sum() < obligors.sum():
        return np.full(len(obligors), np.nan)
    if usable_pds(stated):
        position, expected, spread = special.logit(stated), 1.0, _SPREAD_AROUND_STATED
    else:
        position, expected, spread = np.linspace(0, 1, len(obligors)), 0.0, _SPREAD_OVER_RANKS

    def logits(slope: float) -> Floats:
        line = slope * position
        reach = np.abs(line).max() + 50
        level = optimize.brentq(
            lambda shift: obligors @ special.expit(line + shift) - defaults.sum(), -reach, reach
        )
        return np.asarray(line + level)

    def loss(slope: float) -> float:
        line = logits(slope)
        misfit = obligors @ np.logaddexp(0, line) - defaults @ line
        return float(misfit + ((slope - expected) / spread) ** 2 / 2)

    best = optimize.minimize_scalar(loss, bounds=(0, expected + 4 * spread), method="bounded")
    return np.asarray(special.expit(logits(best.x)))
