"""dbt compiles every model and macro from Jinja to Python afresh in each process."""

import contextlib
import hashlib
import importlib.metadata
import importlib.util
import marshal
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from creditmart.run.caches import read_cache, write_cache
from creditmart.run.shortcuts.patching import replaced

_MOST_TEMPLATES = 5_000
"""Several times what the project has. Beyond it, most are of earlier releases."""


@contextlib.contextmanager
def cached_templates(folder: Path) -> Iterator[None]:
    """Keeps templates' bytecode by the hash of their text, as Python does in `__pycache__`."""
    import jinja2
    from dbt_common.clients.jinja import MacroFuzzEnvironment

    compile_afresh = MacroFuzzEnvironment.compile
    path = folder / f"templates-{_compilers()}.bin"
    known = _stored(path)
    count = len(known)

    def compile_once(
        self: Any,
        source: Any,
        name: str | None = None,
        filename: str | None = None,
        raw: bool = False,
        defer_init: bool = False,
    ) -> Any:
        is_plain = isinstance(source, str) and self.undefined is jinja2.Undefined
        if not is_plain or name or filename or raw or defer_init:
            return compile_afresh(self, source, name, filename, raw, defer_init)
        key = hashlib.sha256(f"{type(self).__name__}\n{source}".encode()).digest()
        if key not in known:
            known[key] = marshal.dumps(compile_afresh(self, source))
        return marshal.loads(known[key])

    with replaced(MacroFuzzEnvironment, "compile", compile_once):
        yield
    if len(known) > count:
        content = marshal.dumps(known)
        write_cache(path, hashlib.sha256(content).digest() + content)


@cache
def _compilers() -> str:
    versions = [importlib.metadata.version(name) for name in ("jinja2", "dbt-common")]
    return "-".join([importlib.util.MAGIC_NUMBER.hex(), *versions])


@cache
def _stored(path: Path) -> dict[bytes, bytes]:
    """Read once per process. Damaged bytecode could crash Python, hence the checksum."""
    stored = read_cache(path)
    checksum, content = stored[:32], stored[32:]
    known = marshal.loads(content) if hashlib.sha256(content).digest() == checksum else {}
    return known if len(known) <= _MOST_TEMPLATES else {}
