"""A master scale cut from a model's training predictions."""

import numpy as np

from creditmart.estimators.base import Floats
from creditmart.estimators.weighted import first_reaching
from creditmart.settings.ratings import Derivation

_MAX_CANDIDATES = 100


def best_starts(weight: Floats, defaults: Floats, limits: Derivation) -> list[int] | None:
    """The first cell of each grade, or None if no two grades meet the limits.

    Among the scales whose default rates rise, it has the highest binomial likelihood.
    """
    from scipy.special import xlogy

    running = np.concatenate([[0], np.cumsum(weight)])
    cuts = np.arange(len(running))
    if len(weight) > _MAX_CANDIDATES:
        steps = np.arange(_MAX_CANDIDATES) / _MAX_CANDIDATES
        cuts = np.unique([*first_reaching(running / running[-1], steps), len(weight)])
    failed = np.concatenate([[0], np.cumsum(defaults)])[cuts]
    # In these tables, [i, j] is the grade that runs from cut i to cut j.
    size, bad = running[cuts] - running[cuts, None], failed - failed[:, None]
    rate = np.clip(np.divide(bad, size, out=np.zeros_like(size), where=size > 0), 0, 1)
    share, slack = size / running[-1], 1e-9
    # Records that share one prediction cannot be parted, however many they are.
    is_small_enough = (share <= limits.max_share + slack) | (cuts - cuts[:, None] == 1)
    is_large_enough = (share >= limits.min_share - slack) & (bad >= limits.min_defaults - slack)
    likelihood = size * (xlogy(rate, rate) + xlogy(1 - rate, 1 - rate))
    gain = np.where((size > 0) & is_small_enough & is_large_enough, likelihood, -np.inf)

    best = [np.where(np.arange(len(cuts))[:, None] == 0, gain, -np.inf)]
    came_from = []
    rises = rate[:, :, None] < rate[None] - slack
    for _ in range(limits.max_grades - 1):
        options = np.where(rises, best[-1][:, :, None], -np.inf)
        came_from.append(options.argmax(axis=0))
        best.append(options.max(axis=0) + gain)

    totals = np.array([table[:, -1] for table in best[1:]])
    if not np.isfinite(totals).any():
        return None
    steps_back, start = np.unravel_index(totals.argmax(), totals.shape)
    path = [len(cuts) - 1, int(start)]
    for table in came_from[steps_back::-1]:
        path.append(int(table[path[-1], path[-2]]))
    return [int(cuts[at]) for at in path[:0:-1]]
