#!/usr/bin/env python3
"""Measure `synz --tar`, `--member` and `--range`. See docs/trees.md."""

import argparse
import filecmp
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from common import SYNZ_HELP, find_synz, print_table
from corpus import contents
from system import output_of

# A package, and a folder in it.
RELEASES = [("libstdc++-11-dev", "usr/include/c++/11"), ("libstdc++-12-dev", "usr/include/c++/12")]
TREES = [
    RELEASES[1],
    ("libeigen3-dev", "usr/include/eigen3"),
    ("python3-sphinx", "usr/lib/python3/dist-packages/sphinx"),
    ("lazarus-src-2.2", "usr/lib/lazarus/2.2.6/components/synedit"),
    ("docbook-xsl", "usr/share/xml/docbook/stylesheet/docbook-xsl"),
    ("adwaita-icon-theme", "usr/share/icons/Adwaita/scalable"),
]


class Setting(NamedTuple):
    synz: str
    flags: list[str]
    scratch: Path
    megabytes: int
    files: int


class Cost(NamedTuple):
    """Processor time on all threads, and peak memory."""

    seconds: float
    megabytes: int


def cost_of(*command: object, output: Path, cwd: Path | None = None) -> Cost:
    """Through GNU time, since a child of this process would start with its peak of memory."""
    with output.open("wb") as file, tempfile.NamedTemporaryFile("r") as peak:
        words = ["time", "--format=%M", f"--output={peak.name}", *map(str, command)]
        child = subprocess.Popen(words, stdout=file, cwd=cwd)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            sys.exit(f"`{' '.join(words[3:])}` failed")
        return Cost(usage.ru_utime + usage.ru_stime, int(peak.read()) * 1024 // 10**6)


def plain_tar(setting: Setting, tree: Path) -> Path:
    tar = setting.scratch / "plain.tar"
    output_of("tar", "--sort=name", "-cf", tar, tree.name, cwd=tree.parent)
    return tar


def through_tar(setting: Setting, tree: Path) -> int:
    tar = plain_tar(setting, tree)
    archive = output_of(setting.synz, "-c", *setting.flags, tar)
    if output_of(setting.synz, "-d", feed=archive) != tar.read_bytes():
        sys.exit(f"the tar of {tree} did not come back")
    return len(archive)


def pack(setting: Setting, tree: Path, *flags: str) -> tuple[Path, Cost]:
    archive = setting.scratch / "packed.synz"
    command = [setting.synz, "--tar", "-c", *setting.flags, *flags, tree.name]
    return archive, cost_of(*command, output=archive, cwd=tree.parent)


def checked_size(setting: Setting, tree: Path, archive: Path) -> int:
    """The archive's size, once tar has restored the tree from it."""
    with tempfile.TemporaryDirectory(dir=setting.scratch) as out:
        output_of("tar", "-I", setting.synz, "-xf", archive, "-C", out)
        output_of("diff", "--recursive", "--no-dereference", tree, Path(out, tree.name))
    return archive.stat().st_size


def packed_size(setting: Setting, tree: Path, *flags: str) -> int:
    return checked_size(setting, tree, pack(setting, tree, *flags)[0])


def releases(setting: Setting) -> None:
    tree = setting.scratch / "headers"
    for package, folder in RELEASES:
        shutil.copytree(contents(package) / folder, tree / Path(folder).name, symlinks=True)
    xz = len(output_of("xz", "-9c", plain_tar(setting, tree)))
    sizes = {
        "tar --sort=name, xz -9": xz,
        "tar --sort=name, synz": through_tar(setting, tree),
        "synz --tar": packed_size(setting, tree),
    }
    rows = [[name, size, f"{size / xz:.3f}"] for name, size in sizes.items()]
    print_table("Two releases of libstdc++'s headers", ["Method", "Bytes", "Of xz -9"], rows)


def single(setting: Setting) -> None:
    rows = []
    for package, folder in TREES:
        tree = contents(package) / folder
        plain, packed = through_tar(setting, tree), packed_size(setting, tree)
        rows.append([package, plain, packed, f"{packed / plain:.4f}"])
    print_table("Single trees", ["Tree", "tar --sort=name", "--tar", "Ratio"], rows)


def blocks(setting: Setting) -> None:
    tree = contents(RELEASES[1][0]) / RELEASES[1][1]
    sizes = {
        size: packed_size(setting, tree, f"--block-size={size}")
        for size in ["8M", "1M", "256K", "64K"]
    }
    rows = [[name, size, f"{size / sizes['8M']:.2f}"] for name, size in sizes.items()]
    print_table("Small blocks, on libstdc++ 12", ["--block-size", "Bytes", "Of 8M"], rows)


def make_tree(setting: Setting, count: int, length: int) -> Path:
    """Files of about `length` bytes, made of short runs of lines from real headers."""
    headers = sorted((contents(RELEASES[1][0]) / RELEASES[1][1]).rglob("*.h"))
    lines = [line for path in headers for line in path.read_bytes().splitlines(keepends=True)]
    tree, draw = setting.scratch / f"tree-{count}", random.Random(1)
    for number in range(count):
        text = bytearray()
        while len(text) < length:
            start = draw.randrange(len(lines))
            text += b"".join(lines[start : start + 8])
        path = tree / f"part{number // 100:04}" / f"unit{number:06}.h"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text)
    return tree


