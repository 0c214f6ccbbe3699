"""Tabu search for the champion of a dense problem.

There a flip in any member makes the whole population walk a long row, while one solution can add that row
a block at a time. So a single fast walker does more than the population in the same time.
"""

import numpy as np

from .jit import kernel
from .moves import Rows, copy, flip, gains, shake
from .stream import below
from .vectors import as_word, lanes_in, load, lowest_set_bit, repeat


@kernel
def best_free_flip(bits: np.ndarray, field: np.ndarray, free: np.ndarray) -> int:
    """The bit that gains most, or loses least, among those where `free` is -1."""
    best, best_gain = 0, -1 << (8 * field.itemsize - 1)  # the least number of this type
    for block in range(0, len(field), lanes_in(field)):
        gain, allowed = gains(bits, field, block), load(free, block)
        better = as_word((gain > repeat(best_gain, field)) & allowed)
        while better:
            best = block + lowest_set_bit(better)
            best_gain = (1 - 2 * bits[best]) * field[best]
            better = as_word((gain > repeat(best_gain, field)) & allowed)
    return best


@kernel
def walk(
    steps: int, barred: np.ndarray, order: np.ndarray, stream: np.ndarray, solutions: np.ndarray,
    rows: Rows,
) -> int:  # fmt: skip
    """Start afresh and make the best flip `steps` times, even at a loss. Keep any new best; return the gain.

    A flipped bit waits in the ring `barred`, so that the walk cannot step straight back.
    """
    bits, field, kept_bits, kept_field = solutions[0], solutions[1], solutions[2], solutions[3]
    free, best = solutions[4], 0
    copy(kept_bits, bits)
    copy(kept_field, field)
    for i in range(len(order)):
        free[i] = -1
    wait = len(barred) - below(stream, 1 + 3 * len(barred) // 4)  # no one length suits every problem
    gain = shake(len(order) // 2, order, stream, bits, field, rows)
    for step in range(steps):
        i = best_free_flip(bits, field, free)
        gain += flip(i, bits, field, rows)
        if gain > best:
            best = gain
            copy(kept_bits, bits)
            copy(kept_field, field)
        place = step % wait
        if step >= wait:  # free one of the oldest few: a fixed wait would let the walk go in circles
            leaving = (step + below(stream, 4)) % wait
            free[barred[leaving]], barred[leaving] = -1, barred[place]
        free[i], barred[place] = 0, i
    copy(bits, kept_bits)
    copy(field, kept_field)
    return best
