#!/usr/bin/env python3
"""Round-trip real files from Debian's packages across the formats, levels and back ends.

Each batch of files that came back is noted in a journal, so a run that was interrupted goes on
where it stopped. Another binary starts a new journal. See docs/testing.md.
"""

import argparse
import hashlib
import io
import random
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import debian_files
from common import SYNZ_HELP, find_synz, print_table
from corpus import HOME

# Source code, markup, tables, prose in many scripts and encodings, and binary files. The kernel
# comes last, since it is the longest download.
PACKAGES = """
coreutils ieee-data python3-statsmodels postgresql-15-postgis-3-scripts wordpress vim-runtime
golang-1.19-src rust-src openjdk-17-source libboost1.74-dev lazarus-src-2.2 node-typescript ansible
python3-botocore unicode-cldr-core python3.11-doc mediawiki gnome-user-docs adwaita-icon-theme
node-mdn-browser-compat-data emacs-el perl-modules-5.36 erlang-src libc6-dev locales mecab-ipadic
dict-gcide fonts-noto-core libllvm14 mono-devel linux-source-6.1
""".split()
# No package gives more than one part in so many, unless there are fewer packages.
PARTS = 12

LEVELS = range(1, 10)
BACKENDS = ["mix", "lpn", "ppm", "lambda"]
# How a batch is given to synz: file by file, as a tar through a pipe, or as a folder to --tar.
WAYS = ["files", "pipe", "tree"]
MOST_FILES = 3000


class Batch(NamedTuple):
    # Its files, by paths that are safe to write.
    files: dict[str, bytes]
    way: str
    format: int
    level: int
    backend: str
    other_options: list[str]

    def options(self) -> list[str]:
        main = [f"--format={self.format}", f"-{self.level}", f"--backend={self.backend}"]
        return main + self.other_options

    def size(self) -> int:
        return sum(map(len, self.files.values()))

    def digest(self) -> str:
        digest = hashlib.sha256(repr([self.way, self.options(), list(self.files)]).encode())
        for content in self.files.values():
            digest.update(hashlib.sha256(content).digest())
        return digest.hexdigest()[:16]


def empty_batch(dice: random.Random) -> Batch:
    return Batch(
        files={},
        way=dice.choice(WAYS),
        format=dice.choices([1, 2], weights=[1, 7])[0],
        level=dice.choice(LEVELS),
        backend=dice.choices(BACKENDS, weights=[3, 1, 1, 1])[0],
        other_options=dice.choices(
            [[], ["-T1"], ["--block-size=64K"], ["--prior=none"], ["--memory-limit=100M"]],
            weights=[6, 1, 1, 1, 1],
        )[0],
    )


def batches(name: str, package: Path, share: int) -> Iterator[Batch]:
    """The package's first `share` bytes. Batches are from 16 kB to several blocks long."""
    dice = random.Random(name)
    batch, room = empty_batch(dice), 0
    for path, read in debian_files.files(package):
        if not batch.files:
            room = int(2 ** dice.uniform(14, 24.5))
        if (base := path.rpartition("/")[2]) in ("", ".", ".."):
            continue
        content = batch.files[f"{len(batch.files)}/{base}"] = read()[:share]
        share, room = share - len(content), room - len(content)
        if share == 0:
            break
        if room <= 0 or len(batch.files) == MOST_FILES:
            yield batch
            batch = empty_batch(dice)
    if batch.files:
        yield batch


def files_of(tar: bytes) -> dict[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(tar), mode="r:") as archive:
        names = [it.name for it in archive if not it.isdir()]
        streams = {name.removeprefix("tree/"): archive.extractfile(name) for name in names}
        return {name: stream.read() for name, stream in streams.items() if stream}


