"""Compressing files in parts. Each part becomes an archive, and archives in a row are an archive.

Each attempt of a task writes under a name of its own in a staging folder, and only a whole archive
is renamed to its target. The caller removes that folder, so that any task can be run again.
"""

from __future__ import annotations

import io
import os
import posixpath
import shutil
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from glob import has_magic
from typing import TYPE_CHECKING, Any

from dask.base import compute
from dask.delayed import delayed
from fsspec import AbstractFileSystem

from .. import _memory
from .._errors import SynzError
from .._settings import LARGEST_BLOCK, SMALLEST_BLOCK, Options, within
from ._common import Location, StorageOptions, Url, find, portable, shared

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The most by which a cut moves back to the end of a line.
_REACH = 64 << 10


def compress(
    source: Url | Iterable[Url],
    target: Url,
    *,
    part_size: int = 8 << 20,
    storage_options: StorageOptions = None,
    target_options: StorageOptions = None,
    compute_options: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> list[str]:
    """Compresses on the workers, waits for them, and returns the paths of the archives.

    If `source` is one file, `target` is its archive. If it is a glob, a folder or a list, `target`
    is a folder, which gets `NAME.synz` for each file. An archive that exists is replaced.
    `target_options` are the target's `storage_options`, if those differ, and `compute_options` go
    to `dask.compute`.
    """
    part_size = within("part_size", part_size, SMALLEST_BLOCK, 1 << 30)
    if options.get("block_size") is None:
        options["block_size"] = min(part_size, LARGEST_BLOCK)
    settings = shared(portable(options))
    place = Location.of(target, storage_options if target_options is None else target_options)
    system = place.system
    folder, pairs = _pair(source, place, storage_options)
    if os.fspath(target).endswith("/") and pairs[0][1] == place.path:
        raise IsADirectoryError(f"{os.fspath(target)} names a folder, and cannot become an archive")
    staging = Location(system, posixpath.join(folder, f".synz-{uuid.uuid4().hex}"))

    code, join = delayed(_compress_part), delayed(_join)
    archives = []
    for file, path in pairs:
        cuts = _Cuts(file, part_size)
        parts = [code(cuts, index, staging, settings) for index in range(cuts.parts)]
        archives.append(join(parts, cuts, staging, Location(system, path)))
    for parent in {posixpath.dirname(path) for _, path in pairs} | {staging.path}:
        system.makedirs(parent, exist_ok=True)
    try:
        compute(*archives, **(compute_options or {}))
    finally:
        _remove(staging)
    return [path for _, path in pairs]


def _pair(
    source: Url | Iterable[Url], target: Location, storage_options: StorageOptions
) -> tuple[str, list[tuple[Location, str]]]:
    """The folder that the archives go under, and each file with the path of its archive."""
    files = find(source, storage_options)
    named = Location.of(source, storage_options) if isinstance(source, str | os.PathLike) else None
    if named is not None and named.is_file():
        folder, paths = posixpath.dirname(target.path), [target.path]
    else:
        root = posixpath.commonpath([posixpath.dirname(file.path) for file in files])
        if named is not None and named.system.isdir(named.path):
            root = named.path
        names = [file.path.removeprefix(root).lstrip("/") for file in files]
        folder = target.path
        paths = [posixpath.join(folder, f"{name}.synz") for name in names]
    inputs = {_identity(file) for file in files}
    for path in paths:
        if _identity(Location(target.system, path)) in inputs:
            raise ValueError(f"{path} is both a source and a target")
        if target.system.isdir(path):
            raise IsADirectoryError(f"{path} is a folder, and cannot become an archive")
    return folder, list(zip(files, paths, strict=True))


def _identity(place: Location) -> str:
    if getattr(place.system, "local_file", False):
        return os.path.realpath(place.path)
    return str(place.system.unstrip_protocol(place.path))


class _Cuts:
    """Where a file's parts start. Two tasks find the cut between them, and agree."""

    def __init__(self, file: Location, part_size: int) -> None:
        self.file, self.size = file, int(file.system.size(file.path))
        self.reach = min(_REACH, part_size // 8)
        self.step = part_size - self.reach
        self.parts = max(1, -(-self.size // self.step))

    def start_of(self, index: int) -> int:
        latest = index * self.step
        if index == 0 or latest >= self.size:
            return min(latest, self.size)
        line_end = self.file.read(latest - self.reach, latest).rfind(b"\n")
        return latest if line_end < 0 else latest - self.reach + line_end + 1


def _new_path(staging: Location) -> str:
    return posixpath.join(staging.path, uuid.uuid4().hex)


def _compress_part(
    cuts: _Cuts, index: int, staging: Location, options: Options
) -> tuple[str, int, int]:
    """Gives the path of the part's archive, and which bytes of the file it holds."""
    start = cuts.start_of(index)
    content = cuts.file.read(start, cuts.start_of(index + 1))
    named: Options = {"name": cuts.file.path, **options}
    path = _new_path(staging)
    staging.system.pipe_file(path, _memory.compress(content, **named))
    return path, start, start + len(content)


def _join(
    parts: list[tuple[str, int, int]], cuts: _Cuts, staging: Location, target: Location
) -> None:
    paths, starts, ends = zip(*parts, strict=True)
    if (*starts, cuts.size) != (0, *ends):
        raise SynzError(f"{cuts.file.path}: the file changed while it was read")
    system, whole = target.system, _new_path(staging)
    with system.open(whole, "wb") as archive:
        for path in paths:
            with system.open(path, "rb") as part:
                shutil.copyfileobj(part, archive)
        # On a disk, the name must not arrive before the data.
        with suppress(AttributeError, io.UnsupportedOperation):
            descriptor = archive.fileno()
            archive.flush()
            os.fsync(descriptor)
    # A store that cannot rename copies instead, and would take a folder such as `a[1]` for a glob.
    if type(system).mv is AbstractFileSystem.mv and has_magic(whole):
        system.cp_file(whole, target.path)
    else:
        system.mv(whole, target.path)


def _remove(staging: Location) -> None:
    # After a failure, tasks that are still running may add a file while the folder is emptied.
    system = staging.system
    for _ in range(3):
        with suppress(OSError):
            system.invalidate_cache()
            # `rm` is quicker, but takes its path for a glob.
            if has_magic(staging.path):
                for path in system.find(staging.path):
                    system.rm_file(path)
                system.rmdir(staging.path)
            else:
                system.rm(staging.path, recursive=True)
            return
