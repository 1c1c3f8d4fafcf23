"""What a regression reports beyond its estimates: tests and measures of fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import chdtrc

from creditmart.estimators.base import Floats, Rows
from creditmart.estimators.regression.glm import GlmFit, finite_or_none

Refit = Callable[[list[int], Floats], GlmFit]
"""The same regression on the listed columns only, from a first guess."""


def statistic_row(statistic: str, value: float | None, **more: Any) -> dict[str, Any]:
    """A row of the `fit_statistics` table."""
    return {
        "statistic": statistic,
        "value": None if value is None else finite_or_none(value),
    } | more


def _chi_squared_row(statistic: str, value: float, freedom: int, **more: Any) -> dict[str, Any]:
    value = max(value, 0.0)
    p_value = finite_or_none(chdtrc(freedom, value))
    return statistic_row(statistic, value, degrees_of_freedom=freedom, p_value=p_value, **more)


def model_statistics(fit: GlmFit, has_likelihood: bool) -> Rows:
    """Measures of the whole fit. A quasi-likelihood has no AIC and no likelihood-ratio test."""
    figures: dict[str, float] = {"weight": fit.total_weight, "parameters": fit.parameters}
    gain = fit.log_likelihood - fit.null_log_likelihood
    if fit.link == "identity":
        figures["r2"] = -np.expm1(-2 * gain / fit.total_weight)
    else:
        figures |= {
            "iterations": fit.iterations,
            "is_converged": fit.is_converged,
            "is_separated": fit.is_separated,
        }
    if has_likelihood:
        figures |= {
            "log_likelihood": fit.log_likelihood,
            "null_log_likelihood": fit.null_log_likelihood,
            "aic": fit.aic,
            "bic": fit.bic,
        }
        if fit.link != "identity":
            figures["mcfadden_r2"] = -gain / fit.null_log_likelihood
    rows = [statistic_row(name, value) for name, value in figures.items()]
    if has_likelihood and fit.parameters > 1:
        rows.append(_chi_squared_row("likelihood_ratio", 2 * gain, fit.parameters - 1))
    return rows + _wald_rows(fit, list(range(len(fit.estimates) - 1)))


def feature_tests(fit: GlmFit, columns_of: dict[str, list[int]], refit: Refit | None) -> Rows:
    """Whether each feature, with all its terms, adds to the others."""
    rows: Rows = []
    estimated = np.flatnonzero(fit.is_estimated[1:]).tolist()
    for feature, columns in columns_of.items():
        rows += _wald_rows(fit, columns, feature=feature)
        others = [at for at in estimated if at not in columns]
        if refit is not None and len(others) < len(estimated):
            gain = fit.log_likelihood - refit(others, _guess_without(fit, others)).log_likelihood
            freedom = len(estimated) - len(others)
            rows.append(_chi_squared_row("likelihood_ratio", 2 * gain, freedom, feature=feature))
    return rows


def _wald_rows(fit: GlmFit, columns: list[int], **more: Any) -> Rows:
    at = [1 + column for column in columns if np.isfinite(fit.std_errors[1 + column])]
    if not at:
        return []
    z_values, correlations = _standardised(fit, at)
    value = float(z_values @ np.linalg.pinv(correlations, hermitian=True) @ z_values)
    return [_chi_squared_row("wald", value, len(at), **more)]


def _standardised(fit: GlmFit, at: list[int]) -> tuple[Floats, Floats]:
    errors = fit.std_errors[at]
    return fit.estimates[at] / errors, fit.covariance[np.ix_(at, at)] / np.outer(errors, errors)


def _guess_without(fit: GlmFit, others: list[int]) -> Floats:
    """Starting values for a refit on the columns `others`, from a quadratic approximation."""
    kept = [0, *(1 + at for at in others)]
    dropped = [int(at) for at in np.flatnonzero(np.isfinite(fit.std_errors)) if at not in kept]
    z_values, correlations = _standardised(fit, dropped)
    shift = np.linalg.pinv(correlations, hermitian=True) @ z_values / fit.std_errors[dropped]
    return fit.estimates[kept] - fit.covariance[kept][:, dropped] @ shift
