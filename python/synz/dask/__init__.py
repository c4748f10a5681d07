"""Reading and writing archives on Dask's workers. It needs the extra `synz[dask]`."""

try:
    import dask.bag  # noqa: F401
except ImportError as error:
    raise ImportError("synz.dask needs Dask: pip install 'synz[dask]'") from error

from ._compress import compress
from ._read import read_text

__all__ = ["compress", "read_text"]
