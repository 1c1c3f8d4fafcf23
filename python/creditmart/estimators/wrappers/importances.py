"""Permutation importance: how much worse the predictions get when one feature is shuffled."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from creditmart.errors import CannotFit
from creditmart.estimators.base import Rows, Task, Training, Wrapper
from creditmart.estimators.sampling import RowLimit, Seed, at_most, usable_rows
from creditmart.estimators.wrappers.metrics import METRICS, direction, measure


@dataclass(kw_only=True, eq=False)
class Importances(Wrapper):
    """Measured on training rows, so it shows what the model relies on, even if that is noise."""

    importances: bool = True
    importance_rows: RowLimit = 2_000
    importance_repeats: Annotated[int, Field(ge=2, le=50)] = 3
    seed: Seed = 0
    task: Task = "pd"

    def _fit(self, training: Training) -> None:
        self._keep(self.estimator.unfitted().fit_on(training))
        try:
            known = usable_rows(training, self.task)
        except CannotFit:
            # A formula needs no outcomes, but its importances do.
            self.importances_: Rows = []
        else:
            self.importances_ = self._shuffled(known)

    def _shuffled(self, training: Training) -> Rows:
        metric, repeats = METRICS[self.task][0], self.importance_repeats
        rows = at_most(self.importance_rows, training, self.task, self.seed)
        intact = measure(metric, rows, self.fitted_.predict(rows.X))
        # Replacement values are drawn by weight from all rows, as the sample is rich in defaults.
        shares = training.weight / training.weight.sum()
        donors = np.random.default_rng(self.seed).choice(
            len(shares), repeats * len(rows.y), p=shares
        )
        copies = pd.concat([rows.X[self.features_]] * repeats, ignore_index=True)
        found: Rows = []
        for feature in self.features_:
            changed = copies.copy(deep=False)
            changed[feature] = training.X[feature].array[donors]
            losses = [
                direction(metric) * (intact - measure(metric, rows, predictions))
                for predictions in np.split(self.fitted_.predict(changed), repeats)
            ]
            row = {"feature": feature, "metric": metric, "observations": len(rows.y)}
            error = float(np.std(losses, ddof=1) / np.sqrt(repeats))
            found.append(row | {"importance": float(np.mean(losses)) + 0.0, "std_error": error})
        return found

    def tables(self) -> dict[str, Rows]:
        return super().tables() | {"importances": self.importances_}
