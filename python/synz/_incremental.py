"""Compressing and decompressing data that arrives in pieces."""

from __future__ import annotations

import operator
import sys
import threading
from typing import TYPE_CHECKING

from . import _native
from ._errors import SynzError
from ._files import view_of
from ._parts import Block
from ._settings import CHECK_CRC32, Options, native_options

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

#: A native call starts a thread, so small pieces are gathered. Large ones are cut, so that little
#: is copied, and little is left to do after Ctrl-C.
PIECE = 256 << 10


class SynzCompressor:
    """As `lzma.LZMACompressor`. The archive does not depend on how the data is cut into calls."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._encoder = _native.Encoder(native_options(options))
        self._pending = bytearray()
        self._lock = threading.Lock()
        self._is_flushed = False
        # Set during a call. If it stays set, data was lost and the archive must never be finished.
        self._is_broken = False

    def compress(self, data: Buffer, /) -> bytes:
        """Takes more data, and returns as much of the archive as is ready."""
        view, output = view_of(data), []
        with self._lock:
            self._begin()
            for start in range(0, len(view), PIECE):
                self._pending += view[start : start + PIECE]
                if len(self._pending) >= PIECE:
                    output.append(self._encoder.write(bytes(self._pending), False))
                    self._pending.clear()
            self._is_broken = False
        return b"".join(output)

    def flush(self) -> bytes:
        """Returns the rest of the archive. The compressor cannot be used after that."""
        with self._lock:
            self._begin()
            rest = self._encoder.write(bytes(self._pending), True)
            self._is_flushed = True
        return rest

    def _begin(self) -> None:
        if self._is_flushed:
            raise ValueError("the compressor has been flushed")
        if self._is_broken:
            raise SynzError("an earlier call failed or was interrupted, so the archive has a gap")
        self._is_broken = True


class SynzDecompressor:
    """As `lzma.LZMADecompressor`: it reads one archive, and leaves what follows in `unused_data`.

    Content comes a block at a time, once that has passed its checksum.
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        self._options = native_options(options)
        self._splitter = _native.Splitter()
        self._lock = threading.Lock()
        self._input = bytearray()
        # The block whose header stands at the start of the input, and whether it is the last.
        self._next: tuple[Block, bool] | None = None
        self._has_last = False
        self._content = memoryview(b"")
        self._is_broken = False

    @property
    def check(self) -> int:
        return CHECK_CRC32

    @property
    def eof(self) -> bool:
        """Whether all the archive's content has been returned."""
        return self._has_last and not self._content

    @property
    def needs_input(self) -> bool:
        """False if `decompress` can return more without being given more."""
        return not (self._has_last or self._content or self._whole_block())

    @property
    def unused_data(self) -> bytes:
        """What followed the archive, once `eof` is true."""
        return bytes(self._input) if self.eof else b""

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Takes more of the archive, and returns content: at most `max_length` bytes, if given."""
        view, output = view_of(data), []
        room = sys.maxsize if operator.index(max_length) < 0 else max_length
        with self._lock:
            if self._is_broken:
                raise SynzError("an earlier call failed or was interrupted")
            if self.eof:
                raise EOFError("already at the end of the archive")
            self._is_broken = True
            self._input += view
            self._read_header()
            while self._content or self._decode_block():
                taken, self._content = self._content[:room], self._content[room:]
                output.append(taken)
                room -= len(taken)
                if room == 0:
                    break
            self._is_broken = False
        return b"".join(output)

    def _read_header(self) -> None:
        if self._next is None and not self._has_last:
            found = self._splitter.next_block(bytes(self._input[: _native.LONGEST_HEADER]))
            self._next = (Block(*found[0]), found[1]) if found else None

    def _whole_block(self) -> tuple[Block, bool] | None:
        if self._next and self._next[0].offset + self._next[0].length <= len(self._input):
            return self._next
        return None

    def _decode_block(self) -> bool:
        """Says whether there was one."""
        whole = self._whole_block()
        if whole is None:
            return False
        block, is_last = whole
        end = block.offset + block.length
        packed = bytes(self._input[block.offset : end])
        self._content = memoryview(_native.decompress_block(block.ticket, packed, self._options))
        del self._input[:end]
        self._next, self._has_last = None, is_last
        self._read_header()
        return True
