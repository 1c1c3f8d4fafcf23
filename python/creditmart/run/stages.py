"""Cutting the dbt graph into stages that each run on one engine."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Stage:
    engine: str
    nodes: list[Any]


def on_spark(node: Any) -> str | None:
    """`view` or `table`: how the warehouse shows a model that Spark writes. None for the rest."""
    return None if node.resource_type == "test" else node.config.meta.get("on_spark")


def engine_of(node: Any, graph: Mapping[str, Any]) -> str:
    """dbt-spark runs no Python, so DuckDB starts those models, and they call Spark themselves."""
    if node.resource_type == "test":
        reads_view = any(on_spark(parent) == "view" for parent in parents_of(node, graph))
        return "spark" if reads_view else "duckdb"
    return "spark" if on_spark(node) and node.language == "sql" else "duckdb"


def parents_of(node: Any, graph: Mapping[str, Any]) -> list[Any]:
    """The models and seeds that it reads. Sources are not in `graph`."""
    return [graph[key] for key in node.depends_on_nodes if key in graph]


def wanted_nodes(graph: Mapping[str, Any], needs: Iterable[str]) -> list[Any]:
    """The models and seeds whose `needs` are met, and their tests."""
    met = set(needs)
    built = {
        key
        for key, node in graph.items()
        if node.resource_type in ("model", "seed") and met.intersection(node.config.meta["needs"])
    }
    return [
        node
        for key, node in sorted(graph.items())
        if key in built or (node.resource_type == "test" and node.attached_node in built)
    ]


def plan_stages(graph: Mapping[str, Any], nodes: Iterable[Any]) -> list[Stage]:
    """Each engine in turn takes every node that it can."""
    waiting = {node.unique_id: node for node in nodes}
    stages = []
    for engine in itertools.cycle(("duckdb", "spark")):
        if not waiting:
            break
        taken = _ready(engine, waiting, graph)
        if taken:
            stages.append(Stage(engine, [waiting.pop(key) for key in taken]))
    return stages


def _ready(engine: str, waiting: Mapping[str, Any], graph: Mapping[str, Any]) -> list[str]:
    taken: dict[str, Any] = {}

    def is_there(parent: Any) -> bool:
        if parent.unique_id not in waiting:
            return True
        # What a Python model has had Spark write is shown to DuckDB only after the stage.
        return parent.unique_id in taken and (engine == "spark" or not on_spark(parent))

    while found := {
        key: node
        for key, node in waiting.items()
        if key not in taken
        and engine_of(node, graph) == engine
        and all(map(is_there, parents_of(node, graph)))
    }:
        taken |= found
    return list(taken)
