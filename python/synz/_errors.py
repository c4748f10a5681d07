"""The exceptions. The native module raises them too."""


class SynzError(Exception):
    """An archive, a grammar or a prior cannot be used."""


class TruncatedError(SynzError, EOFError):
    """The input ends before the archive does. `lzma`'s files raise `EOFError` for that."""
