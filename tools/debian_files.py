"""Download Debian's packages, and read the files in them without unpacking them to disk."""

import bz2
import gzip
import io
import re
import struct
import subprocess
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from system import cached, output_of

# A file's path, and a function that reads it. That works until the next file is asked for.
Entry = tuple[str, Callable[[], bytes]]

SOURCE_PACKAGE = "src/"
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
DECOMPRESSORS = {"gz": gzip.decompress, "dz": gzip.decompress, "bz2": bz2.decompress}
SOURCE_ZIP = re.compile(r"(src|sources?)\.(zip|jar)$")
SOURCE_TAR = re.compile(r"^/usr/src/.*\.tar(\.(gz|xz|bz2))?$")


def download_binaries(names: list[str], folder: Path) -> dict[str, Path]:
    def present() -> dict[str, Path]:
        return {path.name.split("_")[0]: path for path in sorted(folder.glob("*.deb"))}

    if missing := sorted(set(names) - present().keys()):
        print(f"fetching {len(missing)} packages (run `apt-get update` first)", file=sys.stderr)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            output_of("apt-get", "download", *missing, cwd=scratch)
            for path in Path(scratch).iterdir():
                path.rename(folder / path.name)
    return present()


def download_sources(names: list[str], folder: Path) -> dict[str, Path]:
    """A folder for each. apt gets lists of its own, so that the system's stay as they are."""
    paths = {name: folder / name for name in names}
    if missing := [name for name in names if not paths[name].is_dir()]:
        print(f"fetching {len(missing)} source packages", file=sys.stderr)
        line = f"deb-src [signed-by={KEYRING}] $(REPO_URI) $(RELEASE) $(COMPONENT)"
        lines = output_of("apt-get", "indextargets", "--format", line, "Label: Debian")
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            Path(scratch, "lists", "partial").mkdir(parents=True)
            Path(scratch, "own.list").write_bytes(b"\n".join(sorted(set(lines.splitlines()))))
            apt = ["apt-get", "-oDir::Etc::SourceParts=-", f"-oDir::Cache={scratch}"]
            apt += [f"-oDir::Etc::SourceList={scratch}/own.list"]
            apt += [f"-oDir::State::Lists={scratch}/lists"]
            output_of(*apt, "update")
            for name in missing:
                get = [*apt, "source", "-d", "--tar-only", "--only-source", paths[name].name]
                cached(paths[name], lambda made, get=get: output_of(*get, cwd=made))
    return paths


def download(names: list[str], folder: Path) -> dict[str, Path]:
    """Where the packages are, once those that the folder lacks have been downloaded."""
    folder.mkdir(parents=True, exist_ok=True)
    sources = [name for name in names if name.startswith(SOURCE_PACKAGE)]
    paths = download_sources(sources, folder)
    paths |= download_binaries([name for name in names if name not in sources], folder)
    return {name: paths[name] for name in names}


def unpacked(decompress: Callable[[bytes], bytes], read: Callable[[], bytes]) -> bytes:
    try:
        return decompress(read())
    except (OSError, EOFError, ValueError, zlib.error):
        return b""  # Some packages have damaged files, for their tests.


def members(archive: tarfile.TarFile, under: str) -> Iterator[Entry]:
    def read(member: tarfile.TarInfo) -> bytes:
        stream = archive.extractfile(member)
        return stream.read() if stream else b""

    for member in archive:
        if member.isfile():
            yield f"{under}/{member.name.removeprefix('./')}", partial(read, member)


def stored_files(package: Path) -> Iterator[Entry]:
    if package.is_dir():
        for tar in sorted(filter(tarfile.is_tarfile, package.glob("*.tar.*"))):
            with tarfile.open(tar, mode="r|*") as archive:
                yield from members(archive, "")
        return
    command = ["dpkg-deb", "--fsys-tarfile", str(package)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as unpacker:
        with tarfile.open(fileobj=unpacker.stdout, mode="r|", bufsize=1 << 16) as archive:
            yield from members(archive, "")
        unpacker.communicate()
    if unpacker.returncode != 0:
        sys.exit(f"cannot read {package}; delete it to have it downloaded again")


def files(package: Path) -> Iterator[Entry]:
    """A package's regular files, and those in the archives of source code that it holds."""
    for path, read in stored_files(package):
        stem, _, ending = path.rpartition(".")
        if SOURCE_ZIP.search(path):
            with zipfile.ZipFile(io.BytesIO(read())) as zipped:
                for name in zipped.namelist():
                    yield f"{path}/{name}", partial(zipped.read, name)
        elif SOURCE_TAR.search(path):
            with tarfile.open(fileobj=io.BytesIO(read())) as inner:
                yield from members(inner, path)
        elif ending in DECOMPRESSORS:
            yield stem, partial(unpacked, DECOMPRESSORS[ending], read)
        else:
            yield path, read


def translations(catalogue: bytes) -> list[bytes]:
    """The translated messages of a gettext catalogue in UTF-8, each ending with a line end."""
    order = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}.get(catalogue[:4])
    if order is None:
        return []
    count, _, table = struct.unpack_from(f"{order}3I", catalogue, 8)
    places = struct.iter_unpack(f"{order}2I", catalogue[table : table + 8 * count])
    texts = [catalogue[start : start + length] for length, start in places]
    # The first text is the header, and a text's plural forms follow a zero byte.
    if not texts or b"charset=utf-8" not in texts[0].lower():
        return []
    return list(dict.fromkeys(text.split(b"\0")[0].strip() + b"\n" for text in texts[1:]))
