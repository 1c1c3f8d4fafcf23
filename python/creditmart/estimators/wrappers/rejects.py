"""Reject inference: learning from applicants whose outcome the lender never saw."""

import dataclasses
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from creditmart.estimators.base import Floats, Training, Wrapper
from creditmart.estimators.binning.steps import Binning, woe_matrix
from creditmart.estimators.sampling import Seed, usable_rows
from creditmart.estimators.weighted import first_reaching, quantiles
from creditmart.estimators.wrappers.resampling import Rate, bad_rate

Inference = Literal["hard_cutoff", "parcelling", "fuzzy", "reweighting", "nearest_neighbour"]

# Caps the weight of an accepted applicant at 20 under reweighting.
_MIN_ACCEPT_CHANCE = 0.05
# A band with fewer accepts than this takes its bad rate from the model.
_MIN_BAND_ACCEPTS = 20
_MAX_NEIGHBOUR_ROWS = 20_000


def reject_weight(rejection_rate: float, accepts: float, rejects: float) -> float:
    """The factor on the rejects' weight that makes them this share of all applicants."""
    return rejection_rate * accepts / ((1 - rejection_rate) * rejects)


@dataclass(kw_only=True, eq=False)
class RejectInference(Wrapper):
    """Fits on the accepts, infers from them what the rejects would have done, and fits again."""

    reject_inference: Inference | None = None
    rejection_rate: Rate | None = None
    """The rejects' share of all applicants, if the sample's is not the true one."""

    reject_odds_factor: Annotated[float, Field(gt=0, le=100)] = 1.0
    """A reject's odds of default, over those of an accept with the same features."""

    reject_cutoff_pd: Rate | None = None
    reject_bands: Annotated[int, Field(ge=1, le=100)] = 10
    reject_neighbours: Annotated[int, Field(ge=1, le=500)] = 50
    seed: Seed = 0

    @property
    def uses_rejects(self) -> bool:
        return True

    def _fit(self, training: Training) -> None:
        accepts = usable_rows(training, "pd")
        rejects = training.take(_is_reject(training))
        if not len(rejects.y):
            self._keep(self.estimator.unfitted().fit_on(accepts))
            self._note(
                "No reject inference was done: no training application has `accepted` false and "
                "an unknown outcome.",
                "warning",
            )
            return
        if self.rejection_rate:
            factor = reject_weight(self.rejection_rate, accepts.weight.sum(), rejects.weight.sum())
            rejects = dataclasses.replace(rejects, weight=rejects.weight * factor)
        if self.reject_inference == "reweighting":
            sample = self._reweighted(accepts, rejects)
            finding = f"the bad rate goes from {bad_rate(accepts):.2%} to {bad_rate(sample):.2%}"
        else:
            chances = self._chances_of_default(accepts, rejects)
            sample = _joined(
                accepts, _labelled(rejects, 1, chances), _labelled(rejects, 0, chances)
            )
            inferred = np.average(chances, weights=rejects.weight)
            finding = (
                f"their inferred bad rate is {inferred:.2%}, against {bad_rate(accepts):.2%} "
                "observed among the accepts"
            )
        self._keep(self.estimator.unfitted().fit_on(sample))
        self._note(
            f"Reject inference ({self.reject_inference}) used {len(rejects.y):,} rejects: "
            f"{finding}. Validation counts only observed outcomes."
        )

    def _chances_of_default(self, accepts: Training, rejects: Training) -> Floats:
        """Each reject's inferred outcome: 0 or 1, or a probability for the fuzzy methods."""
        if self.reject_inference == "nearest_neighbour":
            return self._with_odds_factor(self._neighbours_bad_rate(accepts, rejects))
        model = self.estimator.unfitted().fit_on(accepts)
        pds = model.predict(rejects.X)
        if self.reject_inference == "parcelling":
            return self._parcelled(accepts, model.predict(accepts.X), rejects, pds)
        pds = self._with_odds_factor(pds)
        if self.reject_inference == "fuzzy":
            return pds
        if self.reject_cutoff_pd:
            return (pds >= self.reject_cutoff_pd).astype(float)
        riskiest_first = np.lexsort((self._shuffled(len(pds)), -pds))
        return _first_share(riskiest_first, rejects.weight, np.average(pds, weights=rejects.weight))

    def _with_odds_factor(self, pds: Floats) -> Floats:
        return self.reject_odds_factor * pds / (1 + (self.reject_odds_factor - 1) * pds)

    def _shuffled(self, count: int) -> np.ndarray:
        return np.random.default_rng(self.seed).permutation(count)

    def _parcelled(
        self, accepts: Training, accepts_pds: Floats, rejects: Training, pds: Floats
    ) -> Floats:
        """In each score band, a random share of the rejects is bad, as the accepts there were."""
        steps = np.arange(1, self.reject_bands) / self.reject_bands
        edges = np.unique(quantiles(pds, rejects.weight, steps))
        bands = np.searchsorted(edges, pds)
        is_bad = np.zeros(len(pds))
        for band in np.unique(bands):
            in_band = bands == band
            known = (accepts_pds >= pds[in_band].min()) & (accepts_pds <= pds[in_band].max())
            if known.sum() >= _MIN_BAND_ACCEPTS:
                rate = np.average(accepts.y[known], weights=accepts.weight[known])
            else:
                rate = np.average(pds[in_band], weights=rejects.weight[in_band])
            order = self._shuffled(in_band.sum())
            is_bad[in_band] = _first_share(
                order, rejects.weight[in_band], float(self._with_odds_factor(rate))
            )
        return is_bad

    def _neighbours_bad_rate(self, accepts: Training, rejects: Training) -> Floats:
        """Distances are between WoE values, which puts numbers and categories on one scale."""
        from sklearn.neighbors import NearestNeighbors

        binning = self.estimator if isinstance(self.estimator, Binning) else Binning()
        binned = binning.characteristics(accepts)
        known = accepts.take(self._shuffled(len(accepts.y))[:_MAX_NEIGHBOUR_ROWS])
        finder = NearestNeighbors(n_neighbors=min(self.reject_neighbours, len(known.y)))
        finder.fit(woe_matrix(binned, known.X))
        nearest = finder.kneighbors(woe_matrix(binned, rejects.X), return_distance=False)
        return np.average(known.y[nearest], weights=known.weight[nearest], axis=1)

    def _reweighted(self, accepts: Training, rejects: Training) -> Training:
        """Each accept also stands for the applicants like it who were refused."""
        decisions = _joined(_labelled(accepts, 0, 0.0), _labelled(rejects, 1, 1.0))
        accept_chance = 1 - self.estimator.unfitted().fit_on(decisions).predict(accepts.X)
        stands_for = 1 / np.maximum(accept_chance, _MIN_ACCEPT_CHANCE)
        odds_factor = np.where(accepts.y > 0, self.reject_odds_factor, 1.0)
        weight = accepts.weight * (1 + (stands_for - 1) * odds_factor)
        # Reweighting adds no observations, so the total weight is kept.
        return dataclasses.replace(accepts, weight=weight * accepts.weight.sum() / weight.sum())


