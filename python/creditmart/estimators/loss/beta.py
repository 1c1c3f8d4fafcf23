"""Beta regression, with separate chances for outcomes at 0 and at or above 1."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows, SqlForm, Task, Training
from creditmart.estimators.loss.stages import MIN_STAGE_ROWS, enough_defaults, mean_where
from creditmart.estimators.preparation import PreparedMethod
from creditmart.estimators.regression.glm import GlmFit, fit_glm
from creditmart.estimators.regression.inference import statistic_row
from creditmart.estimators.regression.links import probability, probability_sql
from creditmart.estimators.selection.steps import Search
from creditmart.sql import Dialect

# Outcomes this near to 0 or 1 count as 0 or 1. Their logarithms would dominate the likelihood.
_EDGE = 1e-9


def fit_beta(design: Floats, y: Floats, weight: Floats) -> tuple[GlmFit, float]:
    """The logit of the mean, and the precision, for outcomes strictly between 0 and 1."""
    start = fit_glm(design, y, weight)
    kept = start.is_estimated
    # The optimiser needs columns of like size, and only independent ones.
    columns = design[:, kept[1:]]
    to_own_units = np.diag([1, *(1 / columns.std(axis=0))])
    to_own_units[0, 1:] = -columns.mean(axis=0) / columns.std(axis=0)
    standardised = np.column_stack([np.ones(len(y)), columns]) @ to_own_units

    mean = start.predict(design)
    spread = np.average((y - mean) ** 2, weights=weight)
    if spread < _EDGE**2:
        raise CannotFit("the outcomes between 0 and 1 do not vary, so they have no beta law")
    precision = max(np.average(mean * (1 - mean), weights=weight) / spread - 1, 0.1)
    guess = [*np.linalg.solve(to_own_units, start.estimates[kept]), np.log(precision)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = _weighted_beta(y, standardised, weight)
        found = model.fit(np.array(guess), method="bfgs", maxiter=500, gtol=1e-8, disp=False)
    if not np.isfinite(found.params).all() or found.normalized_cov_params is None:
        raise CannotFit("the beta regression did not converge")

    estimates, covariance = np.zeros(len(kept)), np.zeros((len(kept), len(kept)))
    estimates[kept] = to_own_units @ found.params[:-1]
    covariance[np.ix_(kept, kept)] = to_own_units @ found.cov_params()[:-1, :-1] @ to_own_units.T
    fit = replace(
        start,
        estimates=estimates,
        covariance=covariance,
        log_likelihood=float(found.llf),
        iterations=int(found.mle_retvals["gcalls"]),
        is_converged=bool(np.abs(model.score(found.params)).max() < 1e-5 * weight.sum()),
        is_separated=False,
    )
    return fit, float(np.exp(found.params[-1]))


def _weighted_beta(y: Floats, design: Floats, weight: Floats) -> Any:
    from statsmodels.othermod.betareg import BetaModel

    class Weighted(BetaModel):
        def loglikeobs(self, params: Floats) -> Any:
            return weight * super().loglikeobs(params)

        def score_factor(self, params: Floats, endog: Floats | None = None) -> Any:
            return tuple(weight * part for part in super().score_factor(params, endog))

        def score_hessian_factor(self, params: Floats, **options: Any) -> Any:
            scores, curvatures = super().score_hessian_factor(params, **options)
            return [weight * part for part in scores], [weight * part for part in curvatures]

    return Weighted(y, design)


@dataclass(kw_only=True, eq=False)
class Beta(PreparedMethod):
    """(1 - P(zero)) * (P(full) * the average full loss + (1 - P(full)) * the beta mean).

    `zero` is a logit for an outcome of 0, and `full` one for 1 or more among the rest. Each is
    left out where no outcome needs it, so outcomes strictly inside give plain beta regression.
    """

    task: Task = "loss"
    selection: Search = "stepwise"

    def _fit(self, training: Training) -> None:
        super()._fit(enough_defaults(training))

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        y, weight = training.y, training.weight
        is_zero, is_full = y <= _EDGE, y >= 1 - _EDGE
        is_between = ~is_zero & ~is_full
        if is_between.sum() < MIN_STAGE_ROWS:
            raise CannotFit(
                f"only {is_between.sum()} training outcomes lie strictly between 0 and 1"
            )
        mean, self.precision_ = fit_beta(
            self._design_for(matrix[is_between], is_between.sum()),
            y[is_between],
            weight[is_between],
        )
        self.parts_ = {"mean": mean}
        for name, happened, rows in [
            ("zero", is_zero, np.isfinite(y)),
            ("full", is_full, ~is_zero),
        ]:
            if happened.any():
                design = self._design_for(matrix[rows], min(happened.sum(), is_between.sum()))
                self.parts_[name] = fit_glm(design, happened[rows], weight[rows])
        self.full_loss_ = mean_where(y, training, is_full)
        self.notes_ += mean.note_rows(self.preparation_.terms)

    def _design_for(self, matrix: Floats, rows: int) -> Floats:
        """The matrix, or zeros if there are too few rows for its terms, which fits an intercept."""
        return matrix if rows >= matrix.shape[1] + MIN_STAGE_ROWS else np.zeros_like(matrix)

    def _predict_matrix(self, matrix: Floats) -> Floats:
        part = {
            name: probability("logit", fit.predictor(matrix)) for name, fit in self.parts_.items()
        }
        full = part.get("full", 0.0)
        return (1 - part.get("zero", 0.0)) * (full * self.full_loss_ + (1 - full) * part["mean"])

    def to_sql(self, dialect: Dialect) -> SqlForm:
        columns = self.preparation_.to_sql(dialect)
        part = {
            name: probability_sql(
                "logit", dialect.linear(fit.estimates[0], fit.estimates[1:], columns), dialect
            )
            for name, fit in self.parts_.items()
        }
        top = dialect.number(self.full_loss_)
        return SqlForm(
            f"(1 - {part.get('zero', 0)}) "
            f"* ({top} + (1 - {part.get('full', 0)}) * ({part['mean']} - {top}))",
            lambda predictor: predictor,
        )

    def tables(self) -> dict[str, Rows]:
        coefficients = [
            row if name == "mean" else row | {"term": f"{name}: {row['term']}"}
            for name, fit in self.parts_.items()
            for row in fit.coefficient_rows(self.preparation_.terms)
        ]
        statistics = [
            statistic_row("precision", self.precision_),
            statistic_row(
                "log_likelihood", sum(fit.log_likelihood for fit in self.parts_.values())
            ),
        ]
        return super().tables() | {"coefficients": coefficients, "fit_statistics": statistics}
