"""Generated texts in the five grammars of format 1. Each is a function of its seed alone."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

# Common enough to be in the vocabularies of the built-in priors.
WORDS = """value name index count result length buffer string type size data item list node file
path text line color width height left right top start end first last next parent child source
target error message handle stream options default format version title label event state""".split()


class Random:
    """Knuth's 64-bit linear congruential generator, so that no library's choice matters."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, bound: int) -> int:
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return (self.state >> 32) * bound >> 32

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def skewed(self, items: Sequence[T]) -> T:
        """Favours the first items."""
        return items[self.below(1 + self.below(len(items)))]

    def name(self) -> str:
        return "".join(self.skewed(WORDS).title() for _ in range(1 + self.below(2)))

    def phrase(self, most: int) -> str:
        return " ".join(self.skewed(WORDS) for _ in range(1 + self.below(most)))


def pascal(random: Random, routines: int) -> str:
    def keyword(word: str) -> str:
        mixed = "".join(random.pick([c, c.upper()]) for c in word)
        return random.pick([word] * 12 + [word.title(), word.upper(), mixed])

    def expression(depth: int) -> str:
        match random.below(6 if depth else 3):
            case 0 | 1:
                return random.name()
            case 2:
                return random.pick([str(random.below(300)), f"'{random.phrase(4)}'"])
            case 3:
                return f"{random.name()}({expression(depth - 1)}, {expression(depth - 1)})"
        return f"({expression(depth - 1)} {random.pick('+-*=<')} {expression(depth - 1)})"

    def block(indent: str, depth: int) -> str:
        inner = indent + random.pick(["  "] * 9 + ["\t", "     "])
        body = "".join(statement(inner, depth) for _ in range(1 + random.below(5)))
        return f"{indent}{keyword('begin')}\n{body}{indent}{keyword('end')};\n"

    def statement(indent: str, depth: int) -> str:
        match random.below(8 if depth else 6):
            case 0:
                return f"{indent}{random.name():20} := {expression(1)}; // {random.phrase(6)}\n"
            case 6:
                head = f"{keyword('if')} {expression(1)} {keyword('then')}"
            case 7:
                head = f"{keyword('for')} i := 0 {keyword('to')} {expression(1)} {keyword('do')}"
            case _:
                return f"{indent}{random.name()} := {expression(2)};\n"
        return f"{indent}{head}\n{block(indent, depth - 1)}"

    def routine() -> str:
        head = f"{keyword('procedure')} {random.name()}({random.name()}: T{random.name()});"
        return f"{{ {random.phrase(12)} }}\n{head}\n{block('', 2)}\n"

    written = [routine() for _ in range(routines)]
    # Edited copies keep the match models losing their place and finding it again.
    copies = "".join(edited(random, random.pick(written)) for _ in range(routines))
    return f"program generated;\n\n{''.join(written)}{copies}begin\nend.\n"


def edited(random: Random, text: str) -> str:
    """`text` with a word replaced throughout, and an assignment or two left out."""
    lines = text.replace(random.skewed(WORDS).title(), random.name()).splitlines(keepends=True)
    return "".join(line for line in lines if ";" not in line or ":=" not in line or random.below(6))


def pascal_extremes(random: Random) -> str:
    """Long tokens, wide blanks, long lists and counters, on both sides of each small cap."""
    lines = []
    for length in range(58, 70):
        name = ("".join(random.name() for _ in range(20)))[:length]
        name = f"Xylophone{name}"[:length]
        lines += [f"{name} := Xylem{length};", f"{name} := New{length}Xylophone;"]
    for width in [*range(250, 260), 300, 511, 600]:
        lines += [" " * width + "a := b;", "\t" * width + "a := b;", "a" + " " * width + ":= b;"]
    for step in [1, 4095, 4096, 4097, 8000]:
        lines += [f"Seek({step * n});" for n in range(1, 6)]
    for count in [14, 15, 16, 17, 40]:
        lines.append(f"Call({', '.join(random.skewed(WORDS[:5]) for _ in range(count))});")
    for count in range(1, 30):
        lines.append("\n" * (count % 12) + f"a := {'(' * count}b{')' * count};")
        detour = f"Draw(x, {'-' * count}y, z, w); Fill(x, y, z, w);"
        lines += [detour, "Draw(x, y, z, w); Fill(x, y, z, w);", detour.replace("w", "v")]
    for _ in range(40):
        gap = "".join(random.pick(["\n", "\n", " { a }"]) for _ in range(random.below(24)))
        lines.append(f"Draw(x, y, z, w);{gap} Fill(x, y, z, w);")
    lines.append(f"{{ {'one long match, ' * 4500}}}")
    passage = " ".join(random.phrase(9) for _ in range(60))
    for n in range(24):
        changed = passage[: 190 + n].replace(random.skewed(WORDS), random.name(), 1)
        lines.append(f"Say('{changed}');")
        lines.append(f"{{ {passage[n:420]}\n  {passage[n:420].replace(random.pick(WORDS), '#')} }}")
        lines += [
            f"Say('{'abcdefghijklmnopqrstuvwxyz'[: n + 1]}-{random.name()}');",
            f"Say('a-{n}');",
        ]
    lines += ["\x0c a := ? b;\r", "end else ) a := 'größer → 10';"]
    return "begin\n" + "\n".join(lines) + "\nend.\n"


