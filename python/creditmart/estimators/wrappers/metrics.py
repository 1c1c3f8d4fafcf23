"""How tuning and importances judge predictions."""

from typing import Literal

import numpy as np

from creditmart.estimators.base import Floats, Task, Training
from creditmart.estimators.regression.links import clip_probability
from creditmart.estimators.weighted import auc

Metric = Literal["auc", "log_loss", "brier", "rmse", "mae", "exact"]

METRICS: dict[Task, tuple[Metric, ...]] = {
    "pd": ("auc", "log_loss", "brier"),
    "loss": ("rmse", "mae"),
    "rating": ("mae", "rmse", "exact"),
}
"""The first is the task's default."""


def direction(metric: Metric) -> int:
    """1 if more is better, -1 if less is."""
    return 1 if metric in ("auc", "exact") else -1


def measure(metric: Metric, rows: Training, predictions: Floats) -> float:
    y, weight = rows.y, rows.weight
    if metric == "auc":
        return auc(y, predictions, weight)
    if metric == "log_loss":
        p = clip_probability(predictions)
        return -float(np.average(y * np.log(p) + (1 - y) * np.log1p(-p), weights=weight))
    if metric == "exact":
        return float(np.average(predictions == y, weights=weight))
    power = 1 if metric == "mae" else 2
    mean = float(np.average(np.abs(predictions - y) ** power, weights=weight))
    return mean**0.5 if metric == "rmse" else mean
