"""The base of the fitted rating methods. It screens features and treats their outliers."""

import dataclasses
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from creditmart.errors import CannotFit
from creditmart.estimators import weighted
from creditmart.estimators.base import Floats, Rows, Task, Training
from creditmart.estimators.bins import fold
from creditmart.estimators.options import features_named
from creditmart.estimators.preparation import Preparation, PreparedMethod
from creditmart.estimators.preparation.encoders import Encoder, NumberEncoder, numbers_of
from creditmart.estimators.selection.search import Criterion
from creditmart.estimators.selection.steps import Search

# Tukey's outer fence: this many interquartile ranges beyond a quartile. For a normal variable that
# is 4.7 standard deviations from the mean.
_FENCE = 3
_HEAVY_SHARE = 0.01
_TESTS = ("pearson", "spearman", "kruskal_wallis")


@dataclass(kw_only=True, eq=False)
class ScreenedMethod(PreparedMethod):
    """Unless `selection` is none, a feature must pass one test to reach the usual selection."""

    default_grid: ClassVar = {"scale": ["none", "rank"], "selection": ["filter", "forward"]}

    task: Task = "rating"
    selection: Search = "forward"
    criterion: Criterion = "bic"
    """Stricter than AIC, as an obligor's ratings repeat from year to year."""

    tails: Literal["tame", "keep"] = "tame"

    def _prepared(self, training: Training) -> tuple[Preparation, Rows]:
        if np.ptp(training.y) == 0:
            raise CannotFit("every training row has the same grade")
        names = list(training.X.columns)
        tests = {name: _screening_tests(training.X[name], training.y) for name in names}
        failed = [] if self.selection == "none" else self._failures(tests)
        passed = dataclasses.replace(training, X=training.X.drop(columns=failed))
        preparation, rows = super()._prepared(passed)
        reason = f"No screening test links it to the grade at max_p_value {self.max_p_value:g}."
        rows += [{"feature": name, "is_selected": False, "reason": reason} for name in failed]
        self.screening_ = [row | tests[row["feature"]] for row in rows]
        ranked = [each.feature for each in preparation.encoders if getattr(each, "knots", None)]
        if ranked and self.scale != "rank":
            self._note(
                "These features have heavy tails, so they enter as the normal score of their "
                f"rank: {', '.join(ranked)}."
            )
        return preparation, rows

    def _failures(self, tests: dict[str, dict[str, Any]]) -> list[str]:
        names = list(tests)
        exempt = features_named("forced", self.forced, names)
        exempt += features_named("barred", self.barred, names)
        return [
            name
            for name, found in tests.items()
            if name not in exempt
            and not any(found.get(f"{test}_p_value", 1) <= self.max_p_value for test in _TESTS)
        ]

    def _preparation(self, X: pd.DataFrame, weight: Floats) -> Preparation:
        preparation = super()._preparation(X, weight)
        if self.tails == "tame" and self.scale != "rank" and not self.winsorise:
            preparation.encoders = [
                self._with_outliers_treated(each, X, weight) for each in preparation.encoders
            ]
        return preparation

    def _with_outliers_treated(self, encoder: Encoder, X: pd.DataFrame, weight: Floats) -> Encoder:
        """Clips outliers at the fences. A feature with many outliers is replaced by its rank."""
        if not isinstance(encoder, NumberEncoder) or not encoder.has_value:
            return encoder
        values = numbers_of(X[encoder.feature])
        known, known_weight = values[~np.isnan(values)], weight[~np.isnan(values)]
        low, high = weighted.quantiles(known, known_weight, [0.25, 0.75])
        fences = [float(low - _FENCE * (high - low)), float(high + _FENCE * (high - low))]
        is_outlier = (known < fences[0]) | (known > fences[1])
        if low < high and np.average(is_outlier, weights=known_weight) <= _HEAVY_SHARE:
            encoder.limits = np.clip(fences, known.min(), known.max()).tolist()
            return encoder
        if len(np.unique(known)) == 2:
            return encoder
        by_rank = self.unfitted(scale="rank")
        return Preparation.learn(X[[encoder.feature]], weight, by_rank).encoders[0]

    def tables(self) -> dict[str, Rows]:
        return super().tables() | {"screening": self.screening_}


def _screening_tests(column: pd.Series, ranks: Floats) -> dict[str, Any]:
    """One feature's tests against the grade's rank, on the rows where it is known."""
    from scipy import stats

    is_numeric = pd.api.types.is_numeric_dtype(column)
    codes = column if is_numeric else fold(column).dictionary_encode().indices.to_pandas()
    values = numbers_of(codes)
    values, ranks = values[~np.isnan(values)], ranks[~np.isnan(values)]
    found: dict[str, Any] = {"observations": len(values)}
    if len(values) < 3 or np.ptp(values) == 0 or np.ptp(ranks) == 0:
        return found
    # Kruskal-Wallis compares a numeric feature across grades, or the grade across categories.
    compared, keys = (values, ranks) if is_numeric else (ranks, values)
    groups = [group for _, group in pd.Series(compared).groupby(keys)]
    results = {"kruskal_wallis": stats.kruskal(*groups)}
    if is_numeric:
        results["pearson"] = stats.pearsonr(values, ranks)
        results["spearman"] = stats.spearmanr(values, ranks)
    for test, result in results.items():
        found |= {test: float(result.statistic), f"{test}_p_value": float(result.pvalue)}
    return found
