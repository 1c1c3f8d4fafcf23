"""The binomial log-likelihood, with or without Firth's penalty, and the climb to its top."""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np

from creditmart.estimators.base import Floats
from creditmart.estimators.regression.links import Link, LogCurve, log_curves

_MAX_ITERATIONS = 200
_BLOCK_ROWS = 4096


def row_blocks(rows: int) -> list[slice]:
    """Blocks that stay in the processor's cache."""
    return [slice(first, first + _BLOCK_ROWS) for first in range(0, rows, _BLOCK_ROWS)]


def gram(columns: Floats, weight: Floats) -> Floats:
    """X'WX."""
    roots = np.sqrt(np.maximum(weight, 0))[:, None]
    products = np.zeros((columns.shape[1], columns.shape[1]))
    for rows in row_blocks(len(columns)):
        block = columns[rows] * roots[rows]
        products += block.T @ block
    return products


@dataclass(frozen=True)
class Point:
    """The likelihood at some estimates, and what the next step needs."""

    estimates: Floats
    value: float
    event: LogCurve
    other: LogCurve

    @property
    def expected_bend(self) -> Floats:
        return -self.event.slope * self.other.slope


@dataclass(frozen=True)
class Likelihood:
    columns: Floats
    y: Floats
    weight: Floats
    offset: Floats
    link: Link
    is_penalised: bool = False

    def penalised(self) -> Self:
        """With half the log-determinant of the information added, whose top is always finite."""
        return dataclasses.replace(self, is_penalised=True)

    def at(self, estimates: Floats) -> Point:
        event, other = log_curves(self.link, self.columns @ estimates + self.offset)
        value = float(self.weight @ self._mixed(event.value, other.value))
        point = Point(estimates, value, event, other)
        if not self.is_penalised:
            return point
        sign, log_determinant = np.linalg.slogdet(self._information(point.expected_bend))
        return dataclasses.replace(
            point, value=value + log_determinant / 2 if sign > 0 else -np.inf
        )

    def value(self, estimates: Floats) -> float:
        return self.at(estimates).value

    def derivatives(self, point: Point) -> tuple[Floats, Floats]:
        """The gradient, and minus the Hessian (under the penalty, a close stand-in)."""
        event, other = point.event, point.other
        slopes, bends = self._mixed(event.slope, other.slope), self._mixed(event.bend, other.bend)
        if self.is_penalised:
            inverse = np.linalg.inv(self._information(point.expected_bend))
            half_variances = np.einsum("ij,ij->i", self.columns @ inverse, self.columns) / 2
            slopes += half_variances * (event.bend * other.slope + other.bend * event.slope)
            bends += half_variances * point.expected_bend * (event.bend + other.bend)
        return self.columns.T @ (self.weight * slopes), self._information(bends)

    def covariance(self, point: Point, robust: bool) -> Floats:
        """From the observed information; for cloglog the expected one, as statsmodels has them."""
        observed = self._mixed(point.event.bend, point.other.bend)
        bends = point.expected_bend if self.link == "cloglog" else observed
        inverse = np.linalg.pinv(self._information(bends), hermitian=True)
        if not robust:
            return inverse.astype(float)
        slopes = self._mixed(point.event.slope, point.other.slope)
        return inverse @ self._information(slopes**2) @ inverse

    def _mixed(self, for_event: Floats, for_other: Floats) -> Floats:
        return self.y * for_event + (1 - self.y) * for_other

    def _information(self, bends: Floats) -> Floats:
        return gram(self.columns, self.weight * bends)


@dataclass(frozen=True)
class Maximum:
    estimates: Floats
    iterations: int
    is_converged: bool
    is_runaway: bool = False
    """The estimates were heading for infinity."""


def maximise(likelihood: Likelihood, guess: Floats) -> Maximum:
    """Newton's steps, each halved until it climbs."""
    point = likelihood.at(guess)
    negligible_gain = 1e-9 * likelihood.weight.mean()
    flat_steps = 0
    for iteration in range(1, _MAX_ITERATIONS + 1):
        gradient, information = likelihood.derivatives(point)
        try:
            np.linalg.cholesky(information)
            step = np.linalg.solve(information, gradient).astype(float)
        except np.linalg.LinAlgError:
            return Maximum(point.estimates, iteration, is_converged=False, is_runaway=True)
        if gradient @ step < negligible_gain:
            if likelihood.is_penalised or np.abs(likelihood.columns @ step).max() < 1e-3:
                return Maximum(point.estimates + step, iteration, is_converged=True)
            # Long steps that gain nothing are the mark of separation.
            flat_steps += 1
        higher = _climbed(likelihood, point, step)
        if higher is None or flat_steps > 4:
            return Maximum(point.estimates, iteration, is_converged=False, is_runaway=True)
        point = higher
    return Maximum(point.estimates, _MAX_ITERATIONS, is_converged=False, is_runaway=True)


def _climbed(likelihood: Likelihood, point: Point, step: Floats) -> Point | None:
    rounding = 1e-12 * abs(point.value)
    for halvings in range(50):
        tried = likelihood.at(point.estimates + step / 2**halvings)
        if tried.value >= point.value - rounding:
            return tried
    return None
