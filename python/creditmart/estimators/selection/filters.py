"""Steps that judge features alone or in pairs, or by the sign of a coefficient."""

from collections.abc import Callable, Mapping

import numpy as np

from creditmart.estimators.base import Floats
from creditmart.estimators.selection.candidates import Candidates, Choice


def drop_constant(candidates: Candidates, choice: Choice) -> None:
    for name in choice.optional:
        if not any(candidates.standardised[:, at].any() for at in candidates.groups[name]):
            is_binned = name in candidates.binned
            why = "No split of its values separates goods from bads." if is_binned else None
            choice.drop(name, why or "It has one value in every training row.")


def drop_weak(
    choice: Choice, measure: Callable[[str], float | None], label: str, option: str, minimum: float
) -> None:
    for name in choice.optional if minimum else []:
        if (value := measure(name)) is not None and round(value, 10) < minimum:
            choice.drop(name, f"Its {label} of {value:.4f} is under {option} ({minimum:g}).")


def drop_correlated(candidates: Candidates, choice: Choice, maximum: float) -> None:
    """Of two highly correlated features, keeps the forced one, or else the stronger one."""
    names = [*choice.forced, *choice.optional]
    sizes = np.round(np.abs(candidates.correlations(names)), 10)
    is_in = np.ones(len(names), dtype=bool)
    for at in range(max(len(choice.forced), 1), len(names)):
        closest = int(np.argmax(sizes[at, :at] * is_in[:at]))
        if sizes[at, closest] > maximum:
            is_in[at] = False
            choice.drop(
                names[at],
                f"Its correlation of {sizes[at, closest]:.2f} with {names[closest]} is over "
                f"max_correlation ({maximum:g}).",
            )


def drop_high_vif(candidates: Candidates, choice: Choice, maximum: float) -> None:
    """Drops the feature with the highest variance inflation factor until none is too high."""
    names = list(choice.kept)
    correlations = candidates.correlations(names) + 1e-10 * np.eye(len(names))
    np.fill_diagonal(correlations, 1 + 1e-10)
    while choice.optional:
        at = [names.index(name) for name in choice.kept]
        inverse = np.linalg.inv(correlations[np.ix_(at, at)])
        factors = dict(zip(choice.kept, np.diag(inverse), strict=True))
        worst = max(reversed(choice.optional), key=lambda name: float(f"{factors[name]:.4g}"))
        if factors[worst] <= maximum:
            return
        choice.drop(worst, f"Its VIF of {factors[worst]:.3g} is over max_vif ({maximum:g}).")


def wrong_signs(
    terms: Mapping[str, slice], estimates: Floats, signs: Mapping[str, int]
) -> list[str]:
    """The features whose first coefficient has the wrong sign."""
    return [
        name
        for name, own in terms.items()
        if own.start < own.stop and estimates[own.start] * signs.get(name, 0) < 0
    ]


def drop_wrong_signs(candidates: Candidates, choice: Choice, signs: Mapping[str, int]) -> None:
    """Drops one feature at a time, the weakest first, as that may correct the others' signs.

    The covariance predicts how the other estimates change, so there is no refit after each drop.
    """
    fitted_on = None
    while signs.keys() & set(choice.optional) and choice.kept != fitted_on:
        fitted_on = list(choice.kept)
        fit, terms = candidates.fit(fitted_on), candidates.terms(fitted_on)
        estimates, covariance = fit.estimates.copy(), fit.covariance.copy()
        while wrong := set(wrong_signs(terms, estimates, signs)) & set(choice.optional):
            name = max(wrong, key=choice.kept.index)
            choice.drop(name, "Beside the other features, its coefficient has the wrong sign.")
            for term in range(terms[name].start, terms[name].stop):
                if covariance[term, term] > 0:
                    shifts = covariance[:, term] / covariance[term, term]
                    estimates -= shifts * estimates[term]
                    covariance -= np.outer(shifts, covariance[term])
