"""Tabu search suits dense problems.

On those, the population reads a long row for every bit that it tries. A single solution reads a row only when
it flips a bit, and does so a block at a time. It therefore achieves more in the same time.
"""

from functools import cache

import numpy as np

from ...jit import inlined, kernel
from ...jit.stream import below
from ...jit.vectors import as_word, block_rows, count_blocks, lanes_in, load_block, lowest_set_bit, repeat
from ...problem.model import Model
from ...search.moves import Rows, copy, flip, gains
from ..interface import Candidates, Job, Search, Turn
from ..scale import Scale
from ..solution import Solution, empty_solution

FREE = -1  # This has every binary digit set, so it can serve as a mask.
TABU = 0

# The first share grows with the square of the density, and equals the population's at this density.
BREAK_EVEN_DENSITY = 0.25
MAX_SHARE = 4.0
MAX_SHARE_WITH_PENALTIES = 0.5  # Exchanges usually win on such problems, and need the time more.

OVERHEAD_PER_STEP = 20  # A step costs this much work, on top of the two rows that it reads.
STEPS_PER_BIT = 4  # This sets the length of a walk. After that many steps, a fresh start does better.
MAX_STEPS_PER_WALK = 5000  # With this limit, a walk on a large problem still returns within milliseconds.
OPENING_WALK_FRACTIONS = (1 / 16, 1 / 8, 1 / 4, 1 / 2)  # The first walks have these fractions of the length.

# The tenure is the number of steps for which a flipped bit stays tabu. The longest is 16 + n / 100, provided
# that three quarters of the bits stay free. No one tenure suits every problem, so each walk draws its own,
# between a quarter of the longest and the longest.
BASE_TENURE = 16
BITS_PER_EXTRA_TENURE = 100
MAX_TABU_FRACTION = 0.25
MIN_TENURE_FRACTION = 0.25
# Each step frees a random one of this many oldest tabu bits. With a strict queue, the walk can cycle.
RELEASE_CANDIDATES = 4


class TabuSearch(Search):
    name = "tabu"

    @staticmethod
    def first_share(scale: Scale) -> float:
        max_share = MAX_SHARE_WITH_PENALTIES if scale.has_penalties else MAX_SHARE
        return min(max_share, (scale.density / BREAK_EVEN_DENSITY) ** 2)

    @staticmethod
    def compile(model: Model, scale: Scale) -> None:
        _compile(np.dtype(model.dtype))

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.solution = job.new_solution()
        self.steps_per_walk = min(STEPS_PER_BIT * job.model.n + 1, MAX_STEPS_PER_WALK)

    def opening(self) -> Candidates:
        """Yield all zeros, and then the ends of a few short walks. That meets an easy target soonest."""
        yield self.solution
        for fraction in OPENING_WALK_FRACTIONS:
            self._walk(int(fraction * self.steps_per_walk))
            yield self.solution

    def run(self, turn: Turn) -> Candidates:
        """Make one walk per piece of the turn, each from a random start."""
        model = self.job.model
        work_per_step = OVERHEAD_PER_STEP + 2 * count_blocks(model.n, model.dtype)
        for piece in turn.pieces(work_per_step, self.steps_per_walk):
            self.solution.shake(model.n // 2)
            self.job.counts.shakes += 1
            self.job.counts.flips += model.n // 2
            self._walk(piece.steps)
            yield self.solution

    def _walk(self, steps: int) -> None:
        walk(self.solution, steps)
        self.job.counts.flips += steps


def walk(solution: Solution, steps: int) -> None:
    """Run a tabu search of `steps` steps from the solution, and leave it at the best point seen."""
    n = solution.n
    max_tenure = 1 + min(BASE_TENURE + n // BITS_PER_EXTRA_TENURE, int(MAX_TABU_FRACTION * n))
    tenure = max_tenure - below(solution.stream, 1 + int((1 - MIN_TENURE_FRACTION) * max_tenure))
    tabu_list = np.zeros(tenure, dtype=np.int64)
    buffers = block_rows(3, n, solution.field.dtype)
    solution.score += tabu_search(
        steps, n, tabu_list, buffers, solution.stream, solution.padded_bits, solution.field, solution.rows
    )


@cache
def _compile(dtype: np.dtype) -> None:
    walk(empty_solution(dtype), 0)


@kernel
def tabu_search(
    steps: int,
    n: int,
    tabu_list: np.ndarray,
    buffers: np.ndarray,
    stream: np.ndarray,
    bits: np.ndarray,
    field: np.ndarray,
    rows: Rows,
) -> int:
    """Make the best free flip `steps` times, even at a loss. End at the best point seen, and return its gain.

    A flipped bit waits in the ring buffer `tabu_list`, so that the walk cannot step straight back.
    """
    best_bits = buffers[0]
    best_field = buffers[1]
    free = buffers[2]
    for i in range(n):
        free[i] = FREE
    tenure = len(tabu_list)
    best_gain = gain = 0
    for step in range(steps):
        i = best_free_flip(bits, field, free)
        if gain >= best_gain and (1 - 2 * bits[i]) * field[i] < 0:  # The walk is about to leave its best.
            copy(best_bits, bits)
            copy(best_field, field)
        gain += flip(i, bits, field, rows)
        best_gain = max(best_gain, gain)
        slot = step % tenure
        if step >= tenure:
            released_slot = (step + below(stream, np.int64(RELEASE_CANDIDATES))) % tenure
            free[tabu_list[released_slot]] = FREE
            tabu_list[released_slot] = tabu_list[slot]
        free[i] = TABU
        tabu_list[slot] = i
    if gain < best_gain:
        copy(bits, best_bits)
        copy(field, best_field)
    return best_gain


@inlined
def best_free_flip(bits: np.ndarray, field: np.ndarray, free: np.ndarray) -> np.int64:
    """Return the FREE bit whose flip gains most, or loses least."""
    best_bit = np.int64(0)  # With a plain 0, numba would compile `flip` a second time, for that literal.
    best_gain = -1 << (8 * field.itemsize - 1)  # This is the lowest number of the field's type.
    for block in range(0, len(field), lanes_in(field)):
        gain = gains(bits, field, block)
        allowed = load_block(free, block)
        better = as_word((gain > repeat(best_gain, field)) & allowed)
        while better:
            best_bit = block + lowest_set_bit(better)
            best_gain = (1 - 2 * bits[best_bit]) * field[best_bit]
            better = as_word((gain > repeat(best_gain, field)) & allowed)
    return best_bit