def access(setting: Setting) -> None:
    tree = make_tree(setting, setting.megabytes * 100, 9000)
    member = sorted(tree.rglob("*.h"))[setting.megabytes * 50]
    name = member.relative_to(tree.parent)
    whole, part = setting.scratch / "whole", setting.scratch / "part"
    packed, _ = pack(setting, tree, "--block-size=256K")
    plain, tar = setting.scratch / "plain.synz", plain_tar(setting, tree)
    output_of(setting.synz, *setting.flags, "--block-size=256K", "-o", plain, tar)

    def least(*arguments: object) -> float:
        return min(cost_of(setting.synz, *arguments, output=part).seconds for _ in range(5))

    rows = []
    for method, archive in [("--tar", packed), ("tar -I synz", plain)]:
        everything = cost_of(setting.synz, "-dc", archive, output=whole).seconds
        middle = whole.stat().st_size // 2
        seconds = {"--member": least("-dc", "--member", name, archive)}
        is_right = filecmp.cmp(part, member, shallow=False)
        seconds["--range"] = least("-dc", f"--range={middle}:{middle + 1000}", archive)
        with whole.open("rb") as content:
            content.seek(middle)
            if not is_right or content.read(1000) != part.read_bytes():
                sys.exit(f"a part of the archive from {method} came back wrong")
        seconds["--members"] = least("-l", "--members", archive)
        for reading, time in {"all": everything, **seconds}.items():
            rows.append([f"{method}: {reading}", f"{time:.3f}", round(everything / time)])
    title = f"Reading from {whole.stat().st_size:,} bytes in blocks of 256 KiB"
    print_table(title, ["Archive and part", "Processor seconds", "Times less than all"], rows)


def many(setting: Setting) -> None:
    rows = []
    for count in [setting.files // 4, setting.files // 2, setting.files]:
        tree = make_tree(setting, count, 300)
        archive, (seconds, megabytes) = pack(setting, tree)
        checked_size(setting, tree, archive)
        rows.append([f"{count:,}", f"{seconds:.1f}", round(seconds / count * 1e6), megabytes])
    print_table("Many small files", ["Files", "Processor seconds", "µs for each", "MB"], rows)


PARTS: dict[str, Callable[[Setting], None]] = {
    part.__name__: part for part in [releases, single, blocks, access, many]
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="parts: " + ", ".join(PARTS))
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    parser.add_argument("--synz", help=SYNZ_HELP)
    parser.add_argument("--flags", default="", help="more options for compressing, such as -1")
    parser.add_argument("--megabytes", type=int, default=1000, help="the content for `access`")
    parser.add_argument("--files", type=int, default=100_000, help="the most files for `many`")
    arguments = parser.parse_args()
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {name}")
    synz = os.path.abspath(find_synz(arguments.synz))
    for name in arguments.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            flags, sizes = arguments.flags.split(), (arguments.megabytes, arguments.files)
            PARTS[name](Setting(synz, flags, Path(scratch), *sizes))


if __name__ == "__main__":
    main()
