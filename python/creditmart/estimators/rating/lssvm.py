"""Least-squares support vector machines for ordered grades, after Dijkers' four schemes."""

import itertools
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from creditmart.estimators.base import Floats, Training
from creditmart.estimators.ordinal import fit_cumulative_logit
from creditmart.estimators.rating.ordinal import likeliest_cuts
from creditmart.estimators.rating.screening import ScreenedMethod
from creditmart.estimators.selection.steps import Search

Classes = NDArray[np.intp]

_KERNEL_ROWS = 2048


def coding(grades: int, by_pairs: bool) -> Floats:
    """One row per grade and one column per machine: -1 better side, 1 worse side, 0 left out."""
    if not by_pairs:
        return np.where(np.arange(grades)[:, None] > np.arange(grades - 1), 1.0, -1.0)
    each = np.eye(grades)
    pairs = itertools.combinations(range(grades), 2)
    return np.column_stack([each[worse] - each[better] for better, worse in pairs])


def hamming_decode(outputs: Floats, code: Floats) -> Classes:
    """The grade that most machines agree with. A tie gives the mean grade, rounded to worse."""
    agreement = np.sign(outputs) @ code.T
    is_best = agreement == agreement.max(axis=1, keepdims=True)
    return np.floor(is_best @ np.arange(len(code)) / is_best.sum(axis=1) + 0.5).astype(np.intp)


def tree_decode(outputs: Floats, grades: int) -> Classes:
    """Sets the best and the worst remaining grade against each other, and drops the loser."""
    machine = np.zeros((grades, grades), dtype=int)
    machine[np.triu_indices(grades, 1)] = np.arange(outputs.shape[1])
    rows = np.arange(len(outputs))
    best, worst = np.zeros(len(rows), np.intp), np.full(len(rows), grades - 1)
    for _ in range(grades - 1):
        is_worse = outputs[rows, machine[best, worst]] >= 0
        best, worst = best + is_worse, worst - ~is_worse
    return best


