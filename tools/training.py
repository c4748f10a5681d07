#!/usr/bin/env python3
"""Lay out the material for the built-in priors from Debian 12's packages, and print its folder.

The files go to {train,tune}/GRAMMAR/PROJECT/ under $SYNZ_TRAINING, by default
~/.cache/synz-training. tools/training.toml lists the sources. Packages are downloaded and read,
and never installed. The same packages give the same files. See docs/training-sources.md.
"""

import argparse
import hashlib
import heapq
import os
import re
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

import tomllib

import benchmarked
import debian_files

HOME = Path(os.environ.get("SYNZ_TRAINING") or Path.home() / ".cache" / "synz-training").absolute()
DOWNLOADS = HOME / ".packages"
LIST = Path(__file__).with_suffix(".toml")

SMALLEST_FILE = 300
LARGEST_FILE = 60_000
# What a model learns of columns and templates shows only after many records.
LARGEST_RECORDS = 160_000
LARGEST_PROJECT = 250_000
# For a kind of which there are few projects.
LARGEST_SCARCE_FILE = 160_000
LARGEST_SCARCE_PROJECT = 2_000_000
LARGEST_TREE = 2_500_000
# A package gives this many times as much to a kind that lists it as to one that does not.
LISTED_WEIGHT = 5
# A file is a near duplicate if so much of it is in lines that have been taken already.
MOST_REPEATED = 0.7

# Copies of other projects, and what Debian adds to every package in the same words.
NOT_THE_PROJECTS_OWN = re.compile(
    r"/(_?vendor(ed)?|third[_-]?party|3rdparty)/|\.Debian|/lintian/|/\.cargo|/Cargo\.toml$"
    r"|(egg|dist)-info/|/(doxygen|tabs|navtree|search|pygments)\.css$|/(LICEN[CS]E|COPYING)[^/]*$"
)
GENERATED = re.compile(
    rb"do not (edit|modify)|(auto-?|automatically |code |@|file (is|was) )generated", re.IGNORECASE
)
# The other kinds are largely written by programs wherever they are found.
WRITTEN_BY_HAND = {"pascal", "c", "java", "javascript", "python", "rust", "go", "code", "css"}

LOCALES = frozenset(
    re.findall(
        r"\S+",
        """ar be bg bn ca cs da de el eo es et eu fa fi fr ga gl he hi hr hu id is it ja ka kk ko
        lt lv ms nb nl nn oc pa pl pt pt_BR ro ru sk sl sq sr sv ta th tr uk vi zh_CN zh_TW""",
    )
)
CATALOGUE = re.compile(r"/([^/]+)/LC_MESSAGES/[^/]+\.mo$")
CATALOGUE_BYTES = 3_500


@dataclass(frozen=True)
class Kind:
    """A table of the list."""

    name: str
    grammar: str
    names: re.Pattern[str]
    budget: int
    largest_file: int
    largest_project: int
    untrained: re.Pattern[str] | None

    @classmethod
    def read(cls, name: str, table: dict[str, Any]) -> "Kind":
        file, project = LARGEST_RECORDS if table.get("records") else LARGEST_FILE, LARGEST_PROJECT
        if table.get("scarce"):
            file, project = LARGEST_SCARCE_FILE, LARGEST_SCARCE_PROJECT
        return cls(
            name=name,
            grammar=table.get("grammar", name),
            names=re.compile(table["names"]),
            budget=int(table["megabytes"] * 1e6),
            largest_file=file,
            largest_project=project,
            untrained=re.compile(table["untrained"]) if "untrained" in table else None,
        )


@dataclass(frozen=True)
class Source:
    """The files of one kind in one package."""

    use: str  # "train" or "tune"
    kind: Kind
    package: str
    pattern: re.Pattern[str] = re.compile("")
    any_name: bool = False
    weight: int = LISTED_WEIGHT

    def project_of(self, path: str) -> str | None:
        """The project to which the file belongs, if the source takes it."""
        if not self.any_name and not self.kind.names.search(path):
            return None
        if self.use == "train" and self.kind.untrained and self.kind.untrained.search(path):
            return None
        if not (found := self.pattern.search(path)):
            return None
        parts = [self.package.removeprefix(debian_files.SOURCE_PACKAGE), *found.groups("")]
        return re.sub(r"[^\w.+-]+", "-", "-".join(parts))


@dataclass
class Project:
    source: Source
    name: str
    files: dict[str, bytes] = field(default_factory=dict)

    def keep(self, paths: list[str], limit: int) -> None:
        """Keep the files in this order, up to the one that reaches the limit."""
        kept: dict[str, bytes] = {}
        for path in paths:
            if limit <= 0:
                break
            kept[path] = self.files[path]
            limit -= len(kept[path])
        self.files = kept

    def drop(self, unwanted: Callable[[bytes], bool]) -> None:
        self.files = {path: it for path, it in self.files.items() if not unwanted(it)}


