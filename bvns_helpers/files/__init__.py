"""Read and write problem files. The formats are described in docs/files.md."""

from .reader import read

__all__ = ["read"]
