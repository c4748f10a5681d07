#!/usr/bin/env python3
"""Plans the watering of a garden from a week's forecast."""

from __future__ import annotations

import asyncio
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

# Litres that a square metre loses on a mild day.
BASE_LOSS = 2.5
THIRST = {"herbs": 0.6, "beans": 1.0, "tomatoes": 1.4}

type Forecast = list[tuple[float, float]]


class PlanError(ValueError):
    """A bed or a forecast makes no sense."""


@dataclass
class Bed:
    """A patch of ground with one crop.

    The reserve is the water in its soil, in litres.
    """

    name: str
    crop: str
    area: float = 1.0
    reserve: float = 0.0
    history: list[float] = field(default_factory=list)

    @property
    def capacity(self) -> float:
        return 20 * self.area

    def pass_day(self, heat: float, rain: float, *, mulched: bool = False) -> float:
        """Returns the litres that the bed needs on this day."""
        loss = BASE_LOSS * THIRST[self.crop] * (1 + max(heat - 18, 0) / 12)
        if mulched:
            loss *= 0.7
        self.reserve = min(self.capacity, self.reserve + (rain - loss) * self.area)
        if (lack := self.capacity / 4 - self.reserve) <= 0:
            lack = 0.0
        self.reserve += lack
        self.history.append(lack)
        return lack


def read_bed(entry: object) -> Bed:
    match entry:
        case {"name": str(name), "crop": crop, **rest} if crop in THIRST:
            return Bed(name, crop, **rest)
        case [name, crop]:
            return Bed(name, crop)
        case _:
            raise PlanError(f"this is no bed: {entry!r}")


async def plan(bed: Bed, forecast: Forecast) -> tuple[str, list[float]]:
    await asyncio.sleep(0)
    return bed.name, [bed.pass_day(heat, rain) for heat, rain in forecast[:7]]


async def main(path: Path) -> int:
    try:
        with path.open(encoding="utf-8") as file:
            garden = json.load(file)
        beds = [read_bed(entry) for entry in garden["beds"]]
    except (OSError, PlanError) as error:
        print(f"{path}: {error}", file=sys.stderr)
        return 1

    plans = await asyncio.gather(*(plan(bed, garden["forecast"]) for bed in beds))
    for name, litres in sorted(plans, key=lambda it: -sum(it[1])):
        days = " ".join(f"{day:5.1f}" if day else "    -" for day in litres)
        print(f"{name:<12} {days}")
    return 0


if __name__ == "__main__":
    sys.exit(asyncio.run(main(Path(sys.argv[1]))))
