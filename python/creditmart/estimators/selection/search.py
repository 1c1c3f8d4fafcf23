"""Steps that compare regressions: stepwise, LASSO and AUC pruning.

Each step ranks all its moves by a cheap approximation, and refits only the most promising.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from creditmart.estimators.base import Floats
from creditmart.estimators.regression import links
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.selection.candidates import Candidates, Choice
from creditmart.estimators.weighted import auc, gram

Criterion = Literal["p_value", "aic", "bic"]

_SHORTLIST = 3
_PATH_STEPS = 30


@dataclass(frozen=True)
class InclusionRule:
    """Decides whether a feature belongs in the model, from its likelihood-ratio statistic."""

    criterion: Criterion
    max_p_value: float
    total_weight: float

    @property
    def term_cost(self) -> float:
        return math.log(max(self.total_weight, 2.0)) if self.criterion == "bic" else 2.0

    def margin(self, ratio: float, terms: int) -> tuple[float, float]:
        """The first number is positive if the feature belongs. The second breaks ties."""
        if self.criterion == "p_value":
            return self.max_p_value - _p_value(ratio, terms), ratio
        return ratio - self.term_cost * terms, ratio

    def reason(self, ratio: float, terms: int) -> str:
        if self.criterion == "p_value":
            return (
                f"Its likelihood-ratio p-value of {_p_value(ratio, terms):.3g} is not under "
                f"max_p_value ({self.max_p_value:g})."
            )
        rise = -self.margin(ratio, terms)[0]
        return f"It raises the {self.criterion.upper()} by {abs(rise):.2f}."


def _p_value(ratio: float, terms: int) -> float:
    return float(chdtrc(terms, max(ratio, 0.0))) if terms else 1.0


def stepwise(
    candidates: Candidates, choice: Choice, rule: InclusionRule, *, adds: bool, removes: bool
) -> None:
    """Forward from the forced features if it `adds`, else backward from all."""
    order = list(choice.kept)
    included = list(choice.forced) if adds else order
    removals: dict[str, tuple[float, int]] = {}
    visited = set()
    while frozenset(included) not in visited:
        visited.add(frozenset(included))
        optional = [name for name in included if name not in choice.forced]
        if removes and optional:
            tests = _removal_tests(candidates, included, optional, rule)
            name = min(tests, key=lambda name: rule.margin(*tests[name]))
            if rule.margin(*tests[name])[0] <= 0:
                removals[name] = tests[name]
                included = [other for other in included if other != name]
                continue
        if adds and (excluded := [name for name in order if name not in included]):
            tests = _score_tests(candidates, included, excluded)
            shortlist = sorted(tests, key=lambda name: rule.margin(*tests[name]), reverse=True)
            exact = {
                name: _likelihood_ratio(candidates, [*included, name], included)
                for name in shortlist[:_SHORTLIST]
            }
            name = max(exact, key=lambda name: rule.margin(*exact[name]))
            if rule.margin(*exact[name])[0] > 0:
                included = [*included, name]
    for name in order:
        if name not in included:
            test = _likelihood_ratio(candidates, [*included, name], included) if adds else None
            choice.drop(name, rule.reason(*(test or removals[name])))


def _removal_tests(
    candidates: Candidates, included: list[str], optional: list[str], rule: InclusionRule
) -> dict[str, tuple[float, int]]:
    wald = _wald_tests(candidates, included)
    shortlist = sorted(optional, key=lambda name: rule.margin(*wald[name]))[:_SHORTLIST]
    return {
        name: _likelihood_ratio(
            candidates, included, [other for other in included if other != name]
        )
        for name in shortlist
    }


def _likelihood_ratio(
    candidates: Candidates, larger: list[str], smaller: list[str]
) -> tuple[float, int]:
    full, reduced = candidates.fit(larger), candidates.fit(smaller)
    terms = full.parameters - reduced.parameters
    ratio = 2 * (full.log_likelihood - reduced.log_likelihood) if terms else 0.0
    return max(ratio, 0.0) / _quasi_dispersion(candidates), terms


def _quasi_dispersion(candidates: Candidates) -> float:
    """The dispersion that scales the tests of a fractional outcome. It is 1 for defaults."""
    if candidates.link == "identity":
        return 1.0
    mean = np.average(candidates.y, weights=candidates.weight)
    variance = np.average((candidates.y - mean) ** 2, weights=candidates.weight)
    return float(variance / (mean * (1 - mean))) or 1.0


def _wald_tests(candidates: Candidates, included: list[str]) -> dict[str, tuple[float, int]]:
    fit, tests = candidates.fit(included), {}
    for name, terms in candidates.terms(included).items():
        errors = np.nan_to_num(fit.std_errors[terms], nan=1.0)
        sizes = fit.estimates[terms] / errors
        correlations = fit.covariance[terms, terms] / np.outer(errors, errors)
        ratio = float(sizes @ np.linalg.pinv(correlations) @ sizes)
        tests[name] = ratio / _quasi_dispersion(candidates), int(fit.is_estimated[terms].sum())
    return tests


def _quadratic(candidates: Candidates, predictor: Floats) -> tuple[Floats, Floats]:
    """The log-likelihood's curvature and slope in the standardised columns, intercept aside."""
    mean = links.mean_of(candidates.link, predictor)
    slope = links.mean_slope(candidates.link, predictor)
    p = links.clip_probability(mean)
    variance = 1.0 if candidates.link == "identity" else p * (1 - p)
    working = candidates.weight * slope**2 / variance
    scores = candidates.weight * (candidates.y - mean) * slope / variance
    columns = candidates.standardised
    centres = working @ columns / working.sum()
    curvature = gram(columns, working) - working.sum() * np.outer(centres, centres)
    return curvature, scores @ columns - scores.sum() * centres


