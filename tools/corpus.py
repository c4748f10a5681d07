#!/usr/bin/env python3
"""Lay out sets of real files from Debian's packages, and print the folder that holds them.

Each set becomes a folder under $SYNZ_CORPUS, by default ~/.cache/synz-corpus. Packages are
downloaded and unpacked there, and never installed. See docs/benchmarks.md.
"""

import argparse
import hashlib
import os
import shutil
import sys
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import debian_files
from system import cached, output_of

HOME = Path(os.environ.get("SYNZ_CORPUS") or Path.home() / ".cache" / "synz-corpus").absolute()


class Source(NamedTuple):
    """The files of a package whose paths have one of the endings and hold `within`.

    A name after `src/` is that of a source package.
    """

    package: str
    endings: str
    within: str = ""
    sample: int = 0  # If not 0, only so many, of everyday size.
    total: int = 0  # If not 0, only the first files of everyday size that reach so many bytes.
    without: str = ""  # Words, none of which a path may hold.


EVERYDAY_SIZES = range(300, 100_000)
FILES_IN_SAMPLE = 40
BYTES_IN_TREE = 1_000_000

# Projects that shaped neither priors nor settings. One that comes to do so has to be replaced.
# Licences are left out, since the training material has them too, and so are pages that redirect.
PROJECTS = {
    "c-nginx": Source("src/nginx", ".c .h", within="src/"),
    "cpp-aria2": Source("src/aria2", ".cc .h", within="src/"),
    "java-h2": Source("src/h2database", ".java", within="src/main/"),
    "js-pdfjs": Source("src/pdf.js", ".js", within="src/"),
    "python-twisted": Source("python3-twisted", ".py"),
    "rust-sequoia": Source("librust-sequoia-openpgp-dev", ".rs", within="/src/"),
    "go-syncthing": Source("golang-github-syncthing-syncthing-dev", ".go"),
    "html-octave": Source("octave-doc", ".html", within="/octave.html/", without="XREF /Copying"),
    "markdown-hugo": Source("src/hugo", ".md", within="docs/content/", without="/license.md"),
    "xml-gnucash": Source("gnucash-common", ".glade .xml"),
    "json-caniuse": Source("node-caniuse-db", ".json", within="/features-json/"),
}
SMALL_FILES = {
    f"{name}-files": [source._replace(sample=FILES_IN_SAMPLE)]
    for name, source in (PROJECTS | {"css-dijit": Source("libjs-dojo-dijit", ".css")}).items()
}
TREES = {
    f"{name}-tree": [source._replace(total=BYTES_IN_TREE)] for name, source in PROJECTS.items()
}
RECORDS = {
    "csv-ipadic": [Source("mecab-ipadic", "/Noun.verbal.csv")],
    "sql-proj": [Source("src/proj", "data/sql/projected_crs.sql")],
}
HELD_OUT = SMALL_FILES | TREES | RECORDS

PASCAL = ".pas .pp .inc .lpr .dpr"
LAZARUS = "lazarus-src-2.2"

# The built-in priors are trained on the train-* sets. Another file or order gives another prior.
SETS = HELD_OUT | {
    "pascal-files": [Source(LAZARUS, PASCAL, sample=120)],
    "pascal-tree": [Source(LAZARUS, PASCAL, within="components/synedit/")],
    "pascal-all": [Source(LAZARUS, PASCAL)],
    "xml-files": [
        Source("unicode-cldr-core", ".xml", sample=40),
        Source("docbook-xsl", ".xsl", sample=40),
        Source("adwaita-icon-theme", ".svg", sample=40),
    ],
    "xml-large": [
        Source("khronos-api", "/gl.xml"),
        Source("shared-mime-info", "/freedesktop.org.xml"),
        Source("libgirepository1.0-dev", "/GObject-2.0.gir"),
    ],
    "xml-all": [Source("unicode-cldr-core", ".xml")],
    "json-files": [Source("python3-botocore", ".json", sample=120)],
    "train-pascal": [Source("fpc-source-3.2.2", PASCAL)],
    "train-xml": [
        Source("xcb-proto", ".xml"),
        Source("gsettings-desktop-schemas", ".xml"),
        Source("libgtksourceview-5-common", ".lang .xml .svg"),
        Source("gnome-user-docs", ".page .svg", within="/help/C/"),
        Source("tango-icon-theme", ".svg"),
        Source("libmaven3-core-java", ".pom"),
        Source("dblatex", ".xsl .xml"),
        Source("fontconfig-config", ".conf"),
    ],
    "train-json": [Source("node-mdn-data", ".json"), Source("npm", ".json")],
}


