"""Work that dbt repeats for every node, or does for nobody, left out of our own invocations.

No shortcut changes the SQL that is run. Each replaces a few of dbt's internals and puts them back
afterwards; one that does not find what it expects is passed over, and dbt does as it always does.
"""

import contextlib
import os
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path

from creditmart.run.shortcuts import overheads
from creditmart.run.shortcuts.contexts import lazy_contexts, lazy_nodes
from creditmart.run.shortcuts.events import only_events
from creditmart.run.shortcuts.serialisers import late_serialisers
from creditmart.run.shortcuts.templates import cached_templates

SWITCH = "CREDITMART_PLAIN_DBT"
"""The environment variable that turns every shortcut off."""


@contextlib.contextmanager
def shortcuts(cache: Path, events: Collection[str] | None) -> Iterator[list[str]]:
    """Yields the names of those passed over. `events` are the ones read, or None for all."""
    wanted: dict[str, Callable[[], contextlib.AbstractContextManager[None]]] = {
        # First, as the others import dbt.
        "serialisers": late_serialisers,
        "contexts": lazy_contexts,
        "nodes": lazy_nodes,
        "templates": partial(cached_templates, cache),
        "files": overheads.no_sql_files,
        "graph": overheads.one_graph,
        "results": overheads.shared_result_types,
        "project": overheads.trusted_project,
        "stack": overheads.no_stack_search,
    }
    if events is not None:
        wanted["events"] = partial(only_events, events)
    with contextlib.ExitStack() as taken:
        passed_over = []
        for name, shortcut in () if os.environ.get(SWITCH) else wanted.items():
            try:
                taken.enter_context(shortcut())
            except (ImportError, AttributeError):
                passed_over.append(name)
        yield passed_over
