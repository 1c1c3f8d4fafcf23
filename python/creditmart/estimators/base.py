"""The interface that every method has, and the training data that it is given."""

import copy
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Protocol, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from creditmart.estimators.bins import BinCounts, Bins
from creditmart.estimators.storage import Storable
from creditmart.sql import Dialect

Floats = NDArray[np.float64]
Rows = list[dict[str, Any]]

Task = Literal["pd", "loss", "rating"]
"""The outcome is a default (0 or 1), an LGD or CCF, or a grade's rank (1 is best)."""


@dataclass(frozen=True)
class SqlForm:
    """A fitted model as SQL. `link` turns the expression `predictor` into the prediction."""

    predictor: str
    link: Callable[[str], str]
    is_score: bool = False


class Counter(Protocol):
    """Counts all training rows into bins. A build passes one that does so in SQL."""

    def __call__(self, bins: dict[str, Bins]) -> dict[str, BinCounts]: ...


@dataclass(frozen=True)
class Training:
    """What an estimator learns from. Numeric features are floats; the others are text."""

    X: pd.DataFrame
    y: Floats
    weight: Floats
    context: pd.DataFrame
    """The sample's other columns, row for row: `obligor_id`, `as_of`, `accepted`, ..."""

    counter: Counter | None = None
    """Given when X may be only a sample of the training rows."""

    def take(self, rows: ArrayLike) -> "Training":
        """The rows that a mask or positions pick. It drops the counter, which counts all rows."""
        at = np.arange(len(self.y))[np.asarray(rows)]
        return Training(
            self.X.iloc[at].reset_index(drop=True),
            self.y[at],
            self.weight[at],
            self.context.iloc[at].reset_index(drop=True),
        )

    @property
    def groups(self) -> NDArray[np.intp]:
        """Each row's obligor as a number. A row without an obligor gets a number of its own."""
        if "obligor_id" not in self.context:
            return np.arange(len(self.y))
        codes = pd.factorize(self.context["obligor_id"], sort=True)[0]
        return np.where(codes < 0, len(codes) + np.arange(len(codes)), codes)


def count_bins(training: Training, bins: dict[str, Bins]) -> dict[str, BinCounts]:
    """Counts the training rows into each feature's bins, with the counter if there is one."""
    if training.counter is not None:
        return training.counter(bins)
    counts = {}
    for feature, feature_bins in bins.items():
        at, size = feature_bins.index(training.X[feature]), len(feature_bins)
        counts[feature] = BinCounts(
            np.bincount(at, minlength=size).astype(float),
            np.bincount(at, training.weight, size).astype(float),
            np.bincount(at, training.weight * training.y, size).astype(float),
        )
    return counts


def as_features(X: pd.DataFrame) -> pd.DataFrame:
    """Numbers and booleans as floats, with NaN for what is missing or infinite; the rest as is."""
    columns = {}
    for name, column in X.items():
        if pd.api.types.is_numeric_dtype(column):
            values = column.to_numpy(dtype=float, na_value=np.nan)
            infinite = np.isinf(values)
            columns[str(name)] = np.where(infinite, np.nan, values) if infinite.any() else values
        else:
            columns[str(name)] = column.array
    return pd.DataFrame(columns, index=pd.RangeIndex(len(X)), copy=False)


