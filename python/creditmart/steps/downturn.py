"""The two downturn estimates that SQL cannot give: a refitted model, and a bootstrap."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.errors import CannotFit
from creditmart.estimators.base import Floats, Rows
from creditmart.estimators.catalog import make_estimator
from creditmart.registry.sample import Sample, feature_frame
from creditmart.settings.losses import LossParameter
from creditmart.settings.request import stored_settings
from creditmart.sql import subquery, text

RESAMPLES = 4000
MAX_MODEL_ROWS = 100_000

_SCHEMA = pa.schema(
    {
        **dict.fromkeys(("parameter", "dimension", "segment", "method"), pa.string()),
        "add_on": pa.float64(),
    }
)


def bootstrap_add_on(values: Floats, counts: Floats, quantile: float) -> float:
    """A quantile of resampled means, less the mean. Each value occurs `counts` times."""
    size = int(counts.sum())
    draws = np.random.default_rng(0).multinomial(size, counts / size, RESAMPLES)
    return float(np.quantile(draws @ values, quantile) - counts @ values) / size


def downturn_fits(
    session: DuckDBPyConnection,
    settings_table: DuckDBPyRelation,
    records: DuckDBPyRelation,
    years: DuckDBPyRelation,
    champions: DuckDBPyRelation,
    samples: Mapping[str, DuckDBPyRelation],
) -> pa.Table:
    """Add-ons to the long-run average, by parameter, loss group and method."""
    settings = stored_settings(settings_table)
    year_of = dict(years.filter("is_downturn").select("parameter, default_year").fetchall())
    features_of = dict(champions.select("target, features").fetchall())
    rows: Rows = []
    for parameter, sample in samples.items():
        defaults = _Defaults(session, parameter, subquery(records), getattr(settings, parameter))
        rows += defaults.bootstrap_rows()
        if parameter in year_of:
            features = json.loads(features_of.get(parameter, "[]"))
            rows += defaults.model_rows(
                Sample(session, subquery(sample)), features, year_of[parameter]
            )
    return pa.Table.from_pylist(rows, _SCHEMA)


@dataclass(frozen=True)
class _Defaults:
    session: DuckDBPyConnection
    parameter: str
    records: str
    settings: LossParameter

    @property
    def relation(self) -> str:
        return (
            f"(select * from {self.records} "
            f"where parameter = {text(self.parameter)} and value is not null and is_independent)"
        )

    def row(self, group: str | None, method: str, add_on: float) -> dict[str, object]:
        return {
            "parameter": self.parameter,
            "dimension": "all" if group is None else "loss_group",
            "segment": "all" if group is None else group,
            "method": method,
            "add_on": add_on,
        }

    def bootstrap_rows(self) -> Rows:
        """Groups near-equal values before resampling, so more defaults take no more time."""
        groups = self.session.execute(
            f"""
            select loss_group, list(value order by value), list(defaults order by value)
            from (
                select loss_group, round(avg(value), 9) as value, count(*) as defaults
                from (select *, round(asinh(value), 2) as cell from {self.relation})
                group by grouping sets ((loss_group, cell), (cell))
                having loss_group is not null or grouping(loss_group) = 1
            )
            group by loss_group
            having sum(defaults) >= {self.settings.min_defaults}
            """
        ).fetchall()
        quantile = self.settings.downturn.quantile
        return [
            self.row(
                group, "bootstrap", bootstrap_add_on(np.array(cells), np.array(sizes), quantile)
            )
            for group, cells, sizes in groups
        ]

    def model_rows(self, sample: Sample, features: list[str], year: int) -> Rows:
        """Fits the champion's features on the downturn year, and predicts every year's defaults."""
        kinds = {name: kind for name, kind in sample.features.items() if name in features}
        columns = ["loss_group", "value", f"year(default_date) = {year} as is_downturn"]
        table = self.session.sql(
            f"""
            select {", ".join(columns + sample.feature_columns(kinds))}
            from {self.relation} as defaults
            inner join {sample.relation} as sample
                on defaults.record_id = sample.record_id
                and defaults.as_of is not distinct from sample.as_of
            order by split_key, defaults.record_id, defaults.as_of
            limit {MAX_MODEL_ROWS}
            """
        ).to_arrow_table()
        defaults = table.select(["loss_group", "value"]).to_pandas()
        is_downturn = table["is_downturn"].fill_null(False).to_numpy()
        X = feature_frame(table).assign(**{"loss group": defaults["loss_group"]})
        model = make_estimator(self.parameter, "fractional_logit", {"selection": "none"})
        try:
            model.fit(X[is_downturn], defaults["value"][is_downturn])
        except CannotFit:
            return []
        gap = model.predict(X) - defaults["value"]
        seen = defaults["loss_group"][is_downturn].value_counts()
        return [self.row(None, "model", gap.mean())] + [
            self.row(str(group), "model", gap[defaults["loss_group"] == group].mean())
            for group in seen.index[seen >= self.settings.min_defaults]
        ]
