"""Usable training rows, random samples of them, and cross-validation folds by obligor."""

import dataclasses
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Task, Training

Seed = Annotated[int, Field(ge=0, lt=2**32)]
RowLimit = Annotated[int, Field(ge=100)]


def usable_rows(training: Training, task: Task) -> Training:
    """The rows with an outcome and a weight. Raises `CannotFit` if nothing can be fitted."""
    counts = np.isfinite(training.y) & (training.weight > 0)
    training = training if counts.all() else training.take(counts)
    if not len(training.y):
        raise CannotFit("no training row has a known outcome")
    if task == "pd" and training.y.max() <= 0:
        raise CannotFit("the training rows hold no defaults")
    if task == "pd" and training.y.min() >= 1:
        raise CannotFit("the training rows hold only defaults")
    return training


def counted_weight(training: Training) -> Floats:
    """The weights as row counts: scaled up to average 1 if they average less."""
    return training.weight / min(1.0, float(training.weight.mean()))


def at_most(rows: int, training: Training, task: Task, seed: int) -> Training:
    """A random sample, reweighted to the whole. For a PD, up to half is the rarer outcome."""
    if len(training.y) <= rows:
        return training
    is_default = (training.y > 0.5) & (task == "pd")
    rarer, commoner = sorted([np.flatnonzero(is_default), np.flatnonzero(~is_default)], key=len)
    from_rarer = min(len(rarer), rows // 2)
    random, weight = np.random.default_rng(seed), np.zeros(len(training.y))
    for stratum, size in ((rarer, from_rarer), (commoner, rows - from_rarer)):
        if size:
            chosen = random.choice(stratum, size, replace=False)
            shares = training.weight[chosen] / training.weight[chosen].sum()
            weight[chosen] = shares * training.weight[stratum].sum()
    return dataclasses.replace(training, weight=weight).take(weight > 0)


def grouped_folds(
    training: Training, count: int, seed: int
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """For each fold, the rows to fit on and the rows held out.

    An obligor stays in one fold. Obligors are assigned in turn, in order of their mean outcome, so
    every fold gets its share of defaults.
    """
    groups = np.unique(training.groups, return_inverse=True)[1]
    means = np.bincount(groups, training.y) / np.bincount(groups)
    order = np.lexsort((np.random.default_rng(seed).random(len(means)), means))
    folds = (np.argsort(order) % count)[groups]
    for fold in range(min(count, len(means))):
        yield np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)
