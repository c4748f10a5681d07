#!/usr/bin/env python3
"""Size, speed and memory of synz beside the compressors that are installed.

Every archive is decompressed and compared with its input. Speed is the CPU time that xz -6 takes to
compress, over that of the method: above 1 is faster. See docs/benchmarks.md.
"""

import argparse
import filecmp
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import corpus
import plot
import report
from common import SYNZ_HELP, find_synz
from report import REFERENCE, Result, Totals

# paq8px's sizes are known for these. Files from their sources informed synz's settings.
NOT_HELD_OUT = ["pascal-tree", "xml-large"]
GROUPS = {
    "Small files": list(corpus.SMALL_FILES),
    "Trees": list(corpus.TREES),
    "Records": list(corpus.RECORDS),
    "Not held out": NOT_HELD_OUT,
}
GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}
USUAL_SETS = list(GROUP_OF)

# Commands to compress and to decompress. One that does not name OUT prints its result.
PEERS = {
    "gzip -9": ("gzip -9 -n -c IN", "gzip -d -c IN"),
    "bzip2 -9": ("bzip2 -9 -c IN", "bzip2 -d -c IN"),
    "bzip3": ("bzip3 -e -j 1 -c IN", "bzip3 -d -j 1 -c IN"),
    "zstd -3": ("zstd -3 --single-thread -c IN", "zstd -d -c IN"),
    "zstd -19": ("zstd -19 --single-thread -c IN", "zstd -d -c IN"),
    "xz -6": ("xz -6 -T1 -c IN", "xz -d -T1 -c IN"),
    "xz -9e": ("xz -9e -T1 -c IN", "xz -d -T1 -c IN"),
    "brotli -11": ("brotli -q 11 -c IN", "brotli -d -c IN"),
    "PPMd": ("7zz a -t7z -mmt=1 -mhc=off -m0=PPMd:o=16:mem=256m OUT IN", "7zz e -mmt=1 -so IN"),
    "zpaq -m5": ("zpaq add OUT IN -to x -m5 -t1", "zpaq extract IN x -to OUT -t1"),
}
ZPAQ = "zpaq -m5"
# zpaq stores its model in each archive, which outweighs what it makes of a small file.
LEAST_FOR_ZPAQ = 100_000


@dataclass
class Method:
    """A compressor, with its totals so far. Its commands compress, then decompress."""

    name: str
    commands: list[list[str]]
    totals: Totals = field(default_factory=Totals)

    def round_trip(self, path: Path, watches_memory: bool) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            archive, restored = Path(scratch, "archive.out"), Path(scratch, "restored")
            self.run(0, path, archive, watches_memory)
            self.run(1, archive, restored, watches_memory)
            if not filecmp.cmp(path, restored, shallow=False):
                sys.exit(f"{self.name} does not restore {path}")
            if self.name == "PPMd":
                # The stream alone: a 7z file begins with the distance to the index after it.
                self.totals.size += int.from_bytes(archive.read_bytes()[12:20], "little")
            else:
                self.totals.size += archive.stat().st_size

    def run(self, direction: int, source: Path, target: Path, watches_memory: bool) -> None:
        template, peak = self.commands[direction], target.with_name("peak")
        words = [str({"IN": source, "OUT": target}.get(word, word)) for word in template]
        # A child of Python starts with Python's own peak, so a small program has to do the asking.
        watcher = ["time", "-f", "%M", "-o", str(peak)] if watches_memory else []
        printed = os.devnull if "OUT" in template else target
        with open(printed, "wb") as output, tempfile.TemporaryFile() as said:
            child = subprocess.Popen(
                watcher + words, stdin=subprocess.DEVNULL, stdout=output, stderr=said
            )
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode != 0:
                said.seek(0)
                sys.exit(f"`{shlex.join(words)}` failed:\n{said.read().decode(errors='replace')}")
        self.totals.seconds[direction] += usage.ru_utime + usage.ru_stime
        if watches_memory:
            self.totals.peak_bytes[direction] = 1024 * int(peak.read_text())


def inputs_of(name: str, scratch: str) -> list[Path]:
    """The files of a set or of any folder. A set named *-tree is one tar, the same on each run."""
    if name not in corpus.SETS and Path(name).is_dir():
        return sorted(path for path in Path(name).absolute().rglob("*") if path.is_file())
    files = sorted(corpus.folder_of(name).iterdir())
    if not name.endswith("-tree"):
        return files
    whole = Path(scratch, name + ".tar")
    with tarfile.open(whole, "w", format=tarfile.GNU_FORMAT) as tar:
        for path in files:
            header = tarfile.TarInfo("src/" + path.name)
            header.size = path.stat().st_size
            with path.open("rb") as content:
                tar.addfile(header, content)
    return [whole]


