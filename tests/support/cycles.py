"""Simulated grade histories under the one-factor model."""

import numpy as np
import pandas as pd
from scipy.stats import norm

CORRELATION = 0.12
BOOKS = {
    "retail": ([0.01, 0.03, 0.08, 0.2], [1000, 1000, 1000, 1000]),
    "corporate": ([0.0005, 0.002, 0.01, 0.04, 0.2], [1200, 1000, 800, 600, 100]),
    "safe": ([0.002, 0.01, 0.03], [1000, 1000, 400]),
}


def histories(book, banks, stated, seed=0, years=10):
    """`stated(long_run, that_year)` gives the PDs that each bank claims."""
    pds, sizes = map(np.array, BOOKS[book])
    random = np.random.default_rng(seed)
    factor = random.normal(size=(banks, years, 1))
    yearly = norm.cdf((norm.ppf(pds) + CORRELATION**0.5 * factor) / (1 - CORRELATION) ** 0.5)
    bank, year, grade = np.indices(yearly.shape).reshape(3, -1)
    return pd.DataFrame(
        {
            "model": [f"bank {number}" for number in bank],
            "as_of": [f"{2010 + number}-12-31" for number in year],
            "grade": [f"G{number + 1}" for number in grade],
            "obligors": sizes[grade],
            "defaults": random.binomial(sizes, yearly).ravel(),
            "pd": np.broadcast_to(stated(pds, yearly), yearly.shape).ravel(),
        }
    )


CLAIMS = {
    "right through the cycle": lambda long_run, that_year: long_run,
    "a third of the truth": lambda long_run, that_year: long_run / 3,
    "right at each point in time": lambda long_run, that_year: that_year,
}
