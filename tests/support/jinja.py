"""The project's real macros under plain Jinja, with the little of dbt's context that they use."""

import datetime
import functools
import json
import re
import types
import uuid

import jinja2
import yaml

from creditmart.project import PROJECT_DIR

ENVIRONMENT = jinja2.Environment(
    extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"], undefined=jinja2.StrictUndefined
)
# dbt is lenient while it parses, when settings and rows are not there yet.
_PARSING = ENVIRONMENT.overlay(undefined=jinja2.ChainableUndefined)


class CompilerError(Exception):
    pass


class _Returned(Exception):
    pass


def _return(value):
    raise _Returned(value)


def _raise(message):
    raise CompilerError(message)


@functools.cache
def compiled(path, execute=True):
    source = re.sub(r"{%-? test (\w+)", r"{% macro test_\1", path.read_text())
    environment = ENVIRONMENT if execute else _PARSING
    return environment.from_string(re.sub(r"{%-? endtest", "{% endmacro", source))


@functools.cache
def _macro_files():
    files = {}
    for path in (PROJECT_DIR / "macros").rglob("*.sql"):
        for kind, name in re.findall(r"{%-? (macro|test) (\w+)", path.read_text()):
            name = name if kind == "macro" else f"test_{name}"
            assert name not in files, f"{name} is defined twice"
            files[name] = path
    return files


class Macros:
    """`creditmart.<macro>`, as a model sees it."""

    def __init__(self, context):
        self._context = context

    def __getattr__(self, name):
        if name not in _macro_files():
            raise AttributeError(name)
        template = compiled(_macro_files()[name], self._context["execute"])
        macro = getattr(template.make_module(self._context), name)

        def call(*args, **kwargs):
            try:
                return macro(*args, **kwargs)
            except _Returned as returned:
                return returned.args[0]

        setattr(self, name, call)
        return call


def dbt_context(connection, ref, environment, variables, execute=True, engine="duckdb"):
    def run_query(sql):
        return types.SimpleNamespace(rows=connection.execute(sql).fetchall())

    context = {
        "ref": ref,
        "run_query": run_query,
        "execute": execute,
        "graph": {},
        "invocation_id": str(uuid.uuid4()),
        "run_started_at": datetime.datetime.now(datetime.UTC),
        "project_name": "creditmart",
        "target": types.SimpleNamespace(type=engine),
        "var": variables.get,
        "env_var": environment.get,
        "config": lambda **options: "",
        "return": _return,
        "exceptions": types.SimpleNamespace(raise_compiler_error=_raise),
        "modules": types.SimpleNamespace(re=re),
        "tojson": json.dumps,
        "fromjson": json.loads,
        "toyaml": yaml.safe_dump,
        "zip": zip,
    }
    macros = context["creditmart"] = Macros(context)
    context["adapter"] = types.SimpleNamespace(
        dispatch=lambda name, package: (
            getattr(macros, f"{engine}__{name}", None) or getattr(macros, f"default__{name}")
        )
    )
    return context


@functools.cache
def parsed_refs(path):
    """The refs that dbt finds when it parses a SQL model. It refuses any other at run time."""
    found = {}
    context = dbt_context(None, lambda node: found.setdefault(node, node), {}, {}, execute=False)
    compiled(path, False).render(context, this=path.stem, is_incremental=lambda: False)
    return list(found)
