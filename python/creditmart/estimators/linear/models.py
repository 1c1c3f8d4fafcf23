"""The estimators that fit one generalised linear model to the prepared features."""

from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from creditmart.estimators.base import Floats, Rows, SqlForm, Task, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.linear.interactions import Interactions, marginal_effects
from creditmart.estimators.options import feature_named
from creditmart.estimators.preparation.method import PreparedMethod, check_size
from creditmart.estimators.regression import inference, links
from creditmart.estimators.regression.glm import GlmFit, finite_or_none, fit_glm
from creditmart.estimators.regression.links import Link
from creditmart.estimators.sampling import counted_weight
from creditmart.estimators.selection.steps import Search
from creditmart.sql import Dialect

# Likelihood-ratio tests need a refit per feature. They are skipped when rows times terms times
# features is above this.
_MAX_REFIT_WORK = 1e8

EVENTS_PER_TERM = 5


@dataclass(kw_only=True, eq=False)
class Regression(PreparedMethod):
    """A linear predictor in the prepared features, and a link."""

    link: ClassVar[Link]
    has_likelihood: ClassVar[bool] = True

    selection: Search = "filter"
    interactions: list[Annotated[list[str], Field(min_length=2, max_length=3)]] = field(
        default_factory=list
    )
    """Features to multiply, such as [[age, income]]. [[age, age]] gives a square."""

    robust_errors: bool = False

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        self.interactions_ = Interactions.between(self._interacting(training), self.preparation_)
        terms = self.interactions_.terms(self.preparation_)
        check_size(len(matrix), len(terms))
        design = self.interactions_.extend(matrix)
        y, self.fit_ = self._solve(design, training)
        self.notes_ += self.fit_.note_rows(terms)
        self._warn_of_few_events(training)
        self.coefficients_ = self.fit_.coefficient_rows(terms)
        self._add_marginal_effects(matrix, training.weight)
        self.statistics_ = self._statistics(design, y, training.weight)

    def _named_interactions(self, features: list[str]) -> list[list[str]]:
        return [
            [feature_named("interactions", name, features) for name in group]
            for group in self.interactions
        ]

    def _also_forced(self, features: list[str]) -> list[str]:
        return [feature for group in self._named_interactions(features) for feature in group]

    def _interacting(self, training: Training) -> list[list[str]]:
        groups = []
        for group in self._named_interactions(list(training.X.columns)):
            if set(group) <= set(self.preparation_.features):
                groups.append(group)
            else:
                self._note(f"The interaction {':'.join(group)} has an unusable feature.", "warning")
        return groups

    def _selection_outcome(self, training: Training) -> tuple[Floats, Link]:
        return training.y, self.link

    def _solve(self, design: Floats, training: Training) -> tuple[Floats, GlmFit]:
        """The outcomes as they were fitted, and the fit."""
        y, weight = training.y, training.weight
        return y, fit_glm(design, y, weight, self.link, robust=self.robust_errors)

    def _warn_of_few_events(self, training: Training) -> None:
        weight, slopes = counted_weight(training), self.fit_.parameters - 1
        count, label = weight.sum(), "rows"
        if self.task == "pd":
            count, label = min(
                (weight @ training.y, "defaults"), (weight @ (1 - training.y), "goods")
            )
        if count < EVENTS_PER_TERM * slopes:
            self._note(
                f"Only {count:.0f} training {label} support {slopes} term{'s' * (slopes != 1)}, "
                "so the estimates are unstable; see selection and max_features.",
                "warning",
            )

    def _add_marginal_effects(self, matrix: Floats, weight: Floats) -> None:
        effects = marginal_effects(self.fit_, self.preparation_, self.interactions_, matrix, weight)
        for row, effect in zip(self.coefficients_[1:], effects, strict=False):
            if row["estimate"] is not None:
                row["marginal_effect"] = finite_or_none(effect * self._outcome_unit())

    def _outcome_unit(self) -> float:
        return 1.0

    def _statistics(self, design: Floats, y: Floats, weight: Floats) -> Rows:
        def refit(columns: list[int], start: Floats) -> GlmFit:
            return fit_glm(design[:, columns], y, weight, self.link, start=start)

        columns_of = self.interactions_.columns_of(self.preparation_)
        can_refit = self.has_likelihood and self.fit_.is_converged and not self.fit_.is_separated
        if can_refit and design.size * len(columns_of) > _MAX_REFIT_WORK:
            self._note("At this size, features get Wald tests but no likelihood-ratio tests.")
            can_refit = False
        tests = inference.feature_tests(self.fit_, columns_of, refit if can_refit else None)
        return inference.model_statistics(self.fit_, self.has_likelihood) + tests

    def _predict_matrix(self, matrix: Floats) -> Floats:
        predictor = self.fit_.predictor(self.interactions_.extend(matrix))
        return self._prediction(np.nan_to_num(predictor))

    def _prediction(self, predictor: Floats) -> Floats:
        return links.probability(self.link, predictor)

    def _prediction_sql(self, predictor: str, dialect: Dialect) -> str:
        return links.probability_sql(self.link, predictor, dialect)

    def to_sql(self, dialect: Dialect) -> SqlForm:
        intercept, *slopes = self.fit_.estimates
        columns = self.interactions_.to_sql(self.preparation_, dialect)
        return SqlForm(
            dialect.linear(intercept, slopes, columns),
            lambda predictor: self._prediction_sql(predictor, dialect),
        )

    def tables(self) -> dict[str, Rows]:
        own = {"coefficients": self.coefficients_, "fit_statistics": self.statistics_}
        return super().tables() | own


