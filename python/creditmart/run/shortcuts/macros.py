"""dbt binds each of some 800 macros to every Jinja context, of which a node has several."""

import contextlib
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from typing import Any

from creditmart.run.shortcuts.patching import replaced


class _Bound(MutableMapping[str, Any]):
    """Names that gain a macro, or a package of them, when it is first looked up."""

    def __init__(self, unbound: Mapping[str, Any], bind: Callable[[Any], Any]) -> None:
        self._unbound, self._bind = unbound, bind
        self._values: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            found = self._unbound[name]
            is_package = isinstance(found, dict)
            self._values[name] = _Bound(found, self._bind) if is_package else self._bind(found)
        return self._values[name]

    def __setitem__(self, name: str, value: Any) -> None:
        self._values[name] = value

    def __delitem__(self, name: str) -> None:
        del self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values or name in self._unbound

    def __iter__(self) -> Iterator[str]:
        return iter({**self._unbound, **self._values})

    def __len__(self) -> int:
        return len(self._unbound) + sum(name not in self._unbound for name in self._values)

    def __bool__(self) -> bool:
        return bool(self._unbound or self._values)


@contextlib.contextmanager
def lazy_macros() -> Iterator[None]:
    """dbt works out what each name means once per package; a context binds the names it uses."""
    from dbt.clients.jinja import MacroGenerator
    from dbt.context.base import BaseContext
    from dbt.context.macros import MacroNamespace
    from dbt.context.manifest import ManifestContext
    from dbt_common.clients.jinja import MacroFuzzTemplate, NativeSandboxTemplate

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
        builder = self._get_namespace_builder()

        def bind(other: Any) -> Any:
            return MacroGenerator(other.macro, self._ctx, builder.node, builder.thread_ctx)

        self._ctx = _Bound(names, bind)
        return MacroNamespace(
            global_namespace=_Bound(whole.global_namespace, bind),
            local_namespace=_Bound(whole.local_namespace, bind),
            global_project_namespace=_Bound(whole.global_project_namespace, bind),
            packages=_Bound(whole.packages, bind),
        )

    def to_lazy_dict(self: Any) -> Any:
        if not isinstance(self._ctx, _Bound):
            return to_dict(self)
        context = BaseContext.to_dict(self)
        # A macro hides a built-in of the same name.
        for name in context["builtins"].keys() & self._ctx._unbound.keys():
            del context[name]
        return context

    with (
        replaced(ManifestContext, "_build_namespace", build_lazily),
        replaced(ManifestContext, "to_dict", to_lazy_dict),
        # Jinja's own copies the context, which would bind everything.
        replaced(NativeSandboxTemplate, "new_context", MacroFuzzTemplate.new_context),
    ):
        yield
