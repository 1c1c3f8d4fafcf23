"""Smaller costs of each invocation, which add up where a build makes many."""

import contextlib
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from creditmart.run.shortcuts.patching import replaced

_GRAPHS_KEPT = 2
"""One per engine."""

_graphs: dict[Any, Any] = {}


@contextlib.contextmanager
def no_sql_files() -> Iterator[None]:
    """dbt writes each node's SQL twice, to a folder that is removed when the build ends."""
    from dbt.contracts.graph.nodes import ParsedNode

    def write_nothing(self: Any, project_root: str, compiled_path: str, compiled_code: str) -> None:
        pass

    with replaced(ParsedNode, "write_node", write_nothing):
        yield


@contextlib.contextmanager
def one_graph() -> Iterator[None]:
    """dbt links the whole project again for each selection, and sums it up in a file."""
    from dbt.compilation import Compiler, Linker

    link = Compiler.compile

    def link_once(
        self: Any, manifest: Any, write: bool = True, add_test_edges: bool = False
    ) -> Any:
        parents = tuple((name, *node.depends_on_nodes) for name, node in manifest.nodes.items())
        key = id(manifest), add_test_edges, parents
        if key not in _graphs:
            if len(_graphs) == _GRAPHS_KEPT:
                _graphs.clear()
            _graphs[key] = link(self, manifest, False, add_test_edges)
        return _graphs[key]

    with (
        replaced(Compiler, "compile", link_once),
        replaced(Linker, "get_graph_summary", lambda self, manifest: {}),
    ):
        yield


@contextlib.contextmanager
def shared_result_types() -> Iterator[None]:
    """dbt sets up parsers of dates and numbers for the result of every statement."""
    from dbt_common.clients import agate_helper

    tester, empty = cache(agate_helper.build_type_tester), cache(agate_helper.empty_table)

    def shared_tester(text_columns: Iterable[str], string_null_values: Any = ("null", "")) -> Any:
        return tester(frozenset(text_columns), string_null_values)

    with (
        replaced(agate_helper, "build_type_tester", shared_tester),
        replaced(agate_helper, "empty_table", empty),
    ):
        yield


@contextlib.contextmanager
def trusted_project() -> Iterator[None]:
    """dbt derives JSON schemas to check dbt_project.yml and profiles.yml, which are our own."""
    from dbt.adapters.contracts.connection import Credentials
    from dbt.contracts.project import PackageConfig, ProfileConfig, Project, ProjectFlags
    from dbt_common.dataclass_schema import dbtClassMixin

    validate = dbtClassMixin.validate.__func__

    def validate_others(cls: type, data: Any) -> None:
        if not issubclass(
            cls, Credentials | PackageConfig | ProfileConfig | Project | ProjectFlags
        ):
            validate(cls, data)

    with replaced(dbtClassMixin, "validate", classmethod(validate_others)):
        yield


@contextlib.contextmanager
def no_stack_search() -> Iterator[None]:
    """dbt searches all loaded modules for the owner of an adapter's flag, to name in a warning."""
    from dbt_common.behavior_flags import BehaviorFlagRendered

    with replaced(BehaviorFlagRendered, "_default_source", staticmethod(lambda: "dbt")):
        yield
