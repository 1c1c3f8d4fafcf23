"""dbt fills each Jinja context, several per node, with some 800 macros and 60 built-ins."""

import contextlib
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from creditmart.run.shortcuts.patching import expect, replaced


class _Bound(Mapping[str, Any]):
    """Each value is bound when it is first looked up."""

    def __init__(self, unbound: Mapping[str, Any], bind: Callable[[Any], Any]) -> None:
        self._unbound, self._bind = unbound, bind
        self._bound: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._bound:
            self._bound[name] = self._bind(self._unbound[name])
        return self._bound[name]

    def __contains__(self, name: object) -> bool:
        return name in self._unbound

    def __iter__(self) -> Iterator[str]:
        return iter(self._unbound)

    def __len__(self) -> int:
        return len(self._unbound)


@contextlib.contextmanager
def lazy_contexts() -> Iterator[None]:
    """dbt works out what each name means once per package; a context binds the names it uses."""
    from dbt.clients.jinja import MacroGenerator
    from dbt.context.macros import MacroNamespace
    from dbt.context.manifest import ManifestContext
    from dbt_common.clients.jinja import MacroFuzzTemplate, NativeSandboxTemplate

    expect(MacroGenerator, "macro", "context", "node", "stack")
    expect(ManifestContext._get_namespace_builder, "self")
    expect(
        MacroNamespace,
        "global_namespace",
        "local_namespace",
        "global_project_namespace",
        "packages",
    )
    build, to_dict = ManifestContext._build_namespace, ManifestContext.to_dict
    namespaces: dict[tuple[int, str], tuple[Any, Any, dict[str, Any]]] = {}

    def build_lazily(self: Any) -> Any:
        macros = self.manifest.get_macros_by_package()
        key = id(macros), self.search_package
        if key not in namespaces:
            whole = build(self)
            # Holding `macros` keeps its id from being used again.
            namespaces[key] = macros, whole, dict(whole)
        _, whole, names = namespaces[key]
        # `adapter.dispatch` counts on the built-in `var` to have done this.
        self.config.load_dependencies()
        builder = self._get_namespace_builder()

        def bind_macro(found: Any) -> Any:
            if isinstance(found, dict):
                return _Bound(found, bind_macro)
            return MacroGenerator(found.macro, self._ctx, builder.node, builder.thread_ctx)

        def bind_builtin(member: Any) -> Any:
            return member.__get__(self) if hasattr(member, "__get__") else member

        builtins: Any = _Bound(self._context_members_, bind_builtin)
        self._ctx = ChainMap({"builtins": builtins}, bind_macro(names), builtins)
        self._ctx["context"] = self._ctx
        return MacroNamespace(
            global_namespace=bind_macro(whole.global_namespace),
            local_namespace=bind_macro(whole.local_namespace),
            global_project_namespace=bind_macro(whole.global_project_namespace),
            packages=bind_macro(whole.packages),
        )

    def to_lazy_dict(self: Any) -> Any:
        return self._ctx if isinstance(self._ctx, ChainMap) else to_dict(self)

    with (
        replaced(ManifestContext, "_build_namespace", build_lazily),
        replaced(ManifestContext, "to_dict", to_lazy_dict),
        # Jinja's own copies the context, which would bind everything.
        replaced(NativeSandboxTemplate, "new_context", MacroFuzzTemplate.new_context),
    ):
        yield


@contextlib.contextmanager
def lazy_nodes() -> Iterator[None]:
    """dbt copies every node into the contexts' `graph`, in case a macro looks there."""
    from dbt.contracts.graph.manifest import Manifest

    build = Manifest.build_flat_graph

    def build_lazily(self: Any) -> None:
        nodes, self.nodes = self.nodes, {}
        try:
            build(self)
        finally:
            self.nodes = nodes
        self.flat_graph["nodes"] = _Bound(nodes, lambda node: node.to_dict(omit_none=False))

    with replaced(Manifest, "build_flat_graph", build_lazily):
        yield
