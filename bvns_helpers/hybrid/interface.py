"""This module defines the interface between the scheduler and its searches.

Cost is counted as *work*, which is the same on every machine. One unit is a visit to one neighbour or to one
block of a row (see jit/vectors.py), and takes about a nanosecond.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..problem.model import Model
from ..search.budget import Counts
from ..search.moves import coupling_rows
from ..search.threads import NO_SCORE
from .scale import Scale
from .solution import Solution

# A search yields each solution that it wants the scheduler to consider. If it has none for some milliseconds,
# it yields None, because the clock, the target and Ctrl-C are checked only at a yield.
Candidates = Iterator[Solution | None]

OVERHEAD_PER_VARIABLE = 8  # Trying one flip costs this much work, on top of visiting the neighbours.
OVERHEAD_PER_PASS = 500  # Starting a pass costs this much work.
MIN_SHARE = 0.01  # A search with a smaller share would never have a turn long enough to find anything.


def work_per_pass(model: Model) -> int:
    """Return the work of one pass of the population over the variables, which is the hybrid's iteration."""
    return model.coupling.nnz + OVERHEAD_PER_VARIABLE * model.n + OVERHEAD_PER_PASS


def interpolate_geometrically(first: float, last: float, progress: float) -> float:
    """Go from `first` to `last` by a constant factor per step, as `progress` goes from 0 to 1."""
    return first * (last / first) ** progress


class Incumbent(NamedTuple):
    """The incumbent is the best local optimum that a job has found so far."""

    bits: np.ndarray
    score: int


NO_INCUMBENT = Incumbent(np.zeros(0, dtype=np.int8), NO_SCORE)


@dataclass(frozen=True)
class Job:
    """A job is one independent run of the hybrid. All its searches share these fields."""

    model: Model
    scale: Scale
    without: frozenset[str]  # These are the names of the searches and their parts to leave out.
    stream: np.ndarray  # This is the state of the random number generator in jit/stream.py.
    counts: Counts  # Each search adds its shakes and flips to these.

    def new_solution(self) -> Solution:
        return Solution(self.model.linear, coupling_rows(self.model), self.stream)


class Piece(NamedTuple):
    """A piece is a batch of steps that a search makes between two yields.

    `start` and `end` say how far through the call of `Turn.pieces` the batch lies, from 0 to 1.
    """

    steps: int
    start: float
    end: float


class Turn:
    """A turn is one search's budget in one round: it may do `work`, in at most `seconds`.

    Only `pieces` spends the work, so the scheduler's descents are not charged to it. `incumbent` is the job's
    incumbent at the start of the turn, or NO_INCUMBENT. A search is judged by the best score that it yields,
    so one that starts from the incumbent is never demoted. Give such a search a small first share.
    """

    def __init__(self, work: int, seconds: float, clock: Callable[[], float], incumbent: Incumbent) -> None:
        self.work = max(work, 1)
        self.seconds = seconds
        self.clock = clock
        self.incumbent = incumbent
        self.began = clock()
        self.spent = 0

    @property
    def progress(self) -> float:
        """Return the fraction of the work or of the time that is used up, whichever is larger.

        A search that is running late therefore skips ahead, and cools faster instead of ending hot.
        """
        if self.seconds <= 0:
            return 1.0
        return max(self.spent / self.work, (self.clock() - self.began) / self.seconds)

    def pieces(self, work_per_step: int, max_steps: int, share: float = 1.0) -> Iterator[Piece]:
        """Spend `share` of the turn, or what is left of it, in batches of at most `max_steps` steps."""
        first = now = self.progress
        last = min(1.0, first + share)
        progress_per_step = work_per_step / self.work
        while now < last:
            steps = min(max_steps, math.ceil((last - now) / progress_per_step))
            start = (now - first) / (last - first)
            end = min(1.0, start + steps * progress_per_step / (last - first))
            self.spent += steps * work_per_step
            yield Piece(steps, start, end)
            now = self.progress


class Search(ABC):
    """Each of the hybrid's searches subclasses this. A job keeps one instance through all its rounds."""

    name: ClassVar[str]  # The option `without` takes this name to leave the search out.
    # `without` also takes these names of optional parts. The search must look for them in `job.without`.
    parts: ClassVar[tuple[str, ...]] = ()

    def __init__(self, job: Job) -> None:
        self.job = job

    @staticmethod
    @abstractmethod
    def first_share(scale: Scale) -> float:
        """Return the search's initial share of the time on this problem, relative to population annealing.

        A search whose share is below MIN_SHARE is not run.
        """

    @staticmethod  # noqa: B027 (A search with no kernels of its own need not override this.)
    def compile(model: Model, scale: Scale) -> None:
        """Call the search's kernels on an empty problem, so that they compile while the clock is stopped."""

    def opening(self) -> Candidates:
        """Yield any solutions that are so quick to find that they are worth trying before the first round."""
        return iter(())

    @abstractmethod
    def run(self, turn: Turn) -> Candidates:
        """Search for one turn, taking the steps from `turn.pieces`.

        The scheduler takes each yielded solution to a local optimum, and changes it in place to do so.
        """
