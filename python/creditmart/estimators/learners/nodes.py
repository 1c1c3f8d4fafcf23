"""Decision trees as arrays, and their predictions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from creditmart.estimators.base import Floats
from creditmart.estimators.learners.learner import Scorer
from creditmart.estimators.regression import links
from creditmart.sql import Dialect


@dataclass
class TreeNodes(Scorer):
    """One tree. A row goes left when its column is at most the threshold; a leaf's column is -1.

    Node 0 is the root, and children come after their parent.
    """

    column: NDArray[np.int32]
    number: Floats
    """A split's threshold, or a leaf's score."""

    left: NDArray[np.int32]
    right: NDArray[np.int32]

    @classmethod
    def of(
        cls, is_leaf: Any, column: Any, threshold: Any, score: Any, left: Any, right: Any
    ) -> Self:
        def of_splits(values: Any) -> NDArray[np.int32]:
            return np.where(is_leaf, -1, np.asarray(values, dtype=np.int32))

        number = np.where(is_leaf, score, threshold)
        return cls(of_splits(column), number, of_splits(left), of_splits(right))

    def leaves(self, matrix: Floats) -> NDArray[np.unsignedinteger]:
        """The leaf of each row.

        Every split is evaluated for all rows, from the last node back to the root. In NumPy that is
        quicker than walking each row down, and a malformed stored tree cannot make it loop.
        """
        kind = np.uint8 if len(self.column) <= 256 else np.uint16
        reached: dict[int, Any] = {}
        nodes = zip(
            *(a.tolist() for a in (self.column, self.number, self.left, self.right)), strict=True
        )
        for node, (column, threshold, left, right) in reversed(list(enumerate(nodes))):
            if column < 0:
                reached[node] = kind(node)
            elif left == right or left not in reached or right not in reached:
                raise ValueError("a stored tree is malformed: its nodes do not form a tree")
            else:
                goes_left = (matrix[:, column] <= threshold).view(np.uint8)
                on_left, on_right = reached.pop(left), reached.pop(right)
                # A quicker `np.where(goes_left, on_left, on_right)`.
                reached[node] = on_right ^ (goes_left * (on_left ^ on_right))
        return np.broadcast_to(reached[0], len(matrix))

    def score(self, matrix: Floats) -> Floats:
        return self.number.take(self.leaves(matrix))

    def to_sql(self, columns: list[str], dialect: Dialect) -> str:
        texts: dict[int, str] = {}
        for node in reversed(range(len(self.column))):
            texts[node] = dialect.number(self.number[node])
            if self.column[node] >= 0:
                test = f"{columns[self.column[node]]} <= {texts[node]}"
                left, right = texts.pop(self.left[node]), texts.pop(self.right[node])
                texts[node] = f"case when {test} then {left} else {right} end"
        return texts[0]

    def paths(self) -> Iterator[tuple[int, dict[int, tuple[float, float]]]]:
        """Each leaf, with the range (low, high] that leads to it in each column."""
        ranges: dict[int, dict[int, tuple[float, float]]] = {0: {}}
        for node, column in enumerate(self.column.tolist()):
            path = ranges.pop(node)
            if column < 0:
                yield node, path
                continue
            low, high = path.get(column, (-np.inf, np.inf))
            ranges[self.left[node]] = path | {column: (low, self.number[node])}
            ranges[self.right[node]] = path | {column: (self.number[node], high)}


@dataclass
class TreeSum(Scorer):
    """A base score plus each tree's."""

    base: float
    trees: list[TreeNodes]
    is_probability: bool = False
    """True if the sum is a PD. The score is then its log odds."""

    def score(self, matrix: Floats) -> Floats:
        matrix, total = np.asfortranarray(matrix), np.full(len(matrix), self.base)
        for tree in self.trees:
            total += tree.score(matrix)
        return self.finish(total)

    def finish(self, total: Floats) -> Floats:
        return links.log_odds(total) if self.is_probability else total
