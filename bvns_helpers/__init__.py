"""Solvers and experiments for a study of B-VNS on QUBO, Ising and max-cut problems.

Each public name is imported on first use, so that `import bvns_helpers` and `bvns --help` wait for
neither numba nor the statistics stack.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import moved

__version__ = "0.3.4"

__all__ = [
    "Problem",
    "Result",
    "compare",
    "load",
    "paper_settings",
    "read",
    "run_experiment",
    "solve",
    "summarize",
    "write",
]

if TYPE_CHECKING:  # editors and mypy see these, and not the `__getattr__` that would accept any name
    from .experiments.protocol import paper_settings
    from .experiments.runner import run_experiment
    from .files import read, write
    from .instances import load
    from .problem import Problem
    from .result import Result
    from .solver import solve
    from .stats import compare, summarize
else:
    _HOMES = {
        "Problem": "problem",
        "Result": "result",
        "compare": "stats",
        "load": "instances",
        "paper_settings": "experiments.protocol",
        "read": "files",
        "run_experiment": "experiments.runner",
        "solve": "solver",
        "summarize": "stats",
        "write": "files",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


moved.install()
