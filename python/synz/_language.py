"""Grammars and priors. Both can be pickled, and so travel to other processes."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from . import _native
from ._errors import SynzError

# A worker gets the same grammar and prior with task after task, and loads them once.
_load_grammar = lru_cache(maxsize=16)(_native.Grammar.from_source)
_load_prior = lru_cache(maxsize=4)(_native.Prior)


def grammars() -> list[str]:
    """The names of the built-in grammars."""
    return _native.grammars()


class Grammar:
    """A built-in grammar by its name, or a `.lalrpop` file by its path.

    As for the command, a file that exists wins over a built-in. `start` picks one of a file's `pub`
    symbols.
    """

    def __init__(self, name: str | os.PathLike[str], *, start: str | None = None) -> None:
        path = Path(name)
        self._name, self._start = os.fspath(name), start
        self._source = None
        if path.is_file() or not isinstance(name, str):
            self._source = path.read_bytes().decode(errors="replace")
        elif start is not None:
            raise ValueError(f"start needs a grammar file, and there is no file {name!r}")
        try:
            self._load()
        except SynzError as error:
            if name not in grammars():
                raise
            raise SynzError(
                f"{error}\nthe file {name!r} was read as the grammar; "
                f"for the built-in grammar, say '{name}.lalrpop'"
            ) from None

    @classmethod
    def from_source(cls, source: str, *, start: str | None = None) -> Grammar:
        """The grammar in the text of a `.lalrpop` file."""
        grammar = cls.__new__(cls)
        grammar._name, grammar._start, grammar._source = "<source>", start, source
        grammar._load()
        return grammar

    @property
    def fingerprint(self) -> int:
        """The number by which an archive asks for a grammar that it does not carry."""
        return self._load().fingerprint()

    def _load(self) -> _native.Grammar:
        if self._source is not None:
            return _load_grammar(self._source, self._start)
        builtin = _native.Grammar.builtin(self._name.removesuffix(".lalrpop"))
        if builtin is None:
            raise ValueError(
                f"{self._name!r}: no such grammar file, and the built-in grammars are "
                + ", ".join(grammars())
            )
        return builtin

    def __repr__(self) -> str:
        return f"Grammar({self._name!r})"


@dataclass(frozen=True)
class Prior:
    """A trained model, from the content of its file. `train` makes one."""

    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "data", bytes(memoryview(self.data)))
        self._load()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Prior:
        return cls(Path(path).read_bytes())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that the command takes with `--prior`."""
        Path(path).write_bytes(self.data)

    @property
    def fingerprint(self) -> int:
        """The number by which an archive asks for this prior."""
        return self._load().fingerprint()

    def _load(self) -> _native.Prior:
        return _load_prior(self.data)

    def __repr__(self) -> str:
        return f"<Prior {self.fingerprint:08x}>"
