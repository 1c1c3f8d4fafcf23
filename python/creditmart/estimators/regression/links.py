"""How a linear predictor becomes a probability, with the derivatives that fitting needs."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np
from scipy.special import erfcx, expit, log_ndtr, logit, ndtri

from creditmart.estimators.base import Floats, Task
from creditmart.sql import Dialect

Link = Literal["logit", "probit", "cloglog", "identity"]
Mean = TypeVar("Mean", float, Floats)

SMALLEST_PD = 1e-12
"""How near a predicted probability may come to 0 or 1."""

# Predictors are clipped to these ranges, where probabilities are about SMALLEST_PD from 0 and 1.
# That also keeps `exp` from the overflow and underflow that PostgreSQL treats as errors.
_PREDICTOR_LIMITS = {"logit": (-27.0, 27.0), "probit": (-7.0, 7.0), "cloglog": (-27.0, 3.3)}


@dataclass(frozen=True)
class LogProbability:
    """A log-probability at each predictor, its slope, and minus its second derivative."""

    value: Floats
    slope: Floats
    curvature: Floats


def link_for(task: Task) -> Link:
    return "logit" if task == "pd" else "identity"


def clip_probability(p: Floats) -> Floats:
    return np.clip(p, SMALLEST_PD, 1 - SMALLEST_PD)


def log_odds(p: Floats) -> Floats:
    """The logit, kept finite at 0 and 1."""
    return logit(clip_probability(p))


def mean_of(link: Link, predictor: Floats) -> Floats:
    """The expected outcome at each predictor."""
    if link == "identity":
        return predictor
    if link == "logit":
        return expit(predictor)
    return np.exp(log_probabilities(link, predictor)[0].value)


def probability(link: Link, predictor: Floats) -> Floats:
    """`mean_of`, kept strictly inside (0, 1)."""
    return mean_of(link, np.clip(np.nan_to_num(predictor), *_PREDICTOR_LIMITS[link]))


def probability_sql(link: Link, predictor: str, dialect: Dialect) -> str:
    """`probability` in standard SQL."""
    clipped = dialect.clipped(predictor, *_PREDICTOR_LIMITS[link])
    if link == "logit":
        return f"(1 / (1 + exp(-{clipped})))"
    if link == "cloglog":
        return f"(1 - exp(-exp({clipped})))"
    # Standard SQL has no normal CDF. This Fourier series is exact to 1e-14 between -7 and 7.
    waves = []
    for odd in range(1, 39, 2):
        frequency = odd * math.pi / 15
        height = 2 / (math.pi * odd) * math.exp(-(frequency**2) / 2)
        waves.append(f"{dialect.number(height)} * sin({dialect.number(frequency)} * {clipped})")
    return f"({dialect.number(0.5)} + {' + '.join(waves)})"


def predictor_of(link: Link, mean: Mean) -> Mean:
    """The link function, which is the inverse of `mean_of`."""
    if link == "identity":
        return mean
    if link == "cloglog":
        return np.log(-np.log1p(-mean))
    return logit(mean) if link == "logit" else ndtri(mean)


def mean_slope(link: Link, predictor: Floats) -> Floats:
    """The derivative of `mean_of`."""
    if link == "identity":
        return np.ones_like(predictor)
    log_p = log_probabilities(link, predictor)[0]
    return np.exp(log_p.value) * log_p.slope


def log_probabilities(link: Link, predictor: Floats) -> tuple[LogProbability, LogProbability]:
    """ln(p) and ln(1 - p), exact far into both tails."""
    if link == "logit":
        shared = np.log1p(np.exp(-np.abs(predictor)))
        log_p, log_q = np.minimum(predictor, 0) - shared, -np.maximum(predictor, 0) - shared
        p, q = np.exp(log_p), np.exp(log_q)
        return LogProbability(log_p, q, p * q), LogProbability(log_q, -p, p * q)
    if link == "probit":
        mirrored = _log_normal_cdf(-predictor)
        return _log_normal_cdf(predictor), replace(mirrored, slope=-mirrored.slope)
    hazard = np.exp(np.clip(predictor, -700, 300))
    p = -np.expm1(-hazard)
    slope = hazard * np.exp(-hazard) / p
    curvature = np.maximum(slope * (slope + hazard - 1), 0)
    return LogProbability(np.log(p), slope, curvature), LogProbability(-hazard, -hazard, hazard)


def _log_normal_cdf(x: Floats) -> LogProbability:
    slope = math.sqrt(2 / math.pi) / erfcx(-x / math.sqrt(2))
    return LogProbability(log_ndtr(x), slope, np.clip(slope * (slope + x), 0, 1))