def _is_reject(training: Training) -> np.ndarray:
    is_unknown = np.isnan(training.y) & (training.weight > 0)
    if "accepted" not in training.context:
        return is_unknown
    return is_unknown & training.context["accepted"].eq(False).fillna(False).to_numpy(dtype=bool)


def _first_share(order: np.ndarray, weight: Floats, share: float) -> Floats:
    """1 for the rows that come first in `order`, as near as can be to `share` of the weight."""
    chosen = np.zeros(len(order))
    middles = (np.cumsum(weight[order]) - weight[order] / 2) / weight.sum()
    chosen[order[: first_reaching(middles, share)]] = 1
    return chosen


def _labelled(rows: Training, outcome: int, chances: Floats | float) -> Training:
    """The rows with this outcome, each weighted by its chance of having it."""
    weight = rows.weight * (chances if outcome else 1 - chances)
    labelled = dataclasses.replace(rows, y=np.full(len(weight), float(outcome)), weight=weight)
    return labelled.take(weight > 0)


def _joined(*parts: Training) -> Training:
    return Training(
        pd.concat([part.X for part in parts], ignore_index=True),
        np.concatenate([part.y for part in parts]),
        np.concatenate([part.weight for part in parts]),
        pd.concat([part.context for part in parts], ignore_index=True),
    )