def contents(package: str) -> Path:
    def fetch(folder: Path) -> None:
        print(f"fetching {package} (this needs `apt-get update` once)", file=sys.stderr)
        output_of("apt-get", "download", package, cwd=folder.parent)
        output_of("dpkg-deb", "--extract", *folder.parent.glob("*.deb"), folder)

    def fetch_source(folder: Path) -> None:
        for tar in debian_files.download([package], folder.parent)[package].glob("*.orig.tar.*z"):
            output_of("tar", "--extract", "--no-same-owner", "--strip=1", "-f", tar, "-C", folder)

    is_source = package.startswith(debian_files.SOURCE_PACKAGE)
    return cached(HOME / ".packages" / package, fetch_source if is_source else fetch)


def select(source: Source) -> list[Path]:
    """Regular files in the order of their paths, or for a sample in that of their paths' hashes."""
    top, endings = contents(source.package), tuple(source.endings.split())
    sizes = EVERYDAY_SIZES if source.sample or source.total else range(1, sys.maxsize)
    names = [
        Path(folder, name).relative_to(top).as_posix()
        for folder, _, names in os.walk(top)
        for name in names
    ]
    names = [name for name in names if name.endswith(endings) and source.within in name]
    names = [name for name in names if not any(word in name for word in source.without.split())]
    names = [name for name in names if not (top / name).is_symlink()]
    names = [name for name in names if (top / name).stat().st_size in sizes]
    if source.sample:
        names.sort(key=lambda name: hashlib.sha256(os.fsencode(name)).digest())
        del names[source.sample :]
    else:
        names.sort(key=lambda name: name.split("/"))
    if source.total:
        starts = accumulate(((top / name).stat().st_size for name in names), initial=0)
        names = [name for name, start in zip(names, starts, strict=False) if start < source.total]
    return [top / name for name in names]


def folder_of(name: str) -> Path:
    """A set's folder. Its files are numbered, since packages use one name many times."""

    def copy(folder: Path) -> None:
        files = [path for source in SETS[name] for path in select(source)]
        for place, path in enumerate(files):
            shutil.copyfile(path, folder / f"{place:04d}-{path.name}")

    if name not in SETS:
        sys.exit(f"there is no set {name}; the sets are {', '.join(SETS)}")
    return cached(HOME / name, copy)


def describe(name: str) -> str:
    """A row for a table of sets. Its digest tells whether two machines have the same files."""
    files, digest, total = sorted(folder_of(name).iterdir()), hashlib.sha256(), 0
    for path in files:
        content = path.read_bytes()
        total += len(content)
        digest.update(os.fsencode(path.name) + b"\0" + hashlib.sha256(content).digest())
    return f"| `{name}` | {len(files):,} | {total:,} | `{digest.hexdigest()[:12]}` |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="sets: " + ", ".join(SETS))
    parser.add_argument("sets", nargs="*", metavar="SET", help="default: all")
    parser.add_argument(
        "--describe", action="store_true", help="print each set's files, bytes and digest instead"
    )
    arguments = parser.parse_args()
    for name in arguments.sets or SETS:
        folder_of(name)
        if arguments.describe:
            print(describe(name))
    if not arguments.describe:
        print(HOME)


if __name__ == "__main__":
    main()
