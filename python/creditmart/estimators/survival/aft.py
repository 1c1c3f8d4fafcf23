"""Accelerated failure time: ln(age at default) = intercept + features + scale * error.

It is written out because statsmodels has no such model, and lifelines needs pandas before 3.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats
from creditmart.estimators.newton import Derivatives
from creditmart.estimators.regression.glm import independent_columns
from creditmart.estimators.survival.fit import SurvivalFit, fit_likelihood, standardise
from creditmart.estimators.weighted import row_blocks

Error = Callable[[Floats], tuple[Floats, Floats, Floats]]
"""An error's log survival, log density, and the slope of its log density."""


def _extreme_value(z: Floats) -> tuple[Floats, Floats, Floats]:
    hazard = np.exp(z)
    return -hazard, z - hazard, 1 - hazard


def _logistic(z: Floats) -> tuple[Floats, Floats, Floats]:
    log_survival = -np.logaddexp(0, z)
    return log_survival, z + 2 * log_survival, -np.tanh(z / 2)


DISTRIBUTIONS: dict[str, Error] = {"weibull": _extreme_value, "log_logistic": _logistic}


def fit_aft(
    design: ArrayLike,
    entry: ArrayLike,
    survived: ArrayLike,
    failed_by: ArrayLike,
    distribution: str = "weibull",
) -> SurvivalFit:
    """Estimates the intercept, a log time ratio per column, and last the log of the scale.

    A loan was first seen at the age `entry`, still performed at `survived`, and was in default at
    `failed_by`, which is infinite if it never defaulted. So the data are left-truncated and
    interval-censored.
    """
    entry, survived, failed_by = (np.asarray(age, float) for age in (entry, survived, failed_by))
    is_event = np.isfinite(failed_by)
    if len(np.unique(failed_by[is_event])) < 2:
        raise CannotFit("defaults at two or more ages are needed")
    scaled, centres, spreads = standardise(np.asarray(design, dtype=float))
    columns = np.column_stack([np.ones(len(entry)), scaled])
    keep = independent_columns(columns.T @ columns)
    blocks = [
        _Likelihood(
            columns[rows, keep],
            DISTRIBUTIONS[distribution],
            _Interval(survived[rows], failed_by[rows]),
            _Interval(entry[rows], np.full_like(entry[rows], np.inf)),
        )
        for rows in row_blocks(len(entry))
    ]

    def likelihood(estimates: Floats) -> Derivatives:
        values, gradients, informations = zip(*(block(estimates) for block in blocks), strict=True)
        return sum(values), np.sum(gradients, axis=0), np.sum(informations, axis=0)

    guess = np.zeros(keep.sum() + 1)
    guess[0] = np.log((np.where(is_event, failed_by, survived) - entry).sum() / is_event.sum())
    fit = fit_likelihood(likelihood, guess)
    to_own_units = np.diag(np.r_[1, 1 / spreads, 1])
    to_own_units[0, 1:-1] = -centres / spreads
    return fit.in_own_units(to_own_units[:, np.r_[keep, True]])


class _Interval:
    """Ages (low, high]. An end at 0 or infinity has no density."""

    def __init__(self, low: Floats, high: Floats) -> None:
        self.has_end = np.array([low > 0, np.isfinite(high)])
        self.log_age = np.log(np.where(self.has_end, [low, high], 1))

    def terms(self, error: Error, location: Floats, log_scale: float) -> Floats:
        """Per loan: the log-probability, its two slopes and its three curvatures.

        The derivatives are by location and by log scale.
        """
        scale = np.exp(log_scale)
        z = (self.log_age - location) / scale * self.has_end
        log_survival, log_density, slope = error(z)
        low, high = np.where(self.has_end, log_survival, [[0.0], [-np.inf]])
        value = low + np.log(-np.expm1(high - low))
        # Each end's density as a share of the interval's probability, with its sign.
        share = np.exp(np.where(self.has_end, log_density - value, -np.inf)) * [[1], [-1]]
        by_location, by_scale = share.sum(axis=0) / scale, (share * z).sum(axis=0)
        second_order = share * (1 + z * slope)
        return np.array(
            [
                value,
                by_location,
                by_scale,
                (share * slope).sum(axis=0) / scale**2 + by_location**2,
                second_order.sum(axis=0) / scale + by_location * by_scale,
                (second_order * z).sum(axis=0) + by_scale**2,
            ]
        )


@dataclass(frozen=True)
class _Likelihood:
    """The likelihood of each loan's observed interval, given that it survived until entry."""

    columns: Floats
    error: Error
    seen: _Interval
    entered: _Interval

    def __call__(self, estimates: Floats) -> Derivatives:
        at = (self.error, self.columns @ estimates[:-1], estimates[-1])
        terms = self.seen.terms(*at) - self.entered.terms(*at)
        value, by_location, by_scale, location_curvature, mixed_curvature, scale_curvature = terms
        mixed = self.columns.T @ mixed_curvature
        information = np.block(
            [
                [(self.columns.T * location_curvature) @ self.columns, mixed[:, None]],
                [mixed, scale_curvature.sum()],
            ]
        )
        return float(value.sum()), np.r_[self.columns.T @ by_location, by_scale.sum()], information
