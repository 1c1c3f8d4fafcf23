"""The options that steer selection, and the order of its steps."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from creditmart.errors import CannotFit, UserError
from creditmart.estimators.base import Estimator, Rows
from creditmart.estimators.options import by_feature, features_named
from creditmart.estimators.selection import filters, search
from creditmart.estimators.selection.candidates import Candidates, Choice
from creditmart.settings.base import Count, Share

Search = Literal["filter", "none", "forward", "backward", "stepwise", "lasso", "auc"]
NonNegative = Annotated[float, Field(ge=0)]

# A chi-squared statistic that the optimal bins of a useless feature seldom reach.
_NOISE_CHI_SQUARED = 20
_EVENTS_PER_CANDIDATE = 5
_MIN_FEATURE_CAP = 20


@dataclass(kw_only=True, eq=False)
class Selecting(Estimator):
    """A regression that chooses its features: the filters, then the search that `selection` names.

    `selection: none` skips both, and keeps every feature that is not barred.
    """

    selection: Search = "filter"
    forced: list[str] = field(default_factory=list)
    barred: list[str] = field(default_factory=list)
    signs: dict[str, Literal["positive", "negative"]] = field(default_factory=dict)
    """The sign that a numeric feature's coefficient must have for it to stay."""

    min_iv: NonNegative | None = None
    """By default the customary 0.02, or less if the sample can tell a weak feature from noise."""

    min_cramers_v: Share = 0.0
    min_fisher: NonNegative = 0.0
    max_correlation: Share = 0.9
    max_vif: Annotated[float, Field(ge=1)] | None = None
    criterion: search.Criterion = "aic"
    max_p_value: Annotated[float, Field(gt=0, lt=1)] = 0.05
    lasso_penalty: Annotated[float, Field(gt=0)] | None = None
    max_auc_loss: Annotated[float, Field(ge=0, le=0.5)] = 0.002
    max_features: Count | None = None

    def select(self, candidates: Candidates) -> Choice:
        choice = self._initial_choice(candidates)
        signs = self._required_signs(list(candidates.groups))
        if self.selection == "none":
            return choice
        strongest = choice.kept[0]
        self._filter(candidates, choice)
        self._search(candidates, choice)
        filters.drop_wrong_signs(candidates, choice, signs)
        if self.max_features:
            search.cap_features(candidates, choice, self.max_features)
            filters.drop_wrong_signs(candidates, choice, signs)
        if not choice.kept:
            choice.kept, choice.is_fallback = [strongest], True
            del choice.dropped[strongest]
        return choice

    def _required_signs(self, names: list[str]) -> dict[str, int]:
        given = by_feature("signs", self.signs, names)
        return {name: 1 if sign == "positive" else -1 for name, sign in given.items()}

    def _initial_choice(self, candidates: Candidates) -> Choice:
        names = list(candidates.groups)
        forced = features_named("forced", self.forced, names)
        barred = features_named("barred", self.barred, names)
        if both := [name for name in forced if name in barred]:
            raise UserError(f'"{both[0]}" is both forced and barred.')
        choice = Choice(candidates.strongest_first(names), forced)
        for name in barred:
            choice.drop(name, "Barred in the settings.")
        if not choice.kept:
            raise CannotFit("there is no feature to learn from")
        return choice

    def _filter(self, candidates: Candidates, choice: Choice) -> None:
        ivs = {name: binned.iv for name, binned in candidates.binned.items()}
        vs = {name: binned.cramers_v for name, binned in candidates.binned.items()}
        min_iv = _default_min_iv(candidates) if self.min_iv is None else self.min_iv
        filters.drop_constant(candidates, choice)
        filters.drop_weak(choice, ivs.get, "IV", "min_iv", min_iv)
        filters.drop_weak(choice, vs.get, "Cramér's V", "min_cramers_v", self.min_cramers_v)
        if self.min_fisher:
            _need_defaults(candidates, "min_fisher")
            fisher = candidates.fisher_score
            filters.drop_weak(choice, fisher, "Fisher score", "min_fisher", self.min_fisher)
        filters.drop_correlated(candidates, choice, self.max_correlation)
        if self.max_vif:
            filters.drop_high_vif(candidates, choice, self.max_vif)
        if self.min_iv is None and self.max_features is None and candidates.binned:
            _cap_by_sample_size(candidates, choice)

    def _search(self, candidates: Candidates, choice: Choice) -> None:
        rule = search.InclusionRule(
            self.criterion, self.max_p_value, float(candidates.weight.sum())
        )
        if self.selection in ("forward", "backward", "stepwise"):
            adds, removes = self.selection != "backward", self.selection != "forward"
            search.stepwise(candidates, choice, rule, adds=adds, removes=removes)
        elif self.selection == "lasso":
            search.lasso(candidates, choice, rule, self.lasso_penalty)
        elif self.selection == "auc":
            _need_defaults(candidates, "selection: auc")
            search.prune_by_auc(candidates, choice, self.max_auc_loss)

    def feature_rows(self, candidates: Candidates, choice: Choice) -> Rows:
        """Rows of the `features` table: whether each candidate was selected, and why."""
        return [
            {
                "feature": name,
                "iv": candidates.binned[name].iv if name in candidates.binned else None,
                "is_selected": name in choice.kept,
                "reason": choice.dropped.get(name) or self._why_kept(name, choice),
            }
            for name in candidates.groups
        ]

    def _why_kept(self, name: str, choice: Choice) -> str:
        if name in choice.forced:
            return "Forced in the settings."
        if choice.is_fallback:
            return "No feature passed selection, and this is the strongest."
        if self.selection == "none":
            return "Kept, because selection is none."
        if self.selection == "filter":
            return "Passed the filters."
        return f"Passed the filters and {self.selection} selection."


def choice_notes(choice: Choice) -> Rows:
    """Rows of the `notes` table."""
    if not choice.is_fallback:
        return []
    message = (
        f"No feature passed selection, so the model uses only the strongest, {choice.kept[0]}. "
        "Expect it to rank little better than chance."
    )
    return [{"level": "warning", "message": message}]


def _default_min_iv(candidates: Candidates) -> float:
    """The IV of noise is about a chi-squared statistic times (1 / goods + 1 / bads)."""
    if not candidates.binned:
        return 0.0
    counted = next(iter(candidates.binned.values()))
    beyond_noise = _NOISE_CHI_SQUARED * (1 / counted.goods.sum() + 1 / counted.bads.sum())
    return round(min(max(float(beyond_noise), 0.001), 0.02), 3)


def _cap_by_sample_size(candidates: Candidates, choice: Choice) -> None:
    """Keeps only the strongest: in a small sample, many features pass `min_iv` by chance."""
    sides = (candidates.weight * candidates.y, candidates.weight * (1 - candidates.y))
    events = min(max(side.sum(), np.count_nonzero(side)) for side in sides)
    most = max(_MIN_FEATURE_CAP, int(events / _EVENTS_PER_CANDIDATE))
    for name in choice.kept[most:]:
        if name not in choice.forced:
            choice.drop(
                name,
                f"Not among the {most} strongest, which is all that this sample supports. "
                "Set min_iv or max_features to decide otherwise.",
            )


def _need_defaults(candidates: Candidates, option: str) -> None:
    if not ((candidates.y == 0) | (candidates.y == 1)).all():
        raise UserError(f"{option} needs outcomes of 0 and 1, so it serves only PD models.")
