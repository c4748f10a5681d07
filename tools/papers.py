#!/usr/bin/env python3
"""Print the tables of the papers that synz implements, beside its own figures.

The rows whose data files are not in FOLDER are left out. docs/benchmarks.md says where the files
come from, and cites the papers.
"""

import argparse
import json
import lzma
import re
import sys
from pathlib import Path
from typing import Any
from xml.parsers import expat

from common import SYNZ_HELP, cargo, find_synz, print_table
from system import output_of

# Tarhio's programs P1 to P4; P3 is progp. Table 2, then Table 3 in bits for each production.
TARHIO_PRODUCTIONS = (5412, 13337, 19312, 198949)
TARHIO_3 = {
    "lpn": (0.992, 1.104, 1.122, 1.000),
    "gpn+gzip": (2.613, 2.377, 2.060, 1.754),
    "lpn+gzip": (1.412, 1.323, 1.140, 1.001),
    "lpn+bzip2": (1.373, 1.339, 1.183, 0.865),
    "huffman+gzip": (1.200, 1.140, 0.995, 0.884),
    "huffman+bzip2": (1.184, 1.180, 1.039, 0.818),
    "ppm": (0.855, 0.871, 0.868, 0.756),
}
TARHIO_4 = {
    "a-prime": (1.00, 1.00, 1.00, 1.00),
    "a": (1.08, 1.05, 1.04, 1.01),
    "c": (1.11, 1.08, 1.07, 1.03),
    "d": (1.10, 1.06, 1.04, 1.01),
}

TAKEDA_FILES = {
    "DNA2": ("athaliana-chr1-200000.txt", "text"),
    "PROG1": ("cp.html", "words"),
    "PROG2": ("fields.c", "words"),
    "PROG3": ("grammar.lsp", "words"),
    "XML1": ("EXI-Array.xml", "xml"),
    "XML2": ("EXI-Telecomp.xml", "xml"),
    "XML3": ("EXI-factbook.xml", "xml"),
    "XML4": ("EXI-Invoice.xml", "xml"),
    "XML5": ("EXI-weblog.xml", "xml"),
    "XML6": ("1998statistics.xml", "xml"),
}
SCHEMES = "tagless-minus tagless gram gram-opt vk vk+bzip2 tromp tromp+bzip2".split()
# The term's size, then bytes by scheme. None did not end in 20 minutes.
TAKEDA_2 = {
    "DNA2": (98042, 59766, 59307, 54255, 53920, None, None, 4684189, 65287),
    "PROG1": (8241, 5262, 5199, 6155, 5214, None, None, 418848, 6224),
    "PROG2": (4122, 2214, 2199, 2358, 2167, 38831, 2883, 54697, 2660),
    "PROG3": (1641, 807, 797, 933, 848, 8508, 1178, 13138, 1053),
    "XML1": (2236, 988, 970, 986, 941, 4846, 1291, 11883, 1226),
    "XML2": (276, 123, 123, 186, 172, 254, 219, 718, 240),
    "XML3": (3034, 1676, 1666, 1773, 1597, 14166, 2280, 42929, 2047),
    "XML4": (223, 104, 104, 189, 168, 263, 197, 548, 215),
    "XML5": (128, 52, 52, 115, 97, 45, 97, 134, 119),
    "XML6": (1095, 449, 467, 502, 517, 1264, 693, 4418, 648),
}
# TreeRePair's grammar as a term: its size, then bytes by tagless, gram, gram-opt and TreeRePair.
TAKEDA_5 = {
    "DNA2": (97567, 56864, 53204, 52964, 52819),
    "PROG1": (8895, 5355, 5046, 5484, 6611),
    "PROG2": (4133, 2264, 2107, 2171, 2439),
    "PROG3": (1645, 863, 823, 853, 1003),
    "XML1": (7492, 3406, 3108, 3100, 3067),
    "XML2": (2444, 1000, 953, 926, 904),
    "XML3": (3211, 1737, 1557, 1615, 1630),
    "XML4": (539, 237, 258, 259, 250),
    "XML5": (2030, 800, 733, 720, 690),
    "XML6": (1127, 467, 491, 485, 429),
}

