"""What reading and compressing share: finding files, and handing options to tasks."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from glob import has_magic
from typing import Any, TypeAlias

from dask.delayed import delayed
from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs

from .. import _native
from .._settings import Options, Settings

Url: TypeAlias = str | os.PathLike[str]
StorageOptions: TypeAlias = Mapping[str, Any] | None


class Location:
    """A path in a file system. Dask passes it on as it is, which it would not a tuple."""

    def __init__(self, system: AbstractFileSystem, path: str) -> None:
        self.system, self.path = system, path

    @classmethod
    def of(cls, url: Url, storage_options: StorageOptions) -> Location:
        return cls(*url_to_fs(os.fspath(url), **(storage_options or {})))

    def read(self, start: int, end: int) -> bytes:
        return bytes(self.system.cat_file(self.path, start=start, end=end)) if start < end else b""

    def is_file(self) -> bool:
        return bool(self.system.isfile(self.path))


def find(urls: Url | Iterable[Url], storage_options: StorageOptions) -> list[Location]:
    """The files that paths, globs and folders name. Those of each are sorted."""
    found = []
    for url in [urls] if isinstance(urls, str | os.PathLike) else urls:
        place = Location.of(url, storage_options)
        system = place.system
        if place.is_file():
            paths = [place.path]
        elif has_magic(place.path) and not system.isdir(place.path):
            matches = system.glob(place.path, detail=True)
            paths = [path for path, info in matches.items() if info["type"] != "directory"]
        else:
            paths = system.find(place.path)
        if not paths:
            raise FileNotFoundError(f"no file at {os.fspath(url)}")
        found += [Location(system, path) for path in sorted(paths)]
    if not found:
        raise ValueError("no path was given")
    return found


def portable(options: Options) -> Options:
    """The options, checked, and with their grammar and prior read: workers may lack those files."""
    settings = Settings(options)
    _native.Options(settings)
    # The workers are what runs in parallel.
    result: Options = {"threads": 1, **options, "grammar": settings.grammar}
    if settings.prior is not None:
        result["prior"] = settings.prior
    return result


def shared(value: object) -> object:
    """One node of the graph, so that a large prior is not repeated in each task."""
    return delayed(value, pure=False, traverse=False)
