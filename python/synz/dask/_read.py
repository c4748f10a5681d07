"""Lines of archives as a bag, with a partition for each block.

A line belongs to the block in which it ends. Each block is decoded by one task, and the partition
after it takes its unfinished line. No partition waits for more than those two blocks, so a lost
worker costs little.
"""

from __future__ import annotations

import codecs
import io
from collections.abc import Iterable
from typing import TYPE_CHECKING

import dask.bag
from dask.delayed import delayed

from .._errors import SynzError
from .._parts import Block, blocks, decompress_block
from .._settings import Options
from ._common import Location, StorageOptions, Url, find, portable, shared

if TYPE_CHECKING:
    from typing_extensions import Unpack


def read_text(
    paths: Url | Iterable[Url],
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    newline: str | None = None,
    include_path: bool = False,
    storage_options: StorageOptions = None,
    **options: Unpack[Options],
) -> dask.bag.Bag:
    """The lines of archives, in order and with their ends, as `synz.open(path, "rt")` gives them.

    `paths` are paths, URLs, globs or folders. With `include_path`, each item is `(line, path)`.
    """
    encoding = codecs.lookup(encoding).name
    # In ISO 2022, a line may depend on an escape sequence that came long before it.
    if b"\n".decode(encoding, "ignore") != "\n" or encoding.startswith("iso2022"):
        raise ValueError(f"lines in {encoding} cannot be found block by block")
    if newline not in (None, "", "\n"):
        raise ValueError("newline must be None, '' or '\\n'")
    settings = shared(portable(options))
    decode, unfinished, lines = map(delayed, (_decode, _unfinished_line, _lines))
    partitions = []
    for archive in find(paths, storage_options):
        listed, before = _blocks(archive), None
        label = archive.path if include_path else None
        text = _Text(encoding, errors, newline, label)
        for index, block in enumerate(listed):
            content = decode(archive, block, settings)
            is_last = index == len(listed) - 1
            partitions.append(lines(archive, index, is_last, before, content, text, settings))
            before = unfinished(content)
    bag: dask.bag.Bag = dask.bag.from_delayed(partitions)
    return bag


class _Text:
    """How bytes become items."""

    def __init__(self, encoding: str, errors: str, newline: str | None, label: str | None) -> None:
        self.encoding, self.errors, self.newline, self.label = encoding, errors, newline, label

    def items(self, data: bytes, is_start: bool) -> list[str] | list[tuple[str, str]]:
        """Only at the content's start is U+FEFF a signature."""
        encoding = self.encoding if is_start else self.encoding.removesuffix("-sig")
        lines = list(io.TextIOWrapper(io.BytesIO(data), encoding, self.errors, self.newline))
        return lines if self.label is None else [(line, self.label) for line in lines]


def _blocks(archive: Location) -> list[Block]:
    # Only headers are read, so reading ahead would fetch the whole archive for nothing.
    with archive.system.open(archive.path, "rb", cache_type="none") as file:
        try:
            return blocks(file)
        except SynzError as error:
            raise type(error)(f"{archive.path}: {error}") from None


def _decode(archive: Location, block: Block, options: Options) -> bytes:
    packed = archive.read(block.offset, block.offset + block.length)
    try:
        return decompress_block(block, packed, **options)
    except SynzError as error:
        raise type(error)(f"{archive.path}, at offset {block.offset}: {error}") from None


def _unfinished_line(content: bytes) -> tuple[bytes, bool]:
    """What follows the last line end, and whether there is one."""
    _, line_end, rest = content.rpartition(b"\n")
    return rest, bool(line_end)


def _lines(
    archive: Location,
    index: int,
    is_last: bool,
    before: tuple[bytes, bool] | None,
    content: bytes,
    text: _Text,
    options: Options,
) -> list[str] | list[tuple[str, str]]:
    end = len(content) if is_last else content.rfind(b"\n") + 1
    if end == 0 and not is_last:
        return []
    start, is_whole = before or (b"", False)
    pieces = [content[:end], start]
    # A line that covers a whole block is rare, so the blocks before that are decoded once more.
    if not is_whole and index > 1:
        for block in reversed(_blocks(archive)[: index - 1]):
            start, is_whole = _unfinished_line(_decode(archive, block, options))
            pieces.append(start)
            if is_whole:
                break
    return text.items(b"".join(reversed(pieces)), is_start=not is_whole)
