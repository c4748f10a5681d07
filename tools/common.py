"""What the benchmark programs share: the binary, cargo, and printing a table."""

import json
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from system import output_of

Cell = str | int | None

PROJECT = Path(__file__).resolve().parent.parent
SYNZ_HELP = "the binary to measure (default: a release build of this checkout)"


def cargo(*arguments: str) -> str:
    print(f"cargo {' '.join(arguments)}", file=sys.stderr)
    return output_of(os.environ.get("CARGO", "cargo"), *arguments, cwd=PROJECT).decode()


def find_synz(given: str | None) -> str:
    if given:
        return shutil.which(given) or sys.exit(f"{given}: no such program")
    messages = cargo("build", "--release", "--bin", "synz", "--message-format=json").splitlines()
    return [built for line in messages if (built := json.loads(line).get("executable"))][-1]


def print_table(title: str, headings: list[str], rows: Sequence[Sequence[Cell]]) -> None:
    """Markdown that also lines up in a terminal. The first column has names, the rest numbers."""

    def shown(cell: Cell) -> str:
        return "-" if cell is None else f"{cell:,}" if isinstance(cell, int) else cell

    lines = [[shown(cell) for cell in row] for row in [headings, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=False)]
    lines.insert(1, ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]])
    print(f"{title}\n")
    for name, *numbers in lines:
        cells = [name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])]
        print("|", " | ".join(cells), "|")
    print(flush=True)
