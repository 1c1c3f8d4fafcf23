"""Replacing a function of dbt's for a while."""

import contextlib
import inspect
from collections.abc import Iterator
from typing import Any


def expect(function: Any, *parameters: str) -> None:
    """Raises AttributeError unless the function takes just these parameters."""
    if _parameters(function) != parameters:
        raise AttributeError(f"{function} has other parameters than {parameters}")


@contextlib.contextmanager
def replaced(owner: Any, name: str, replacement: Any) -> Iterator[None]:
    """Raises AttributeError unless `owner.name` exists and takes the same parameters."""
    expect(inspect.getattr_static(owner, name), *_parameters(replacement))
    own = vars(owner).get(name)
    setattr(owner, name, replacement)
    try:
        yield
    finally:
        if own is None:
            delattr(owner, name)
        else:
            setattr(owner, name, own)


def _parameters(function: Any) -> tuple[str, ...]:
    return tuple(inspect.signature(getattr(function, "__func__", function)).parameters)
