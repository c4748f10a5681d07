"""Damage, bad arguments, files that fail, Ctrl-C and the interpreter lock."""

import io
import random
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

import synz
from support import LOG, SMALL, flipped, log


def test_damage_raises_or_does_no_harm() -> None:
    content = LOG[:5000]
    archive, dice, refused = synz.compress(content, **SMALL), random.Random(1), 0
    for at in [*range(12), *dice.sample(range(len(archive)), 20)]:
        with pytest.raises(synz.TruncatedError):
            synz.decompress(archive[:at])
        try:
            assert synz.decompress(flipped(archive, at)) == content
        except synz.SynzError:
            refused += 1
    assert refused >= 28
    with pytest.raises(synz.SynzError, match="trailing bytes"):
        synz.decompress(archive + b"more")


def test_a_seek_gets_past_a_damaged_block(archive: bytes) -> None:
    _, bad, after, *_ = synz.blocks(io.BytesIO(archive))
    under = io.BytesIO(b"skipped" + flipped(archive, bad.offset + bad.length // 2))
    under.seek(7)
    file = synz.open(under)
    with pytest.raises(synz.SynzError, match="damaged"):
        file.read()
    with pytest.raises(synz.SynzError, match="earlier read"):
        file.read()
    file.seek(after.content_offset)
    assert file.read() == LOG[after.content_offset :]


def test_a_seek_reaches_what_precedes_a_truncation(archive: bytes) -> None:
    file = synz.open(io.BytesIO(archive[:-5]))
    file.seek(9000)
    assert file.read(50) == LOG[9000:9050]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"level": 10}, ValueError, "level must be from 1 to 9"),
        ({"level": "9"}, TypeError, "level must be an integer"),
        ({"level": 1, "preset": 1}, ValueError, "not both"),
        ({"levle": 1}, TypeError, "levle"),
        ({"backend": "zip"}, ValueError, "no back end"),
        ({"backend": None}, ValueError, "no back end"),
        ({"format": 3}, ValueError, "format"),
        ({"block_size": 1}, ValueError, "block_size"),
        ({"threads": -1}, ValueError, "threads"),
        ({"filters": [{}]}, ValueError, "filter"),
        ({"grammar": "cobol"}, ValueError, "built-in grammars are .*pascal"),
        ({"grammar": Path("absent")}, FileNotFoundError, "absent"),
        ({"grammar": "kept"}, synz.SynzError, "grammar"),
        ({"prior": "kept"}, synz.SynzError, "prior"),
        ({"encoding": "none such"}, LookupError, "none such"),
    ],
)
def test_bad_options_cost_no_file(options: dict, error: type[Exception], message: str) -> None:
    Path("kept").write_text("precious")
    with pytest.raises(error, match=message):
        synz.open("kept", "wt", **options)
    assert Path("kept").read_text() == "precious"


def test_whole_content_has_a_limit() -> None:
    row = synz.compress(bytes(1 << 20), level=1, memory_limit=32 << 20) * 33
    with pytest.raises(synz.SynzError, match="raise memory_limit"):
        synz.decompress(row, memory_limit=32 << 20)
    with pytest.raises(synz.SynzError, match="over the limit"):
        synz.decompress(row, memory_limit=None, memlimit=1024)


class Trickle(io.RawIOBase):
    """A stream that cannot seek, moves few bytes at a time, and fails after `room` of them."""

    def __init__(self, data: bytes = b"", room: int = sys.maxsize) -> None:
        self.data, self.room = io.BytesIO(data), room

    def read(self, size: int = -1) -> bytes:
        self.check()
        return self.data.read(min(size, 50))

    def write(self, data: bytes) -> int:
        self.check()
        return self.data.write(data[:50])

    def check(self) -> None:
        if self.data.tell() >= self.room:
            raise ConnectionResetError("gone")


def test_streams(archive: bytes) -> None:
    file = synz.open(Trickle(archive))
    assert not file.seekable() and file.read() == LOG
    with synz.open(stream := Trickle(), "w", **SMALL) as file:
        file.write(LOG)
    assert stream.data.getvalue() == archive


def test_a_files_own_error_is_raised(archive: bytes) -> None:
    with pytest.raises(ConnectionResetError, match="gone"):
        synz.open(Trickle(archive, room=500)).read()
    with pytest.raises(TypeError):
        synz.open(io.StringIO("text")).read()


def test_an_archive_with_a_gap_is_never_finished() -> None:
    stream = Trickle(room=100)
    file = synz.open(stream, "w", level=1, block_size=100_000, threads=1)
    with pytest.raises(ConnectionResetError):
        file.write(log(8000))
    stream.room = sys.maxsize
    with pytest.raises(synz.SynzError, match="gap"):
        file.write(b"more")
    file.close()
    with pytest.raises(synz.TruncatedError):
        synz.decompress(stream.data.getvalue())


@pytest.mark.parametrize("direction", ["compress", "decompress"])
def test_other_threads_run_during_coding(direction: str) -> None:
    content = log(4000)
    argument = content if direction == "compress" else synz.compress(content)
    code: Callable[[bytes], bytes] = getattr(synz, direction)
    results: list[bytes] = []
    worker = threading.Thread(target=lambda: results.append(code(argument)))
    # With so long an interval, a thread gives up the lock only of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        ran_meanwhile = not results
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert ran_meanwhile and results


# It sends itself Ctrl-C once a native thread is at work, and then looks whether that still runs.
INTERRUPTED = """
import os, signal, sys, threading, time, synz
signal.signal(signal.SIGINT, signal.default_int_handler)
content = b"".join(b"line %d of %d\\n" % (n, n * n % 9973) for n in range(400_000))
def ticks():
    found = {{}}
    for task in os.listdir("/proc/self/task"):
        try:
            found[task] = int(open(f"/proc/self/task/{{task}}/stat").read().split()[13])
        except OSError:
            pass
    return {{task for task, used in found.items() if used > 5 and int(task) not in ours}}
def interrupt():
    ours.add(threading.get_native_id())
    while not ticks():
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
ours = {{os.getpid()}}
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    assert ticks(), "the work ran to its end first"
    assert synz.decompress(synz.compress(b"still works")) == b"still works"
    sys.exit(42)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    "call", ["synz.compress(content, level=9)", "synz.compare(content)", "synz.train(content)"]
)
def test_ctrl_c_interrupts_within_a_block(call: str) -> None:
    script = INTERRUPTED.format(call=call)
    assert subprocess.run([sys.executable, "-c", script]).returncode == 42


def test_training_leaves_signals_alone(prior: synz.Prior) -> None:
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
