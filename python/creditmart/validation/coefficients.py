"""Whether a model's terms act on later data as they did at development.

Outcomes are regressed on each feature's contribution to the model's own predictor, once in each
period. That equals one regression with a period dummy and its interactions.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from creditmart.errors import CannotFit
from creditmart.estimators.base import Estimator, Floats, Task
from creditmart.estimators.regression.glm import INTERCEPT, GlmFit, fit_glm
from creditmart.estimators.regression.links import Link, clip_probability, predictor_of

PREDICTION = "prediction"
ALL_TERMS = "all"

MIN_EVENTS_PER_TERM = 5
"""With fewer defaults (or loss records) in a period, Wald tests are not to be trusted."""

_PROBE_ROWS = 50


def _predictor(link: Link, prediction: Floats) -> Floats:
    return prediction if link == "identity" else predictor_of(link, clip_probability(prediction))


def whole_prediction(prediction: Floats, task: Task) -> tuple[Link, pd.DataFrame]:
    """The one term of a model that cannot be taken apart."""
    link: Link = "logit" if task == "pd" else "identity"
    return link, pd.DataFrame({PREDICTION: _predictor(link, prediction)})


def model_terms(estimator: Estimator, X: pd.DataFrame, task: Task) -> tuple[Link, pd.DataFrame]:
    """Each feature's contribution, if on some link the model is their sum; else its prediction."""
    probe = X.iloc[:: max(len(X) // _PROBE_ROWS, 1)]
    whole, alone = estimator.predict(probe), _one_at_a_time(estimator, probe)
    for link in get_args(Link):
        predictor = partial(_predictor, link)
        remainder = predictor(whole) - sum(map(predictor, alone.values()))
        if np.ptp(remainder) < 1e-6 and np.ptp(predictor(whole)) > 1e-6:
            terms = pd.DataFrame(
                {name: predictor(values) for name, values in _one_at_a_time(estimator, X).items()}
            )
            # From the average record, so that the intercept is the portfolio's level.
            return link, (terms - terms.mean()).rename(columns=_feature_term)
    return whole_prediction(estimator.predict(X), task)


def _one_at_a_time(estimator: Estimator, X: pd.DataFrame) -> dict[str, Floats]:
    """By feature, the predictions when it alone varies and the others stay as in the first row."""
    fixed = X.iloc[np.zeros(len(X), dtype=int)].reset_index(drop=True)
    predictions = {}
    for name in estimator.features_:
        codes, distinct = pd.factorize(X[name], use_na_sentinel=False)
        varied = fixed.iloc[: len(distinct)].copy(deep=False)
        varied[name] = distinct.array
        predictions[name] = estimator.predict(varied)[codes]
    return predictions


def _feature_term(name: str) -> str:
    return f"{name} (feature)" if name in (INTERCEPT, PREDICTION, ALL_TERMS) else name


def compare_periods(
    link: Link, terms: pd.DataFrame, records: pd.DataFrame, task: Task
) -> Iterator[dict[str, Any]]:
    """Wald tests of each term and of all. `records` has `outcome`, `weight` and `is_later`."""
    is_later = records["is_later"].to_numpy(dtype=bool)
    sizes = {"development_observations": (~is_later).sum(), "observations": is_later.sum()}
    try:
        before, after = (_fit(link, terms[at], records[at], task) for at in (~is_later, is_later))
    except CannotFit as reason:
        yield {"term": ALL_TERMS, **sizes, "note": f"Not tested: {reason}."}
        return
    change, covariance = after.estimates - before.estimates, before.covariance + after.covariance
    tested = before.is_estimated & after.is_estimated & (np.diag(covariance) > 1e-20)

    def wald(at: Any) -> dict[str, Any]:
        if not len(at):
            return {"note": "Not tested: it does not vary by itself in both periods."}
        statistic = change[at] @ np.linalg.pinv(covariance[np.ix_(at, at)]) @ change[at]
        return {"statistic": statistic, "freedom": len(at), "p_value": chdtrc(len(at), statistic)}

    for at, term in enumerate([INTERCEPT, *terms.columns]):
        estimates = {"development_estimate": before.estimates[at], "estimate": after.estimates[at]}
        yield {"term": term, **sizes, **(estimates | wald([at]) if tested[at] else wald([]))}
    yield {"term": ALL_TERMS, **sizes, **wald(np.flatnonzero(tested))}


def _fit(link: Link, terms: pd.DataFrame, records: pd.DataFrame, task: Task) -> GlmFit:
    outcome, weight = records["outcome"].to_numpy(), records["weight"].to_numpy()
    events = min(outcome.sum(), (1 - outcome).sum()) if task == "pd" else len(outcome)
    if events < (needed := MIN_EVENTS_PER_TERM * (terms.shape[1] + 1)):
        counted = "defaults, and as many other records," if task == "pd" else "records"
        raise CannotFit(f"it takes {needed} {counted} in each period")
    # Scaled to their effective number, since `fit_glm` reads a weight of 3 as three records.
    weight = weight * weight.sum() / (weight @ weight)
    outcome = outcome if link == "identity" else np.clip(outcome, 0, 1)
    is_binary = task == "pd" and link != "identity"
    return fit_glm(terms, outcome, weight, link, robust=not is_binary)
