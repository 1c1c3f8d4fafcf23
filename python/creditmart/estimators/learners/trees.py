"""One decision tree, and a random forest.

Both split by squared error, which for a 0 or 1 is Gini's impurity and for a rank respects order.
"""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field
from scipy.special import logit

from creditmart.estimators.base import Floats, Rows, Training
from creditmart.estimators.binning.fine import roundest
from creditmart.estimators.bins import edge_label
from creditmart.estimators.calibration import Calibration
from creditmart.estimators.learners.learner import Learner, Scorer
from creditmart.estimators.learners.nodes import TreeNodes, TreeSum
from creditmart.estimators.sampling import RowLimit, counted_weight
from creditmart.estimators.weighted import mean_and_deviation

Depth = Annotated[int, Field(ge=1, le=30)]
Leaves = Annotated[int, Field(ge=2, le=1024)]
LeafSize = Annotated[float, Field(ge=1)]
FeatureShare = Annotated[float, Field(gt=0, le=1)]

_ROWS_PER_TREE = 20_000


def _grow_tree(
    matrix: Floats, y: Floats, weight: Floats, min_leaf_weight: float, **options: Any
) -> TreeNodes:
    """A tree whose leaves hold mean outcomes, each of at least `min_leaf_weight`."""
    from sklearn.tree import DecisionTreeRegressor

    share = min(0.5, min_leaf_weight / weight.sum())
    grower = DecisionTreeRegressor(min_weight_fraction_leaf=share, **options)
    # scikit-learn splits in single precision.
    tree = grower.fit(np.clip(matrix, -1e30, 1e30), y, weight).tree_
    left, right = tree.children_left, tree.children_right
    return TreeNodes.of(left < 0, tree.feature, tree.threshold, tree.value[:, 0, 0], left, right)


@dataclass(kw_only=True, eq=False)
class Tree(Learner):
    """CART with cost-complexity pruning. Held-out rows decide how far to shrink its leaves."""

    default_grid: ClassVar = {"max_depth": [3, 5, 8], "pruning": [2, 5, 10]}

    max_depth: Depth = 8
    max_leaves: Leaves = 32
    min_leaf_size: LeafSize = 20
    min_leaf_share: Annotated[float, Field(ge=0, le=0.5)] = 0.01
    pruning: Annotated[float, Field(ge=0)] = 5.0
    """The squared error that a leaf must save, in variances of the outcome. 0 prunes nothing."""

    max_rows: RowLimit = 100_000

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        tree = self._tree(matrix, training)
        _round_thresholds(tree, matrix)
        calibration = Calibration.unchanged(self.task, training)
        if len(tree.column) == 1:
            self._note("No split survived, so every record gets the same prediction.", "warning")
        elif self.task != "rating":
            scores = self._held_out_scores(self._tree, matrix, training)
            calibration.slope = min(1.0, Calibration.fitted(self.task, training, scores).slope)
            calibration.match_mean(training, tree.score(matrix))
        self._record("leaves", int(np.sum(tree.column < 0)))
        self.tables_["tree_rules"] = self._rule_rows(tree, calibration, matrix, training)
        return tree, calibration

    def _tree(self, matrix: Floats, training: Training) -> TreeNodes:
        y, weight = training.y, counted_weight(training)
        mean, deviation = mean_and_deviation(y, weight)
        tree = _grow_tree(
            matrix,
            y,
            weight,
            max(self.min_leaf_size, self.min_leaf_share * weight.sum()),
            max_depth=self.max_depth,
            max_leaf_nodes=self.max_leaves,
            ccp_alpha=self.pruning * deviation**2 / weight.sum(),
            random_state=self.seed,
        )
        if self.task == "pd":
            leaves, is_leaf = tree.leaves(matrix), tree.column < 0
            sizes, bads = (np.bincount(leaves, part, len(is_leaf)) for part in (weight, weight * y))
            # Smoothing: each leaf gets half a default at the overall rate, so that no PD is 0.
            added = 0.5 / min(mean, 1 - mean)
            tree.number[is_leaf] = logit((bads + added * mean) / (sizes + added))[is_leaf]
        return tree

    def _rule_rows(
        self, tree: TreeNodes, calibration: Calibration, matrix: Floats, training: Training
    ) -> Rows:
        """Rows of the `tree_rules` table: one per leaf."""
        leaves, predictions = tree.leaves(matrix), calibration.apply(tree.number)
        rows = []
        for leaf, path in tree.paths():
            weight = training.weight * (leaves == leaf)
            tests = [self._test_text(column, *bounds) for column, bounds in path.items()]
            rows.append(
                {
                    "rule": " and ".join(tests) or "every record",
                    "share": float(weight.sum() / training.weight.sum()),
                    "observed": float(weight @ training.y / weight.sum()) if weight.any() else None,
                    "prediction": float(predictions[leaf]),
                }
            )
        return rows

    def _test_text(self, column: int, low: float, high: float) -> str:
        term = self.preparation_.terms[column]
        if term not in self.preparation_.features:
            return term if np.isfinite(low) else f"not {term}"
        if not np.isfinite(high):
            return f"{term} > {edge_label(low)}"
        above = f"{edge_label(low)} < " if np.isfinite(low) else ""
        return f"{above}{term} <= {edge_label(high)}"


