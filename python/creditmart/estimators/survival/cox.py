"""Cox regression on loan periods, so that features may change from one period to the next.

It is written out because a large tape is sampled. statsmodels' `PHReg` takes no weights, and the
standard errors of lifelines' `CoxTimeVaryingFitter` leave out the sampling.
"""

import numpy as np
from numpy.typing import ArrayLike

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats
from creditmart.estimators.newton import Derivatives
from creditmart.estimators.regression.glm import independent_columns
from creditmart.estimators.survival.fit import SurvivalFit, fit_likelihood, standardise
from creditmart.estimators.weighted import gram


def fit_cox(
    design: ArrayLike, period: ArrayLike, is_event: ArrayLike, control_weight: float = 1.0
) -> SurvivalFit:
    """Log hazard ratios, with Efron's rule for ties. A row is at risk in its `period` alone.

    If only one in `control_weight` of the rows without an event was kept, each stands for that
    many, and the standard errors include the sampling.
    """
    is_event = np.asarray(is_event, dtype=bool)
    if not is_event.any():
        raise CannotFit("there are no events")
    columns, _, spreads = standardise(np.asarray(design, dtype=float))
    whole = _PartialLikelihood(columns, np.asarray(period), is_event, control_weight)
    information = whole(np.zeros(columns.shape[1]))[2]
    # A column such as age varies between periods but never within one.
    varies = np.diag(information) > 1e-9 * is_event.sum()
    keep = independent_columns(information * np.outer(varies, varies))
    if not keep.any():
        raise CannotFit("no feature varies among loans of the same age")
    likelihood = _PartialLikelihood(columns[:, keep], np.asarray(period), is_event, control_weight)
    fit = fit_likelihood(likelihood, np.zeros(keep.sum()))
    sampling = fit.covariance @ likelihood.sampling_variance(fit.estimates) @ fit.covariance
    return fit.in_own_units(np.diag(1 / spreads)[:, keep], fit.covariance + sampling)


class _PartialLikelihood:
    """Cox's partial likelihood. The rows of one period form a risk set."""

    def __init__(
        self, columns: Floats, period: np.ndarray, is_event: np.ndarray, control_weight: float
    ) -> None:
        rows = np.flatnonzero(np.isin(period, period[is_event]))
        rows = rows[np.argsort(period[rows], kind="stable")]
        self.columns, self.is_event = columns[rows], is_event[rows]
        self.weight = np.where(self.is_event, 1.0, control_weight)
        _, self.starts, self.risk_set = np.unique(
            period[rows], return_index=True, return_inverse=True
        )
        # Efron: the k-th of d tied events sees the risk set less k/d of each of them.
        self.event_set = self.risk_set[self.is_event]
        self.event_starts = np.searchsorted(self.event_set, np.arange(len(self.starts)))
        place = np.arange(len(self.event_set)) - self.event_starts[self.event_set]
        self.removed = place / np.bincount(self.event_set)[self.event_set]

    def __call__(self, estimates: Floats) -> Derivatives:
        log_risk, totals, means = self._risk_sets(estimates)
        exposure = self._per_row(1 / totals) - self.is_event * self._per_row(self.removed / totals)
        return (
            float(log_risk[self.is_event].sum() - np.log(totals).sum()),
            self.columns[self.is_event].sum(axis=0) - means.sum(axis=0),
            gram(self.columns, self.weight * np.exp(log_risk) * exposure) - means.T @ means,
        )

    def sampling_variance(self, estimates: Floats) -> Floats:
        """The variance that leaving out rows adds to the gradient; zero if none were."""
        log_risk, totals, means = self._risk_sets(estimates)
        expected = self._per_row(means / totals[:, None])
        residuals = self.columns * self._per_row(1 / totals)[:, None] - expected
        return gram(residuals, np.exp(2 * log_risk) * self.weight * (self.weight - 1))

    def _risk_sets(self, estimates: Floats) -> tuple[Floats, Floats, Floats]:
        """Each row's log risk; then, per event, its risk set's total risk and mean columns."""
        log_risk = self.columns @ estimates
        log_risk -= np.maximum.reduceat(log_risk, self.starts)[self.risk_set]
        risk = (self.weight * np.exp(log_risk))[:, None]
        weighted = np.hstack([risk, risk * self.columns])
        everyone = np.add.reduceat(weighted, self.starts)[self.event_set]
        tied = np.add.reduceat(weighted[self.is_event], self.event_starts)[self.event_set]
        sums = everyone - self.removed[:, None] * tied
        return log_risk, sums[:, 0], sums[:, 1:] / sums[:, :1]

    def _per_row(self, per_event: Floats) -> Floats:
        """For each row, the sum over the events of its risk set."""
        return np.add.reduceat(per_event, self.event_starts)[self.risk_set]
