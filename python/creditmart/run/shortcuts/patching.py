"""Replacing a function of dbt's for a while."""

import contextlib
import inspect
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def replaced(owner: Any, name: str, replacement: Any) -> Iterator[None]:
    """Raises AttributeError unless `owner.name` exists and takes the same parameters."""
    if _parameters(inspect.getattr_static(owner, name)) != _parameters(replacement):
        raise AttributeError(f"{owner.__name__}.{name} has other parameters than expected")
    own = vars(owner).get(name)
    setattr(owner, name, replacement)
    try:
        yield
    finally:
        if own is None:
            delattr(owner, name)
        else:
            setattr(owner, name, own)


def _parameters(function: Any) -> list[str]:
    return list(inspect.signature(getattr(function, "__func__", function)).parameters)