# The best base for n from 9 to 36, and the numeral's size for n from 9 to 19.
FURUYA_1 = [3] * 7 + [2] * 9 + [5] * 2 + [3] * 5 + [2] * 4 + [3]
FURUYA_2 = [20, 22, 24, 24, 26, 28, 28, 20, 22, 24, 26]
FURUYA_MEAN = "0.7887"

# Seconds for m = 4, 6, ..., 14.
KOBAYASHI_1 = {
    "Q1": (0.12, 0.12, 0.12, 0.26, 0.27, 0.27),
    "Q2": (0.03, 0.03, 0.04, 0.12, 0.12, 0.12),
    "Q3": (0.14, 0.14, 0.14, 0.14, 0.14, 0.14),
    "T1": (0.13, 0.13, 0.13, 0.27, 0.27, 0.27),
    "T2": (0.04, 0.04, 0.12, 0.12, 0.13, 0.13),
    "T3": (0.04, 0.04, 0.12, 0.12, 0.13, 0.13),
    "TQ3": (0.47, 0.62, 1.32, 1.53, 1.84, 2.09),
}


class Bench:
    """The binary and the data files."""

    def __init__(self, synz: str, folder: Path) -> None:
        self.binary, self.folder, self.queries = synz, folder, None

    def synz(self, *arguments: object, feed: bytes = b"") -> bytes:
        return output_of(self.binary, *arguments, feed=feed)

    def json(self, *arguments: str, feed: bytes) -> dict[str, Any]:
        return json.loads(self.synz(*arguments, "--json", "-", feed=feed))

    def data(self, name: str) -> bytes | None:
        """A file at any depth of the folder, which may be compressed with xz."""
        for ending, unpack in (("", bytes), (".xz", lzma.decompress)):
            for path in sorted(self.folder.rglob(name + ending)):
                return unpack(path.read_bytes())
        print(f"left out: {self.folder} has no {name}", file=sys.stderr)
        return None

    def query_bench(self) -> dict[str, list[str]]:
        """The lines that benches/queries.rs prints, by their first words."""
        if self.queries is None:
            lines = map(str.split, cargo("bench", "--bench", "queries").splitlines())
            self.queries = {words[0]: words[1:] for words in lines if words}
        return self.queries


