"""Archives as file objects."""

from __future__ import annotations

import builtins
import io
import os
from contextlib import ExitStack
from typing import TYPE_CHECKING, BinaryIO, Literal, TypeAlias, cast, overload

from ._files import AnyPath, Readable, Writable
from ._settings import Options
from ._streams import Reader, Writer

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

File: TypeAlias = AnyPath | Readable | Writable
BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode: TypeAlias = Literal["rt", "wt", "xt", "at"]


def _content_name(file: File) -> str | None:
    """`a.xml` for an archive named `a.xml.synz`. fsspec's files have a `path`."""
    for name in (file, getattr(file, "name", None), getattr(file, "path", None)):
        if isinstance(name, str | bytes | os.PathLike):
            return os.fsdecode(name).removesuffix(".synz")
    return None


class SynzFile(io.BufferedIOBase):
    """As `lzma.LZMAFile`. A seek decodes only the block that it lands in.

    `file` is a path, or a binary file object, which is left open. Appending adds another archive,
    and reading takes all the archives in a row. As in `lzma`, `flush` does not end a block.
    """

    # These stand if the constructor fails, after which `close` is still called.
    _reader: io.BufferedReader | None = None
    _writer: Writer | None = None
    _owns_file = False

    def __init__(self, file: File, mode: str = "r", **options: Unpack[Options]) -> None:
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._mode = "rb" if mode[0] == "r" else "wb"
        # Bad options must not cost the user a file that exists, so they are checked first.
        options.setdefault("name", _content_name(file))
        writer = Writer(options) if self._mode == "wb" else None
        with ExitStack() as on_failure:
            if isinstance(file, str | bytes | os.PathLike):
                opened = on_failure.enter_context(builtins.open(file, mode[0] + "b"))
                self._file = cast(BinaryIO, opened)
            elif hasattr(file, "write" if writer else "read"):
                self._file = cast(BinaryIO, file)
            else:
                raise TypeError(f"expected a path or a file object, not {type(file).__name__}")
            if writer is None:
                self._reader = io.BufferedReader(Reader(self._file, options))
            self._writer, self._owns_file = writer, self._file is not file
            on_failure.pop_all()

    def close(self) -> None:
        if self.closed:
            return
        with ExitStack() as at_last:
            at_last.callback(super().close)
            if self._owns_file:
                at_last.callback(self._file.close)
            writer, self._reader, self._writer = self._writer, None, None
            if writer is not None:
                writer.finish(self._file)

    @property
    def name(self) -> str:
        self._check_open()
        return self._file.name

    @property
    def mode(self) -> str:
        return self._mode

    def fileno(self) -> int:
        self._check_open()
        return self._file.fileno()

    def readable(self) -> bool:
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        return self.readable() and self._reading().seekable()

    def peek(self, size: int = -1) -> bytes:
        """At least one byte unless the content has ended, without moving on."""
        return self._reading().peek(size)

    def read(self, size: int | None = -1) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._reading().read1(size)

    def readline(self, size: int | None = -1) -> bytes:
        return self._reading().readline(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        return self._reading().tell() if self._writer is None else self._writer.position

    def write(self, data: Buffer) -> int:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer.write(self._file, data)

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader


@overload
def open(file: File, mode: BinaryMode = "rb", **options: Unpack[Options]) -> SynzFile: ...
@overload
def open(
    file: File,
    mode: TextMode,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> io.TextIOWrapper: ...
@overload
def open(
    file: File,
    mode: str,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> SynzFile | io.TextIOWrapper: ...
def open(
    file: File,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> SynzFile | io.TextIOWrapper:
    """As `lzma.open`: a `SynzFile`, within an `io.TextIOWrapper` if the mode has a `t`."""
    if "t" not in mode:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline need a text mode, such as 'rt'")
        return SynzFile(file, mode, **options)
    if "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding)
    # An unknown encoding is found out before a file is overwritten.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    binary = SynzFile(file, mode.replace("t", "", 1), **options)
    return io.TextIOWrapper(binary, encoding, errors, newline)
