"""The check that a notebook's set-up cell makes of the installed package."""

import re
import sys
from importlib.util import find_spec

NOTEBOOK_LIBRARIES = ["dimod", "networkx"]


def require(version: str) -> None:
    """Raise an ImportError unless this version or a later one is loaded, with the notebooks' libraries."""
    package = sys.modules["bvns_helpers"]
    if not getattr(package, "__file__", None):  # Python takes any folder of this name for the package.
        raise ImportError(
            "bvns_helpers was only half installed when Python loaded it. Restart the kernel. If that does "
            "not help, docs/setup.md says how to install it again."
        )
    loaded = getattr(package, "__version__", "0.1.0")  # The first release states no version.
    if _numbers(loaded) < _numbers(version):
        raise ImportError(
            f"This notebook needs bvns_helpers {version} or later, and Python has loaded an older one. "
            "Restart the kernel, in case it was upgraded just now. Otherwise put the wheel from the book's "
            "front page beside this notebook; or in a clone, `git pull` and run `python make.py lab`."
        )
    if sys.platform == "emscripten":  # A browser fetches a library when a cell needs it.
        return
    missing = [name for name in NOTEBOOK_LIBRARIES if not getattr(find_spec(name), "origin", None)]
    if missing:
        raise ImportError(
            f"This notebook needs {', '.join(missing)}. Put the wheel from the book's front page beside it, "
            'and run this cell again. In a clone, run `python make.py lab` or `pip install ".[notebooks]"`.'
        )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
