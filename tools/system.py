"""Running a program, and making a folder once."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path


def output_of(*command: object, feed: bytes = b"", cwd: str | Path | None = None) -> bytes:
    """What a command prints. If it fails, so does this program, with the command's message."""
    words = [str(word) for word in command]
    try:
        ran = subprocess.run(words, input=feed, capture_output=True, cwd=cwd)
    except OSError as error:
        sys.exit(f"cannot run {words[0]}: {error.strerror}")
    if ran.returncode != 0:
        sys.exit(f"`{' '.join(words)}` failed:\n{ran.stderr.decode(errors='replace').rstrip()}")
    return ran.stdout


def cached(folder: Path, fill: Callable[[Path], object]) -> Path:
    """The folder, which `fill` makes if it is missing. It appears whole or not at all."""
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".making-") as scratch:
            made = Path(scratch, "made")
            made.mkdir()
            fill(made)
            made.rename(folder)
    return folder
