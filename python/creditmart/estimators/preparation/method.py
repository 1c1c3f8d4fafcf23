"""The base of every method that works on a prepared matrix."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from creditmart.errors import UserError
from creditmart.estimators.base import Floats, Rows, Task, Training
from creditmart.estimators.binning.steps import Binning
from creditmart.estimators.options import features_named
from creditmart.estimators.preparation.steps import Preparation, PreparationOptions
from creditmart.estimators.regression.links import Link, link_for
from creditmart.estimators.sampling import usable_rows
from creditmart.estimators.selection.candidates import Candidates
from creditmart.estimators.selection.steps import Search, Selecting, choice_notes

_BATCH_ROWS = 32_768
_MAX_COLUMNS = 2_000
_MAX_CELLS = 100_000_000


def check_size(rows: int, columns: int) -> None:
    """Refuses a matrix that would exhaust the memory, before it is made."""
    if columns > _MAX_COLUMNS or rows * columns > _MAX_CELLS:
        raise UserError(
            f"{rows:,} rows by {columns:,} prepared columns is too large to fit (the limits are "
            f"{_MAX_COLUMNS:,} columns and {_MAX_CELLS:,} cells). Lower max_fit_rows or "
            "max_categories, or list fewer features."
        )


@dataclass(kw_only=True, eq=False)
class PreparedMethod(Selecting, PreparationOptions):
    """Prepares and selects the features. A subclass writes `_fit_matrix` and `_predict_matrix`.

    The matrix has no columns when no feature is usable.
    """

    default_grid: ClassVar = {"scale": ["none", "rank"], "selection": ["filter", "stepwise"]}

    task: Task = "pd"
    selection: Search = "none"

    def _fit(self, training: Training) -> None:
        training = usable_rows(training, self.task)
        self.notes_ = []
        self.preparation_, self.feature_rows_ = self._prepared(training)
        self.features_ = self.preparation_.needs
        for row in self.feature_rows_:
            if not row["is_selected"] and row["feature"] in self.features_:
                row["reason"] += " It is still read, to impute other features."
        if not self.features_:
            self._note("No feature is usable, so every record gets the same prediction.", "warning")
        training = self._rows_to_fit(training)
        self._fit_matrix(self.preparation_.transform(training.X), training)

    def _prepared(self, training: Training) -> tuple[Preparation, Rows]:
        """The preparation of the selected features, and the rows of the `features` table."""
        names = list(training.X.columns)
        # A barred feature must not come back in through the imputation of another.
        barred = features_named("barred", self.barred, names)
        preparation = self._preparation(training.X.drop(columns=barred), training.weight)
        unusable = dict(preparation.left_out)
        if np.ptp(training.y) == 0:
            unusable = dict.fromkeys(names, "Every training outcome is the same.")
        if all(name in unusable or name in barred for name in names):
            reasons = dict.fromkeys(barred, "Barred in the settings.") | unusable
            return preparation.only([]), [_left_out(name, reasons[name]) for name in names]

        check_size(len(training.y), len(preparation.terms))
        meets_iv_filter = self.task == "pd" and self.selection != "none"
        columns_of = preparation.columns_of
        y, link = self._selection_outcome(training)
        candidates = Candidates(
            preparation.transform(training.X),
            {name: columns_of.get(name, []) for name in names},
            y,
            training.weight,
            link,
            Binning().characteristics(training) if meets_iv_filter else {},
            lambda name: training.X[name].isna().to_numpy() if training.X[name].hasnans else None,
        )
        selector = self.unfitted(forced=[*self.forced, *self._also_forced(names)])
        choice = selector.select(candidates)
        if choice.is_fallback and self.task != "pd":
            unusable[choice.kept[0]] = "It is the strongest feature, but did not pass selection."
        else:
            self.notes_ += choice_notes(choice)
        rows = [
            row | _left_out(name, unusable[name]) if (name := row["feature"]) in unusable else row
            for row in selector.feature_rows(candidates, choice)
        ]
        return preparation.only(row["feature"] for row in rows if row["is_selected"]), rows

    def _preparation(self, X: pd.DataFrame, weight: Floats) -> Preparation:
        return Preparation.learn(X, weight, self)

    def _selection_outcome(self, training: Training) -> tuple[Floats, Link]:
        """The regression by which a search compares sets of features."""
        return training.y, link_for(self.task)

    def _also_forced(self, features: list[str]) -> list[str]:
        return []

    def _rows_to_fit(self, training: Training) -> Training:
        return training

    def _predict(self, X: pd.DataFrame) -> Floats:
        predictions = np.empty(len(X))
        # An extreme value may overflow here. The prediction is still clipped to its range.
        with np.errstate(over="ignore", invalid="ignore"):
            for first in range(0, len(X), _BATCH_ROWS):
                rows = slice(first, first + _BATCH_ROWS)
                predictions[rows] = self._predict_matrix(self.preparation_.transform(X.iloc[rows]))
        return predictions

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        raise NotImplementedError

    def _predict_matrix(self, matrix: Floats) -> Floats:
        raise NotImplementedError

    def tables(self) -> dict[str, Rows]:
        return {"features": self.feature_rows_, "notes": self.notes_}


def _left_out(feature: str, reason: str) -> dict[str, object]:
    return {"feature": feature, "is_selected": False, "reason": reason}
