"""`@kernel`: numba's compiler with an on-disk cache that is never stale and never required."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs


def _cache_folder() -> str | None:
    """A writable folder named after this package's sources, or None if there is none.

    numba notices a change to a kernel's own file, but not to a helper in another one.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(here.glob("*.py"))))
    bases = [os.environ.get("NUMBA_CACHE_DIR"), here / "__pycache__", platformdirs.user_cache_dir("bvns")]
    for base in filter(None, bases):
        folder = Path(base, f"kernels-{digest.hexdigest()[:12]}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return None


CACHE_FOLDER = _cache_folder()


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first call. The result releases the GIL, so threads run it in parallel."""
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, CACHE_FOLDER or ""  # read once, while decorating
    try:
        # Kernels allocate nothing, so they can do without numba's reference counts (_nrt).
        options: Any = {"nogil": True, "error_model": "numpy", "forceinline": True, "_nrt": False}
        return numba.njit(cache=CACHE_FOLDER is not None, **options)(function)
    finally:
        config.CACHE_DIR = before
