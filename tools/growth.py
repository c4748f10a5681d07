#!/usr/bin/env python3
"""Measure how time and memory grow when an extreme input is ten times as long.

Each input is compressed and decompressed on one thread, and must come back. See docs/testing.md.
"""

import argparse
import filecmp
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from common import SYNZ_HELP, Cell, find_synz, print_table

# Gives the next piece of an endless text.
Pieces = Callable[[random.Random], str]

# Growth by more than this is a fault. Times below the least are too short to tell.
MOST_GROWTH, LEAST_SECONDS = 20, 0.3

JUMBLE = [*"(){}[]<>,;:.=?*&|#@-/\"'`\n", "a ", "if ", "1 "]

# For every grammar: a text's start, and what follows it over and over.
COMMON: dict[str, tuple[str, str | Pieces]] = {
    "one token": ("", lambda dice: dice.choice("abcdefgh")),
    "open string": ('"', "a "),
    "open comment": ("/*", "a "),
    "parentheses": ("", "("),
    "braces": ("", "{"),
    "brackets": ("", "a["),
    "angles": ("", "a<"),
    "closers": ("", ")]}"),
    "one line": ("", lambda dice: f"a, b = {dice.randrange(1000)} "),
    "jumble": ("", lambda dice: dice.choice(JUMBLE)),
    "quotes": ("", "'\\"),
}

# What is repeated to strain a grammar's own lexer modes, nesting and recovery.
OWN = {
    "c": ['R"a(', "#if "],
    "code": ["--[[", "/* "],
    "css": ["url(", "a:"],
    "csv": [",", '"a,'],
    "go": ["a[b[c]] "],
    "html": ["<a>", "<div><p>", "</a>", "<script>", "<!--"],
    "java": ["a.b(c,", '$"{'],
    "javascript": ["<a<b", "`${", "=/[", "<a>"],
    "json": ["[", '{"a":'],
    "log": ["a=", "1:"],
    "markdown": ["```\n", "](", "`a"],
    "python": ['f"{', 'f"{a{b}', "if a:\n "],
    "rust": ['r#"', "/* "],
    "sql": ["(a ", "insert into a values "],
    "yaml": ["- ", "a: ", "{{"],
}

DENSE_JSON: dict[str, Pieces] = {
    "digits": lambda dice: f"{dice.randrange(10)},",
    "points": lambda dice: f"[{dice.uniform(-180, 180):.5f},{dice.uniform(-90, 90):.5f}],",
    "objects": lambda dice: f'{{"{dice.choice("abc")}":{dice.randrange(100)},"d":[]}},',
    "new keys": lambda dice: f'{{"k{dice.getrandbits(32):x}":0}},',
}

# A rule with an alternative for each pair of so many tokens.
WIDE_TOKENS = 100
GROUPS = [*OWN, "dense-json", "wide-rule"]


class Case(NamedTuple):
    name: str
    options: list[str]
    start: str
    pieces: str | Pieces


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Result(NamedTuple):
    name: str
    # Of compressing and of decompressing.
    small: list[Cost]
    large: list[Cost]

    def is_linear(self) -> bool:
        return all(
            large.seconds <= max(LEAST_SECONDS, MOST_GROWTH * small.seconds)
            and large.megabytes <= MOST_GROWTH * small.megabytes
            for small, large in zip(self.small, self.large, strict=True)
        )

    def row(self) -> list[Cell]:
        row: list[Cell] = [self.name]
        for small, large in zip(self.small, self.large, strict=True):
            row += [f"{large.seconds:.2f}", f"{large.seconds / max(small.seconds, 0.001):.1f}×"]
            row += [f"{large.megabytes:.0f}", f"{large.megabytes / small.megabytes:.1f}×"]
        return row


class Failure(Exception):
    pass


def wide_grammar(path: Path) -> Path:
    tokens = range(WIDE_TOKENS)
    pairs = "".join(f'"a{first}" "b{second}" => (),\n' for first in tokens for second in tokens)
    path.write_text(f"grammar;\npub Pairs: () = Pair* => ();\nPair: () = {{\n{pairs}}};\n")
    return path


