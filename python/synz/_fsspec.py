"""Making `.synz` known to fsspec."""

from ._file import SynzFile


def register() -> None:
    try:
        from fsspec.compression import register_compression
    except ImportError:
        return
    register_compression("synz", SynzFile, "synz", force=True)
