"""Naive Bayes on the scorecard's bins."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd
from scipy.special import logit

from creditmart.estimators.base import Floats, Rows, SqlForm, Training
from creditmart.estimators.binning.steps import Binning
from creditmart.estimators.bins import Bins
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.sampling import usable_rows
from creditmart.estimators.selection.candidates import woe_candidates
from creditmart.estimators.selection.steps import Selecting, choice_notes
from creditmart.sql import Dialect


@dataclass(kw_only=True, eq=False)
class NaiveBayes(Selecting, Binning):
    """The log odds are the prior's minus the sum of the features' WoE.

    That assumes independent features. Real ones overlap, so the sum is then calibrated.
    """

    is_opaque: ClassVar[bool] = True
    default_grid: ClassVar = {"max_correlation": [0.4, 0.6, 0.85], "max_bins": [4, 8]}

    def _fit(self, training: Training) -> None:
        training = usable_rows(training, "pd")
        binned = self.characteristics(training)
        candidates = woe_candidates(binned, training)
        choice = self.select(candidates)
        self.features_ = choice.kept
        self.characteristics_ = {name: binned[name] for name in choice.kept}
        self.feature_rows_ = self.feature_rows(candidates, choice)
        self.notes_ = choice_notes(choice)
        self.prior_ = float(logit(np.average(training.y, weights=training.weight)))
        self.calibration_ = Calibration.fitted("pd", training, self._log_odds(training.X))

    def _log_odds(self, X: pd.DataFrame) -> Floats:
        log_odds = np.full(len(X), self.prior_)
        for name, feature in self.characteristics_.items():
            log_odds -= feature.woe[feature.bins.index(X[name])]
        return log_odds

    def _predict(self, X: pd.DataFrame) -> Floats:
        return self.calibration_.apply(self._log_odds(X))

    def to_sql(self, dialect: Dialect) -> SqlForm:
        cases = [
            feature.bins.to_sql(name, dialect, [dialect.number(woe) for woe in feature.woe])
            for name, feature in self.characteristics_.items()
        ]
        return SqlForm(
            "\n- ".join([dialect.number(self.prior_), *cases]),
            lambda log_odds: self.calibration_.to_sql(log_odds, dialect),
        )

    def bins(self) -> dict[str, Bins]:
        return {name: feature.bins for name, feature in self.characteristics_.items()}

    def tables(self) -> dict[str, Rows]:
        return {
            "features": self.feature_rows_,
            "notes": self.notes_,
            "fit_statistics": self.calibration_.statistic_rows(),
        }
