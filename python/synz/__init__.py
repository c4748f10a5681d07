"""A lossless compressor that reads a file through its grammar, with the habits of `lzma`."""

from . import _fsspec, _native
from ._analysis import compare, parse, train
from ._errors import SynzError, TruncatedError
from ._file import SynzFile, open
from ._incremental import SynzCompressor, SynzDecompressor
from ._language import Grammar, Prior, grammars
from ._memory import compress, decompress
from ._parts import Block, Member, blocks, decompress_block, members, read_member
from ._settings import (
    CHECK_CRC32,
    CHECK_CRC64,
    CHECK_NONE,
    CHECK_SHA256,
    FORMAT_AUTO,
    FORMAT_XZ,
    PRESET_DEFAULT,
    PRESET_EXTREME,
    Options,
)

__version__ = _native.VERSION

# For `import synz as lzma`.
LZMACompressor = SynzCompressor
LZMADecompressor = SynzDecompressor
LZMAError = SynzError
LZMAFile = SynzFile

__all__ = [
    "CHECK_CRC32", "CHECK_CRC64", "CHECK_NONE", "CHECK_SHA256", "FORMAT_AUTO", "FORMAT_XZ",
    "PRESET_DEFAULT", "PRESET_EXTREME", "Block", "Grammar", "LZMACompressor", "LZMADecompressor",
    "LZMAError", "LZMAFile", "Member", "Options", "Prior", "SynzCompressor", "SynzDecompressor",
    "SynzError", "SynzFile", "TruncatedError", "blocks", "compare", "compress", "decompress",
    "decompress_block", "grammars", "members", "open", "parse", "read_member", "train",
]  # fmt: skip

_fsspec.register()