def by_name(rows: list[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {row["name"]: row for row in rows}


def tarhio(bench: Bench) -> None:
    if (program := bench.data("progp")) is None:
        return
    report = bench.json(
        "compare", "--grammar", "pascal", "--study", "codings,escapes", feed=program
    )
    codings, escapes = (by_name(report["studies"][name]) for name in ("codings", "escapes"))
    programs = ["P1", "P2", "P3", "P4", "synz on P3"]
    rows = [["productions", *TARHIO_PRODUCTIONS, report["significant_productions"], None, None]]
    for name, bits in TARHIO_3.items():
        figures = [f"{figure:.3f}" for figure in (*bits, codings[name]["bits_per_production"])]
        rows.append(
            [name, *figures, round(bits[2] * TARHIO_PRODUCTIONS[2] / 8), codings[name]["bytes"]]
        )
    mix = by_name(report["methods"])["mix"]
    rows.append(
        ["mix", *[None] * 4, f"{mix['bits_per_production']:.3f}", None, round(mix["parts"]["tree"])]
    )
    title = (
        "Tarhio, Table 3: bits for each significant production. The grammars differ: go by bytes"
    )
    print_table(title, ["Method", *programs, "P3 bytes", "synz bytes"], rows)
    rows = [
        [
            name,
            *(
                f"{ratio:.2f}"
                for ratio in (*ratios, escapes[name]["bytes"] / escapes["a-prime"]["bytes"])
            ),
        ]
        for name, ratios in TARHIO_4.items()
    ]
    print_table("Tarhio, Table 4: size relative to a-prime", ["Escape", *programs], rows)


def elements(xml: bytes) -> list[str | None]:
    """Each element's name as it opens, and None as it closes."""
    events, parser = [], expat.ParserCreate()
    parser.StartElementHandler = lambda name, _: events.append(name)
    parser.EndElementHandler = lambda _: events.append(None)
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        sys.exit(f"a data file is not well-formed XML: {error}")
    return events


def coded(bench: Bench, data: bytes, form: str, *options: str) -> dict[str, int | None]:
    """The size of a simply typed term for the data, and its bytes in each scheme."""
    term = bench.synz("lambda", "factor", "--typed", "--from", form, *options, "-", feed=data)
    expanded = bench.synz("lambda", "expand", "--to", form, "-", feed=term)
    if form == "xml":
        expanded, data = elements(expanded), elements(data)
    if expanded != data:
        sys.exit("a term does not expand to its data")
    report = bench.json("lambda", "compare", feed=term)
    rows = report["schemes"] + report["refused"]
    return {"size": report["size"]} | {row["name"]: row.get("bytes") for row in rows}


def takeda(bench: Bench) -> None:
    table_2, table_5 = [], []
    for name, (file, form) in TAKEDA_FILES.items():
        if (data := bench.data(file)) is None:
            continue
        ours = coded(bench, data, form)
        table_2.append([f"{name}, paper", *TAKEDA_2[name], None])
        table_2.append([f"{name}, synz", *(ours[key] for key in ["size", *SCHEMES, "best"])])
        ours = coded(bench, data, form, "--rounds", "0")
        table_5.append([f"{name}, paper", *TAKEDA_5[name], None])
        table_5.append(
            [f"{name}, synz", *(ours[key] for key in ["size", *SCHEMES[1:4]]), None, ours["best"]]
        )
    if table_2:
        title = "Takeda et al., Table 2: bytes without names. Each side codes its own term"
        print_table(title, ["Data", "Term size", *SCHEMES, "best"], table_2)
        title = "Takeda et al., Table 5: the same for TreeRePair's terms, and ours with no search"
        print_table(title, ["Data", "Term size", *SCHEMES[1:4], "TreeRePair", "best"], table_5)


def furuya(bench: Bench) -> None:
    rows = []
    for n, base in enumerate(FURUYA_1, 9):
        term = bench.synz("lambda", "repeat", "--form", "tetration", n)
        our_base = re.search(rb"\\f x\. ((?:f \(?)+)x", term)[1].count(b"f")
        # Ours is applied to `a` and `c`, which adds 4, and inlined, which takes 6.
        size = bench.json("lambda", "info", feed=term)["size"] + 2
        rows.append([str(n), base, our_base, dict(enumerate(FURUYA_2, 9)).get(n), size])
    title = "Furuya and Kida, Tables 1 and 2: the best base, and the size of the numeral"
    print_table(title, ["n", "Base, paper", "Base, synz", "Size, paper", "Size, synz"], rows)
    forms = ["Tetration", "Typed", "Smallest"]
    rows = [[f"synz, {form.lower()}", bench.query_bench()[form][0]] for form in forms]
    title = "Furuya and Kida: mean size over 2⌈log₂ n⌉ + 39, for n up to 10,000"
    print_table(title, ["Form", "Mean"], [["paper", FURUYA_MEAN], *rows])


def kobayashi(bench: Bench) -> None:
    lines, columns, rows = bench.query_bench(), [f"m={m}" for m in range(4, 15, 2)], []
    for name, seconds in KOBAYASHI_1.items():
        ours = dict(zip(lines["ms"], lines[name][: lines["ms"].index("m=14") + 1], strict=False))
        rows.append([f"{name}, paper", *(round(1000 * time) for time in seconds)])
        rows.append([f"{name}, synz", *(ours[column] for column in columns)])
    title = "Kobayashi et al., Table 1: milliseconds on Fibonacci word 2^m. The machines differ"
    print_table(title, ["Task", *columns], rows)


PAPERS = {paper.__name__: paper for paper in (tarhio, takeda, furuya, kobayashi)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the papers' data files")
    parser.add_argument(
        "--only", choices=PAPERS, action="append", help="this paper; can be repeated"
    )
    parser.add_argument("--synz", metavar="PATH", help=SYNZ_HELP)
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is no folder")
    bench = Bench(find_synz(arguments.synz), arguments.folder)
    for name in arguments.only or PAPERS:
        PAPERS[name](bench)


if __name__ == "__main__":
    main()
