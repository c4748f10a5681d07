"""Sample content, and running the installed command."""

import random
import subprocess
import sys
from pathlib import Path

import synz

PROJECT = Path(__file__).resolve().parents[2]
COMMAND = Path(sys.executable).with_name("synz")
#: Many blocks from little content.
SMALL: synz.Options = {"level": 1, "block_size": 4096}


def log(lines: int, seed: int = 0) -> bytes:
    dice = random.Random(seed)
    users = ["ada", "björn", "千代", "dmitri"]
    return "".join(
        f'{{"n": {n}, "user": "{dice.choice(users)}", "ms": {dice.randrange(900)}}}\n'
        for n in range(lines)
    ).encode()


LOG = log(600)


def command(*arguments: object, feed: bytes = b"", status: int = 0) -> bytes:
    ran = subprocess.run([COMMAND, *map(str, arguments)], input=feed, capture_output=True)
    assert ran.returncode == status, ran.stderr
    return ran.stdout


def flipped(archive: bytes, at: int) -> bytes:
    return archive[:at] + bytes([archive[at] ^ 0x55]) + archive[at + 1 :]
