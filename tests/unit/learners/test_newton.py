import numpy as np
import pytest

from creditmart.estimators.newton import SMALL_STEP, maximise


def is_small(step):
    return abs(step[0]) < SMALL_STEP


def test_steps_are_halved_where_full_ones_would_diverge():
    # From beyond 1.09 or so, full Newton steps on -ln(cosh(x)) swing ever further from 0.
    def derivatives(x):
        return -np.log(np.cosh(x[0])), -np.tanh(x), np.diag(1 / np.cosh(x) ** 2)

    found = maximise(derivatives, np.array([3.0]), tolerance=1e-9, is_small=is_small)
    assert found.is_converged
    assert found.estimates == pytest.approx([0], abs=1e-9)


def test_a_likelihood_that_only_approaches_its_limit_has_not_converged():
    def derivatives(x):
        return -np.exp(-x[0]), np.exp(-x), np.diag(np.exp(-x))

    assert not maximise(derivatives, np.zeros(1), tolerance=1e-9, is_small=is_small).is_converged


def test_a_minimum_is_not_taken_for_a_maximum():
    def derivatives(x):
        return x[0] ** 2, 2 * x, np.array([[-2.0]])

    assert not maximise(derivatives, np.zeros(1), tolerance=1e-9).is_converged
