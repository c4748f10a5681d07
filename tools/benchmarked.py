"""What the benchmark sets are made of, so that none of it is trained or tuned on."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import corpus
import debian_files

# The sets come from these, or from projects of which these hold a part.
PACKAGES = re.compile(
    r"lazarus|^lcl|cldr|\bicu|libicu|docbook-xsl|adwaita|khronos|shared-mime-info|girepository"
    r"|glib2|boto|\baws|lttng|eigen3|bazel|webpack|^(python3?-)?sphinx(-common|-doc)?$|sphinxdoc"
    r"|tokio|futures-util|esbuild|libxslt|libxml2|cargo|stdc\+\+|^gcc-|^rust-(web-)?src"
    r"|vega-datasets"
    r"|nginx|aria2|h2database|libh2-java|pdf\.?js|libjs-pdf|twisted|sequoia|syncthing|octave|hugo"
    r"|gnucash|caniuse|dojo|ipadic|naist-jdic|^(src/|lib)?proj(\d|-|$)"
)
PATHS = re.compile(
    r"lazarus|cldr|/icu|/eigen/|docbook-xsl|adwaita|/gl[xw]?\.xml|/freedesktop\.org\.xml"
    r"|/(glib|gobject|gio|gmodule)-2\.0|/boto|/aws|lttng|/bazel|/webpack|/sphinx/|/tokio|esbuild"
    r"|libxslt|/_static/|sakila|chinook|birdstrikes|zipcodes"
    r"|/cairo\.pp$|/xboard\.xml$",
    re.IGNORECASE,
)
# The files of which other packages may hold copies under any name.
ORIGINALS = {
    "lazarus-src-2.2": r"\.(pas|pp|inc|lpr|dpr)$",
    "unicode-cldr-core": r"\.xml$",
    "docbook-xsl": r"\.xsl$",
    "adwaita-icon-theme": r"\.svg$",
    "khronos-api": r"/gl\.xml$",
    "shared-mime-info": r"/freedesktop\.org\.xml$",
    "libgirepository1.0-dev": r"/GObject-2\.0\.gir$",
    "lttng-modules-dkms": r"\.[ch]$",
    "libeigen3-dev": r"\.h$",
    "bazel-bootstrap-source": r"/lib/skyframe/.*\.java$",
    "webpack": r"\.js$",
    "python3-sphinx": r"\.py$",
    "librust-tokio-dev": r"\.rs$",
    "golang-github-evanw-esbuild-dev": r"\.go$",
    "libxslt1-dev": r"\.html$",
    "librust-cargo-dev": r"\.md$",
}

SHORTEST_LINE = 30
# A line that is in more of the originals is a licence's or an idiom, and tells of no copy.
MOST_HOLDERS = 4
# A file is a copy, in whole or in part, if it has more than so many bytes in telling lines.
MOST_BYTES = 1_500
# That limit is kept between these shares of the file.
SHARE_OF_LARGE, SHARE_OF_SMALL = 0.01, 0.3


def long_lines(content: bytes) -> set[bytes]:
    return {line for line in map(bytes.strip, content.splitlines()) if len(line) >= SHORTEST_LINE}


def originals(downloads: Path) -> Iterator[bytes]:
    for name, package in debian_files.download(sorted(ORIGINALS), downloads).items():
        for path, read in debian_files.files(package):
            if re.search(ORIGINALS[name], path):
                yield read()


def held_out() -> set[bytes]:
    """The files of the held-out sets. One that is in two sets counts once."""
    folders = map(corpus.folder_of, corpus.HELD_OUT)
    return {path.read_bytes() for folder in folders for path in folder.iterdir()}


class Originals:
    """The lines by which a copy of a benchmarked file is known."""

    def __init__(self, files: Iterable[bytes]) -> None:
        holders: Counter[bytes] = Counter()
        for content in files:
            holders.update(long_lines(content))
        self.telling = {line for line, count in holders.items() if count <= MOST_HOLDERS}

    def are_copied_in(self, content: bytes) -> bool:
        shared = sum(map(len, long_lines(content) & self.telling))
        size = len(content)
        return shared > min(max(MOST_BYTES, SHARE_OF_LARGE * size), SHARE_OF_SMALL * size)