def wide_pair(dice: random.Random) -> str:
    return f"a{dice.randrange(WIDE_TOKENS)} b{dice.randrange(WIDE_TOKENS)}\n"


def cases(group: str, folder: Path) -> Iterator[Case]:
    if group == "dense-json":
        for name, pieces in DENSE_JSON.items():
            yield Case(name, ["--grammar=json"], "[", pieces)
    elif group == "wide-rule":
        grammar = f"--grammar={wide_grammar(folder / 'wide.lalrpop')}"
        for backend in ("mix", "lpn", "ppm", "lambda"):
            yield Case(backend, [grammar, f"--backend={backend}"], "", wide_pair)
    else:
        for name, (start, pieces) in COMMON.items():
            yield Case(name, [f"--grammar={group}"], start, pieces)
        for piece in OWN[group]:
            yield Case(repr(piece), [f"--grammar={group}"], "", piece)


def write(case: Case, size: int, path: Path) -> None:
    """Piece by piece, since a child's peak memory is never less than this process's own."""
    dice, pieces = random.Random(1), case.pieces
    with path.open("w", newline="") as file:
        left = size - file.write(case.start)
        while left > 0:
            left -= file.write((pieces * 1000 if isinstance(pieces, str) else pieces(dice))[:left])


def run(command: list[str], source: Path, target: Path, most_seconds: int) -> Cost:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))

    with source.open("rb") as feed, target.open("wb") as output:
        child = subprocess.Popen(command, stdin=feed, stdout=output, preexec_fn=limit)
        _, status, usage = os.wait4(child.pid, 0)
    child.returncode, seconds = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
    if child.returncode != 0:
        raise Failure(f"`{' '.join(command)}` ended with {child.returncode} after {seconds:.0f} s")
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def round_trip(synz: list[str], case: Case, size: int, folder: Path) -> list[Cost]:
    text, archive, restored = (folder / name for name in ("text", "archive", "restored"))
    write(case, size, text)
    most_seconds = 10 + size // 20_000
    costs = [
        run([*synz, *case.options], text, archive, most_seconds),
        run([*synz, "-d"], archive, restored, most_seconds),
    ]
    filecmp.clear_cache()
    if not filecmp.cmp(text, restored, shallow=False):
        raise Failure("other bytes came back")
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="groups: " + ", ".join(GROUPS))
    parser.add_argument("groups", nargs="*", metavar="GROUP", help="default: all")
    parser.add_argument("--kilobytes", type=int, default=200, help="the smaller size; default: 200")
    parser.add_argument("--level", type=int, choices=range(1, 10), default=6, metavar="N")
    parser.add_argument("--all", action="store_true", help="show every input of each grammar")
    parser.add_argument("--synz", help=SYNZ_HELP)
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}; the groups are {', '.join(GROUPS)}")
    synz = [find_synz(arguments.synz), "-qc", "-T1", f"-{arguments.level}"]
    size, shown, faults = 1000 * arguments.kilobytes, [], []
    with tempfile.TemporaryDirectory() as scratch:
        for group in arguments.groups or GROUPS:
            print(group, file=sys.stderr)
            results = []
            for case in cases(group, Path(scratch)):
                name = f"{group}: {case.name}"
                try:
                    costs = [round_trip(synz, case, it, Path(scratch)) for it in (size, 10 * size)]
                    results.append(Result(name, *costs))
                except Failure as failure:
                    faults.append(f"{name}: {failure}")
            steep = [it for it in results if not it.is_linear()]
            faults += [f"{it.name}: grows over {MOST_GROWTH} times" for it in steep]
            if results and group in OWN and not arguments.all:
                slowest = max(results, key=lambda it: sum(cost.seconds for cost in it.large))
                greediest = max(results, key=lambda it: max(cost.megabytes for cost in it.large))
                results = [it for it in results if it in (slowest, greediest, *steep)]
            shown += results
    headings = ["Input", "Compress, s", "Growth", "MB", "Growth"]
    headings += ["Decompress, s", "Growth", "MB", "Growth"]
    title = f"Processor time and peak memory for {10 * size:,} bytes, and against {size:,}"
    print_table(title, headings, [result.row() for result in shown])
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
