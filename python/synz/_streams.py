"""The two directions of a `SynzFile`, on a file object that stays its owner's."""

from __future__ import annotations

import io
from contextlib import suppress
from typing import TYPE_CHECKING, BinaryIO

from . import _native
from ._errors import SynzError
from ._files import view_of
from ._incremental import PIECE, SynzCompressor
from ._settings import Options, native_options

if TYPE_CHECKING:
    from typing_extensions import Buffer

#: A native call starts a thread, so it is asked for this much however little is wanted.
_STEP = 1 << 20


class Reader(io.RawIOBase):
    """The content of the archives in `file`. After any failure, reads fail until a seek."""

    def __init__(self, file: BinaryIO, options: Options) -> None:
        self._file, self._options = file, native_options(options)
        can_seek = hasattr(file, "seekable") and file.seekable()
        self._start = file.tell() if can_seek else None
        self._decoder: _native.Decoder | None = _native.Decoder(self._options)
        self._position = 0
        self._piece, self._piece_start = memoryview(b""), 0
        # The content is known to be at least this long.
        self._furthest = 0
        self._length: int | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Buffer, /) -> int:
        view = memoryview(buffer).cast("B")
        piece = self._take(len(view))
        view[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        content = io.BytesIO()
        while piece := self._take(_STEP):
            content.write(piece)
        return content.getvalue()

    def _take(self, most: int) -> memoryview:
        if self._position == self._piece_start + len(self._piece):
            decoder, self._decoder = self._decoder, None
            if decoder is None:
                raise SynzError("an earlier read failed or was interrupted")
            self._piece = memoryview(decoder.read(self._file, _STEP))
            self._piece_start, self._decoder = self._position, decoder
            self._furthest = max(self._furthest, self._position + len(self._piece))
        taken = self._piece[self._position - self._piece_start :][:most]
        self._position += len(taken)
        return taken

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As in `lzma`, a place outside the content stands for the nearest within it."""
        if self._start is None:
            raise io.UnsupportedOperation("the underlying file cannot seek")
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if whence == io.SEEK_CUR:
            offset, whence = self._position + offset, io.SEEK_SET
        is_at_hand = 0 <= offset - self._piece_start <= len(self._piece)
        if whence == io.SEEK_SET and is_at_hand and self._decoder is not None:
            self._position = offset
            return offset
        decoder, self._decoder = self._decoder, None
        self._piece, self._piece_start = memoryview(b""), self._position
        if decoder is None:
            self._file.seek(self._start)
            decoder = _native.Decoder(self._options)
        if whence == io.SEEK_END:
            offset += self._measure(decoder)
        target = max(offset, 0)
        if target > self._furthest:
            # What stands before damage or a truncation can still be reached.
            with suppress(SynzError):
                target = min(target, self._measure(decoder))
        self._position = self._piece_start = decoder.seek(self._file, target)
        self._decoder = decoder
        return self._position

    def _measure(self, decoder: _native.Decoder) -> int:
        """The content's length, from the blocks' headers."""
        if self._length is None:
            self._length = decoder.seek(self._file, None)
        return self._length


class Writer:
    """Writes one archive. After any failure it is left unfinished, and so is refused."""

    def __init__(self, options: Options) -> None:
        self._compressor: SynzCompressor | None = SynzCompressor(**options)
        self.position = 0

    def write(self, file: BinaryIO, data: Buffer) -> int:
        view = view_of(data)
        compressor, self._compressor = self._compressor, None
        if compressor is None:
            raise SynzError("an earlier write failed or was interrupted, so the archive has a gap")
        for start in range(0, len(view), PIECE):
            _write_all(file, compressor.compress(view[start : start + PIECE]))
        self.position += len(view)
        self._compressor = compressor
        return len(view)

    def finish(self, file: BinaryIO) -> None:
        compressor, self._compressor = self._compressor, None
        if compressor is not None:
            _write_all(file, compressor.flush())


def _write_all(file: BinaryIO, data: bytes) -> None:
    """A raw file may take only a part. Others take all, and some return nothing."""
    while data:
        written = file.write(data)
        if not isinstance(file, io.RawIOBase):
            return
        if not written:
            raise BlockingIOError("the underlying file takes no more data")
        data = data[written:]
