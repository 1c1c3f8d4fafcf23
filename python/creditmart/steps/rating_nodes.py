"""`marts.rating_nodes`: every step of the `altman` and `expert` formulas."""

from collections.abc import Mapping

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from creditmart.estimators.rating.formula import Formula
from creditmart.registry.sample import Sample
from creditmart.registry.store import load_version
from creditmart.sql import subquery, text

_NO_ROWS = """
    select null::varchar as model, null::int as version, null::varchar as record_id,
        null::date as as_of, null::varchar as node, null::varchar as parent,
        null::double as value, null::varchar as label
    where false
"""


def rating_nodes(
    session: DuckDBPyConnection,
    models: DuckDBPyRelation,
    fits: DuckDBPyRelation,
    samples: Mapping[str, DuckDBPyRelation],
) -> DuckDBPyRelation:
    """The rows of `marts.rating_nodes`."""
    queries = [_NO_ROWS]
    formulas = models.filter("method in ('altman', 'expert')").select("model, version, target")
    for model, version, target in formulas.fetchall():
        formula = load_version(fits, model, version).fitted
        while hasattr(formula, "fitted_"):
            formula = formula.fitted_
        if target not in samples or not isinstance(formula, Formula):
            continue
        sample = Sample(session, subquery(samples[target]))
        queries += [
            f"select {text(model)}, {version}, record_id, as_of, {text(step.node)}, "
            f"{text(step.parent) if step.parent else 'null'}, {step.value}, {step.label} "
            f"from {sample.relation}"
            for step in formula.nodes(sample.dialect())
        ]
    return session.sql(" union all ".join(queries))