def _score_tests(
    candidates: Candidates, included: list[str], excluded: list[str]
) -> dict[str, tuple[float, int]]:
    fit, used = candidates.fit(included), candidates.columns(included)
    predictor = fit.predictor(candidates.design[:, used])
    curvature, slope = _quadratic(candidates, predictor)
    explained = curvature[:, used] @ np.linalg.pinv(curvature[np.ix_(used, used)], 1e-10)
    left = curvature - explained @ curvature[used]
    dispersion = _quasi_dispersion(candidates)
    if candidates.link == "identity":
        squares = np.average((candidates.y - predictor) ** 2, weights=candidates.weight)
        dispersion = float(squares) or 1.0
    tests = {}
    for name in excluded:
        own = candidates.columns([name])
        sizes, directions = np.linalg.eigh(left[np.ix_(own, own)])
        is_new = sizes > 1e-9 * curvature.diagonal().max()
        ratio = np.sum((slope[own] @ directions[:, is_new]) ** 2 / sizes[is_new])
        tests[name] = float(ratio) / dispersion, int(is_new.sum())
    return tests


def lasso(
    candidates: Candidates, choice: Choice, rule: InclusionRule, penalty: float | None
) -> None:
    """Keeps the features that an L1 penalty leaves in.

    Without a `penalty`, takes the set on the path whose plain refit has the best AIC or BIC.
    """
    path = _LassoPath(candidates, choice)
    if penalty is None:
        sets = {step: path.features_at(step) for step in path.penalties()}

        def margin(step: float) -> float:
            ratio, terms = _likelihood_ratio(candidates, sets[step], choice.forced)
            return ratio - rule.term_cost * terms

        penalty = max(sets, key=margin)
        included = sets[penalty]
    else:
        included = path.features_at(penalty)
    for name in choice.optional:
        if name not in included:
            choice.drop(name, f"The LASSO shrinks it to 0 at a penalty of {penalty:.3g}.")


