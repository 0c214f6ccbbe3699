"""The hybrid's one exact solution, which takes over the best member and is then improved alone."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import cycle

import numpy as np

from .jit import kernel
from .ladder import build_ladder
from .moves import Rows, copy, descent_pass, draw_distance, flip, no_rows, shake
from .tabu import walk
from .vectors import blocks

GROWING, DONE = 2, 3  # marks in `recombine`, beside 0 (the two agree here) and 1 (they differ)
LONGEST_DESCENT = 30  # passes; `polish` gives up a shake that needs more, so that it returns on time


@kernel
def move_to(other: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    gain = 0
    for i in range(len(other)):
        if other[i] != bits[i]:
            gain += flip(i, bits, field, rows)
    return gain


@kernel
def backward_pass(bits: np.ndarray, field: np.ndarray, rows: Rows) -> tuple[int, int]:
    gain = flips = 0
    for i in range(len(bits) - 1, -1, -1):
        if (1 - 2 * bits[i]) * field[i] > 0:
            gain, flips = gain + flip(i, bits, field, rows), flips + 1
    return gain, flips


@kernel
def recombine(marks: np.ndarray, cluster: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Flip each connected cluster of equally marked bits that gains as a whole. Return the gain.

    A cluster where a partner differs is a piece of the partner's solution. One where it agrees is a piece
    of its mirror image, which in max-cut is just as good.
    """
    starts, neighbours, weights, _ = rows
    total, one = 0, np.uint64(1)
    for root in range(len(marks)):
        kind = marks[root]
        if kind == DONE:
            continue
        cluster[0], marks[root] = root, GROWING
        size, seen, doubled_gain = one, np.uint64(0), 0
        while seen < size:
            i, within = np.uint64(cluster[seen]), 0
            seen += one
            for k in range(starts[i], starts[i + one]):  # without branches, which would be coin tosses
                j = neighbours[k]
                joins = marks[j] == kind
                cluster[size], marks[j] = j, GROWING if joins else marks[j]
                size += np.uint64(joins)
                within += (marks[j] == GROWING) * weights[k] * (1 - 2 * bits[j])
            doubled_gain += (1 - 2 * bits[i]) * (2 * field[i] + within)
        worthwhile = doubled_gain > 0 or (doubled_gain == 0 and 4 * size < len(marks))  # small ties drift
        for k in range(size):
            marks[cluster[k]] = DONE
            if worthwhile:
                total += flip(cluster[k], bits, field, rows)
    return total


@kernel
def polish(
    shakes: int, ladder: np.ndarray, order: np.ndarray, stream: np.ndarray, solutions: np.ndarray, rows: Rows
) -> tuple[int, int]:
    """B-VNS from a local optimum, undoing each shake that loses. Return the gain and the flips."""
    bits, field, kept_bits, kept_field = solutions[0], solutions[1], solutions[2], solutions[3]
    total = all_flips = level = 0
    copy(kept_bits, bits)
    copy(kept_field, field)
    for _ in range(shakes if len(ladder) else 0):
        flips = draw_distance(ladder[level], len(order), stream)
        gain, passes = shake(flips, order, stream, bits, field, rows), 0
        while flips and passes < LONGEST_DESCENT:
            all_flips += flips
            more, flips = descent_pass(bits, field, rows)
            gain, passes = gain + more, passes + 1
        level = 0 if gain > 0 else (level + 1) % len(ladder)
        if gain >= 0 and not flips:
            total += gain
            copy(kept_bits, bits)
            copy(kept_field, field)
        else:
            copy(bits, kept_bits)
            copy(field, kept_field)
    return total, all_flips


@lru_cache
def polishing_ladder(n: int) -> np.ndarray:
    return build_ladder("bvns", n, p_max=min(0.5, 20 / max(n, 1)), chunks=10, empty_shakes=False)[0]


class Champion:
    def __init__(self, linear: np.ndarray, rows: Rows, stream: np.ndarray) -> None:
        self.n, self.rows, self.stream, self.score = len(linear), rows, stream, 0
        dtype = rows[2].dtype
        width = len(blocks(self.n, dtype))
        self.solutions = blocks(5 * width, dtype).reshape(5, width)  # bits, field, and room to work
        self.solutions[1, : self.n] = linear
        self.arrays = self.solutions[0], self.solutions[1], rows
        self.order = np.arange(self.n, dtype=np.uint32)

    @property
    def bits(self) -> np.ndarray:
        return self.solutions[0, : self.n].astype(np.int8)

    def move_to(self, bits: np.ndarray) -> None:
        self.score += move_to(bits, *self.arrays)

    def descend(self) -> Iterator[int]:
        """Climb to a one-flip local optimum, yielding the flips of each pass."""
        # Along a chain, a gain that travels against the scan moves only one bit a pass. So turn round too.
        for one_pass in cycle([descent_pass, descent_pass, descent_pass, backward_pass]):
            gain, flips = one_pass(*self.arrays)
            self.score += gain
            if not flips:
                return
            yield flips

    def recombine(self, partner: np.ndarray) -> bool:
        """Take over the partner's better parts. Return whether it had any."""
        gain = recombine(self.bits ^ partner, np.empty(self.n + 1, dtype=np.uint32), *self.arrays)
        self.score += gain
        return gain > 0

    def polish(self, shakes: int) -> int:
        gain, flips = polish(
            shakes, polishing_ladder(self.n), self.order, self.stream, self.solutions, self.rows
        )
        self.score += gain
        return flips

    def walk(self, steps: int) -> int:
        barred = np.zeros(1 + min(self.n // 4, 16 + self.n // 100), dtype=np.int64)
        self.score += walk(steps, barred, self.order, self.stream, self.solutions, self.rows)
        return self.n // 2 + steps


@cache
def compile_champion(dtype: np.dtype) -> None:
    """Make every move once, on no variables, so that no clock has to wait for the compiler."""
    empty = Champion(np.zeros(0, dtype), no_rows(dtype), np.zeros(1, np.uint64))
    empty.move_to(empty.bits)
    empty.recombine(empty.bits)
    empty.polish(0)
    empty.walk(0)
    descent_pass(*empty.arrays)
    backward_pass(*empty.arrays)