def _round_thresholds(tree: TreeNodes, matrix: Floats) -> None:
    """Moves each threshold to the roundest number that splits the training rows the same way."""
    for node in np.flatnonzero(tree.column >= 0):
        values = matrix[:, tree.column[node]]
        is_left = values <= tree.number[node]
        if is_left.any() and not is_left.all():
            low, high = values[is_left].max(), values[~is_left].min()
            tree.number[node] = 0.0 - roundest(-high, -low)


@dataclass(kw_only=True, eq=False)
class Forest(Learner):
    """Each tree grows on a random part of the obligors. Out-of-bag scores calibrate the forest."""

    default_grid: ClassVar = {"min_leaf_size": [3, 10, 30], "feature_share": [0.15, 0.3, 0.6]}

    trees: Annotated[int, Field(ge=20, le=2000)] = 150
    max_depth: Depth = 16
    max_leaves: Leaves = 128
    min_leaf_size: LeafSize = 5
    feature_share: FeatureShare = 0.3
    """The share of the columns that each split chooses from."""

    max_rows: RowLimit = 100_000

    def _learn(self, matrix: Floats, training: Training) -> tuple[Scorer, Calibration]:
        y, weight = training.y, counted_weight(training)
        groups = np.unique(training.groups, return_inverse=True)[1]
        obligors = groups.max() + 1
        drawn = np.ceil(obligors * min(0.6, _ROWS_PER_TREE / len(y)))
        random = np.random.default_rng(self.seed)
        # A little of the overall rate is mixed in, so that no PD is 0.
        prior_share = 0.02 if self.task == "pd" else 0.0
        mean = float(np.average(y, weights=weight))
        forest = TreeSum(prior_share * mean, [], is_probability=self.task == "pd")
        held_out_sum, held_out_count = np.zeros(len(y)), np.zeros(len(y))
        for _ in range(self.trees):
            is_seen = (random.permutation(obligors) < drawn)[groups]
            tree = _grow_tree(
                matrix[is_seen],
                y[is_seen],
                weight[is_seen],
                self.min_leaf_size * weight.mean(),
                max_depth=self.max_depth,
                max_leaf_nodes=self.max_leaves,
                max_features=self.feature_share,
                random_state=random.integers(2**31),
            )
            tree.number[tree.column < 0] *= (1 - prior_share) / self.trees
            forest.trees.append(tree)
            held_out_sum += tree.score(matrix) * ~is_seen
            held_out_count += ~is_seen
        is_known = held_out_count > 0
        totals = forest.base + self.trees * held_out_sum[is_known] / held_out_count[is_known]
        return forest, Calibration.fitted(self.task, training.take(is_known), forest.finish(totals))