@dataclass(kw_only=True, eq=False)
class Estimator(Storable):
    """A fitting method. Its options are its dataclass fields, and fitted attributes end in `_`.

    A subclass writes `_fit` and `_predict`, and sets `features_` to the columns that it needs.
    """

    needs_outcomes: ClassVar[bool] = True
    """False for a formula, which has nothing to learn and may be fitted on no rows."""

    is_opaque: ClassVar[bool] = False
    """True for a method without readable coefficients. Importances are then on by default."""

    default_grid: ClassVar[dict[str, list[Any]]] = {}
    """What `grid_search: auto` tries."""

    @property
    def uses_rejects(self) -> bool:
        """Whether `_fit` is also given the rejected applications, whose outcome is NaN."""
        return False

    def fit(
        self,
        X: pd.DataFrame,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        context: pd.DataFrame | None = None,
    ) -> Self:
        """Learns from the rows, or raises `CannotFit` with the reason."""
        frame = as_features(pd.DataFrame(X))
        weight = np.ones(len(frame)) if sample_weight is None else sample_weight
        context = pd.DataFrame(index=frame.index) if context is None else context
        return self.fit_on(
            Training(
                frame,
                np.asarray(y, dtype=float),
                np.asarray(weight, dtype=float),
                context.reset_index(drop=True),
            )
        )

    def fit_on(self, training: Training) -> Self:
        """`fit`, for rows that are already a `Training`."""
        self.features_: list[str] = list(training.X.columns)
        self._fit(training)
        return self

    def predict(self, X: pd.DataFrame) -> Floats:
        """The PD, LGD, CCF or grade rank of each row. Always finite."""
        return self._predict(self._needed(X))

    def _needed(self, X: pd.DataFrame) -> pd.DataFrame:
        return as_features(pd.DataFrame(X).rename(columns=str)[self.features_])

    def predict_proba(self, X: pd.DataFrame) -> Floats:
        """For a PD model, the columns (1 - PD, PD), as scikit-learn's classifiers give."""
        prediction = self.predict(X)
        return np.column_stack([1 - prediction, prediction])

    def _fit(self, training: Training) -> None:
        raise NotImplementedError

    def _predict(self, X: pd.DataFrame) -> Floats:
        raise NotImplementedError

    def _note(self, message: str, level: str = "note") -> None:
        """Adds a row to the `notes` table. The subclass's `_fit` starts `notes_` empty."""
        self.notes_: Rows
        self.notes_.append({"level": level, "message": message})

    def to_sql(self, dialect: Dialect) -> SqlForm | None:
        """The same predictions in standard SQL, or None if only Python can give them."""
        return None

    def bins(self) -> dict[str, Bins]:
        """The model's own bins by feature, which monitoring then uses too."""
        return {}

    def tables(self) -> dict[str, Rows]:
        """The fit's results as JSON-ready rows, by table name. They are stored with the version."""
        return {}

    def points_lost(self, X: pd.DataFrame) -> dict[str, Floats]:
        """By feature, how far each row is under the best bin. Empty for a method without points."""
        return {}

    def points_lost_sql(self, dialect: Dialect) -> dict[str, str]:
        """`points_lost` in standard SQL."""
        return {}

    def ranked_reasons(
        self, X: pd.DataFrame, top: int
    ) -> tuple[list[str], NDArray[np.intp], Floats]:
        """Gives the feature names, then the index and points lost of each row's `top` reasons."""
        lost = self.points_lost(X)
        names = sorted(lost)
        table = np.array([lost[name] for name in names]).reshape(len(names), len(X)).T
        ranked = np.argsort(-table, axis=1, kind="stable")[:, :top]
        return names, ranked, np.take_along_axis(table, ranked, axis=1)

    def reasons(self, X: pd.DataFrame, top: int) -> list[list[tuple[str, float]]]:
        """Each row's adverse reasons as (feature, points lost): most points first, then by name."""
        names, ranked, worst = self.ranked_reasons(X, top)
        return [
            [(names[at], points) for at, points in zip(*row, strict=True) if points > 0]
            for row in zip(ranked.tolist(), worst.tolist(), strict=True)
        ]

    def with_log_odds(self, intercept: float, slope: float) -> "Estimator | None":
        """A copy with log odds of `intercept + slope * log odds`; None if the method has none."""
        return None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def set_params(self, **options: Any) -> Self:
        for name, value in options.items():
            if name not in self.get_params():
                raise ValueError(f"{type(self).__name__} has no option {name}")
            setattr(self, name, value)
        return self

    def unfitted(self, **changes: Any) -> Self:
        """An unfitted copy with the same options, apart from `changes`."""
        return dataclasses.replace(self, **changes)

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        return Tags(None, TargetTags(required=True), input_tags=InputTags(allow_nan=True))


@dataclass(kw_only=True, eq=False)
class Wrapper(Estimator):
    """A step around another estimator. By default it passes every call to its fitted copy."""

    estimator: Estimator

    @property
    def uses_rejects(self) -> bool:
        return self.estimator.uses_rejects

    @property
    def needs_outcomes(self) -> bool:  # type: ignore[override]
        return self.estimator.needs_outcomes

    def _keep(self, fitted: Estimator) -> None:
        self.fitted_ = fitted
        self.features_ = fitted.features_
        self.notes_ = []

    def _predict(self, X: pd.DataFrame) -> Floats:
        return self.fitted_.predict(X)

    def to_sql(self, dialect: Dialect) -> SqlForm | None:
        return self.fitted_.to_sql(dialect)

    def bins(self) -> dict[str, Bins]:
        return self.fitted_.bins()

    def tables(self) -> dict[str, Rows]:
        tables = self.fitted_.tables()
        return tables | {"notes": [*tables.get("notes", []), *self.notes_]}

    def points_lost(self, X: pd.DataFrame) -> dict[str, Floats]:
        return self.fitted_.points_lost(X)

    def points_lost_sql(self, dialect: Dialect) -> dict[str, str]:
        return self.fitted_.points_lost_sql(dialect)

    def with_log_odds(self, intercept: float, slope: float) -> Estimator | None:
        if (inner := self.fitted_.with_log_odds(intercept, slope)) is None:
            return None
        recalibrated = copy.copy(self)
        recalibrated.fitted_ = inner
        return recalibrated


def unwrapped(estimator: Estimator) -> Estimator:
    """The method inside any wrappers."""
    while isinstance(estimator, Wrapper):
        estimator = estimator.estimator
    return estimator
