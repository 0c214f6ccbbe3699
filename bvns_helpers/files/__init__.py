"""Read and write problem files. The formats are described in docs/files.md."""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
