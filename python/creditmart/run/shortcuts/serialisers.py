"""Importing dbt has mashumaro write four methods for hundreds of classes. A build calls few."""

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from creditmart.run.shortcuts.patching import expect, replaced


@contextlib.contextmanager
def late_serialisers() -> Iterator[None]:
    """Classes defined meanwhile get those methods written at the first call."""
    from mashumaro.core.meta.code.builder import CodeBuilder
    from mashumaro.mixins import dict as mixins

    name_packer, name_unpacker = (
        CodeBuilder.get_pack_method_name,
        CodeBuilder.get_unpack_method_name,
    )
    expect(name_packer, "cls", "type_args", "format_name", "encoder")
    expect(name_unpacker, "cls", "type_args", "format_name", "decoder")
    write_packer, write_unpacker = mixins.compile_mixin_packer, mixins.compile_mixin_unpacker

    def packer(
        cls: type,
        format_name: str = "dict",
        dialect: Any = None,
        encoder: Any = None,
        encoder_kwargs: Any = None,
    ) -> None:
        write = partial(write_packer, cls, format_name, dialect, encoder, encoder_kwargs)
        _put_off(cls, name_packer((), format_name, encoder), write, lambda method: method)

    def unpacker(
        cls: type, format_name: str = "dict", dialect: Any = None, decoder: Any = None
    ) -> None:
        write = partial(write_unpacker, cls, format_name, dialect, decoder)
        _put_off(cls, name_unpacker((), format_name, decoder), write, classmethod)

    with (
        replaced(mixins, "compile_mixin_packer", packer),
        replaced(mixins, "compile_mixin_unpacker", unpacker),
    ):
        yield


def _put_off(cls: type, name: Any, write: Callable[[], None], kind: Callable[[Any], Any]) -> None:
    def write_and_call(owner: Any, /, *args: Any, **kwargs: Any) -> Any:
        if vars(cls)[name] is stand_in:
            write()
        method = vars(cls)[name]
        return getattr(method, "__func__", method)(owner, *args, **kwargs)

    stand_in = kind(write_and_call)
    setattr(cls, name, stand_in)
    setattr(cls, name.public, stand_in)
