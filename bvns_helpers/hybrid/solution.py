"""This module holds one solution and its exact score, with local search and partition crossover.

search/plain.py has a simpler form of the same class, in plain Python.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import DTypeLike

from ..jit import inlined, kernel
from ..jit.vectors import block_rows
from ..search.moves import Rows, flip, flip_pass, no_rows, shake

# `recombine` gives each bit one of these marks. At first, a bit's mark says whether the partner agrees on it.
AGREES, DIFFERS, IN_CLUSTER, DONE = range(4)
# A cluster of less than this fraction of the bits is flipped even if it gains nothing, because on a torus
# such neutral moves lead to later gains. Flipping a larger one would only turn the solution into its partner.
MAX_NEUTRAL_CLUSTER_FRACTION = 0.25
FORWARD_PASSES_PER_BACKWARD_PASS = 7


class Solution:
    """A solution holds its bits and their fields. A bit's field is the gain of setting it from 0 to 1."""

    def __init__(self, linear: np.ndarray, rows: Rows, stream: np.ndarray) -> None:
        """Start with every bit at 0. `rows` comes from `coupling_rows`."""
        _, _, weights, _ = rows
        self.n = len(linear)
        self.rows = rows
        self.stream = stream
        self.score = 0
        self.order = np.arange(self.n, dtype=np.uint32)  # A shake picks its bits by partly shuffling this.
        self.padded_bits, self.field = block_rows(2, self.n, weights.dtype)
        self.field[: self.n] = linear

    @property
    def bits(self) -> np.ndarray:
        """Return a copy of the bits, without their padding."""
        return self.padded_bits[: self.n].astype(np.int8)

    def move_to(self, bits: np.ndarray) -> None:
        self.score += move_to(bits, self.padded_bits, self.field, self.rows)

    def shake(self, distance: int) -> None:
        """Flip `distance` distinct random bits."""
        self.score += shake(distance, self.order, self.stream, self.padded_bits, self.field, self.rows)

    def descend(self) -> Iterator[int]:
        """Make improving flips until none is left. Every few passes, yield the number of flips in them."""
        is_local_optimum = False
        while not is_local_optimum:
            gain, flips, is_local_optimum = descend(self.padded_bits, self.field, self.rows)
            self.score += gain
            if flips:
                yield flips

    def recombine(self, partner: np.ndarray) -> bool:
        """Copy the better parts of `partner`, by partition crossover. Return whether the score rose."""
        marks = self.bits ^ partner
        cluster = np.empty(self.n + 1, dtype=np.uint32)
        gain = recombine(marks, cluster, self.padded_bits, self.field, self.rows)
        self.score += gain
        return gain > 0


def empty_solution(dtype: DTypeLike) -> Solution:
    """Return a solution with no variables. Calling a kernel on it only compiles the kernel."""
    return Solution(np.zeros(0, dtype), no_rows(dtype), np.zeros(1, np.uint64))


@cache
def compile_solution(dtype: np.dtype) -> None:
    solution = empty_solution(dtype)
    solution.move_to(solution.bits)
    solution.recombine(solution.bits)
    solution.shake(0)
    list(solution.descend())


@kernel
def move_to(other: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    gain = 0
    for i in range(len(other)):
        if other[i] != bits[i]:
            gain += flip(i, bits, field, rows)
    return gain


@kernel
def descend(bits: np.ndarray, field: np.ndarray, rows: Rows) -> tuple[int, int, bool]:
    """Make a few passes of descent. Return the gain, the flips, and whether it reached a local optimum."""
    gain = flips = 0
    for _ in range(FORWARD_PASSES_PER_BACKWARD_PASS):
        pass_gain, pass_flips = flip_pass(1, len(bits), bits, field, rows)
        if not pass_flips:
            return gain, flips, True
        gain += pass_gain
        flips += pass_flips
    # On a chain where each flip makes the bit before it worth flipping, a forward pass flips only one bit.
    # A backward pass flips them all.
    for i in range(len(bits) - 1, -1, -1):
        if (1 - 2 * bits[i]) * field[i] > 0:
            gain += flip(i, bits, field, rows)
            flips += 1
    return gain, flips, False


@kernel
def recombine(marks: np.ndarray, cluster: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Flip each connected cluster of equally marked bits that gains as a whole. Return the total gain.

    Flipping a cluster on which the partner differs copies a part of the partner. Flipping one on which it
    agrees copies a part of the partner's complement, which in max-cut is an equally good solution.
    """
    total_gain = 0
    for root in range(len(marks)):
        if marks[root] == DONE:
            continue
        size, gain = grow_cluster(root, marks, cluster, bits, field, rows)
        should_flip = gain > 0 or (gain == 0 and size < MAX_NEUTRAL_CLUSTER_FRACTION * len(marks))
        for k in range(size):
            marks[cluster[k]] = DONE
            if should_flip:
                total_gain += flip(np.int64(cluster[k]), bits, field, rows)
    return total_gain


@inlined
def grow_cluster(
    root: int, marks: np.ndarray, cluster: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows
) -> tuple[np.uint64, int]:
    """Fill `cluster` by breadth-first search from `root`. Return its size, and the gain of flipping it."""
    starts, neighbours, weights, _ = rows
    root_mark = marks[root]
    marks[root] = IN_CLUSTER
    cluster[0] = root
    one = np.uint64(1)  # With unsigned indices, numba leaves out its test for negative ones.
    size = one
    visited = np.uint64(0)
    doubled_gain = 0  # The gain is doubled because an edge inside the cluster is met from both its ends.
    while visited < size:
        i = np.uint64(cluster[visited])
        visited += one
        internal_change = 0
        # The processor cannot predict whether a neighbour joins, so this loop avoids branches. It writes each
        # neighbour after the cluster's end, and its conditions only choose between values.
        for k in range(starts[i], starts[i + one]):
            j = neighbours[k]
            joins = marks[j] == root_mark
            cluster[size] = j
            size += np.uint64(joins)
            marks[j] = IN_CLUSTER if joins else marks[j]
            change = weights[k] * (1 - 2 * bits[j])
            internal_change += change if marks[j] == IN_CLUSTER else 0
        doubled_gain += (1 - 2 * bits[i]) * (2 * field[i] + internal_change)
    return size, doubled_gain // 2
