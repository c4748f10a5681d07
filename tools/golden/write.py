#!/usr/bin/env python3
"""Writes the large golden archives that are missing (corpus/archives/README.md).

    tools/golden/write.py SYNZ corpus/archives/format-1

SYNZ is the binary of the release that brought the format. An archive that is there already is
never changed, but it must be what that binary writes.
"""

import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

from cases import Case, format_1

FORMATS = {"format-1": format_1}


def compress(synz: str, case: Case) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        command = [synz, "-c", "-q", *case.flags.split()]
        if case.grammar:
            file = Path(folder, "carried.lalrpop")
            file.write_text(case.grammar)
            command += ["--grammar", str(file)]
        return subprocess.run(
            command, input=case.content, stdout=subprocess.PIPE, check=True
        ).stdout


def main(synz: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    contents = []
    for case in FORMATS[folder.name]():
        file, archive = folder / f"{case.name}.synz", compress(synz, case)
        if not file.exists():
            file.write_bytes(archive)
        elif file.read_bytes() != archive:
            sys.exit(f"{file} is not what {synz} writes")
        contents.append(f"{file.name} {len(case.content)} {zlib.crc32(case.content):08x}\n")
    (folder / "contents.txt").write_text("".join(sorted(contents)))


if __name__ == "__main__":
    if len(sys.argv) != 3 or Path(sys.argv[2]).name not in FORMATS:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
