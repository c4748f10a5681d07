#!/usr/bin/env python3
"""Generate logs and tables whose entropy is known, and compare synz with it.

Every random draw adds the bits that it carries, -log2 of its probability, and every draw can be
read back from the text. So the sum is the least that a compressor can expect to write, even one
that knows the generator. The same seed gives the same files. See docs/benchmarks.md.
"""

import argparse
import base64
import ipaddress
import json
import math
import random
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TypeVar

from system import output_of

T = TypeVar("T")


class Dice:
    """Random draws, with the information that they have carried so far."""

    def __init__(self, seed: str) -> None:
        self.random = random.Random(seed)
        self.bits = 0.0

    def uniform(self, count: int) -> int:
        """A number below `count`."""
        self.bits += math.log2(count)
        return self.random.randrange(count)

    def octets(self, count: int) -> bytes:
        return self.uniform(256**count).to_bytes(count)

    def happens(self, chance: float) -> bool:
        outcome = self.random.random() < chance
        self.bits -= math.log2(chance if outcome else 1 - chance)
        return outcome

    def geometric(self, mean: float) -> int:
        """A number from 0 up, such as the gap between independent events."""
        more = mean / (mean + 1)
        value = int(math.log(1 - self.random.random()) / math.log(more))
        self.bits -= value * math.log2(more) + math.log2(1 - more)
        return value

    def step(self, mean: float) -> int:
        """A number of either sign, whose size is geometric."""
        size = self.geometric(mean)
        return -size if size and self.happens(0.5) else size

    def skewed(self, items: Sequence[T], power: float = 1.5) -> T:
        """One of the items, which must differ, by Zipf's law."""
        weights = [rank**-power for rank in range(1, len(items) + 1)]
        (index,) = self.random.choices(range(len(items)), weights)
        self.bits -= math.log2(weights[index] / sum(weights))
        return items[index]

    def uuid(self) -> str:
        """Six bits of a UUID of version 4 are fixed."""
        value = uuid.UUID(bytes=self.octets(16), version=4)
        self.bits -= 6
        return str(value)

    def address(self) -> str:
        return str(ipaddress.IPv4Address(self.octets(4)))


class Population:
    """Values that come back, such as clients: each is new, or one of the latest few new ones."""

    def __init__(self, dice: Dice, new: Callable[[], str], chance: float, latest: int) -> None:
        self.dice, self.new, self.chance, self.latest = dice, new, chance, latest
        self.known: list[str] = []

    def draw(self) -> str:
        if not self.known or self.dice.happens(self.chance):
            self.known = [self.new(), *self.known[: self.latest - 1]]
            return self.known[0]
        return self.dice.skewed(self.known, 1)


def times(dice: Dice, tick: timedelta, mean_gap: float) -> Iterator[datetime]:
    """Moments with random gaps. After about 2,000 of them a day and a year end."""
    now = datetime(2024, 1, 1, tzinfo=UTC) - tick * round(2000 * mean_gap)
    while True:
        now += tick * dice.geometric(mean_gap)
        yield now


def decimal(value: int, places: int) -> str:
    whole, part = divmod(abs(value), 10**places)
    return f"{'-' * (value < 0)}{whole}.{part:0{places}}"


SECOND, MILLISECOND = timedelta(seconds=1), timedelta(milliseconds=1)
USERS = ["root", "deploy", "backup", "maria", "chen", "olu", "priya", "tomas", "git", "nagios"]
PAGES = ["/", "/search", "/cart", "/login", "/static/app.js", "/static/site.css", "/help", "/feed"]
AGENTS = ["Mozilla/5.0 (X11; Linux x86_64) Firefox/121.0", "curl/8.5.0", "okhttp/4.12.0", "-"]
CITIES = {"Lyon": "FR", "Osaka": "JP", "Porto": "PT", "Lille": "FR", "Accra": "GH", "Kobe": "JP"}


