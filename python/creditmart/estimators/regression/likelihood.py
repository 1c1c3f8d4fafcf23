"""The binomial log-likelihood, with or without Firth's penalty."""

from dataclasses import dataclass

import numpy as np

from creditmart.estimators.base import Floats
from creditmart.estimators.newton import SMALL_STEP, Derivatives, Maximum, maximise
from creditmart.estimators.regression.links import Link, LogProbability, log_probabilities
from creditmart.estimators.weighted import gram


@dataclass(frozen=True)
class BinomialLikelihood:
    """`log_p` and `log_q` are each row's ln(p) and ln(1 - p), where p is its chance of y = 1."""

    columns: Floats
    y: Floats
    weight: Floats
    offset: Floats
    link: Link

    def value(self, estimates: Floats) -> float:
        log_p, log_q = self._log_probabilities(estimates)
        return float(self.weight @ self._by_outcome(log_p.value, log_q.value))

    def maximum(self, start: Floats) -> Maximum:
        """Does not converge under separation."""
        return maximise(
            self._derivatives,
            start,
            tolerance=self._tolerance,
            is_small=lambda step: np.abs(self.columns @ step).max() < SMALL_STEP,
        )

    def firth_maximum(self, start: Floats) -> Maximum:
        """Firth (1993) adds half the information's log-determinant. This maximum is finite."""
        return maximise(self._firth_derivatives, start, tolerance=self._tolerance)

    def covariance(self, estimates: Floats, robust: bool) -> Floats:
        """From the observed information; for cloglog from the expected one, as in statsmodels."""
        log_p, log_q = self._log_probabilities(estimates)
        _, slopes, curvatures = self._by_row(log_p, log_q)
        if self.link == "cloglog":
            curvatures = _expected_curvatures(log_p, log_q)
        inverse = np.linalg.pinv(self._information(curvatures), hermitian=True).astype(float)
        return inverse @ self._information(slopes**2) @ inverse if robust else inverse

    @property
    def _tolerance(self) -> float:
        return float(1e-9 * self.weight.mean())

    def _derivatives(self, estimates: Floats) -> Derivatives:
        return self._summed(*self._by_row(*self._log_probabilities(estimates)))

    def _firth_derivatives(self, estimates: Floats) -> Derivatives:
        """The value and gradient are exact. The information is a close approximation."""
        log_p, log_q = self._log_probabilities(estimates)
        expected = _expected_curvatures(log_p, log_q)
        fisher = self._information(expected)
        sign, log_determinant = np.linalg.slogdet(fisher)
        if not sign > 0:
            return -np.inf, np.zeros(len(fisher)), np.zeros_like(fisher)
        variances = np.einsum("ij,ij->i", self.columns @ np.linalg.inv(fisher), self.columns)
        values, slopes, curvatures = self._by_row(log_p, log_q)
        slopes += variances / 2 * (log_p.curvature * log_q.slope + log_q.curvature * log_p.slope)
        curvatures += variances / 2 * expected * (log_p.curvature + log_q.curvature)
        value, gradient, information = self._summed(values, slopes, curvatures)
        return value + log_determinant / 2, gradient, information

    def _log_probabilities(self, estimates: Floats) -> tuple[LogProbability, LogProbability]:
        return log_probabilities(self.link, self.columns @ estimates + self.offset)

    def _by_row(
        self, log_p: LogProbability, log_q: LogProbability
    ) -> tuple[Floats, Floats, Floats]:
        """Each row's log-likelihood, and its slope and curvature in the row's predictor."""
        return (
            self._by_outcome(log_p.value, log_q.value),
            self._by_outcome(log_p.slope, log_q.slope),
            self._by_outcome(log_p.curvature, log_q.curvature),
        )

    def _by_outcome(self, if_one: Floats, if_zero: Floats) -> Floats:
        return self.y * if_one + (1 - self.y) * if_zero

    def _summed(self, values: Floats, slopes: Floats, curvatures: Floats) -> Derivatives:
        gradient = self.columns.T @ (self.weight * slopes)
        return float(self.weight @ values), gradient, self._information(curvatures)

    def _information(self, curvatures: Floats) -> Floats:
        return gram(self.columns, self.weight * curvatures)


def _expected_curvatures(log_p: LogProbability, log_q: LogProbability) -> Floats:
    """Each row's Fisher information about its predictor."""
    return -log_p.slope * log_q.slope
