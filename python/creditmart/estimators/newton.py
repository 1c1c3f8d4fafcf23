"""Newton's method, which maximises the binomial, ordinal, Cox and AFT likelihoods.

Credit data often show separation: a category has no defaults, say, so its coefficient has no
finite estimate. SciPy's and statsmodels' optimisers then stop at some large value and report
success. This one tells a maximum from estimates that diverge.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from creditmart.estimators.base import Floats

Derivatives = tuple[float, Floats, Floats]
"""A log-likelihood, its gradient, and its information matrix (minus the Hessian)."""

SMALL_STEP = 1e-3
"""On a standardised scale. An estimate that diverges keeps taking far longer steps than this."""

_MAX_ITERATIONS = 200
_MAX_HALVINGS = 50
_MAX_FLAT_STEPS = 4


@dataclass(frozen=True)
class Maximum:
    """Where the iterations ended."""

    estimates: Floats
    iterations: int
    last_step: Floats | None = None
    """The step that met the tolerance, already added to `estimates`. None if no step did."""

    @property
    def is_converged(self) -> bool:
        return self.last_step is not None


def _solve_concave(information: Floats, gradient: Floats) -> Floats:
    """Newton's step. Raises `LinAlgError` unless the information is positive definite."""
    np.linalg.cholesky(information)
    return np.linalg.solve(information, gradient).astype(float)


@np.errstate(all="ignore")  # A step that is too long may overflow. It is then halved.
def maximise(
    derivatives: Callable[[Floats], Derivatives],
    start: Floats,
    *,
    tolerance: float,
    is_small: Callable[[Floats], bool] = lambda step: True,
    solve: Callable[[Floats, Floats], Floats] = _solve_concave,
) -> Maximum:
    """Takes Newton steps from `start`, halving each until the log-likelihood does not fall.

    It converges at a step that promises a gain under `tolerance` and that `is_small`. Several
    long steps that gain nothing mean that the estimates diverge.
    """
    estimates, flat_steps = start, 0
    value, gradient, information = derivatives(estimates)
    for iteration in range(1, _MAX_ITERATIONS + 1):
        try:
            step = solve(information, gradient)
        except np.linalg.LinAlgError:
            return Maximum(estimates, iteration)
        if gradient @ step < tolerance:
            if is_small(step):
                return Maximum(estimates + step, iteration, step)
            flat_steps += 1
            if flat_steps > _MAX_FLAT_STEPS:
                return Maximum(estimates, iteration)
        lowest = value - 1e-12 * abs(value)  # Allows for rounding.
        for _ in range(_MAX_HALVINGS):
            value, gradient, information = derivatives(estimates + step)
            if value >= lowest and np.isfinite(information).all():
                break
            step = step / 2
        else:
            return Maximum(estimates, iteration)
        estimates = estimates + step
    return Maximum(estimates, _MAX_ITERATIONS)