def access_log(dice: Dice) -> Iterator[str]:
    """A client keeps its agent, and a page its size."""
    agents: dict[str, str] = {}
    clients = Population(dice, dice.address, 0.15, 30)
    for now in times(dice, SECOND, 3):
        client, page = clients.draw(), dice.skewed(PAGES, 1)
        if client not in agents:
            agents[client] = dice.skewed(AGENTS)
        status = dice.skewed([200, 304, 404, 500], 3)
        size = 1200 + 977 * PAGES.index(page) if status == 200 else 0
        request = f'"GET {page} HTTP/1.1" {status} {size} "-" "{agents[client]}"'
        yield f"{client} - - [{now:%d/%b/%Y:%H:%M:%S %z}] {request}\n"


def syslog(dice: Dice) -> Iterator[str]:
    """Several templates, with a rising process number and counters of their own."""
    process, session, used = 1000, 1, 500_000
    for now in times(dice, SECOND, 20):
        event = dice.skewed(["login", "cron", "session", "disk"], 1)
        if event == "login":
            process += 1 + dice.geometric(6)
            source = (
                f"10.4.{dice.uniform(4)}.{dice.uniform(256)} port {32768 + dice.uniform(28000)}"
            )
            text = (
                f"sshd[{process}]: Accepted publickey for {dice.skewed(USERS)} from {source} ssh2"
            )
        elif event == "cron":
            process += 1 + dice.geometric(6)
            text = f"CRON[{process}]: ({dice.skewed(USERS)}) CMD (run-parts /etc/cron.hourly)"
        elif event == "session":
            session += 1
            text = f"systemd[1]: Started Session {session} of user {dice.skewed(USERS)}."
        else:
            used += dice.step(40)
            text = f"diskd[412]: {used} blocks used, {1_000_000 - used} free"
        yield f"{now:%b} {now.day:2} {now:%H:%M:%S} gate {text}\n"


def service_log(dice: Dice) -> Iterator[str]:
    """Pairs of keys and values. A request's identifier comes back when it ends."""
    waiting: list[str] = []
    for count, now in enumerate(times(dice, MILLISECOND, 150), 1):
        start = f"time={now:%Y-%m-%dT%H:%M:%S}.{now.microsecond // 1000:03}Z seq={count}"
        if not waiting or (len(waiting) < 4 and dice.happens(0.5)):
            waiting.append(dice.uuid())
            yield f'{start} msg="request started" id={waiting[-1]} user={dice.skewed(USERS)}\n'
        else:
            request, took = waiting.pop(dice.uniform(len(waiting))), dice.geometric(400)
            yield f'{start} msg="request done" id={request} took={decimal(took, 1)}ms\n'


def java_log(dice: Dice) -> Iterator[str]:
    """An offset for each partition, which follows from the sizes before, and a stack trace."""
    offsets = [0] * 4
    for now in times(dice, MILLISECOND, 900):
        part = dice.uniform(4)
        start = f"{now:%Y-%m-%d %H:%M:%S},{now.microsecond // 1000:03} [worker-{part}]"
        if dice.happens(0.02):
            yield (
                f"{start} ERROR store.Segment - Flush of orders-{part} failed\n"
                "java.io.IOException: No space left on device\n"
                "\tat store.Segment.flush(Segment.java:212)\n"
                "\tat store.Worker.run(Worker.java:57)\n"
            )
        else:
            size = 1 + dice.geometric(30)
            offsets[part] += size
            done = f"Appended {size} records to orders-{part}, next offset {offsets[part]}"
            yield f"{start} INFO store.Segment - {done}\n"


def events(dice: Dice) -> Iterator[str]:
    """Times since 1970, hex, base64, IPv6, and a field that copies another."""
    traces = Population(dice, lambda: dice.octets(16).hex(), 0.3, 5)
    for count, now in enumerate(times(dice, timedelta(microseconds=1), 40_000), 70_001):
        user = dice.skewed(USERS)
        event = {
            "ts": f"{int(now.timestamp())}.{now.microsecond:06}",
            "n": count,
            "trace": traces.draw(),
            "user": {"name": user, "mail": f"{user}@example.org"},
            "peer": f"2001:db8:{1 + dice.uniform(3):x}::{1 + dice.uniform(0xFFFF):x}",
            "token": base64.b64encode(dice.octets(10)).decode(),
            "ok": dice.happens(0.95),
        }
        yield json.dumps(event, separators=(",", ":")) + "\n"