def fault(synz: str, batch: Batch, folder: Path) -> str | None:
    """What went wrong, if anything. The input and the archive are left in the folder."""

    def run(*arguments: str, feed: bytes = b"") -> bytes:
        seconds = 60 + batch.size() / 20_000
        ran = subprocess.run(
            [synz, *arguments], input=feed, capture_output=True, cwd=folder, timeout=seconds
        )
        ran.check_returncode()
        return ran.stdout

    for path, content in batch.files.items():
        (folder / "tree" / path).parent.mkdir(parents=True)
        (folder / "tree" / path).write_bytes(content)
    options, original = ["-c", *batch.options()], b"".join(batch.files.values())
    try:
        if batch.way == "files":
            archive = run(*options, *(f"tree/{path}" for path in batch.files))
        elif batch.way == "tree":
            archive = run(*options, "--tar", "tree")
        else:
            with tarfile.open(folder / "tree.tar", "w") as tar:
                tar.add(folder / "tree", "tree")
            original = (folder / "tree.tar").read_bytes()
            archive = run(*options, feed=original)
        (folder / "archive.synz").write_bytes(archive)
        restored = run("-dc", "archive.synz")
        is_same = files_of(restored) == batch.files if batch.way == "tree" else restored == original
    except subprocess.CalledProcessError as error:
        return f"status {error.returncode}: {error.stderr.decode(errors='replace').strip()}"
    except subprocess.TimeoutExpired as error:
        return f"no end after {error.timeout:.0f} seconds"
    except (tarfile.TarError, KeyError) as error:
        return f"what came back is no sound tar: {error}"
    return None if is_same else "other bytes came back"


def passes(synz: str, name: str, batch: Batch, home: Path) -> bool:
    """If not, says why and keeps the batch."""
    with tempfile.TemporaryDirectory(dir=home, prefix=".batch-") as scratch:
        if (problem := fault(synz, batch, Path(scratch))) is None:
            return True
        kept = home / f"failed-{batch.digest()}"
        shutil.copytree(scratch, kept, dirs_exist_ok=True)
    print(f"FAILED: {name}, {batch.way}, {shlex.join(batch.options())}: {problem}; see {kept}")
    return False


def report(passed: Counter[tuple[int, int, str]]) -> None:
    for format in (2, 1):
        rows = [
            [f"-{level}", *(f"{passed[format, level, it] / 1e6:.1f}" for it in BACKENDS)]
            for level in LEVELS
        ]
        print_table(f"Megabytes that came back in format {format}", ["Level", *BACKENDS], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", metavar="PACKAGE", help="default: a varied list")
    parser.add_argument("--megabytes", type=float, default=2000, help="default: %(default)s")
    parser.add_argument("--synz", help=SYNZ_HELP)
    arguments = parser.parse_args()
    synz, names = str(Path(find_synz(arguments.synz)).absolute()), arguments.packages or PACKAGES
    wanted, home = int(arguments.megabytes * 1e6), HOME / ".round-trips"
    home.mkdir(parents=True, exist_ok=True)
    journal = home / f"{hashlib.sha256(Path(synz).read_bytes()).hexdigest()[:16]}.journal"
    journal.touch()
    done, passed = set(journal.read_text().split()), Counter[tuple[int, int, str]]()
    taken = files = failures = 0
    for name in names:
        if (share := min(wanted - taken, -(-wanted // min(PARTS, len(names))))) <= 0:
            break
        for batch in batches(name, debian_files.download([name], home / "packages")[name], share):
            taken += batch.size()
            if (digest := batch.digest()) not in done:
                if not passes(synz, name, batch, home):
                    failures += 1
                    continue
                with journal.open("a") as lines:
                    print(f"\n{digest}", end="", file=lines)
            passed[batch.format, batch.level, batch.backend] += batch.size()
            files += len(batch.files)
        print(f"{name}: {taken / 1e6:,.1f} of {wanted / 1e6:,.1f} MB", file=sys.stderr)
    report(passed)
    print(f"{passed.total():,} bytes in {files:,} files came back, and {failures} batches failed.")
    if taken < wanted:
        sys.exit(f"the packages gave only {taken:,} bytes")
    sys.exit(failures > 0)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command goes on from here")