@dataclass(kw_only=True, eq=False)
class LsSvm(ScreenedMethod):
    """Each machine solves [0, 1'; 1, K + I / cost] [b; alpha] = [0; y] on standardised features."""

    is_opaque: ClassVar[bool] = True
    default_grid: ClassVar = {"cost": [0.3, 3, 30], "kernel_width": [1, 2, 4]}

    selection: Search = "filter"
    """A linear search would drop the U-shaped effects that a kernel is there for."""

    kernel: Literal["rbf", "linear"] = "rbf"
    decoder: Literal["pairs_hamming", "pairs_tree", "succeeding_hamming", "succeeding_logistic"] = (
        "succeeding_logistic"
    )
    cost: Annotated[float, Field(gt=0, le=1e6)] = 1.0
    kernel_width: Annotated[float, Field(ge=0.01, le=100)] = 2.0
    """The kernel is exp(-squared distance / (kernel_width ** 2 * columns))."""

    max_rows: Annotated[int, Field(ge=100, le=15_000)] = 3000
    seed: Annotated[int, Field(ge=0)] = 0

    def _fit_matrix(self, matrix: Floats, training: Training) -> None:
        self.ranks_, classes = np.unique(training.y, return_inverse=True)
        self.centre_, spread = matrix.mean(axis=0), matrix.std(axis=0)
        self.spread_ = np.where(spread > 0, spread, 1.0)
        points, weight = (matrix - self.centre_) / self.spread_, training.weight
        self.bandwidth_ = self.kernel_width**2 * max(matrix.shape[1], 1)
        if self.kernel == "linear":
            outputs = self._solve_linear(points, self._code()[classes], weight)
        else:
            rows = self._kernel_rows(classes)
            held_out = self._solve_rbf(points[rows], classes[rows], weight[rows])
            if self.decoder == "succeeding_logistic":
                outputs = self.outputs(matrix)
                outputs[rows] = held_out
        if self.decoder == "succeeding_logistic":
            self.logistic_ = fit_cumulative_logit(outputs, training.y, weight)
            self.cuts_ = likeliest_cuts(self.logistic_)

    def _code(self) -> Floats:
        return coding(len(self.ranks_), self.decoder.startswith("pairs"))

    def _kernel_rows(self, classes: Classes) -> Classes:
        """All rows, or a sample with each grade in its proportion and at least once."""
        if len(classes) <= self.max_rows:
            return np.arange(len(classes))
        self._note(
            f"The kernel uses about {self.max_rows:,} of the {len(classes):,} training "
            "rows (max_rows)."
        )
        random, share = np.random.default_rng(self.seed), self.max_rows / len(classes)
        members = [np.flatnonzero(classes == each) for each in range(len(self.ranks_))]
        drawn = [random.permutation(rows)[: max(1, round(share * len(rows)))] for rows in members]
        return np.sort(np.concatenate(drawn))

    def _solve_linear(self, points: Floats, targets: Floats, weight: Floats) -> Floats:
        """The same machines as ridge regressions, which needs no kernel matrix."""
        design = np.column_stack([np.ones(len(points)), points])
        ridge = np.diag(np.arange(design.shape[1]) > 0) / self.cost
        solved = []
        for target in targets.T:
            weighted = design.T * (weight * np.abs(target))
            solved.append(np.linalg.solve(weighted @ design + ridge, weighted @ target))
        self.slopes_ = np.column_stack(solved)
        return design @ self.slopes_

    def _solve_rbf(self, points: Floats, classes: Classes, weight: Floats) -> Floats:
        """Fits the machines, and gives each row's outputs had it been left out of the fit."""
        from scipy.linalg import inv

        self.points_, self.classes_ = points, classes.astype(np.int16)
        targets = self._code()[classes]
        alphas, held_out = np.zeros((2, *targets.shape))
        self.biases_ = np.zeros(targets.shape[1])
        # Machines that see the same rows share one inverse.
        seen, groups = np.unique(targets != 0, axis=1, return_inverse=True)
        for group, rows in enumerate(seen.T):
            machines = groups.ravel() == group
            cells = np.ix_(rows, machines)
            system = self._kernel(points[rows], points[rows])
            system[np.diag_indices_from(system)] += 1 / (self.cost * weight[rows])
            inverse = inv(system, overwrite_a=True)
            row_sums = inverse.sum(axis=1)
            self.biases_[machines] = row_sums @ targets[cells] / row_sums.sum()
            alphas[cells] = inverse @ (targets[cells] - self.biases_[machines])
            leverage = np.diag(inverse) - row_sums**2 / row_sums.sum()
            held_out[cells] = targets[cells] - alphas[cells] / leverage[:, None]
        # A row takes part in one machine fewer than there are grades; the zeros are not stored.
        self.alphas_ = alphas[targets != 0]
        return held_out

    def _kernel(self, points: Floats, others: Floats) -> Floats:
        squares = 2 * points @ others.T
        squares -= (points**2).sum(axis=1)[:, None]
        squares -= (others**2).sum(axis=1)
        squares /= self.bandwidth_
        return np.exp(np.minimum(squares, 0, out=squares), out=squares)

    def outputs(self, matrix: Floats) -> Floats:
        """Each machine's output for prepared rows. Above 0 it votes for its worse side."""
        points = (matrix - self.centre_) / self.spread_
        if self.kernel == "linear":
            return np.asarray(self.slopes_[0] + points @ self.slopes_[1:])
        alphas = self._code()[self.classes_]
        alphas[alphas != 0] = self.alphas_
        parts = np.array_split(points, len(points) // _KERNEL_ROWS + 1)
        return (
            np.vstack([self._kernel(part, self.points_) @ alphas for part in parts]) + self.biases_
        )

    def _predict_matrix(self, matrix: Floats) -> Floats:
        outputs = self.outputs(matrix)
        if self.decoder == "succeeding_logistic":
            return self.cuts_.apply(outputs @ self.logistic_.slopes)
        if self.decoder == "pairs_tree":
            return self.ranks_[tree_decode(outputs, len(self.ranks_))]
        return self.ranks_[hamming_decode(outputs, self._code())]
