"""Running the dbt project in this process."""

import contextlib
import gc
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from creditmart.errors import BuildError, UserError, refusal_in
from creditmart.project import PROJECT_DIR
from creditmart.run.caches import cache_folder, read_cache, write_cache
from creditmart.run.shortcuts import shortcuts

Progress = Callable[[str, int, int], None]
"""Told the step that is starting, its number and the number of steps."""

_PARSE_CACHE = "partial_parse.msgpack"
_NODE_STARTS = "LogStartLine"


def no_progress(step: str, number: int, steps: int) -> None:
    """The `Progress` of a caller who does not watch."""


@dataclass
class DbtProject:
    """The project, aimed at one database file."""

    database: Path
    folder: Path
    """Where relative paths in users' SQL start."""
    scratch: Path
    environment: Mapping[str, str] = field(default_factory=dict)
    verbose: bool = False
    engine: str = "duckdb"
    """The profile's target."""

    @cached_property
    def manifest(self) -> Any:
        """dbt's manifest. A cache that all warehouses share spares each the full parse."""
        cache, parsed = self._cache_file(), self.scratch / self.engine / _PARSE_CACHE
        parsed.parent.mkdir(exist_ok=True)
        if stored := read_cache(cache):
            parsed.write_bytes(stored)
        manifest = self._invoke(["parse"])
        if (fresh := parsed.read_bytes()) != stored:
            write_cache(cache, fresh)
        return manifest

    def build(
        self, manifest: Any, selection: Sequence[str], progress: Progress = no_progress
    ) -> None:
        def on_event(event: Any) -> None:
            if event.info.name == _NODE_STARTS:
                node = event.data.node_info
                step = "" if node.resource_type == "test" else node.node_name.replace("__", ".")
                progress(step, event.data.index, event.data.total)

        command = ["build", "--fail-fast", "--cache-selected-only", "--use-fast-test-edges"]
        self._invoke([*command, *selection], manifest, [on_event])

    def _cache_file(self) -> Path:
        # dbt throws its cache away when the project's place or the database's path changes.
        place = self._relative_database() if self.engine == "duckdb" else self.engine
        key = hashlib.sha256(f"{PROJECT_DIR}\n{place}".encode()).hexdigest()
        return cache_folder() / f"parse-{key[:16]}.msgpack"

    def _relative_database(self) -> str:
        try:
            return os.path.relpath(self.database, self.folder.resolve())
        except ValueError:
            return str(self.database)

    def _invoke(
        self, command: Sequence[str], manifest: Any = None, callbacks: Sequence[Any] = ()
    ) -> Any:
        options = [
            *("--project-dir", str(PROJECT_DIR), "--profiles-dir", str(PROJECT_DIR)),
            *("--target-path", str(self.scratch / self.engine), "--target", self.engine),
            *("--log-path", str(self.scratch / "logs"), "--log-level-file", "none"),
            *("--log-level", "info" if self.verbose else "none"),
            *("--no-write-json", "--no-send-anonymous-usage-stats"),
        ]
        environment = {**self.environment, "CREDITMART_WAREHOUSE": self._relative_database()}
        with (
            # What importing dbt and reading its cache make is kept, so collecting finds nothing.
            _rare_collections(1_000_000 if manifest is None else 20_000),
            shortcuts(cache_folder(), events=None if self.verbose else [_NODE_STARTS]),
            contextlib.chdir(self.folder),
            _environment(environment),
        ):
            from dbt.adapters.duckdb.connections import DuckDBConnectionManager
            from dbt.cli.main import dbtRunner

            try:
                outcome = dbtRunner(manifest, list(callbacks)).invoke([*command, *options])
            finally:
                DuckDBConnectionManager.close_all_connections()
        if not outcome.success:
            raise _failure(outcome, self.verbose)
        return outcome.result


@contextlib.contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    """Ours in place of the DBT_ variables, which a user sets for projects of their own."""
    saved = dict(os.environ)
    for name in saved:
        if name.startswith("DBT_"):
            del os.environ[name]
    os.environ.update(values)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(saved)


@contextlib.contextmanager
def _rare_collections(objects: int) -> Iterator[None]:
    """dbt makes millions of small objects, and each full collection walks its whole manifest."""
    saved = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(objects, 20, 100)
    try:
        yield
    finally:
        # Freezing clears the counts, which would set off a collection at the old threshold.
        gc.freeze()
        gc.set_threshold(*saved)
        gc.unfreeze()


def _failure(outcome: Any, verbose: bool) -> BaseException:
    if isinstance(outcome.exception, KeyboardInterrupt):
        return outcome.exception
    results = getattr(outcome.result, "results", [])
    failed = next((result for result in results if result.status in ("error", "fail")), None)
    if failed is None:
        return BuildError(f"dbt stopped: {outcome.exception}")
    message = str(failed.message).strip()
    if refusal := refusal_in(message):
        return UserError(refusal)
    is_test = failed.node.resource_type == "test"
    node = failed.node.attached_node.split(".")[-1] if is_test else failed.node.name
    table = node.replace("__", ".")
    if "Out of Memory Error" in message and not verbose:
        return BuildError(
            f"The build ran out of memory, or of room to spill, at {table}. Raise `memory_limit`, "
            "lower `threads`, or give `spill_folder` a larger disk."
        )
    if is_test:
        test = failed.node.test_metadata
        if failed.status == "error":
            return BuildError(f"The data test `{test.name}` of {table} could not run: {message}")
        arguments = {name: value for name, value in test.kwargs.items() if name != "model"}
        return BuildError(
            f"{table} failed its data test `{test.name}` on {failed.failures:,} rows: {arguments}"
        )
    if "Traceback" in message and not verbose:
        message = f"{message.splitlines()[-1].strip()} (--verbose shows where)"
    return BuildError(f"{table} could not be built: {message}")
