"""A multilayer perceptron, alone or on top of a regression."""

import warnings
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from creditmart.estimators.base import Floats, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, LinearScorer, Scorer
from creditmart.estimators.preparation.steps import Scale
from creditmart.estimators.regression import links
from creditmart.estimators.regression.glm import fit_glm
from creditmart.estimators.sampling import RowLimit
from creditmart.estimators.weighted import as_two_classes, mean_and_deviation

Layers = Annotated[list[Annotated[int, Field(ge=1, le=256)]], Field(min_length=1, max_length=4)]


@dataclass
class Network(Scorer):
    """Hidden layers of tanh units and a linear output, added to `base` if there is one."""

    weights: list[Floats]
    biases: list[Floats]
    base: LinearScorer | None = None

    def score(self, matrix: Floats) -> Floats:
        values = matrix
        for weights, biases in zip(self.weights[:-1], self.biases[:-1], strict=True):
            values = np.tanh(values @ weights + biases)
        output = (values @ self.weights[-1] + self.biases[-1])[:, 0]
        return output if self.base is None else output + self.base.score(matrix)

    def rescale(self, factor: float, shift: float = 0.0) -> None:
        """Changes the output layer, leaving `base` as it is."""
        self.weights[-1] = self.weights[-1] * factor
        self.biases[-1] = self.biases[-1] * factor + shift


@dataclass(kw_only=True, eq=False)
class NeuralNet(Learner):
    default_grid: ClassVar = {"hidden_units": [[4], [12]], "weight_decay": [3, 10, 30]}

    hidden_units: Layers = field(default_factory=lambda: [8])
    weight_decay: Annotated[float, Field(ge=0)] = 10.0
    max_iterations: Annotated[int, Field(ge=1, le=10_000)] = 200
    on_regression: bool = False
    """The network learns only what a logit (for a loss, a linear regression) leaves unexplained."""

    scale: Scale = "rank"
    max_rows: RowLimit = 50_000

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        if self.on_regression:
            return self._learn_on_regression(matrix, training)
        scores = self._held_out_scores(self._plain_network, matrix, training)
        network = self._plain_network(matrix, training)
        self._report_iterations()
        return network, Calibration.fitted(self.task, training, scores)

    def _plain_network(self, matrix: Floats, training: Training) -> Network:
        weight = self._penalty_weight(training)
        if self.task != "pd":
            return self._least_squares_network(matrix, training.y, weight)
        from sklearn.neural_network import MLPClassifier

        return self._trained(MLPClassifier, *as_two_classes(matrix, training.y, weight))

    def _learn_on_regression(
        self, matrix: Floats, training: Training
    ) -> tuple[Scorer, Calibration]:
        """Fits the regression's working residuals. Held-out rows decide how much of that to use."""
        link, y, weight = links.link_for(self.task), training.y, training.weight

        def correction(part: Floats, rows: Training) -> Network:
            fitted = fit_glm(part, rows.y, rows.weight, link).predict(part)
            variance = np.maximum(fitted * (1 - fitted), 1e-4) if self.task == "pd" else 1.0
            residuals = (rows.y - fitted) / variance
            return self._least_squares_network(
                part, residuals, self._penalty_weight(rows) * variance
            )

        regression = fit_glm(matrix, y, weight, link)
        predictor = regression.predictor(matrix)
        corrections = self._held_out_scores(correction, matrix, training)
        best = fit_glm(corrections, y, weight, link, offset=predictor).estimates[1]
        share = float(np.clip(best, 0, 1))
        [shift] = fit_glm(
            matrix[:, :0], y, weight, link, offset=predictor + share * corrections
        ).estimates
        network = correction(matrix, training)
        network.rescale(share, shift)
        network.base = LinearScorer(regression.estimates[0], regression.estimates[1:])
        self._record("network_share", share)
        self._report_iterations()
        self.tables_["coefficients"] = regression.coefficient_rows(self.preparation_.terms)
        self.notes_ += regression.note_rows(self.preparation_.terms)
        return network, Calibration.unchanged(self.task, training)

    def _least_squares_network(self, matrix: Floats, y: Floats, weight: Floats) -> Network:
        from sklearn.neural_network import MLPRegressor

        # On this scale the decay means the same whatever the outcome's units.
        mean, deviation = mean_and_deviation(y, weight)
        unit = deviation * np.sqrt(min(1.0, weight.mean())) or 1.0
        network = self._trained(MLPRegressor, matrix, (y - mean) / unit, weight)
        network.rescale(unit, mean)
        return network

    def _trained(self, kind: Any, matrix: Floats, y: Floats, weight: Floats) -> Network:
        from sklearn.exceptions import ConvergenceWarning

        perceptron = kind(
            hidden_layer_sizes=self.hidden_units,
            activation="tanh",
            solver="lbfgs",
            alpha=self.weight_decay,
            max_iter=self.max_iterations,
            random_state=self.seed,
        )
        with warnings.catch_warnings(category=ConvergenceWarning, action="ignore"):
            perceptron.fit(matrix, y, weight)
        self.iterations_ = int(perceptron.n_iter_)
        return Network(perceptron.coefs_, perceptron.intercepts_)

    def _report_iterations(self) -> None:
        self._record("iterations", self.iterations_)
        self._record("is_converged", self.iterations_ < self.max_iterations)
        if self.iterations_ >= self.max_iterations:
            self._note(f"Training stopped at max_iterations ({self.max_iterations}), unconverged.")