@dataclass(kw_only=True, eq=False)
class Logit(Regression):
    link: ClassVar[Link] = "logit"


@dataclass(kw_only=True, eq=False)
class Probit(Regression):
    link: ClassVar[Link] = "probit"


@dataclass(kw_only=True, eq=False)
class Cloglog(Regression):
    link: ClassVar[Link] = "cloglog"


@dataclass(kw_only=True, eq=False)
class Linear(Regression):
    """Least squares. For a PD, a logit turns the fitted value into a probability."""

    link: ClassVar[Link] = "identity"

    selection: Search = "stepwise"

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        super()._fit_matrix(matrix, training)
        self.calibration_ = Calibration.unchanged(self.task, training)
        if self.task == "pd":
            fitted = self.fit_.predictor(self.interactions_.extend(matrix))
            self.calibration_ = Calibration.fitted(self.task, training, fitted)
        self.statistics_ += self.calibration_.statistic_rows()

    def _prediction(self, predictor: Floats) -> Floats:
        return self.calibration_.apply(predictor)

    def _prediction_sql(self, predictor: str, dialect: Dialect) -> str:
        return self.calibration_.to_sql(predictor, dialect)


@dataclass(kw_only=True, eq=False)
class FractionalLogit(Regression):
    """Papke and Wooldridge's quasi-likelihood for a mean between 0 and `ceiling_`."""

    link: ClassVar[Link] = "logit"
    has_likelihood: ClassVar[bool] = False

    task: Task = "loss"
    selection: Search = "stepwise"
    robust_errors: bool = True
    above_one: Literal["keep", "cap", "rescale"] = "keep"
    """Outcomes above 1 count in full, count as 1, or raise the ceiling to the largest of them."""

    def _solve(self, design: Floats, training: Training) -> tuple[Floats, GlmFit]:
        y, weight = np.maximum(training.y, 0), training.weight
        y = np.minimum(y, 1) if self.above_one == "cap" else y
        if np.ptp(y) == 0:
            # A logistic curve never reaches 0 or its ceiling, so a constant is put at its middle.
            self.ceiling_, y = 2 * float(y[0]), np.full(len(y), 0.5)
            return y, fit_glm(design, y, weight, robust=self.robust_errors)
        self.ceiling_ = 1.0
        if y.max() <= 1 or (self.above_one == "keep" and np.average(y, weights=weight) < 1):
            fit = fit_glm(design, y, weight, robust=self.robust_errors)
            if fit.is_converged or y.max() <= 1:
                return y, fit
        self.ceiling_ = float(y.max())
        self._note(
            f"Outcomes go above 1, so the curve runs from 0 to the largest, {self.ceiling_:.4g}; "
            "the coefficients describe the share of that."
        )
        y = y / self.ceiling_
        return y, fit_glm(design, y, weight, robust=self.robust_errors)

    def _selection_outcome(self, training: Training) -> tuple[Floats, Link]:
        capped = np.clip(training.y, 0, 1)
        return (capped, "logit") if np.ptp(capped) else (training.y, "identity")

    def _outcome_unit(self) -> float:
        return self.ceiling_

    def _prediction(self, predictor: Floats) -> Floats:
        return self.ceiling_ * super()._prediction(predictor)

    def _prediction_sql(self, predictor: str, dialect: Dialect) -> str:
        share = super()._prediction_sql(predictor, dialect)
        return share if self.ceiling_ == 1 else f"({dialect.number(self.ceiling_)} * {share})"
