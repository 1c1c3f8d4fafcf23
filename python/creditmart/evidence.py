"""Which periods of a history are too thin to count beside the others, as a pilot's are."""

import numpy as np
from numpy.typing import NDArray

from creditmart.estimators.base import Floats

MIN_EXPECTED_DEFAULTS = 5
MIN_SHARE_OF_USUAL = 0.15


def is_thin(obligors: Floats, defaults: Floats, periods_a_year: float = 1) -> NDArray[np.bool_]:
    """True where a period is far smaller than the usual one, and expects few defaults a year.

    Both are needed: in a low-default book every period expects few, and all must count.
    """
    usual = np.average(obligors, weights=obligors)
    expected = periods_a_year * obligors * defaults.sum() / obligors.sum()
    return np.asarray((obligors < MIN_SHARE_OF_USUAL * usual) & (expected < MIN_EXPECTED_DEFAULTS))
