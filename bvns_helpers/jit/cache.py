"""Compiled kernels on disk: one file each, named after all that it depends on, with a checksum.

numba's own cache misses a change to a helper in another file, raises on a damaged file or a full disk,
makes paths too long for Windows, and can hang there in a folder that denies writes.
"""

import inspect
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
import platformdirs

from ..support.atomic import replacing

PACKAGE = Path(__file__).parents[1]
CHECKSUM_BYTES = sha256().digest_size
NAME_DIGITS = 16  # few enough that no path is longer than those of Python's own __pycache__
# Any kernel may use the constants and helpers in these folders, whether or not they define kernels.
SHARED_FOLDERS = ("support", "problem", "jit")

# The digest of each source file that the kernels so far may depend on, as it was when it was imported.
_sources: dict[Path, bytes] = {}


def digest_of_sources(file: Path) -> str:
    """A digest of all that a kernel being defined in this file can use.

    That is the shared folders, its own folder, and the folders of the kernels that were defined before it.
    """
    for path in [*_shared_sources(), *file.parent.glob("*.py")]:
        if path == file or path not in _sources:  # `file` may have been edited and reloaded
            _sources[path] = sha256(path.read_bytes()).digest()
    return sha256(b"".join(_sources[path] for path in sorted(_sources))).hexdigest()


@cache
def _shared_sources() -> list[Path]:
    return [path for folder in SHARED_FOLDERS for path in (Path(__file__).parents[1] / folder).rglob("*.py")]


def folders() -> list[Path]:
    """Where to look for a kernel, and where to try to save one."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen and os.access(chosen, os.W_OK):
        return [Path(chosen)]
    usual = [PACKAGE / "jit" / "__pycache__", Path(platformdirs.user_cache_dir("bvns"))]
    return [Path(chosen), *usual] if chosen else usual


class Cache:
    """The files of one function. A `variant` says for which argument types and processor it was compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.sources = None
        # Nothing would notice an edit to a user's function, and a closure's name does not say which it is.
        if self.name.startswith("bvns_helpers.") and "<locals>" not in self.name:
            with suppress(OSError):  # an application may ship without its sources
                self.sources = digest_of_sources(Path(inspect.getfile(function)))

    def paths(self, variant: object) -> list[Path]:
        if self.sources is None:
            return []
        config: Any = numba.config
        tools = (sys.version, numba.__version__, config.OPT, config.BOUNDSCHECK)
        key = sha256(repr((self.sources, self.name, variant, tools)).encode()).hexdigest()
        return [folder / f"kernel-{key[:NAME_DIGITS]}" for folder in folders()]

    def read(self, variant: object) -> bytes | None:
        for path in self.paths(variant):
            with suppress(OSError):
                stored = path.read_bytes()
                content = stored[CHECKSUM_BYTES:]
                if stored[:CHECKSUM_BYTES] == sha256(content).digest():
                    return content
        return None

    def write(self, variant: object, content: bytes) -> None:
        """Save in the first folder that takes it, if any does."""
        for path in self.paths(variant):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(path) as draft:
                    draft.write_bytes(sha256(content).digest() + content)
                return