class _LassoPath:
    """The LASSO for a generalised linear model, at any penalty.

    It minimises minus the mean log-likelihood plus an L1 penalty on the standardised slopes. Each
    iteration solves the LASSO of a quadratic approximation.
    """

    def __init__(self, candidates: Candidates, choice: Choice) -> None:
        self.candidates, self.choice = candidates, choice
        self.free = candidates.columns(choice.forced)
        self.penalised = candidates.columns(choice.optional)
        self.slopes = np.zeros(len(self.penalised))

    def penalties(self) -> list[float]:
        largest = np.abs(self._profile()[1]).max(initial=1e-12) * (1 + 1e-6)
        return [float(step) for step in np.geomspace(largest, largest / 300, _PATH_STEPS)]

    def features_at(self, penalty: float) -> list[str]:
        from sklearn.linear_model import Lasso

        for _ in range(25 if self.penalised else 0):
            curvature, slope = self._profile()
            # Least squares on as many rows as there are columns has this same quadratic.
            sizes, directions = np.linalg.eigh(curvature)
            roots = np.sqrt(np.maximum(sizes, 1e-12))
            rows = roots[:, None] * directions.T
            target = rows @ self.slopes + directions.T @ slope / roots
            solver = Lasso(penalty / len(rows), fit_intercept=False, max_iter=100_000, tol=1e-9)
            before, self.slopes = self.slopes, solver.fit(rows, target).coef_
            if np.abs(self.slopes - before).max() < 1e-4:
                break
        active = {
            column for column, slope in zip(self.penalised, self.slopes, strict=True) if slope
        }
        groups = self.candidates.groups
        return [
            name
            for name in self.choice.kept
            if name in self.choice.forced or active & set(groups[name])
        ]

    def _profile(self) -> tuple[Floats, Floats]:
        """Curvature and slope per unit of weight, with the unpenalised terms at their best."""
        candidates, free, penalised = self.candidates, self.free, self.penalised
        offset = candidates.standardised[:, penalised] @ self.slopes
        unpenalised = candidates.standardised[:, free]
        fit = fit_glm(unpenalised, candidates.y, candidates.weight, candidates.link, offset=offset)
        curvature, slope = _quadratic(candidates, fit.predictor(unpenalised) + offset)
        explained = curvature[:, free] @ np.linalg.pinv(curvature[np.ix_(free, free)], 1e-10)
        left = (curvature - explained @ curvature[free])[np.ix_(penalised, penalised)]
        total = candidates.weight.sum()
        return left / total, slope[penalised] / total


def prune_by_auc(candidates: Candidates, choice: Choice, max_loss: float) -> None:
    """Drops the least useful feature in turn, while the training AUC loses under `max_loss`."""

    def auc_of(names: list[str]) -> float:
        predictor = candidates.fit(names).predictor(candidates.design[:, candidates.columns(names)])
        return round(auc(candidates.y, predictor, candidates.weight), 10)

    full = auc_of(choice.kept)
    while choice.optional and len(choice.kept) > 1:
        wald = _wald_tests(candidates, choice.kept)
        shortlist = sorted(choice.optional, key=lambda name: wald[name][0])[:_SHORTLIST]
        remaining = {name: auc_of(choice.without(name)) for name in shortlist}
        name = max(remaining, key=remaining.__getitem__)
        if remaining[name] < full - max_loss:
            return
        choice.drop(
            name,
            f"Without it the training AUC is {remaining[name]:.4f}, within max_auc_loss "
            f"({max_loss:g}) of {full:.4f} with every feature.",
        )


def cap_features(candidates: Candidates, choice: Choice, most: int) -> None:
    """Drops the feature with the smallest Wald statistic until `most` are left."""
    while choice.optional and len(choice.kept) > most:
        wald = _wald_tests(candidates, choice.kept)
        name = min(choice.optional, key=lambda name: wald[name][0])
        choice.drop(name, f"It adds least to a model that is over max_features ({most}).")