def measure(name: str, inputs: list[Path], commands: dict[str, tuple[str, str]]) -> Result:
    sizes = [path.stat().st_size for path in inputs]
    if not any(sizes):
        sys.exit(f"{name} has nothing to compress")
    largest = inputs[sizes.index(max(sizes))] if shutil.which("time") else None
    methods = [
        Method(label, [shlex.split(line) for line in lines])
        for label, lines in commands.items()
        if label != ZPAQ or sum(sizes) >= LEAST_FOR_ZPAQ * len(sizes)
    ]
    # Methods take turns on each file, so that a change in the machine's load meets them all.
    for done, path in enumerate(inputs):
        for method in methods:
            if sys.stderr.isatty():
                print(
                    f"{name} {done + 1}/{len(inputs)} {method.name}",
                    end="\033[K\r",
                    file=sys.stderr,
                )
            method.round_trip(path, path == largest)
    if sys.stderr.isatty():
        print(end="\033[K", file=sys.stderr, flush=True)
    totals = {method.name: method.totals for method in methods}
    return Result(name, GROUP_OF.get(name, name), len(inputs), sum(sizes), totals)


def peers_in(text: str) -> list[str]:
    """The peers that a list with commas names. A first word alone names all that begin with it."""
    chosen = {REFERENCE}
    for wanted in filter(None, map(str.strip, text.split(","))):
        found = {name for name in PEERS if wanted.lower() in (name.lower(), name.split()[0])}
        if not found:
            raise argparse.ArgumentTypeError(f"{wanted} is none of {', '.join(PEERS)}")
        chosen |= found
    return [name for name in PEERS if name in chosen]


def commands_for(arguments: argparse.Namespace) -> dict[str, tuple[str, str]]:
    """synz at each level, and then the peers that are wanted and installed."""
    wanted = arguments.peers or list(PEERS)
    peers = {name: PEERS[name] for name in wanted if shutil.which(PEERS[name][0].split()[0])}
    if REFERENCE not in peers:
        sys.exit("xz is the measure of speed, and is not installed")
    if missing := [name for name in wanted if name not in peers]:
        print("not installed:", ", ".join(missing), file=sys.stderr)
    synz = shlex.quote(find_synz(arguments.synz))
    ours = {
        f"synz -{level}": (
            f"{synz} compress -{level} -T1 -c {arguments.flags} IN",
            f"{synz} decompress -T1 -c {arguments.flags} IN",
        )
        for level in sorted(set(arguments.levels) - {","})
    }
    return ours | peers


def measure_all(arguments: argparse.Namespace) -> list[Result]:
    commands = commands_for(arguments)
    # On the two largest sets, zpaq would take a fifth of the usual run.
    without_zpaq = [] if arguments.sets or arguments.peers else NOT_HELD_OUT
    quicker = {label: lines for label, lines in commands.items() if label != ZPAQ}
    results: list[Result] = []
    with tempfile.TemporaryDirectory() as scratch:
        sets = {name: inputs_of(name, scratch) for name in arguments.sets or USUAL_SETS}
        for name, inputs in sets.items():
            results.append(measure(name, inputs, quicker if name in without_zpaq else commands))
            if arguments.save:
                report.save(results, arguments.save)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="sets: " + ", ".join(corpus.SETS))
    parser.add_argument(
        "sets",
        nargs="*",
        metavar="SET",
        help=f"a set or a folder (default: the held-out sets, {' and '.join(NOT_HELD_OUT)})",
    )
    parser.add_argument("--synz", metavar="PATH", help=SYNZ_HELP)
    parser.add_argument(
        "--levels", default="169", metavar="DIGITS", help="the levels of synz (default: 169)"
    )
    parser.add_argument(
        "--flags", default="", help="more options for compressing, as in --flags='--backend ppm'"
    )
    parser.add_argument(
        "--peers",
        type=peers_in,
        metavar="LIST",
        help=f"the peers to run beside {REFERENCE}, as in 'bzip3,zstd -19' (default: all)",
    )
    parser.add_argument("--plot", metavar="SVG", type=Path, help="draw size against speed here")
    parser.add_argument("--save", metavar="JSON", type=Path, help="write the results here")
    parser.add_argument(
        "--load", metavar="JSON", type=Path, help="show saved results, and measure nothing"
    )
    arguments = parser.parse_args()
    if not set(arguments.levels) <= set("123456789,"):
        parser.error("--levels takes digits from 1 to 9")
    for flag, path in (("--plot", arguments.plot), ("--save", arguments.save)):
        if path and not path.parent.is_dir():
            parser.error(f"{flag}: there is no folder {path.parent}")
        if path and path.is_dir():
            parser.error(f"{flag}: {path} is a folder")
    for name in ("sets", "synz", "levels", "flags", "peers", "save"):
        if arguments.load and getattr(arguments, name) not in (parser.get_default(name), []):
            parser.error("--load measures nothing, and goes with --plot alone")

    results = report.load(arguments.load) if arguments.load else measure_all(arguments)
    report.print_tables(results)
    if arguments.plot:
        arguments.plot.write_text(plot.draw(report.panels(results)), encoding="utf-8")


if __name__ == "__main__":
    main()
