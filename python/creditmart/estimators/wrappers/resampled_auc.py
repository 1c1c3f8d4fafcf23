"""The AUC to expect on new records, from repeating the whole fit on parts of the training rows."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from creditmart.errors import CannotFit
from creditmart.estimators.base import Estimator, Rows, Training, Wrapper
from creditmart.estimators.sampling import Seed, grouped_folds, usable_rows
from creditmart.estimators.weighted import auc

Scheme = Literal["cross_validation", "bootstrap"]


@dataclass(kw_only=True, eq=False)
class ResampledAuc(Wrapper):
    """Binning, selection and every other step are repeated inside each resample."""

    resampled_auc: Scheme | list[Scheme] | None = None
    auc_folds: Annotated[int, Field(ge=2, le=50)] = 5
    auc_bootstraps: Annotated[int, Field(ge=2, le=1000)] = 30
    seed: Seed = 0

    def _fit(self, training: Training) -> None:
        self._keep(self.estimator.unfitted().fit_on(training))
        asked = self.resampled_auc or []
        schemes = [asked] if isinstance(asked, str) else asked
        apparent = _auc_of(self.fitted_, training)
        self.auc_rows_ = [_summary("training", [apparent])]
        if "cross_validation" in schemes:
            found = [self._held_out_auc(*parts) for parts in self._folds(training)]
            self.auc_rows_.append(_summary("cross_validation", found))
        if "bootstrap" in schemes:
            self.auc_rows_ += self._bootstrap_rows(training, apparent)

    def _folds(self, training: Training) -> Iterator[tuple[Training, Training]]:
        # Rejects are stratified as a class of their own.
        stratified = dataclasses.replace(training, y=np.nan_to_num(training.y, nan=-1.0))
        for fitting, held_out in grouped_folds(stratified, self.auc_folds, self.seed):
            yield training.take(fitting), training.take(held_out)

    def _held_out_auc(self, fitting: Training, held_out: Training) -> float:
        return _auc_of(self._refitted(fitting), held_out)

    def _refitted(self, training: Training) -> Estimator | None:
        try:
            return self.estimator.unfitted().fit_on(training)
        except CannotFit:
            return None

    def _bootstrap_rows(self, training: Training, apparent: float) -> Rows:
        """Obligors are drawn whole, with replacement; a weight counts the draws."""
        random = np.random.default_rng(self.seed)
        obligors, groups = np.unique(training.groups, return_inverse=True)
        out_of_bag, corrected = [], []
        for _ in range(self.auc_bootstraps):
            drawn = random.integers(len(obligors), size=len(obligors))
            draws = np.bincount(drawn, minlength=len(obligors))[groups]
            sample = dataclasses.replace(training, weight=training.weight * draws).take(draws > 0)
            model = self._refitted(sample)
            out_of_bag.append(_auc_of(model, training.take(draws == 0)))
            corrected.append(apparent - (_auc_of(model, sample) - _auc_of(model, training)))
        return [_summary("bootstrap", corrected), _summary("out_of_bag", out_of_bag)]

    def tables(self) -> dict[str, Rows]:
        return super().tables() | {"resampled_auc": self.auc_rows_}


def _auc_of(model: Estimator | None, rows: Training) -> float:
    """On observed outcomes alone. NaN without a model, or without both goods and bads."""
    try:
        known = usable_rows(rows, "pd")
    except CannotFit:
        return np.nan
    return np.nan if model is None else auc(known.y, model.predict(known.X), known.weight)


def _summary(method: str, aucs: list[float]) -> dict[str, object]:
    found = np.array([value for value in aucs if not np.isnan(value)])
    failed = len(aucs) - len(found)
    return {
        "method": method,
        "resamples": len(found),
        "auc": float(found.mean()) if len(found) else None,
        "auc_deviation": float(found.std(ddof=1)) if len(found) > 1 else None,
        "note": f"{failed} of {len(aucs)} resamples had too few defaults." if failed else None,
    }
