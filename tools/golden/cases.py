"""The large golden archives: content that reaches a decoder's caps in the least decoding time.

A changed cap shows only if something is coded after it was reached, so each ends in varied text.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import tars
import texts
from texts import Random

LEVELS = {"fast": "-1", "default": "-6", "best": "-9"}
MIB = 1 << 20


@dataclass
class Case:
    """Its name starts with that of the test that decodes it."""

    name: str
    flags: str
    content: bytes
    # The text of a grammar that the archive carries.
    grammar: str = ""


def grammar_of(rules: list[str]) -> str:
    return "grammar;\n" + "".join(f"{rule};\n" for rule in rules)


def padding(length: int) -> str:
    """Tables are sized by a block's length, and a repeated line of text is next to free."""
    line = "padding " * 127 + "padding\n"
    return line * (length // len(line)) + "." * (length % len(line))


def languages(random: Random, scale: int) -> dict[str, str]:
    return {
        "a.pas": texts.pascal(random, 2 * scale),
        "b.xml": texts.xml(random, 3 * scale),
        "c.json": texts.json(random, 10 * scale),
        "d.txt": texts.prose(random, 6 * scale),
        "e.lam": texts.term(random, scale),
    }


def padded(files: dict[str, str], total: int) -> bytes:
    """A tar whose texts have `total` bytes together."""
    length = sum(len(text.encode()) for text in files.values())
    return tars.tar({**files, "padding.txt": padding(total - length)})


def backends() -> Iterator[Case]:
    """Each recipe with each back end, in all five grammars, with tables of middling size."""
    for recipe, level in LEVELS.items():
        for backend in ["mix", "lpn", "ppm", "lambda"]:
            content = tars.tar(languages(Random(1), 6))
            yield Case(f"backend-{backend}-{recipe}", f"{level} --backend {backend}", content)


def recipes() -> Iterator[Case]:
    """Each recipe with its largest tables, and with the prior's words wanted before and after
    the token from which they are no longer looked up."""
    for recipe, total, tokens in [
        ("fast", MIB, 20_000),
        ("default", 4 * MIB, 100_000),
        ("best", 16 * MIB, 200_000),
    ]:
        random = Random(2)
        files = {
            "words.json": "0 " * (tokens - 20) + " ".join(f'"{word}"' for word in texts.WORDS),
            "extremes.pas": texts.pascal_extremes(random),
            **languages(random, 12),
        }
        yield Case(f"recipe-{recipe}", LEVELS[recipe], padded(files, total))


def best_thresholds() -> Iterator[Case]:
    """Names that part at each length to which the best recipe completes them, and records that are
    regular enough to pass by its mixer."""
    random = Random(12)
    names = ["Quizzicalxylophonist"[:length] + end for length in range(10, 19) for end in "jkq"]
    lines = "".join(f"{random.pick(names)}tail := {n};\n" for n in range(300))
    keys = texts.WORDS[:24]
    records = (
        ",".join(f'"{key}":{int(random.below(60) == 0)}' for key in keys) for _ in range(300)
    )
    files = {"a.pas": f"begin\n{lines}end.\n", "b.json": "".join(f"{{{it}}}\n" for it in records)}
    yield Case("recipe-thresholds-best", LEVELS["best"], tars.tar(files))


def small_tables() -> Iterator[Case]:
    """Tables at and just above their least sizes, and more keywords than have habits of case."""
    for name, count in [("least", 390), ("words", 1600)]:
        content = texts.short_names(Random(10), count).encode()
        yield Case(f"small-{name}", "--grammar lambda", content)

    record = ",".join(f'"{a}{b}":{n}' for n, (a, b) in enumerate(product("abcdefgh", repeat=2)))
    yield Case("small-places", "--grammar json", f"{{{record}}}\n".encode() * 3)

    random = Random(11)
    keywords = [f"key{n}word" for n in range(300)]
    alternatives = ", ".join(f'r"(?i){keyword}" => ()' for keyword in keywords)
    grammar = grammar_of(["pub File: () = Word* => ()", f"Word: () = {{ {alternatives} }}"])
    styles = [str.lower, str.upper, lambda word: word[:4].upper() + word[4:]]
    words = (random.pick(styles)(random.pick(keywords[::4])) for _ in range(400))
    yield Case("small-keywords", "", " ".join(words).encode(), grammar)


def lexicon() -> Iterator[Case]:
    """More than 2^19 distinct words, in a block long enough for the largest index of words."""
    random = Random(3)
    numbers = "".join(f"{n} " for n in range(2**19 + 500))
    again = "".join(f"{random.below(2000)} {random.below(2**19)} " for _ in range(300))
    files = {"numbers.json": numbers + again, "varied.json": texts.json(random, 30)}
    yield Case("lexicon-words", "-6 --block-size 32M", padded(files, 20 * MIB))


def history() -> Iterator[Case]:
    """The token match models start afresh at 2^21 tokens, and at 2^23 events such as line ends."""
    varied = texts.json(Random(4), 40)
    for name, run in [("tokens", "null" * 2**19), ("events", ("null" + "\n" * 2**16) * 32)]:
        content = (varied + (run + varied) * 4).encode()
        yield Case(f"history-{name}", "-6 --block-size 32M --grammar json", content)


def ppm() -> Iterator[Case]:
    """Every leaf of a complete tree has a path of its own, and so new contexts."""
    random = Random(5)
    flags = "-1 --block-size 32M --backend ppm --escape-weight 0.001"
    letters = [chr(code) for code in range(0x100, 0x181)]

    def leaves(count: int, alternatives: int) -> str:
        rare = [random.skewed(letters[:alternatives]) for _ in range(count // 512)]
        return "".join("a" * 511 + letter for letter in rare)

    def grammar(depth: int, alternatives: int) -> str:
        # The second alternative is never used. It keeps the smallest tree within its limit.
        rules = [f'L{n}: () = {{ {f"L{n + 1} " * 4}=> (), "{n}" => () }}' for n in range(depth)]
        leaf = ", ".join(f'"{letter}" => ()' for letter in ["a", *letters[:alternatives]])
        return grammar_of(["pub File: () = L0 L0* => ()", *rules, f"L{depth}: () = {{ {leaf} }}"])

    for name, order, depth, alternatives, count in [
        ("contexts", 16, 8, 2, 2 * 4**8),
        ("counts", 16, 6, 128, 2 * 4**6),
    ]:
        content = leaves(count, alternatives).encode()
        yield Case(f"ppm-{name}", f"{flags} --order {order}", content, grammar(depth, alternatives))

    # With 129 alternatives, counts are halved at 2^21.
    content = ("a" * 2**21 + leaves(2**14, 128)).encode()
    yield Case(
        "ppm-halving", f"{flags} --order 1 --ppm-context production", content, grammar(3, 128)
    )


def terms() -> Iterator[Case]:
    """The two models of a tree stream, on both sides of the length that picks one."""
    flags = "-1 --backend lambda"
    for name, total in [("thorough", 2**19 - 1), ("quick", 2**19)]:
        random = Random(6)
        files = {"a.pas": texts.pascal(random, 20), "b.json": texts.json(random, 300)}
        yield Case(f"term-{name}", flags, padded(files, total))

    # In the second, a `let` is first used where the two latest ones are out of sight.
    hidden = "let p = c c; q = d p; r = \\x. let a = e x; b = e a in q a b p in all p r q p\n"
    content = tars.tar({"wide.lam": texts.term(Random(7), 60), "hidden.lam": hidden})
    yield Case("term-source", flags, content)

    # Each byte of a key after its number is in a new context, so the mixer's table has to grow.
    tail = "-".join(texts.WORDS[:20])
    keys = ",".join(f'"{n}{tail}":0' for n in range(2400))
    content = f"{{{keys}}}\n{texts.json(Random(8), 60)}".encode()
    yield Case("term-labels", f"{flags} --grammar json", content)


def limits() -> Iterator[Case]:
    """What a decoder must not refuse: the most that an encoder writes."""
    yield Case("limit-headers", "-1", tars.headers(Random(9)))
    yield Case("limit-pieces", "-1", tars.tar({f"{n}": "a" for n in range(500)}))
    yield Case("limit-block", "-9", bytes(64 * MIB))

    # Its payload is 16 bytes longer than its content.
    yield Case("limit-slack", "-1", b"a", grammar_of(['pub Files: () = "a"* => ()']))
    spelling, symbols = "x" * 1000, '"a" ' * 249
    grammar = grammar_of([f'pub File: () = {symbols}"{spelling}" => ()'])
    yield Case("limit-table", "-1", ("a" * 249 + spelling).encode(), grammar)

    # An "a" takes 32 nodes and tokens, a "b" takes 33, and a "c" takes 4. The file takes 2 more.
    grammar = grammar_of(
        [
            "pub File: () = Item* => ()",
            "Item: () = { A0 => (), B0 => (), C => () }",
            *(f"A{level}: () = A{level + 1} => ()" for level in range(28)),
            *(f"B{level}: () = B{level + 1} => ()" for level in range(29)),
            'A28: () = "a" => ()',
            'B29: () = "b" => ()',
            'C: () = "c" => ()',
        ]
    )
    yield Case("limit-tree-small", "-1", b"a" * 1000 + b"b" * 4094, grammar)
    b = next(b for b in range(28) if (2**23 - 2 - 29 * b) % 28 == 0)
    content = b"a" * ((2**23 - 2 - 29 * b) // 28) + b"b" * b + b"c" * 1000
    yield Case("limit-tree-large", "-1", content, grammar)


def format_1() -> Iterator[Case]:
    text_model = [recipes, best_thresholds, small_tables, lexicon, history]
    for group in [backends, *text_model, ppm, terms, limits]:
        yield from group()
