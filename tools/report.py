"""What a benchmark measured: its JSON file, its tables, and the points of its plot."""

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import geometric_mean

import plot
from common import Cell, print_table

REFERENCE = "xz -6"


@dataclass
class Totals:
    """A method's totals on a set. The lists have compressing, then decompressing."""

    size: int = 0
    seconds: list[float] = field(default_factory=lambda: [0.0, 0.0])
    peak_bytes: list[int] = field(default_factory=lambda: [0, 0])  # 0 if not measured.


@dataclass
class Result:
    """A set's figures. The sets of a group share a mean and a panel of the plot."""

    name: str
    group: str
    files: int
    size: int
    methods: dict[str, Totals]

    def share(self, method: str) -> float:
        return self.methods[method].size / self.methods[REFERENCE].size

    def speed(self, method: str, direction: int) -> float:
        seconds = max(self.methods[method].seconds[direction], 1e-6)
        return max(self.methods[REFERENCE].seconds[0], 1e-6) / seconds


def save(results: list[Result], path: Path) -> None:
    path.write_text(json.dumps({"sets": [asdict(result) for result in results]}, indent=1) + "\n")


def load(path: Path) -> list[Result]:
    results: list[Result] = []
    try:
        for entry in json.loads(path.read_bytes())["sets"]:
            methods = {name: Totals(**totals) for name, totals in entry["methods"].items()}
            results.append(Result(**entry | {"methods": methods}))
    except OSError as error:
        sys.exit(f"cannot read {path}: {error.strerror}")
    except (ValueError, KeyError, TypeError, AttributeError):
        results = []
    if not results or any(REFERENCE not in result.methods for result in results):
        sys.exit(f"{path} does not hold results that --save wrote")
    return results


def groups(results: list[Result]) -> dict[str, list[Result]]:
    """The sets of each group, by its title. A set that is alone gives its own name."""
    members: dict[str, list[Result]] = {}
    for result in results:
        members.setdefault(result.group, []).append(result)
    return {title if len(sets) > 1 else sets[0].name: sets for title, sets in members.items()}


def common_methods(sets: list[Result]) -> list[str]:
    """The methods that ran on all the sets: means over different sets could not be compared."""
    return [name for name in sets[0].methods if all(name in result.methods for result in sets)]


def mean_share(sets: list[Result], method: str) -> float:
    return geometric_mean(result.share(method) for result in sets)


def mean_speed(sets: list[Result], method: str, direction: int) -> float:
    return geometric_mean(result.speed(method, direction) for result in sets)


def panels(results: list[Result]) -> dict[str, plot.Points]:
    return {
        title if len(sets) == 1 else f"{title}: mean of {len(sets)} sets": {
            name: (mean_speed(sets, name, 0), mean_share(sets, name))
            for name in common_methods(sets)
        }
        for title, sets in groups(results).items()
    }


def rows(results: list[Result]) -> Iterator[tuple[str, list[Result]]]:
    """Each row's name and sets: a group's sets one by one, and then all of them for the mean."""
    for title, sets in groups(results).items():
        yield from ((f"`{result.name}`", [result]) for result in sets)
        if len(sets) > 1:
            yield f"**{title}, mean**", sets


def share_cell(sets: list[Result], method: str) -> str:
    return f"{mean_share(sets, method):.3f}"


def speed_cell(sets: list[Result], method: str) -> str:
    speeds = (mean_speed(sets, method, direction) for direction in (0, 1))
    return "/".join(f"{speed:.{0 if speed >= 10 else 1 if speed >= 2 else 2}f}" for speed in speeds)


def memory_cell(sets: list[Result], method: str) -> Cell:
    peaks = [max(it.methods[method].peak_bytes[direction] for it in sets) for direction in (0, 1)]
    return "/".join(f"{peak / 1e6:.0f}" for peak in peaks) if all(peaks) else None


def print_tables(results: list[Result]) -> None:
    fullest_first = sorted(results, key=lambda result: -len(result.methods))
    methods = list(dict.fromkeys(name for result in fullest_first for name in result.methods))
    others = [name for name in methods if name != REFERENCE]

    def cells(
        cell: Callable[[list[Result], str], Cell], sets: list[Result], names: list[str]
    ) -> list[Cell]:
        return [cell(sets, name) if name in common_methods(sets) else None for name in names]

    sizes: list[list[Cell]] = []
    speeds: list[list[Cell]] = []
    for name, sets in rows(results):
        counts = [sets[0].size, sets[0].methods[REFERENCE].size] if len(sets) == 1 else ["", ""]
        pace = geometric_mean(
            it.size / 1e6 / max(it.methods[REFERENCE].seconds[0], 1e-6) for it in sets
        )
        sizes.append([name, *counts, *cells(share_cell, sets, others)])
        speeds.append([name, f"{pace:.2f}", *cells(speed_cell, sets, methods)])
    print_table(
        f"Size: the bytes of the set and of `{REFERENCE}`, then each method's share of the latter.",
        ["Set", "Bytes", REFERENCE, *others],
        sizes,
    )
    print_table(
        f"Speed of compressing/decompressing, where `{REFERENCE}` compresses at 1, or at the MB/s"
        " shown.",
        ["Set", "MB/s", *methods],
        speeds,
    )
    print_table(
        "Peak memory in MB for compressing/decompressing.",
        ["Sets", *methods],
        [[title, *cells(memory_cell, sets, methods)] for title, sets in groups(results).items()],
    )
