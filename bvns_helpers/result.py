"""What `solve` returns."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .problem.coefficients import Number
from .support.describing import describe, describe_in_html

TRACE = np.dtype([("seconds", "f8"), ("shakes", "i8"), ("flips", "i8"), ("value", "f8")])


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best solution that :func:`solve` found, and what it took to find.

    Attributes
    ----------
    value : int or float
        ``problem.evaluate(x)``, in the problem's own sense and units.
    x : numpy.ndarray
        The solution, in the order of ``labels``: 0 and 1, or -1 and +1 for an Ising problem.
    labels : tuple
        The problem's labels.
    method : str
        The method that ran.
    seed : int
        The seed that was used, so that a run which was given none can be repeated.
    stop_reason : str
        ``"iterations"``, ``"time_limit"``, ``"max_flips"``, ``"max_shakes"``, ``"target"`` or
        ``"interrupted"``.
    seconds : float
        Time on the wall clock, without compiling.
    cpu_seconds : float
        CPU time of the search alone, summed over the threads, without compiling.
    iterations : int
        Iterations finished. :func:`solve` says what an iteration of each method is.
    shakes : int
        Shakes made. For the hybrid, a pass is one shake of each member of the population, and so is
        each tabu search and each exchange offered.
    flips : int
        Flips made by shakes and descents.
    trace : numpy.ndarray
        A structured array with a row for each new best: ``seconds``, ``shakes``, ``flips`` and ``value``.
        The counts are those of the thread that found it. ``pandas.DataFrame(trace)`` makes it a table.
    passes : int
        Passes of the descent over all the variables, the last fruitless one included. 0 for the hybrid,
        and for a search in plain Python where there is no numba.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> triangle = bv.Problem.from_maxcut([("a", "b", 3), ("b", "c", 4), ("a", "c", 5)])
    >>> result = bv.solve(triangle, "bvns", seed=0, iterations=10)
    >>> result.value, result.stop_reason, result.iterations
    (9, 'iterations', 10)
    """

    value: Number
    x: np.ndarray
    labels: tuple[Hashable, ...]
    method: str
    seed: int
    stop_reason: str
    seconds: float
    cpu_seconds: float
    iterations: int
    shakes: int
    flips: int
    trace: np.ndarray
    passes: int = 0  # the first release's pickles have none

    @cached_property
    def solution(self) -> dict[Hashable, int]:
        """The solution as ``{label: value}``.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> problem = bv.Problem.from_qubo({("tea", "tea"): 2, ("milk", "milk"): -1}, sense="max")
        >>> bv.solve(problem, seed=0).solution
        {'tea': 1, 'milk': 0}
        """
        return dict(zip(self.labels, self.x.tolist(), strict=True))

    def _facts(self) -> dict[str, Any]:
        return {
            "value": self.value,
            "method": self.method,
            "seconds": f"{self.seconds:.3g}",
            "shakes": self.shakes,
            "flips": self.flips,
            "stopped by": self.stop_reason,
            "seed": self.seed,
        }

    def __repr__(self) -> str:
        return describe("Result", self._facts())

    def _repr_html_(self) -> str:
        return describe_in_html("Result", self._facts())
