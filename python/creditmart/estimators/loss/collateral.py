"""The chance of repossession, and the shortfall that a distribution of sale prices leaves."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, SqlForm, Training
from creditmart.estimators.loss.stages import (
    MIN_STAGE_ROWS,
    Stage,
    Staged,
    context_numbers,
    enough_defaults,
    with_outcome,
)
from creditmart.estimators.options import feature_named
from creditmart.estimators.preparation.encoders import numbers_of
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.regression.inference import statistic_row
from creditmart.estimators.weighted import first_reaching
from creditmart.names import find_name
from creditmart.sql import Dialect

_USUAL_NAMES = ("loan_to_value", "ltv", "current_ltv", "ltv_at_default")
_POINTS = 40


def sale_price_points(prices: Floats, is_lower_bound: np.ndarray, weight: Floats) -> Floats:
    """Equally likely sale prices: quantiles of their Kaplan-Meier distribution.

    A quantile that censoring puts out of reach takes the highest price.
    """
    levels, at = np.unique(prices, return_inverse=True)
    at_risk = np.cumsum(np.bincount(at, weight)[::-1])[::-1]
    below = 1 - np.cumprod(1 - np.bincount(at, weight * ~is_lower_bound) / at_risk)
    middles = (np.arange(_POINTS) + 0.5) / _POINTS
    return levels[np.minimum(first_reaching(below, middles), len(levels) - 1)]


@dataclass(kw_only=True, eq=False)
class Collateral(Staged):
    """P(repossession) * the loss after a sale + (1 - P(repossession)) * the loss without one.

    A sale fetches 1 - haircut of the collateral's value, so its shortfall as a share of the debt
    is max(0, 1 - (1 - haircut) / loan to value). The loss after a sale is a straight line in the
    expected shortfall, which takes in costs, discounting and other recoveries. Reads `sale_share`,
    the proceeds over the debt, from the context.
    """

    default_grid: ClassVar = {"no_sale": ["average", "fractional_logit", "boosting"]}

    loan_to_value: str | None = None
    """The feature that holds the debt over the collateral's value."""

    repossession: Stage = "logit"
    no_sale: Stage = "fractional_logit"

    def __post_init__(self) -> None:
        self._check_stages("repossession", "no_sale")

    def _fit(self, training: Training) -> None:
        training = enough_defaults(training)
        self._start()
        self.ratio_ = self._ratio_feature(training.X)
        self.features_ = [self.ratio_]
        ratio = numbers_of(training.X[self.ratio_])
        proceeds = self._proceeds(training)
        is_secured = ratio > 0
        is_sold = is_secured & (proceeds > 0)
        if is_sold.sum() < MIN_STAGE_ROWS:
            raise CannotFit(
                f"only {is_sold.sum()} training defaults had their collateral sold, "
                f"and a haircut distribution needs {MIN_STAGE_ROWS}"
            )
        self._fit_probability(
            "repossession", with_outcome(training, np.where(is_secured, is_sold, np.nan))
        )
        self._fit_loss("no_sale", with_outcome(training, np.where(is_sold, np.nan, training.y)))
        self._fit_sales(training.take(is_sold), ratio[is_sold], proceeds[is_sold])

    def _ratio_feature(self, X: pd.DataFrame) -> str:
        numeric = [name for name in X.columns if pd.api.types.is_numeric_dtype(X[name])]
        if self.loan_to_value:
            return feature_named("loan_to_value", self.loan_to_value, numeric)
        for usual in _USUAL_NAMES:
            if found := find_name(usual, numeric):
                return found
        raise CannotFit(
            "no feature holds the loan to value; bring `collateral_value` with the tape or a "
            "`loan_to_value` column in `losses`, "
            "or name the feature under `loan_to_value`"
        )

    def _proceeds(self, training: Training) -> Floats:
        stated = context_numbers(training, "sale_share")
        if np.isnan(stated).any():
            self._note(
                "Where no sale is on record, a default that did not cure and lost something "
                "counts as sold, for all that was recovered."
            )
        has_lost = (training.y > 0) & (context_numbers(training, "is_cured") != 1)
        # A total loss is a sale for next to nothing.
        return np.where(np.isnan(stated), has_lost * np.maximum(1 - training.y, 1e-9), stated)

    def _fit_sales(self, sold: Training, ratio: Floats, proceeds: Floats) -> None:
        # A lender keeps no more than it is owed, so a sale that covers the debt is censored: the
        # price was at least that.
        self.prices_ = sale_price_points(
            np.minimum(proceeds, 1) * ratio, proceeds >= 1, sold.weight
        )
        line = fit_glm(self._shortfall(ratio), sold.y, sold.weight, "identity").estimates
        if line[1] <= 0:
            self._note(
                "Losses after a sale do not rise with the shortfall, so each is the average."
            )
            line = np.array([np.average(sold.y, weights=sold.weight), 0.0])
        self.line_ = line.tolist()
        self.highest_ = max(1.0, float(sold.y.max()))
        haircuts = 1 - self.prices_
        self.statistics_ = [
            statistic_row("sales", len(sold.y)),
            statistic_row("haircut_mean", haircuts.mean()),
            statistic_row("haircut_deviation", haircuts.std()),
            *(
                statistic_row(f"haircut_p{percent}", float(np.percentile(haircuts, percent)))
                for percent in (10, 25, 50, 75, 90)
            ),
            statistic_row("sale_loss_intercept", self.line_[0]),
            statistic_row("sale_loss_slope", self.line_[1]),
        ]

    def _shortfall(self, ratio: Floats) -> Floats:
        return sum(np.maximum(1 - price / ratio, 0) for price in self.prices_) / len(self.prices_)

    def _predict(self, X: pd.DataFrame) -> Floats:
        ratio = numbers_of(X[self.ratio_])
        is_secured = ratio > 0
        shortfall = self._shortfall(np.where(is_secured, ratio, 1))
        sold = np.clip(self.line_[0] + self.line_[1] * shortfall, 0, self.highest_)
        chance = is_secured * self.stages_["repossession"].predict(X)
        return chance * sold + (1 - chance) * self.stages_["no_sale"].predict(X)

    def to_sql(self, dialect: Dialect) -> SqlForm | None:
        stages = self._stage_sql(dialect)
        if stages is None:
            return None
        number, ratio = dialect.number, dialect.numeric(self.ratio_)
        gaps = " + ".join(f"greatest(1 - {number(price)} / {ratio}, 0)" for price in self.prices_)
        line = f"{number(self.line_[0])} + {number(self.line_[1] / len(self.prices_))} * ({gaps})"
        sold = dialect.clipped(line, 0, self.highest_)
        chance, no_sale = stages["repossession"], stages["no_sale"]
        return SqlForm(
            f"case when {ratio} > 0 then {chance} * {sold} + (1 - {chance}) * {no_sale} "
            f"else {no_sale} end",
            lambda predictor: predictor,
        )
