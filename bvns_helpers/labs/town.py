"""The radio masts of labs 1 and 2."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..plots import SKY_BLUE
from ..plots.sides import draw_sides
from ..search import plain

if TYPE_CHECKING:
    from ..problem import Problem

JITTER = 0.3  # A mast may stand this far, each way, from its point of a unit grid.
RANGE = 1.6  # Two masts that are further apart than this do not interfere.
INTERFERENCE = 5  # Their weight grows by this much per unit of distance by which they are nearer.
MOST_TO_LABEL = 9  # In a town of more masts than this, the labels would overlap.


class OutOfDescents(BaseException):
    """A search has used up its budget of descents.

    This is not an Exception, so that an `except Exception` in the student's code does not catch it.
    """


class Channels(plain.Solution):
    """A solution made straight from W. A `Problem` would have a browser download SciPy."""

    def __init__(self, W: np.ndarray) -> None:
        # An edge is cut when x_u + x_v - 2 x_u x_v is 1.
        self.neighbours = [np.flatnonzero(row) for row in W]
        self.weights = [-2 * row[row != 0] for row in W]
        self.field = W.sum(axis=1)
        self.bits = [0] * len(W)
        self.score = 0


class Town:
    """`n` masts. `W[i, j]` is how much two of them interfere on one channel: more, the nearer they stand."""

    def __init__(self, n: int, seed: int = 0) -> None:
        self.n = n
        grid = np.column_stack(np.divmod(np.arange(n), math.ceil(math.sqrt(n))))
        self.places = grid + np.random.default_rng(seed).uniform(-JITTER, JITTER, (n, 2))
        apart = np.linalg.norm(self.places[:, None] - self.places, axis=-1)
        self.W = np.ceil(INTERFERENCE * (RANGE - apart)).clip(min=0).astype(int)
        np.fill_diagonal(self.W, 0)
        self.found: list[int] = []  # the value at the end of each descent so far
        self._solution = Channels(self.W)
        self._budget = math.inf

    @cached_property
    def problem(self) -> "Problem":
        """The town as `solve` takes it."""
        from ..problem import Problem

        return Problem.from_maxcut(self.W)

    def value(self, x: ArrayLike) -> int:
        """The weight that plan x cuts."""
        bits = self._bits_of(x)
        return int(bits @ self.W @ (1 - bits))

    def descend(self, x: Iterable[int]) -> np.ndarray:
        """The local optimum that a first-improvement descent reaches from x, which is left alone."""
        if len(self.found) >= self._budget:
            raise OutOfDescents
        self._solution.move_to(self._bits_of(list(x)).tolist())
        plain.descend(self._solution)
        self.found.append(self._solution.score)
        return np.array(self._solution.bits)

    def best_within(self, search: Callable[..., object], descents: int, seed: int | Sequence[int]) -> int:
        """The best value of `search(x, rng)`, run from one random x after another for exactly `descents`."""
        rng = np.random.default_rng(seed)
        self.found = []
        self._budget = descents
        try:
            with suppress(OutOfDescents):
                for _ in range(descents):
                    search(rng.integers(2, size=self.n), rng)
        finally:
            self._budget = math.inf
        if not self.found:
            raise ValueError("the search never called town.descend")
        return max(self.found)

    def draw(
        self, x: Iterable[int], title: str = "", *, marked: ArrayLike = (), ax: Axes | None = None
    ) -> Axes:
        """Plan x, with a halo on each mast for which `marked` is true."""
        places = dict(enumerate(self.places))
        edges = [(i, j, self.W[i, j]) for i, j in np.argwhere(np.triu(self.W))]
        sides = dict(zip(places, x, strict=True))
        ax = draw_sides(places, edges, sides, title, labels=self.n <= MOST_TO_LABEL, ax=ax)
        across, up = self.places[np.flatnonzero(marked)].T
        ax.scatter(across, up, s=260, color=SKY_BLUE, linewidths=0, zorder=2)
        return ax

    def _bits_of(self, x: ArrayLike) -> np.ndarray:
        bits = np.asarray(x, dtype=int)
        if bits.shape != (self.n,):
            raise ValueError(f"a plan needs a bit for each of {self.n} masts, and has the shape {bits.shape}")
        strays = bits[(bits != 0) & (bits != 1)]
        if len(strays):
            raise ValueError(f"a plan may hold only 0 and 1, and this one holds {strays[0]}")
        return bits
