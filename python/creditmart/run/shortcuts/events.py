"""dbt turns some thirty events per node into protobuf messages, even when nothing is logged."""

import contextlib
from collections.abc import Collection, Iterator
from typing import Any

from creditmart.run.shortcuts.patching import replaced


@contextlib.contextmanager
def only_events(names: Collection[str]) -> Iterator[None]:
    """Fires the named events alone, and fills in an event only once something reads it."""
    from dbt_common.events.base_types import BaseEvent
    from dbt_common.events.event_manager import EventManager

    fill, read, fire = BaseEvent.__init__, BaseEvent.__getattr__, EventManager.fire_event

    def put_off(self: Any, *args: Any, **kwargs: Any) -> None:
        vars(self)["_arguments"] = args, kwargs

    def fill_and_read(self: Any, key: str) -> Any:
        if arguments := vars(self).pop("_arguments", None):
            fill(self, *arguments[0], **arguments[1])
        return read(self, key)

    def fire_if_named(
        self: Any,
        e: Any,
        level: Any = None,
        node: Any = None,
        force_warn_or_error_handling: bool = False,
    ) -> None:
        if force_warn_or_error_handling or type(e).__name__ in names:
            fire(self, e, level, node, force_warn_or_error_handling)

    with (
        replaced(BaseEvent, "__getattr__", fill_and_read),
        replaced(BaseEvent, "__init__", put_off),
        replaced(EventManager, "fire_event", fire_if_named),
    ):
        yield
