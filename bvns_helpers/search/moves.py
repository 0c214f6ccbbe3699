"""The compiled moves of one solution: flip, shake and a pass of descent.

`field[i]` is what the score rises by if bit i goes from 0 to 1. Every flip keeps it up to date, so the
gain of a flip is a look-up. `rows` is the tuple that `coupling_rows` makes.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..jit import inlined, kernel
from ..jit.stream import below, uniform
from ..jit.vectors import (
    as_word,
    block_rows,
    count_blocks,
    lanes_in,
    load_block,
    lowest_set_bit,
    repeat,
    store_block,
)
from ..problem.model import Model
from .ladder import CELLS, UNSURE

Rows = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


@lru_cache(maxsize=2)
def coupling_rows(model: Model) -> Rows:
    """Sparse rows (starts, neighbours, weights), and dense rows too where those are faster."""
    coupling = model.coupling.astype(model.dtype)
    # Adding a block of a dense row costs about as much as visiting one neighbour.
    if model.n * count_blocks(model.n, model.dtype) <= coupling.nnz:
        dense = block_rows(model.n, model.n, model.dtype)
        dense[:, : model.n] = coupling.toarray()
    else:
        dense = np.zeros(0, model.dtype)
    # Unsigned indices spare numba its test for negative ones.
    starts = coupling.indptr.astype(np.uint64)
    neighbours = coupling.indices.astype(np.uint32)
    return starts, neighbours, coupling.data, dense.ravel()


def no_rows(dtype: DTypeLike) -> Rows:
    """The rows of a problem with no variables, to compile kernels on."""
    return np.zeros(1, np.uint64), np.zeros(0, np.uint32), np.zeros(0, dtype), np.zeros(0, dtype)


@kernel
def flip(i: int, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Flip bit i, update its neighbours' fields, and return the gain."""
    starts, neighbours, weights, dense = rows
    at = np.uint64(i)
    direction = 1 - 2 * bits[at]
    bits[at] += direction
    gain = direction * field[at]
    if len(dense):
        for block in range(0, len(field), lanes_in(field)):
            fields = load_block(field, block)
            row = load_block(dense, i * len(field) + block)
            store_block(field, block, fields + row if direction > 0 else fields - row)
    else:
        for k in range(starts[at], starts[at + np.uint64(1)]):
            field[neighbours[k]] += direction * weights[k]
    return gain


@kernel
def draw_distance(level: Any, n: int, stream: np.ndarray) -> int:
    """Spend a uniform draw on the probabilities of the distances, from the likeliest outwards."""
    if level["peak"] >= 1:
        return level["mode"]
    draw = uniform(stream)
    offset = level["shortcut"][int(draw * CELLS)]
    if offset != UNSURE:
        return level["mode"] + offset
    left = draw - level["peak"]
    distance = low = high = level["mode"]
    p_low = p_high = level["peak"]
    while left >= 0 and p_low + p_high > 0:
        p_high *= level["odds"] * (n - high) / (high + 1)
        high += 1
        distance = high
        left -= p_high
        if left >= 0:
            p_low *= low / (level["odds"] * (n - low + 1)) if low > level["least"] else 0.0
            low -= 1
            distance = low
            left -= p_low
    return distance if left < 0 else level["mode"]  # rounding can leave a sliver unspent


@inlined
def choose_bit(place: int, order: np.ndarray, stream: np.ndarray) -> Any:
    """Choose a bit that is not among the first `place` of `order`, by one step of a Fisher-Yates shuffle."""
    other = np.uint64(place + below(stream, len(order) - place))
    order[place], order[other] = order[other], order[place]
    return np.int64(order[place])


@kernel
def shake(
    k: int, order: np.ndarray, stream: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows
) -> int:
    """Flip k distinct random bits. Return the gain."""
    gain = 0
    for place in range(k):
        gain += flip(choose_bit(place, order, stream), bits, field, rows)
    return gain


@inlined
def shake_away(
    k: int,
    order: np.ndarray,
    stream: np.ndarray,
    bits: np.ndarray,
    field: np.ndarray,
    rows: Rows,
    incumbent: np.ndarray,
) -> tuple[int, int]:
    """Set k distinct random bits to the opposite of the incumbent's. Return the gain and the flips."""
    gain = flips = 0
    for place in range(k):
        i = choose_bit(place, order, stream)
        if bits[i] == incumbent[i]:
            gain += flip(i, bits, field, rows)
            flips += 1
    return gain, flips


@inlined
def gains(bits: np.ndarray, field: np.ndarray, at: int) -> Any:
    """The gains of a block: the field where the bit is 0, and minus the field where it is 1."""
    ones = load_block(bits, at)
    inverting = repeat(0, bits) - ones  # -1, with every binary digit set, where the bit is 1
    return (load_block(field, at) ^ inverting) + ones  # -f is f with every digit inverted, plus 1


@inlined
def flip_pass(least_gain: int, n: int, bits: np.ndarray, field: np.ndarray, rows: Rows) -> tuple[int, int]:
    """Go through n bits in order, and flip each that gains enough. Return the gain and the flips."""
    too_little = repeat(least_gain - 1, bits)
    gain = flips = 0
    for block in range(0, n, lanes_in(field)):
        candidates = as_word(gains(bits, field, block) > too_little)
        while candidates:
            lane = lowest_set_bit(candidates)
            if block + lane >= n:  # the padding after the last bit, which gains zero
                break
            gain += flip(block + lane, bits, field, rows)
            flips += 1
            # The flip changed its neighbours' gains, so look again, at the later bits only.
            later_lanes = -2 << lane
            candidates = as_word(gains(bits, field, block) > too_little) & later_lanes
    return gain, flips


@kernel
def descent_pass(bits: np.ndarray, field: np.ndarray, rows: Rows) -> tuple[int, int]:
    """A pass that flips each bit that gains anything. Return the gain and the flips."""
    return flip_pass(1, len(field), bits, field, rows)


@inlined
def copy(target: np.ndarray, source: np.ndarray) -> None:
    for block in range(0, len(source), lanes_in(source)):
        store_block(target, block, load_block(source, block))
