#!/usr/bin/env python3
"""The package's speed beside the command's, and two Dask workers beside one.

It measures the synz that is installed, which should be a release build, and needs `distributed`.
Times are the least wall-clock seconds of several rounds, in which the ways take turns. Every
result is compared with the input. See docs/python.md.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import records
import synz
import synz.dask
from common import SYNZ_HELP, find_synz, print_table

Ways = dict[str, Callable[[], object]]


def fastest(ways: Ways, rounds: int) -> list[float]:
    best = dict.fromkeys(ways, float("inf"))
    for _ in range(rounds):
        for name, way in ways.items():
            began = time.perf_counter()
            way()
            best[name] = min(best[name], time.perf_counter() - began)
    return list(best.values())


def report(title: str, size: int, names: list[str], seconds: list[float]) -> None:
    """`seconds` has the first way's two directions, and then the second's."""
    rows = [
        [name, f"{size / 1e6 / one:.2f}", f"{size / 1e6 / other:.2f}", f"{one / other:.3f}"]
        for name, one, other in zip(names[:2], seconds[:2], seconds[2:], strict=True)
    ]
    print_table(title, ["", *(f"{name}, MB/s" for name in names[2:]), "Ratio"], rows)


def against_the_command(binary: str, source: Path, rounds: int) -> None:
    ours, theirs, back = (source.with_name(name) for name in ("ours", "theirs", "back"))

    def run(*arguments: str | Path) -> None:
        subprocess.run([binary, "-qf", "-T1", *arguments], check=True)

    def compress() -> None:
        ours.write_bytes(synz.compress(source.read_bytes(), name=source, threads=1))

    def decompress() -> None:
        with synz.open(ours, threads=1) as file:
            back.write_bytes(file.read())

    ways: Ways = {
        "command in": partial(run, "-o", theirs, source),
        "command out": partial(run, "-d", "-o", back, theirs),
        "python in": compress,
        "python out": decompress,
    }
    seconds = fastest(ways, rounds)
    if ours.read_bytes() != theirs.read_bytes() or back.read_bytes() != source.read_bytes():
        sys.exit("the package and the command disagree")
    names = ["Compress", "Decompress", "Command", "Python"]
    report("One thread", source.stat().st_size, names, seconds)


def on_workers(source: Path, part_size: int, rounds: int) -> None:
    content, archive = source.read_bytes(), source.with_name("parts.synz")

    def compress(client: Client) -> None:
        options = {"scheduler": client}
        synz.dask.compress(source, archive, part_size=part_size, compute_options=options)

    def read(client: Client) -> None:
        bag = synz.dask.read_text(archive, encoding="latin-1", newline="\n")
        if bag.map(len).sum().compute(scheduler=client) != len(content):
            sys.exit("the lines do not add up to the input")

    local = partial(LocalCluster, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    # A scheduler has an HTTP port even without a dashboard, and the two must not want the same.
    local = partial(local, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})
    with local(n_workers=1) as one, local(n_workers=2) as two:
        with Client(one) as small, Client(two) as large:
            ways: Ways = {
                f"{way.__name__} {workers}": partial(way, client)
                for workers, client in ((1, small), (2, large))
                for way in (compress, read)
            }
            seconds = fastest(ways, rounds)
    if synz.decompress(archive.read_bytes(), memory_limit=len(content) + (2 << 30)) != content:
        sys.exit("the workers' archive does not restore the input")
    report("Dask", len(content), ["compress", "read_text", "One worker", "Two workers"], seconds)
    hours = [1e12 / len(content) * time / 100 / 3600 for time in seconds[:2]]
    print("At one worker's speed, 1 TB on 100 cores would take", end=" ")
    print(f"{hours[0]:.2f} hours to compress and {hours[1]:.2f} to read.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="default: generated JSON Lines")
    parser.add_argument("--synz", metavar="PATH", help=SYNZ_HELP)
    parser.add_argument("--bytes", type=int, default=64_000_000, help="how much is generated")
    parser.add_argument("--part-size", type=int, default=8 << 20)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=["command", "dask"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.file:
            name, content = arguments.file.name, arguments.file.read_bytes()
        else:
            name = "events.jsonl"
            content, _ = records.generate(name, 1, arguments.bytes)
        source = Path(scratch, f"input-{name}")
        source.write_bytes(content)
        if arguments.only != "dask":
            against_the_command(find_synz(arguments.synz), source, arguments.rounds)
        if arguments.only != "command":
            on_workers(source, arguments.part_size, arguments.rounds)


if __name__ == "__main__":
    main()
