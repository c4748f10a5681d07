"""Compressing and decompressing bytes at once."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from . import _native
from ._files import view_of
from ._incremental import SynzCompressor
from ._settings import Options, Settings

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

_STEP = 8 << 20


def compress(data: Buffer, **options: Unpack[Options]) -> bytes:
    """An archive of `data`: the same bytes that the command writes with the same options."""
    compressor = SynzCompressor(**options)
    return compressor.compress(data) + compressor.flush()


def decompress(data: Buffer, **options: Unpack[Options]) -> bytes:
    """The content of an archive, or of several in a row, up to `memory_limit` or else 2 GiB."""
    settings = Settings(options)
    decoder = _native.Decoder(_native.Options(settings))
    archive, content = io.BytesIO(view_of(data)), io.BytesIO()
    while piece := decoder.read(archive, _STEP):
        settings.check_length(content.tell() + len(piece))
        content.write(piece)
    return content.getvalue()
