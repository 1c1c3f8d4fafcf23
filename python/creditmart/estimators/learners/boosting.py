"""Gradient-boosted trees: log loss for a PD, squared error for a loss or a rank."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from creditmart.errors import UserError
from creditmart.estimators.base import Floats, Training
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, Scorer
from creditmart.estimators.learners.nodes import TreeNodes, TreeSum
from creditmart.estimators.learners.trees import Depth, FeatureShare, Leaves
from creditmart.estimators.options import by_feature
from creditmart.estimators.sampling import grouped_folds
from creditmart.estimators.weighted import as_two_classes, quantiles
from creditmart.settings.base import Count

_FOLDS = 5
_PATIENCE = 30
_BINS = 250

# Folds are added until about this many rows have been held out.
_ENOUGH_HELD_OUT = 10_000


@dataclass(frozen=True)
class _FoldFit:
    held_out: np.ndarray
    curve: Floats
    fit: TreeSum


@dataclass(kw_only=True, eq=False)
class Boosting(Learner):
    """The number of trees is the one that does best on held-out obligors, up to `trees`."""

    default_grid: ClassVar = {"max_leaves": [4, 12, 31], "min_leaf_size": [10, 40]}

    trees: Annotated[int, Field(ge=1, le=5000)] = 500
    early_stopping: bool = True
    learning_rate: Annotated[float, Field(gt=0, le=1)] = 0.05
    max_depth: Depth = 6
    max_leaves: Leaves = 12
    min_leaf_size: Count = 20
    feature_share: FeatureShare = 0.3
    leaf_penalty: Annotated[float, Field(ge=0)] = 5.0
    """A ridge penalty on each leaf's score."""

    monotone: dict[str, Literal["rising", "falling"]] = field(default_factory=dict)
    """Numeric features with which the prediction may move only one way."""

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        from threadpoolctl import threadpool_limits

        booster, weight = self._booster(training), self._penalty_weight(training)
        edges = [_edges(column, weight) for column in matrix.T]
        # Binned once here: with weights, scikit-learn's binning takes longer than its boosting.
        coded = np.column_stack(list(map(np.searchsorted, edges, matrix.T))).astype(np.uint8)

        def rows(at: Any) -> tuple[Floats, Floats, Floats]:
            parts = coded[at], training.y[at], weight[at]
            return as_two_classes(*parts) if self.task == "pd" else parts

        calibration = Calibration.unchanged(self.task, training)
        # With more threads, sums differ in their last digits and so do the trees.
        with threadpool_limits(1, "openmp"):
            if self.early_stopping:
                needed = int(np.ceil(_ENOUGH_HELD_OUT * _FOLDS / len(matrix)))
                fold_fits = []
                for seen, held_out in islice(grouped_folds(training, _FOLDS, self.seed), needed):
                    curve = _held_out_curve(booster, rows(seen), rows(held_out))
                    fold_fits.append(_FoldFit(held_out, curve, _tree_sum(booster, edges)))
                count = _best_count([fold.curve for fold in fold_fits])
                calibration = self._calibration(fold_fits, count, matrix, training)
                booster.set_params(max_iter=count)
            booster.set_params(early_stopping=False).fit(*rows(slice(None)))
        self._record("trees", booster.n_iter_)
        if self.early_stopping and booster.n_iter_ == self.trees:
            self._note(f"Still improving at {self.trees} trees; raise trees or learning_rate.")
        return _tree_sum(booster, edges), calibration

    def _calibration(
        self, fold_fits: list[_FoldFit], count: int, matrix: Floats, training: Training
    ) -> Calibration:
        scores = [
            TreeSum(fold.fit.base, fold.fit.trees[:count]).score(matrix[fold.held_out])
            for fold in fold_fits
        ]
        held_out = training.take(np.concatenate([fold.held_out for fold in fold_fits]))
        found = Calibration.fitted(self.task, held_out, np.concatenate(scores))
        whole = Calibration.unchanged(self.task, training)
        return replace(whole, intercept=found.intercept, slope=found.slope)

    def _booster(self, training: Training) -> Any:
        from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

        is_pd = self.task == "pd"
        return (HistGradientBoostingClassifier if is_pd else HistGradientBoostingRegressor)(
            max_iter=self.trees,
            learning_rate=self.learning_rate,
            max_depth=self.max_depth,
            max_leaf_nodes=self.max_leaves,
            min_samples_leaf=max(1, min(self.min_leaf_size, len(training.y) // 10)),
            max_features=float(self.feature_share),
            l2_regularization=self.leaf_penalty,
            monotonic_cst=self._directions(training),
            early_stopping=True,
            n_iter_no_change=_PATIENCE,
            random_state=self.seed,
        )

    def _directions(self, training: Training) -> list[int]:
        given = by_feature("monotone", self.monotone, list(training.X.columns))
        for feature in given:
            if training.X[feature].dtype != float:
                raise UserError(f'monotone: "{feature}" is not numeric.')
        signs = {feature: 1 if way == "rising" else -1 for feature, way in given.items()}
        return [signs.get(term, 0) for term in self.preparation_.terms]


def _held_out_curve(booster: Any, seen: tuple[Floats, ...], held_out: tuple[Floats, ...]) -> Floats:
    """The held-out score (minus the loss) after 0, 1, 2, ... trees."""
    matrix, y, weight = held_out
    booster.fit(*seen, X_val=matrix, y_val=y, sample_weight_val=weight)
    return np.array(booster.validation_score_)


def _best_count(curves: list[Floats]) -> int:
    longest = max(map(len, curves))
    total = sum(np.pad(curve, (0, longest - len(curve)), "edge") for curve in curves)
    return max(1, int(np.argmax(total)))


def _edges(column: Floats, weight: Floats) -> Floats:
    """Where a split may fall: between any two values if there are few, else at quantiles."""
    distinct = np.unique(column)
    if len(distinct) <= _BINS:
        return distinct[:-1] / 2 + distinct[1:] / 2
    return np.unique(quantiles(column, weight, np.arange(1, _BINS) / _BINS))


def _tree_sum(booster: Any, edges: list[Floats]) -> TreeSum:
    """Copies the trees from scikit-learn's private attributes. A test compares predictions."""
    parts = ("is_leaf", "feature_idx", "num_threshold", "value", "left", "right")
    trees = [TreeNodes.of(*(tree.nodes[part] for part in parts)) for [tree] in booster._predictors]
    for tree in trees:
        for node in np.flatnonzero(tree.column >= 0):
            tree.number[node] = edges[tree.column[node]][int(tree.number[node])]
    return TreeSum(float(booster._baseline_prediction.item()), trees)
