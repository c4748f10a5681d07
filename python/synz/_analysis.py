"""`synz parse`, `synz compare` and `synz train`."""

from __future__ import annotations

import io
import json
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._files import view_of
from ._language import Prior
from ._settings import Options, Settings, native_options

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

#: A path, or content.
Source: TypeAlias = "str | os.PathLike[str] | Buffer"

#: Offsets in a tree have 32 bits.
_LARGEST = 1 << 30


def _named(source: Source, settings: Settings) -> tuple[str, bytes]:
    """Content without a name is called `-`, as standard input is by the command."""
    if isinstance(source, str | os.PathLike):
        name, gathered = os.fspath(source), io.BytesIO()
        with open(source, "rb") as file:
            while gathered.tell() <= _LARGEST and (piece := file.read(1 << 20)):
                gathered.write(piece)
        content = gathered.getvalue()
    else:
        name, content = "-", bytes(view_of(source))
    if len(content) > _LARGEST:
        raise ValueError("the input is read whole, and may have at most 1 GiB")
    return settings.name or name, content


def parse(source: Source, **options: Unpack[Options]) -> dict[str, Any]:
    """What `synz parse --json` says of a file or of bytes. Syntax errors are listed, not raised."""
    settings = Settings(options)
    line = _native.parse(*_named(source, settings), _native.Options(settings))
    return dict(json.loads(line))


def compare(
    source: Source, *, studies: str | Iterable[str] = (), **options: Unpack[Options]
) -> dict[str, Any]:
    """What `synz compare --json` says of a file or of bytes. `studies` is as `--study`."""
    options.setdefault("threads", 1)
    settings = Settings(options)
    wanted = [studies] if isinstance(studies, str) else list(studies)
    line = _native.compare(*_named(source, settings), _native.Options(settings), wanted)
    return dict(json.loads(line))


def train(samples: Source | Iterable[Source], **options: Unpack[Options]) -> Prior:
    """As `synz train`. A sample is bytes, or the path of a file, a folder or a tar.

    Of the options, `grammar` and `format` count, and `name` for samples that are bytes.
    """
    native = native_options(options)
    name = Path(options.get("name") or "").name
    is_single = isinstance(samples, str | os.PathLike | bytes | bytearray | memoryview)
    each: Any = [samples] if is_single else samples
    with tempfile.TemporaryDirectory(prefix="synz-") as folder:
        paths: list[os.PathLike[str]] = []
        for index, sample in enumerate(each):
            if isinstance(sample, str | os.PathLike):
                os.stat(sample)
                paths.append(Path(sample).absolute())
            else:
                path = Path(folder, str(index), name or "sample")
                path.parent.mkdir()
                path.write_bytes(view_of(sample))
                paths.append(path)
        return Prior(_native.train(paths, native))
