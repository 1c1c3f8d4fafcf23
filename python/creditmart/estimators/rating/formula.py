"""The base of the methods whose score is given by a formula, not learnt."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd

from creditmart.errors import CannotFit, UserError
from creditmart.estimators import weighted
from creditmart.estimators.base import Estimator, Floats, Rows, SqlForm, Task, Training
from creditmart.estimators.options import feature_named
from creditmart.estimators.rating.cuts import GradeCuts
from creditmart.estimators.regression import links
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.sampling import usable_rows
from creditmart.sql import Dialect

UNRATED = "unrated"


class NodeSql(NamedTuple):
    """One step of a formula, as `marts.rating_nodes` shows it."""

    node: str
    parent: str | None
    value: str
    label: str = "null"


@dataclass(kw_only=True, eq=False)
class Formula(Estimator):
    """A higher score is safer. Training only ties the score to the user's grades, or to a PD."""

    needs_outcomes: ClassVar[bool] = False

    task: Task = "rating"

    def scores(self, X: pd.DataFrame) -> Floats:
        """NaN where the row has too little to go on."""
        raise NotImplementedError

    def nodes(self, dialect: Dialect) -> list[NodeSql]:
        """Every step as SQL, the score first."""
        raise NotImplementedError

    def _find_features(self, X: pd.DataFrame) -> list[str]:
        raise NotImplementedError

    def _own_grades(self) -> dict[str, float]:
        """Each of the formula's own grades, best first, with its lowest score."""
        raise NotImplementedError

    def _keeps_own_grades(self) -> bool:
        raise NotImplementedError

    def _fit(self, training: Training) -> None:
        self.features_ = self._find_features(training.X)
        self.candidates_ = list(training.X.columns)
        self.labels_: list[str] = []
        scored = training.take(np.isfinite(self.scores(training.X)) & np.isfinite(training.y))
        if self.task == "pd":
            self._fit_pds(usable_rows(scored, "pd"))
            self.unscored_ = float(np.average(training.y, weights=training.weight))
        elif self._keeps_own_grades() or len(np.unique(scored.y)) < 2:
            grades = self._own_grades()
            lowest = np.array(list(grades.values()))
            self.cuts_ = GradeCuts(-lowest[:-1], np.arange(1.0, len(grades) + 1))
            self.labels_, self.unscored_ = [*grades, UNRATED], len(grades) + 1.0
        else:
            self._fit_grades(scored)

    def _fit_grades(self, training: Training) -> None:
        """Cuts the score so that each grade is as common as it is in training."""
        ranks, up_to = weighted.weight_up_to(training.y, training.weight)
        shares = up_to / up_to[-1]
        edges = weighted.quantiles(-self.scores(training.X), training.weight, shares[:-1])
        # Each edge is raised a little, so that rounding in SQL cannot move a score across it.
        self.cuts_ = GradeCuts(edges + 1e-9 * (1 + np.abs(edges)), ranks)
        self.unscored_ = float(ranks[weighted.first_reaching(shares, 0.5)])

    def _fit_pds(self, training: Training) -> None:
        scores = self.scores(training.X)
        low, middle, high = weighted.quantiles(scores, training.weight, [0.25, 0.5, 0.75])
        self.centre_, self.spread_ = float(middle), float(high - low) or 1.0
        self.curve_ = fit_glm(
            self._signed_log(scores), training.y, training.weight
        ).estimates.tolist()
        if self.curve_[1] >= 0:
            raise CannotFit("a higher score does not go with fewer defaults in the training rows")

    def _signed_log(self, scores: Floats) -> Floats:
        """Keeps the order of the scores, and stops extreme ones from dominating the fit."""
        distance = (scores - self.centre_) / self.spread_
        return np.asarray(np.sign(distance) * np.log1p(np.abs(distance)))

    def _predict(self, X: pd.DataFrame) -> Floats:
        scores = self.scores(X)
        known = np.nan_to_num(scores)
        if self.task == "pd":
            found = links.probability(
                "logit", self.curve_[0] + self.curve_[1] * self._signed_log(known)
            )
        else:
            found = self.cuts_.apply(-known)
        return np.where(np.isnan(scores), self.unscored_, found)

    def to_sql(self, dialect: Dialect) -> SqlForm:
        number = dialect.number

        def link(score: str) -> str:
            if self.task == "pd":
                distance = f"(({score}) - {number(self.centre_)}) / {number(self.spread_)}"
                signed_log = f"sign({distance}) * ln(1 + abs({distance}))"
                line = f"{number(self.curve_[0])} + {number(self.curve_[1])} * {signed_log}"
                found = links.probability_sql("logit", line, dialect)
            else:
                found = self.cuts_.to_sql(f"-({score})", dialect)
            return f"case when ({score}) is null then {number(self.unscored_)} else {found} end"

        return SqlForm(self.nodes(dialect)[0].value, link, is_score=True)

    def tables(self) -> dict[str, Rows]:
        features = [
            {
                "feature": feature,
                "is_selected": feature in self.features_,
                "reason": "In the formula." if feature in self.features_ else "Not in the formula.",
            }
            for feature in self.candidates_
        ]
        grades = [{"grade_rank": at + 1, "grade": label} for at, label in enumerate(self.labels_)]
        return {"features": features} | ({"grades": grades} if grades else {})


def numeric_feature(option: str, name: str, X: pd.DataFrame) -> str:
    """The column that an option names, or a `UserError` that says why it cannot serve."""
    found = feature_named(option, name, list(X.columns))
    if not pd.api.types.is_numeric_dtype(X[found]) and X[found].notna().any():
        raise UserError(f'{option}: "{name}" holds text, where numbers are needed.')
    return found
