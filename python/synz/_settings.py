"""The keyword arguments that all functions share, and their checks."""

from __future__ import annotations

import operator
import os
from typing import Final, Literal, TypedDict

from . import _native
from ._errors import SynzError
from ._language import Grammar, Prior

# `lzma`'s constants. Its usual containers stand for synz's usual format.
FORMAT_AUTO: Final = None
FORMAT_XZ: Final = None
CHECK_NONE: Final = 0
CHECK_CRC32: Final = 1
CHECK_CRC64: Final = 4
CHECK_SHA256: Final = 10
PRESET_DEFAULT: Final = 6
PRESET_EXTREME: Final = 1 << 31

SMALLEST_BLOCK: Final = 4 << 10
LARGEST_BLOCK: Final = 32 << 20
_DEFAULT_LIMIT: Final = 2 << 30


class Options(TypedDict, total=False):
    """The keyword arguments of synz's functions. Decoding ignores those that concern encoding."""

    level: int
    grammar: Grammar | str | os.PathLike[str] | None
    backend: Literal["mix", "lpn", "ppm", "lambda"]
    prior: Prior | str | os.PathLike[str] | None
    name: str | os.PathLike[str] | None
    format: int | None
    embed_grammar: bool
    block_size: int | None
    threads: int
    memory_limit: int | None
    # As `lzma` spells them.
    preset: int | None
    memlimit: int | None
    check: int
    filters: None


def within(name: str, value: int, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def _optional(name: str, value: int | None, least: int, most: int) -> int | None:
    return None if value is None else within(name, value, least, most)


def _level(options: Options) -> int:
    preset = options.get("preset")
    if preset is None:
        return within("level", options.get("level", PRESET_DEFAULT), 1, 9)
    if "level" in options:
        raise ValueError("give level or preset, not both")
    return max(1, within("preset", preset & ~PRESET_EXTREME, 0, 9))


class Settings:
    """Options that have been checked, with their files read. They can be pickled."""

    def __init__(self, options: Options) -> None:
        for key in options:
            if key not in Options.__optional_keys__:
                raise TypeError(f"unexpected keyword argument {key!r}")
        if options.get("filters") is not None:
            raise ValueError("synz has no filter chains")
        self.level = _level(options)
        self.backend = str(options.get("backend", "mix"))
        self.format = _optional("format", options.get("format"), 1, 2)
        self.embed_grammar = bool(options.get("embed_grammar", True))
        self.threads = within("threads", options.get("threads", 0), 0, 1024)
        block_size = options.get("block_size")
        self.block_size = _optional("block_size", block_size, SMALLEST_BLOCK, LARGEST_BLOCK)
        limit = options.get("memory_limit")
        if limit is None:
            limit = options.get("memlimit")
        self.memory_limit = _optional("memory_limit", limit, 0, (1 << 64) - 1)

        name, grammar, prior = options.get("name"), options.get("grammar"), options.get("prior")
        self.name = None if name is None else os.fsdecode(name)
        self.grammar = grammar if isinstance(grammar, Grammar | None) else Grammar(grammar)
        self.builtin_priors = prior != "none"
        if not self.builtin_priors:
            prior = None
        self.prior = prior if isinstance(prior, Prior | None) else Prior.load(prior)

    def check_length(self, length: int) -> None:
        """Refuses content that is too long to be returned whole. A tiny archive can hold much."""
        limit = _DEFAULT_LIMIT if self.memory_limit is None else self.memory_limit
        if length > limit:
            raise SynzError(
                f"the content is over the limit of {limit} bytes: "
                "raise memory_limit, or read it in pieces with synz.open"
            )

    @property
    def native_grammar(self) -> _native.Grammar | None:
        return None if self.grammar is None else self.grammar._load()

    @property
    def native_prior(self) -> _native.Prior | None:
        return None if self.prior is None else self.prior._load()


def native_options(options: Options) -> _native.Options:
    return _native.Options(Settings(options))
