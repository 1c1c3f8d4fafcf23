"""An expert's scorecard: a tree of weighted scores from 0 to 100."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from creditmart.errors import UserError
from creditmart.estimators.base import Floats, Rows, Training
from creditmart.estimators.options import feature_named
from creditmart.estimators.rating.formula import UNRATED, Formula, NodeSql, numeric_feature
from creditmart.estimators.rating.voting import Score, VotingNode
from creditmart.sql import Dialect

_ROOT = "score"
_NEUTRAL = 50
_SATURATION_WIDTH = 25
_EVEN_GRADES = {"1": 80.0, "2": 60.0, "3": 40.0, "4": 20.0, "5": 0.0}


@dataclass(kw_only=True, eq=False)
class Expert(Formula):
    """A part without a value does not vote, and a group in which none votes has no value."""

    tree: dict[str, VotingNode] = field(default_factory=dict)
    voting: Literal["average", "sum"] = "average"
    """The weighted mean of the parts; or 50 plus each part's weight times its distance from 50."""

    soft_saturation: bool = False
    """Squeezes each group's value into (0, 100) with a logistic curve."""

    grades: Annotated[dict[str, Score], Field(min_length=2)] | None = None
    """Each grade with its lowest score."""

    def __post_init__(self) -> None:
        if not self.tree:
            raise UserError("the method expert needs a `tree` of scored features")
        names = [_ROOT, *(name for name, _, _ in self._walk())]
        for name in names:
            if names.count(name) > 1:
                raise UserError(f'tree: the name "{name}" is taken. Use `feature:` with another.')
        lowest = list((self.grades or {}).values())
        if len(set(lowest)) < len(lowest) or UNRATED in (self.grades or {}):
            raise UserError(
                f'grades: each needs a lowest score of its own, and none is "{UNRATED}"'
            )

    def _walk(
        self, parts: dict[str, VotingNode] | None = None, parent: str = _ROOT
    ) -> Iterator[tuple[str, VotingNode, str]]:
        for name, node in (parts or self.tree).items():
            yield name, node, parent
            if node.parts:
                yield from self._walk(node.parts, name)

    def _fit(self, training: Training) -> None:
        super()._fit(training)
        self.notes_ = []
        for name, node, _ in self._walk():
            if node.answers:
                column = training.X[self.leaves_[name]]
                unlisted = column[np.isnan(node.leaf_scores(column))].dropna().astype(str).unique()
                if len(unlisted):
                    examples = ", ".join(sorted(unlisted)[:10])
                    message = f"Answers that {name} does not list count as missing: {examples}."
                    self._note(message, "warning")

    def _find_features(self, X: pd.DataFrame) -> list[str]:
        self.leaves_, self.coded_ = {}, []
        for name, node, _ in self._walk():
            if node.parts:
                continue
            found = feature_named("tree", node.feature or name, list(X.columns))
            if node.points:
                numeric_feature("tree", found, X)
            self.leaves_[name] = found
            if node.answers and pd.api.types.is_numeric_dtype(X[found]):
                if not node.coded_answers():
                    raise UserError(f'tree: "{found}" holds numbers, but its answers are words.')
                self.coded_.append(name)
        return list(dict.fromkeys(self.leaves_.values()))

    def _own_grades(self) -> dict[str, float]:
        best_first = sorted((self.grades or _EVEN_GRADES).items(), key=lambda grade: -grade[1])
        # Allows for rounding, so that a score exactly at a grade's lowest gets that grade.
        return {grade: lowest - 1e-9 for grade, lowest in best_first}

    def _keeps_own_grades(self) -> bool:
        return self.grades is not None

    def scores(self, X: pd.DataFrame) -> Floats:
        return self._vote(self.tree, X)

    def _vote(self, parts: dict[str, VotingNode], X: pd.DataFrame) -> Floats:
        votes, voting_weight = np.zeros((2, len(X)))
        for name, node in parts.items():
            value = (
                self._vote(node.parts, X) if node.parts else node.leaf_scores(X[self.leaves_[name]])
            )
            if node.if_missing is not None:
                value = np.nan_to_num(value, nan=node.if_missing)
            votes += node.weight * np.nan_to_num(value - _NEUTRAL)
            voting_weight += node.weight * ~np.isnan(value)
        voting_weight[voting_weight == 0] = np.nan
        from_neutral = votes / (
            voting_weight if self.voting == "average" else np.sign(voting_weight)
        )
        if self.soft_saturation:
            from_neutral = _NEUTRAL * np.tanh(from_neutral / (2 * _SATURATION_WIDTH))
        return np.asarray(_NEUTRAL + from_neutral)

    def nodes(self, dialect: Dialect) -> list[NodeSql]:
        return [
            NodeSql(_ROOT, None, self._vote_sql(self.tree, dialect)),
            *(
                NodeSql(name, parent, self._value_sql(name, node, dialect))
                for name, node, parent in self._walk()
            ),
        ]

    def _value_sql(self, name: str, node: VotingNode, dialect: Dialect) -> str:
        if node.parts:
            value = self._vote_sql(node.parts, dialect)
        else:
            value = node.leaf_sql(self.leaves_[name], name in self.coded_, dialect)
        if node.if_missing is None:
            return value
        return f"coalesce({value}, {dialect.number(node.if_missing)})"

    def _has_value_sql(self, name: str, node: VotingNode, dialect: Dialect) -> str:
        """Tests the leaves, as repeating a group's value would double the SQL at each level."""
        if node.if_missing is not None:
            return "1 = 1"
        if not node.parts:
            return f"{self._value_sql(name, node, dialect)} is not null"
        return " or ".join(self._has_value_sql(*part, dialect) for part in node.parts.items())

    def _vote_sql(self, parts: dict[str, VotingNode], dialect: Dialect) -> str:
        votes, voting_weight = [], []
        for name, node in parts.items():
            weight, value = dialect.number(node.weight), self._value_sql(name, node, dialect)
            votes.append(f"{weight} * coalesce({value} - {_NEUTRAL}, 0)")
            has_value = self._has_value_sql(name, node, dialect)
            voting_weight.append(f"case when {has_value} then {weight} else 0 end")
        total = f"nullif({' + '.join(voting_weight)}, 0)"
        from_neutral = (
            f"({' + '.join(votes)}) / {total if self.voting == 'average' else f'sign({total})'}"
        )
        if self.soft_saturation:
            return f"100 / (1 + exp(-({from_neutral}) / {_SATURATION_WIDTH}))"
        return f"({_NEUTRAL} + {from_neutral})"

    def tables(self) -> dict[str, Rows]:
        return super().tables() | {"notes": self.notes_}