def xml(random: Random, elements: int) -> str:
    def element(indent: str, depth: int) -> str:
        name = random.skewed(WORDS[5 * depth :][:8])
        keys = sorted({random.skewed(WORDS[:6]) for _ in range(random.below(3))})
        start = name + "".join(f' {key}="{random.name()}"' for key in keys)
        if depth == 0 or random.below(4) == 0:
            return f"{indent}<{start}>{random.phrase(6)}</{name}>\n"
        body = "".join(element(indent + " ", depth - 1) for _ in range(1 + random.below(3)))
        return f"{indent}<{start}>\n{body}{indent}</{name}>\n"

    body = "".join(element(" ", 3) for _ in range(elements))
    return f'<?xml version="1.0"?>\n<!-- {random.phrase(9)} -->\n<root>\n{body}</root>\n'


def json(random: Random, records: int) -> str:
    def value(depth: int) -> str:
        match random.below(6 if depth else 4):
            case 0 | 1:
                return f'"{random.phrase(2)}"'
            case 2 | 3:
                return random.pick(["true", "false", "null", str(random.below(99))])
            case 4:
                return f"[{', '.join(value(depth - 1) for _ in range(random.below(4)))}]"
        keys = sorted({random.skewed(WORDS) for _ in range(random.below(4))})
        return "{" + ", ".join(f'"{key}": {value(depth - 1)}' for key in keys) + "}"

    return "".join(f'{{"id": {n}, "data": {value(3)}}}\n' for n in range(records))


def prose(random: Random, lines: int) -> str:
    return "".join(f"{random.phrase(14).capitalize()}.\n" for _ in range(lines))


def short_names(random: Random, count: int) -> str:
    """So many distinct names for their length that a small table of words overflows."""
    letters = "bcdfghjklmnpqrstvwxz"
    names = [random.pick(letters) + random.pick(letters) + str(n // 200) for n in range(count)]
    return " ".join(names + [random.pick(names) for _ in range(count // 4)])


def term(random: Random, definitions: int) -> str:
    """A λ-term whose functions have up to 60 parameters, and whose constants as many arguments."""

    def body(scope: list[str], depth: int) -> str:
        head = random.pick(scope + WORDS[:4])
        if depth == 0:
            return head
        if random.below(4) == 0:
            return f"(\\v{len(scope)}. {body([*scope, f'v{len(scope)}'], depth - 1)})"
        return f"({head} {' '.join(body(scope, depth - 1) for _ in range(1 + random.below(3)))})"

    lets, names = [], []
    for n in range(definitions):
        count = random.pick([1, 2, 2, 3, 3, 5, 6, 11, 12, 13, 16, 17, 18, 24, 47, 48, 49, 60])
        parameters = [f"p{index}" for index in range(count)]
        spine = f"wide{count} {' '.join(parameters)}"
        arguments = " ".join(random.pick(WORDS[:3]) for _ in range(count))
        lets += [
            f"f{n} = \\{' '.join(parameters)}. {body(parameters + names[-3:], 3)}",
            f"g{n} = \\{' '.join(parameters)}. {spine}",
            f"h{n} = g{n} value",
        ]
        lets.append(
            f"u{n} = pair (g{n} {arguments}) (h{n} {arguments.partition(' ')[2]})"
            f" ((\\k. k {arguments}) g{n}) (wide{count} {arguments})"
        )
        names += [f"f{n}", f"u{n}"]
    return "let " + ";\n    ".join(lets) + f"\nin all {' '.join(names)}\n"
