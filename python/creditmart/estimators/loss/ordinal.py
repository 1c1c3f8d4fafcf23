"""Losses in ordered classes, by a cumulative logit."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from pydantic import Field

from creditmart.estimators.base import Floats, Rows, SqlForm, Task, Training
from creditmart.estimators.bins import edge_label
from creditmart.estimators.loss.stages import enough_defaults
from creditmart.estimators.ordinal import fit_cumulative_logit
from creditmart.estimators.preparation import PreparedMethod
from creditmart.estimators.regression.inference import statistic_row
from creditmart.estimators.regression.links import probability_sql
from creditmart.estimators.selection.steps import Search
from creditmart.sql import Dialect


@dataclass(kw_only=True, eq=False)
class OrdinalLoss(PreparedMethod):
    """Predicts each class's probability times its average outcome, summed."""

    task: Task = "loss"
    selection: Search = "stepwise"
    edges: Annotated[list[float], Field(min_length=1, max_length=50)] = field(
        default_factory=lambda: [0.05, 0.2, 0.4, 0.6, 0.8, 0.95]
    )
    """Classes are `[low, high)` between these."""

    def _fit(self, training: Training) -> None:
        super()._fit(enough_defaults(training))

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        edges = np.unique(self.edges)
        classes = np.searchsorted(edges, training.y, side="right")
        self.fit_ = fit_cumulative_logit(matrix, classes, training.weight)
        seen = self.fit_.levels.astype(int)
        totals = np.bincount(classes, training.weight * training.y)[seen]
        self.means_ = totals / np.bincount(classes, training.weight)[seen]
        self.labels_ = [f"below {edge_label(edges[level])}" for level in seen[:-1]]
        if self.fit_.is_penalised:
            self._note("Features repeat or separate the classes, so a small ridge was needed.")

    def _predict_matrix(self, matrix: Floats) -> Floats:
        return self.fit_.probabilities(matrix) @ self.means_

    def to_sql(self, dialect: Dialect) -> SqlForm:
        def expected(index: str) -> str:
            steps = [
                f"{dialect.number(step)} * "
                + probability_sql("logit", f"({index}) - {dialect.number(threshold)}", dialect)
                for step, threshold in zip(np.diff(self.means_), self.fit_.thresholds, strict=True)
            ]
            return f"({' + '.join([dialect.number(self.means_[0]), *steps])})"

        columns = self.preparation_.to_sql(dialect)
        return SqlForm(dialect.linear(0, self.fit_.slopes, columns), expected)

    def tables(self) -> dict[str, Rows]:
        return super().tables() | {
            "coefficients": self.fit_.coefficient_rows(self.preparation_.terms, self.labels_),
            "fit_statistics": [
                statistic_row(f"mean_of_class_{number}", mean)
                for number, mean in enumerate(self.means_, 1)
            ],
        }