def read_list() -> list[Source]:
    sources: list[Source] = []
    everywhere: list[Kind] = []
    in_sources: list[Kind] = []
    for name, table in tomllib.loads(LIST.read_text()).items():
        kind = Kind.read(name, table)
        if table.get("everywhere"):
            everywhere.append(kind)
        if table.get("in_sources"):
            in_sources.append(kind)
        for use in ("train", "tune"):
            for entry in table.get(use, "").split():
                package, sign, pattern, *_ = *re.split("([:=])", entry, maxsplit=1), "", ""
                if benchmarked.PACKAGES.search(package):
                    sys.exit(f"{LIST.name}: {package} is benchmarked, or holds files that are")
                sources.append(Source(use, kind, package, re.compile(pattern), sign == "="))
    listed = {(source.package, source.kind) for source in sources}
    tuned = {source.package for source in sources if source.use == "tune"}
    for package in sorted({source.package for source in sources} - tuned):
        kinds = in_sources if package.startswith(debian_files.SOURCE_PACKAGE) else everywhere
        unlisted = (kind for kind in kinds if (package, kind) not in listed)
        sources += (Source("train", kind, package, weight=1) for kind in unlisted)
    return sources


def cut(content: bytes, limit: int) -> bytes:
    """At most `limit` bytes, ending with a line or, where lines are long, with a statement."""
    if len(content) <= limit:
        return content
    ends = (content.rfind(end, limit // 2, limit) + 1 for end in (b"\n", b";", b",", b">"))
    return content[: next((end for end in ends if end), limit)]


def prepared(source: Source, path: str, content: bytes) -> tuple[str, bytes] | None:
    """The path and content under which a file is used, if it is."""
    training = source.use == "train"
    if catalogue := CATALOGUE.search(path):
        if catalogue[1] not in LOCALES:
            return None
        # Each locale gets other messages, so that they have few names and options in common.
        salt = catalogue[1].encode()
        messages = debian_files.translations(content)
        if training:
            messages.sort(key=lambda message: hashlib.sha256(salt + message).digest())
        path, content = f"/{catalogue[1]}.txt", b"".join(messages)
        content = cut(content, CATALOGUE_BYTES if training else LARGEST_FILE)
    elif path.endswith(".mo") or b"\0" in content[:LARGEST_FILE]:
        return None
    if source.kind.grammar == "log":
        # fail2ban's samples have the expected result in a comment above each line.
        content = re.sub(rb"(?m)^(# ?failJSON.*|# .*|)\n", b"", content)
    if not training:
        return path, cut(content, LARGEST_TREE)
    by_hand = source.kind.grammar in WRITTEN_BY_HAND and source.kind.name != "minified"
    content = cut(content, source.kind.largest_file)
    if by_hand and (GENERATED.search(content[:1500]) or content.count(b"\n") < len(content) // 200):
        return None
    return (path, content) if len(content) >= SMALLEST_FILE else None


def projects_in(package: Path, sources: list[Source]) -> list[Project]:
    """A package's projects, each with its files in the order in which they are to be taken."""
    projects: dict[tuple[Source, str], Project] = {}
    for path, read in debian_files.files(package):
        takers = [(source, name) for source in sources if (name := source.project_of(path))]
        if not takers or benchmarked.PATHS.search(path) or NOT_THE_PROJECTS_OWN.search(path):
            continue
        content = read()
        for source, name in takers:
            if file := prepared(source, path, content):
                project = projects.setdefault((source, name), Project(source, name))
                # A package may have several catalogues for a locale.
                project.files[file[0]] = max(file[1], project.files.get(file[0], b""), key=len)
    for project in projects.values():
        if project.source.use == "train":
            order = sorted(project.files, key=lambda p: hashlib.sha256(os.fsencode(p)).digest())
            project.keep(order, 2 * project.source.kind.largest_project)
        else:
            project.keep(sorted(project.files, key=lambda path: path.split("/")), LARGEST_TREE)
    return list(projects.values())


class Lines:
    """The lines of the files that have been taken, by which near duplicates are known."""

    def __init__(self) -> None:
        self.seen: set[bytes] = set()

    def add(self, content: bytes) -> bool:
        """Take note of a file, unless it is a near duplicate. Tells whether it was new."""
        lines = {line.strip() for line in content.splitlines()}
        total, repeated = sum(map(len, lines)), sum(map(len, lines & self.seen))
        if repeated >= MOST_REPEATED * total:
            return False
        self.seen |= lines
        return True


def share_out(projects: list[Project], budget: int, lines: Lines) -> None:
    """Leave each project an even share, by weight: the one that has given least gives next."""
    waiting = [list(reversed(project.files.items())) for project in projects]
    given = [0] * len(projects)
    turns: list[tuple[float, int]] = []

    def queue(index: int) -> None:
        if waiting[index]:
            halfway = given[index] + len(waiting[index][-1][1]) / 2
            if halfway < projects[index].source.kind.largest_project:
                heapq.heappush(turns, (halfway / projects[index].source.weight, index))

    for index, project in enumerate(projects):
        project.files = {}
        queue(index)
    while turns and budget > 0:
        _, index = heapq.heappop(turns)
        path, content = waiting[index].pop()
        if lines.add(content):
            projects[index].files[path] = content
            given[index] += len(content)
            budget -= len(content)
        queue(index)


def choose(projects: list[Project]) -> list[Project]:
    """The projects with the files to use. Nothing to train on is like a file to tune on."""
    lines: dict[str, Lines] = defaultdict(Lines)
    by_kind: dict[Kind, list[Project]] = defaultdict(list)
    for project in sorted(projects, key=lambda project: (project.source.kind.name, project.name)):
        if project.source.use == "train":
            by_kind[project.source.kind].append(project)
        else:
            for content in project.files.values():
                lines[project.source.kind.grammar].add(content)
    for kind, members in by_kind.items():
        share_out(members, kind.budget, lines[kind.grammar])
    return [project for project in projects if project.files]


def write(projects: list[Project]) -> None:
    """Replace the layout. Kinds with one grammar share a project's folder."""
    folders: dict[Path, list[tuple[str, bytes]]] = defaultdict(list)
    for project in projects:
        source = project.source
        folders[Path(source.use, source.kind.grammar, project.name)] += project.files.items()
    with tempfile.TemporaryDirectory(dir=HOME, prefix=".making-") as scratch:
        for folder, files in folders.items():
            (scratch / folder).mkdir(parents=True)
            for place, (path, content) in enumerate(sorted(files, key=lambda f: f[0].split("/"))):
                (scratch / folder / f"{place:04d}-{PurePosixPath(path).name}").write_bytes(content)
        for made in sorted(Path(scratch).iterdir()):
            if (HOME / made.name).exists():
                (HOME / made.name).rename(made.with_suffix(".old"))
            made.rename(HOME / made.name)


def lay_out(sources: list[Source]) -> None:
    by_package: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        by_package[source.package].append(source)
    originals = benchmarked.Originals(benchmarked.originals(DOWNLOADS))
    projects: list[Project] = []
    for name, package in debian_files.download(sorted(by_package), DOWNLOADS).items():
        found = projects_in(package, by_package[name])
        for source in by_package[name]:
            if source.weight == LISTED_WEIGHT and all(p.source != source for p in found):
                print(f"{name} has no {source.kind.name} to {source.use} on", file=sys.stderr)
        for project in found:
            project.drop(originals.are_copied_in)
        projects += found
    chosen = choose(projects)
    # These come last, so that a new benchmark set changes nothing unless a copy of it was chosen.
    held_out = benchmarked.Originals(benchmarked.held_out())
    for project in chosen:
        project.drop(held_out.are_copied_in)
    write([project for project in chosen if project.files])


def summary() -> Iterator[str]:
    """A table of what is laid out. A digest tells whether two machines have the same files."""
    yield "| Use | Grammar | Projects | Files | Bytes | Digest |\n|---|---|--:|--:|--:|---|"
    for folder in sorted([*HOME.glob("train/*"), *HOME.glob("tune/*")]):
        files, digest, total = sorted(folder.glob("*/*")), hashlib.sha256(), 0
        for path in files:
            content = path.read_bytes()
            total += len(content)
            digest.update(os.fsencode(path.relative_to(folder)) + hashlib.sha256(content).digest())
        counts = f"{len(list(folder.iterdir()))} | {len(files):,} | {total:,}"
        yield f"| {folder.parent.name} | `{folder.name}` | {counts} | `{digest.hexdigest()[:12]}` |"


def credit(sources: list[Source]) -> Iterator[str]:
    """For each kind, the packages listed under it."""
    rows: dict[tuple[str, str], set[str]] = defaultdict(set)
    for source in sources:
        if source.weight == LISTED_WEIGHT:
            rows[source.use, source.kind.name].add(source.package)
    for use, title in (("train", "Trained on"), ("tune", "Tuned on")):
        yield f"\n## {title}\n\n| Kind | Packages |\n|---|---|"
        for (row_use, kind), names in rows.items():
            if row_use == use:
                yield f"| {kind} | {', '.join(sorted(names))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--describe", action="store_true", help="print what is laid out instead")
    instead.add_argument("--credit", action="store_true", help="print the sources instead")
    arguments = parser.parse_args()
    if arguments.describe:
        print(*summary(), sep="\n")
    elif arguments.credit:
        print(*credit(read_list()), sep="\n")
    else:
        lay_out(read_list())
        print(HOME)


if __name__ == "__main__":
    main()
