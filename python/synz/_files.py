"""What counts as a path, a file or bytes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol, TypeAlias

if TYPE_CHECKING:
    from typing_extensions import Buffer

AnyPath: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


def view_of(data: Buffer) -> memoryview:
    """The bytes of any bytes-like object, whatever its items are."""
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


@contextmanager
def reading(file: AnyPath | Readable) -> Iterator[Readable]:
    """A path is opened and closed. A file object is left open."""
    if isinstance(file, str | bytes | os.PathLike):
        with open(file, "rb") as opened:
            yield opened
    else:
        yield file
