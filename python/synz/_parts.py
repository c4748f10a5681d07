"""Parts of an archive: its blocks, and the members of the tar in it."""

from __future__ import annotations

import io
import os
import warnings
from typing import TYPE_CHECKING, BinaryIO, NamedTuple, cast

from . import _native
from ._errors import SynzError
from ._files import AnyPath, Readable, reading, view_of
from ._settings import Options, Settings, native_options

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack


class Block(NamedTuple):
    """Where a block stands in an archive, and which part of the content it holds."""

    offset: int
    length: int
    content_offset: int
    content_length: int
    #: All that checking the block takes. Only the same version of synz reads it.
    ticket: bytes


class Member(NamedTuple):
    """A file, folder or link in a tar."""

    path: str
    size: int


def blocks(file: AnyPath | Readable) -> list[Block]:
    """The blocks of an archive, or of several in a row, from their headers alone."""
    with reading(file) as archive:
        return [Block(*fields) for fields in _native.blocks(archive)]


def decompress_block(block: Block, data: Buffer, **options: Unpack[Options]) -> bytes:
    """A block's content. `data` is the `block.length` bytes at `block.offset` of the archive."""
    return _native.decompress_block(block.ticket, bytes(view_of(data)), native_options(options))


def members(file: AnyPath | Readable, **options: Unpack[Options]) -> list[Member]:
    """As `synz -l --members`."""
    with reading(file) as archive:
        found = _native.members(archive, native_options(options))
    return [Member(os.fsdecode(path), size) for path, size in found]


def read_member(file: AnyPath | Readable, path: AnyPath, **options: Unpack[Options]) -> bytes:
    """As `synz -dc --member`. It raises `KeyError` unless the tar has a file at `path`."""
    settings = Settings(options)
    native = _native.Options(settings)
    with reading(file) as opened:
        archive = cast(BinaryIO, opened)
        start = archive.tell()
        stretches, damage = _native.locate_member(archive, os.fsencode(path), native)
        if damage is not None:
            warnings.warn(f"later members were not searched: {damage}", stacklevel=2)
        settings.check_length(sum(length for _, length in stretches))
        archive.seek(start)
        decoder, content = _native.Decoder(native), io.BytesIO()
        for offset, length in stretches:
            if offset is None:
                content.write(bytes(length))
                continue
            decoder.seek(archive, offset)
            # An empty stretch is there for its block to be checked.
            if length == 0:
                decoder.read(archive, 0)
            while length > 0:
                piece = decoder.read(archive, length)
                if not piece:
                    raise SynzError("the tar in it ends within a member")
                length -= content.write(piece)
        return content.getvalue()
