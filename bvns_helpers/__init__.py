"""Solvers and experiments for a study of B-VNS on QUBO, Ising and max-cut problems.

The public names are listed in `__all__` and described in docs/api.md. Each is imported on first use,
so that `import bvns_helpers` and `bvns --help` wait for neither numba nor the statistics stack.
"""

from importlib import import_module
from typing import Any

_HOME = {
    "Problem": "problem",
    "load": "instances",
    "read": "files",
    "write": "files",
    "solve": "search.solver",
    "Result": "search.result",
    "paper_settings": "experiments.protocol",
    "run_experiment": "experiments.runner",
    "summarize": "stats",
    "compare": "stats",
}
__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
