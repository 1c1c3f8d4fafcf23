"""One fit of a model, with everything that is stored, exported and imported."""

import datetime
import json
import math
from functools import cached_property
from typing import Annotated, Any, Literal

import pyarrow as pa
from pydantic import BaseModel, ConfigDict, Field

from creditmart._version import __version__
from creditmart.errors import UserError
from creditmart.estimators.base import Estimator, Rows, Task
from creditmart.estimators.bins import Bins
from creditmart.estimators.catalog import TASKS, import_method
from creditmart.estimators.storage import from_data
from creditmart.registry.clock import now
from creditmart.registry.format import FORMAT, check_format
from creditmart.registry.splits import SplitRule
from creditmart.settings.models import Target
from creditmart.sql import Dialect

Kind = Literal["numeric", "category"]

_JSON = pa.string()
VERSION_SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "version": pa.int32(),
        "target": pa.string(),
        "method": pa.string(),
        "fitted_at": pa.timestamp("us"),
        "origin": pa.string(),
        "format": pa.int32(),
        "product_version": pa.string(),
        "horizon_months": pa.int32(),
        "training_rows": pa.int64(),
        "fitted_rows": pa.int64(),
        "fingerprint": pa.string(),
        "settings": _JSON,
        "features": _JSON,
        "split_rule": _JSON,
        "estimator": _JSON,
        "monitoring_bins": _JSON,
        "tables": _JSON,
    }
)
_JSON_COLUMNS = ("settings", "features", "split_rule", "estimator", "monitoring_bins", "tables")


class Version(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    format: int = FORMAT
    product_version: str = __version__
    model: Annotated[str, Field(min_length=1)]
    version: Annotated[int, Field(ge=1)]
    target: Target
    method: str
    fitted_at: datetime.datetime = Field(default_factory=now)
    origin: Literal["fitted", "recalibrated", "imported"] = "fitted"
    horizon_months: Annotated[int, Field(ge=1)]
    training_rows: int
    fitted_rows: int
    fingerprint: str
    settings: dict[str, Any]
    features: dict[str, Kind]
    split_rule: SplitRule
    estimator: dict[str, Any]
    monitoring_bins: dict[str, Any]
    """`Bins` as data: under `features` one per feature, and under `prediction` the deciles."""
    tables: dict[str, Rows]

    @property
    def label(self) -> str:
        return f"{self.model} version {self.version}"

    @property
    def task(self) -> Task:
        return TASKS[self.target]

    @cached_property
    def fitted(self) -> Estimator:
        import_method(self.task, self.method)
        estimator = from_data(self.estimator)
        if not isinstance(estimator, Estimator):
            raise UserError(f"{self.label} holds no model.")
        return estimator

    @property
    def feature_bins(self) -> dict[str, Bins]:
        return dict(from_data(self.monitoring_bins["features"]))

    @property
    def prediction_bins(self) -> Bins:
        bins: Bins = from_data(self.monitoring_bins["prediction"])
        return bins

    def check_whole(self) -> None:
        """Applies the version to a row of missing values, which fails if a part is damaged."""
        import pandas as pd

        blank = {
            name: pd.Series([None], dtype=float if kind == "numeric" else "string")
            for name, kind in self.features.items()
        }
        if not math.isfinite(self.fitted.predict(pd.DataFrame(blank, index=[0]))[0]):
            raise ValueError("it predicts no number")
        self.fitted.to_sql(Dialect())
        self.prediction_bins.to_sql("prediction", Dialect())
        for name in self.features:
            self.feature_bins[name].to_sql(name, Dialect())

    def to_row(self) -> dict[str, Any]:
        as_json = self.model_dump(mode="json", include=set(_JSON_COLUMNS))
        texts = {name: json.dumps(value, allow_nan=False) for name, value in as_json.items()}
        return {**self.model_dump(exclude=set(_JSON_COLUMNS)), **texts}

    @classmethod
    def from_row(cls, row: dict[str, Any]) -> "Version":
        check_format(row["format"], f"{row['model']} version {row['version']}")
        values = {name: row[name] for name in VERSION_SCHEMA.names}
        return cls(**values | {name: json.loads(row[name]) for name in _JSON_COLUMNS})