def sensors(dice: Dice) -> Iterator[str]:
    """Decimals on random walks, of which one crosses zero, and a meter that only rises."""
    yield "time,temperature,pressure,latitude,meter,state\n"
    temperature, pressure, latitude, meter = 30, 10_132, 48_856_600, 0
    for now in times(dice, SECOND, 60):
        temperature += dice.step(4)
        pressure += dice.step(1)
        latitude += dice.step(150)
        meter += dice.geometric(25)
        walks = f"{decimal(temperature, 2)},{decimal(pressure, 1)},{decimal(latitude, 6)}"
        yield f"{now:%Y-%m-%d %H:%M:%S},{walks},{meter},{dice.skewed(['ok', 'low', 'off'], 4)}\n"


def orders(dice: Dice) -> Iterator[tuple[int, datetime, str, str, int, str]]:
    """A country follows from its city, and a price from its article."""
    number = 100_000
    for now in times(dice, SECOND, 300):
        number += 1 + dice.geometric(0.2)
        city, article = dice.skewed(list(CITIES), 1), dice.skewed(range(40), 1)
        yield number, now, city, CITIES[city], 7000 + 13 * article, decimal(199 + 150 * article, 2)


def orders_table(dice: Dice) -> Iterator[str]:
    yield "order;date;city;country;article;price\n"
    for number, now, city, country, article, price in orders(dice):
        with_comma = price.replace(".", ",")
        yield f"{number};{now:%d.%m.%Y %H:%M:%S};{city};{country};A-{article};{with_comma}\n"


def orders_dump(dice: Dice) -> Iterator[str]:
    for number, now, city, country, article, price in orders(dice):
        values = f"{number},'{now:%m/%d/%Y %I:%M:%S %p}','{city}','{country}',{article},{price}"
        yield f"INSERT INTO orders VALUES({values});\n"


GENERATORS: dict[str, Callable[[Dice], Iterator[str]]] = {
    "access.log": access_log,
    "syslog.log": syslog,
    "service.log": service_log,
    "java.log": java_log,
    "events.jsonl": events,
    "sensors.csv": sensors,
    "orders.csv": orders_table,
    "orders.sql": orders_dump,
}


def generate(name: str, seed: int, size: int) -> tuple[bytes, float]:
    """Whole records of at least `size` bytes in all, and their entropy in bytes."""
    dice, content = Dice(f"{name} {seed}"), bytearray()
    for record in GENERATORS[name](dice):
        content += record.encode()
        if len(content) >= size:
            break
    return bytes(content), dice.bits / 8


def compressed_size(synz: Path, level: int, path: Path) -> int:
    archive = output_of(synz, f"-{level}", "-c", path)
    if output_of(synz, "-dc", feed=archive) != path.read_bytes():
        sys.exit(f"{path} did not come back from its archive")
    return len(archive)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the files are written")
    parser.add_argument("--synz", type=Path, help="a binary, whose sizes are then printed too")
    parser.add_argument("--level", type=int, choices=range(1, 10), default=6)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--bytes", type=int, default=1_000_000, help="the size of each file")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    columns = ["Bytes", "Entropy", *(["synz", "Over entropy"] if arguments.synz else [])]
    print("| File |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    for name in GENERATORS:
        content, entropy = generate(name, arguments.seed, arguments.bytes)
        path = arguments.folder / name
        path.write_bytes(content)
        cells = [f"{len(content):,}", f"{entropy:,.0f}"]
        if arguments.synz:
            size = compressed_size(arguments.synz, arguments.level, path)
            cells += [f"{size:,}", f"{size / entropy:.3f}"]
        print(f"| `{name}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
