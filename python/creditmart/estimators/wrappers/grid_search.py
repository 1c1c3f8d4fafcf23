"""Choosing a method's options by cross-validation that keeps each obligor in one fold."""

import dataclasses
import json
import math
import random
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from pydantic_core import to_jsonable_python

from creditmart.errors import CannotFit, UserError
from creditmart.estimators.base import Estimator, Rows, Task, Training, Wrapper
from creditmart.estimators.options import checked, options_of
from creditmart.estimators.sampling import RowLimit, Seed, at_most, grouped_folds, usable_rows
from creditmart.estimators.wrappers.metrics import METRICS, Metric, direction, measure
from creditmart.names import suggestion

Grid = dict[str, Annotated[list[Any], Field(min_length=1, max_length=100)]]


@dataclass(kw_only=True, eq=False)
class GridSearch(Wrapper):
    """Each fold repeats the whole fit, preparation and selection too. The best is then refitted."""

    grid_search: Grid | Literal["auto"] = "auto"
    """The values to try, by option; or the method's own grid."""

    grid_folds: Annotated[int, Field(ge=2, le=20)] = 5
    grid_metric: Metric | None = None
    max_grid_points: Annotated[int, Field(ge=1, le=500)] = 24
    max_grid_rows: RowLimit = 20_000
    seed: Seed = 0
    task: Task = "pd"

    def __post_init__(self) -> None:
        if self.grid_metric not in (None, *METRICS[self.task]):
            known = ", ".join(METRICS[self.task])
            raise UserError(f"grid_metric: for this target, use one of {known}.")
        self._grid()

    def _grid(self) -> Grid:
        """The grid, checked against the method's options so that a mistake shows before any fit."""
        kind = type(self.estimator)
        grid = self._own_grid() if self.grid_search == "auto" else self.grid_search
        if not grid:
            raise UserError("grid_search: `auto` has nothing to try here; list values to try.")
        for name in grid:
            if name not in options_of(kind):
                hint = suggestion(name, options_of(kind)) if options_of(kind) else "It has none."
                raise UserError(f'grid_search: "{name}" is no option of the method. {hint}')
        try:
            return {name: [checked(kind, name, value) for value in grid[name]] for name in grid}
        except UserError as error:
            raise UserError(f"grid_search.{error}") from None

    def _own_grid(self) -> Grid:
        """The method's default grid, without the options that the settings have changed."""
        chosen, fields = self.estimator.get_params(), options_of(type(self.estimator))
        defaults = {
            each.name: each.default_factory() if callable(each.default_factory) else each.default
            for each in dataclasses.fields(self.estimator)
        }
        return {
            name: values
            for name, values in self.estimator.default_grid.items()
            if chosen[fields[name]] == defaults[fields[name]]
        }

    def _fit(self, training: Training) -> None:
        metric = self.grid_metric or METRICS[self.task][0]
        known = usable_rows(training, self.task)
        rows = at_most(self.max_grid_rows, known, self.task, self.seed)
        folds = [
            (rows.take(seen), rows.take(held_out))
            for seen, held_out in grouped_folds(rows, self.grid_folds, self.seed)
        ]
        grid = self._grid()
        total = math.prod(map(len, grid.values()))
        points = [_point(grid, number) for number in self._drawn(total)]
        self.trials_ = [self._trial(point, folds, metric) for point in points]
        tried = [at for at, trial in enumerate(self.trials_) if trial["value"] is not None]
        # Of equal results the first listed wins.
        tried.sort(key=lambda at: -direction(metric) * round(self.trials_[at]["value"], 12))
        for rank, at in enumerate(tried, 1):
            self.trials_[at] |= {"point_rank": rank, "is_best": rank == 1}
        self._keep(self._at(points[tried[0]] if tried else {}).fit_on(training))

        if len(rows.y) < len(known.y):
            self._note(
                f"The grid was searched on {len(rows.y):,} of {len(known.y):,} training rows "
                "(max_grid_rows)."
            )
        if len(points) < total:
            self._note(
                f"{len(points)} of the grid's {total:,} points were tried (max_grid_points)."
            )
        if not tried:
            reason = self.trials_[0]["note"]
            self._note(f"The grid was not searched, and no option changed. {reason}", "warning")

    def _drawn(self, total: int) -> list[int]:
        """The numbers of the combinations to try. A huge grid is never listed in full."""
        numbers = set(range(total)) if total <= self.max_grid_points else set()
        draws = random.Random(self.seed)
        while len(numbers) < min(total, self.max_grid_points):
            numbers.add(draws.randrange(total))
        return sorted(numbers)

    def _at(self, point: dict[str, Any]) -> Estimator:
        fields = options_of(type(self.estimator))
        return self.estimator.unfitted(**{fields[name]: value for name, value in point.items()})

    def _trial(
        self, point: dict[str, Any], folds: list[tuple[Training, Training]], metric: Metric
    ) -> dict[str, Any]:
        """A row of the `grid_search` table."""
        options = json.dumps(to_jsonable_python(point), ensure_ascii=False)
        row = {"options": options, "metric": metric, "folds": len(folds), "is_best": False}
        try:
            if len(folds) < 2 or (metric == "auc" and not all(np.ptp(held.y) for _, held in folds)):
                raise CannotFit("too few obligors or defaults for this many grid_folds")
            values = [
                measure(metric, held_out, self._at(point).fit_on(seen).predict(held_out.X))
                for seen, held_out in folds
            ]
        except CannotFit as reason:
            return row | {"value": None, "note": f"A fold could not be fitted: {reason}."}
        std_error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
        return row | {"value": float(np.mean(values)), "std_error": std_error}

    def tables(self) -> dict[str, Rows]:
        trials = [trial | {"point": at} for at, trial in enumerate(self.trials_, 1)]
        return super().tables() | {"grid_search": trials}


def _point(grid: Grid, number: int) -> dict[str, Any]:
    """The combination with this number, counting with the last option as the last digit."""
    chosen = {}
    for name, values in reversed(grid.items()):
        number, at = divmod(number, len(values))
        chosen[name] = values[at]
    return {name: chosen[name] for name in grid}
