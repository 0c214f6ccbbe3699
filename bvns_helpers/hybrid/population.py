"""This module holds a population in vector (SIMD) lanes, and moves all its members at once.

`bits` holds one block per variable, and each block has one lane per member, so variable i of member m is at
`i * members + m`. One instruction therefore serves 64, 32, 16 or 8 members, depending on the integer type.
A 1 is stored as -1, which has every binary digit set, so that `&` does the work of multiplying by the bit.
"""

from typing import Any

import numpy as np

from ..jit import inlined, kernel
from ..jit.stream import below, next_word
from ..jit.vectors import (
    BLOCK_BYTES,
    as_word,
    blocks,
    count_set_bits,
    lanes_in,
    load_block,
    repeat,
    store_block,
)
from ..search.moves import Rows

# These are logarithms of uniform random numbers u. A flip is accepted if its gain reaches the threshold
# temperature * log(u). That is the Metropolis rule, and with this table no kernel has to call exp or log.
LOG_UNIFORM = np.log((np.random.PCG64(0).random_raw(2**16) + 1.0) / 2.0**64).astype(np.float32)
THRESHOLD_INDEX_BITS = 11  # A table of 2**11 thresholds fits in the processor's fastest cache.
PASSES_PER_THRESHOLD_TABLE = 4  # Filling the table costs as much as a pass over a small problem.
# Knuth's 64-bit linear congruential generator is a cheap way to pick a random place in the table.
LCG_MULTIPLIER = 6364136223846793005
USABLE_LANE_FRACTION = 0.99  # A threshold within this much of a lane's range still fits after rounding.
MEMBERS_PER_REPLACEMENT = 4  # Selection replaces one member in this many.
# A flip that gains exactly 0 is accepted with probability exp(LOG_TIE_PROBABILITY). If it always were, the
# uncut edges of a ring would all move round it at the same speed, and would never meet and cancel.
LOG_TIE_PROBABILITY = np.float32(-0.15)


@inlined
def field_of(i: int, linear: np.ndarray, bits: np.ndarray, rows: Rows) -> Any:
    """Return what each member's score rises by if its variable i goes from 0 to 1.

    Nearly every variable flips in some member, so it is cheaper to add this up than to keep it up to date.
    """
    starts, neighbours, weights, _ = rows
    field = repeat(linear[i], bits)
    for k in range(starts[np.uint64(i)], starts[np.uint64(i + 1)]):
        field = field + (load_block(bits, neighbours[k] * lanes_in(bits)) & repeat(weights[k], bits))
    return field


@inlined
def flip_where(floor: Any, i: int, linear: np.ndarray, bits: np.ndarray, rows: Rows) -> int:
    """Flip variable i in each member where the gain is above its threshold in `floor`. Return the flips."""
    ones = load_block(bits, i * lanes_in(bits))
    gain = (field_of(i, linear, bits, rows) ^ ones) - ones  # This negates the field where the bit is 1.
    accepted = gain > floor
    store_block(bits, i * lanes_in(bits), ones ^ accepted)
    return count_set_bits(as_word(accepted))


@kernel
def sweep(
    passes: int,
    hot: float,
    cold: float,
    log_uniform: np.ndarray,
    thresholds: np.ndarray,
    stream: np.ndarray,
    linear: np.ndarray,
    bits: np.ndarray,
    rows: Rows,
) -> int:
    """Try to flip every bit, `passes` times, while cooling from `hot` to `cold`. Return the flips.

    At temperature 0, each pass is a pass of descent.
    """
    n = len(linear)
    even_count = (n + 1) // 2
    random_word = next_word(stream)
    flips = 0
    for passes_done in range(passes):
        if passes_done % PASSES_PER_THRESHOLD_TABLE == 0:
            temperature = np.float32(hot + (cold - hot) * passes_done / passes)
            fill_thresholds(temperature, log_uniform, thresholds, stream)
        for step in range(n):
            # The even variables go first and then the odd ones. In a grid, i + 1 is a neighbour of i, so the
            # processor could not start on it until i was finished.
            i = 2 * step if step < even_count else 2 * (step - even_count) + 1
            random_word = random_word * np.uint64(LCG_MULTIPLIER) + np.uint64(1)
            threshold = load_block(thresholds, random_word >> np.uint64(64 - THRESHOLD_INDEX_BITS))
            flips += flip_where(threshold, i, linear, bits, rows)
    return flips


@inlined
def fill_thresholds(
    temperature: np.float32, log_uniform: np.ndarray, thresholds: np.ndarray, stream: np.ndarray
) -> None:
    """Draw random thresholds. A negative gain beats each with probability exp(gain / temperature)."""
    lowest = np.float32(-USABLE_LANE_FRACTION * 2.0 ** (8 * thresholds.itemsize - 1))
    first = np.uint64(below(stream, len(log_uniform) - len(thresholds)))
    for k in range(np.uint64(len(thresholds))):
        draw = log_uniform[first + k]
        threshold = np.int64(max(lowest, temperature * draw))
        accepts_tie = (temperature > 0) & (draw < LOG_TIE_PROBABILITY)
        thresholds[k] = threshold - 1 if accepts_tie else threshold


@kernel
def add_doubled_scores(
    doubled_scores: np.ndarray, buffer: np.ndarray, linear: np.ndarray, bits: np.ndarray, rows: Rows
) -> None:
    """Add up twice each member's score. It is doubled because each coupling is in the fields of two bits."""
    for i in range(len(linear)):
        store_block(buffer, 0, field_of(i, linear, bits, rows))
        block_start = np.uint64(i * lanes_in(bits))
        linear_term = np.int64(linear[i])
        for m in range(np.uint64(lanes_in(bits))):
            doubled_scores[m] += (linear_term + buffer[m]) & np.int64(bits[block_start + m])


class Population:
    """A population has one member per lane. The integer type of `linear` and `rows` decides how many."""

    def __init__(self, linear: np.ndarray, rows: Rows, stream: np.ndarray) -> None:
        self.members = BLOCK_BYTES // linear.itemsize
        self.stream = stream
        bits = blocks(len(linear) * self.members, linear.dtype)
        self.bits = bits.reshape(-1, self.members)
        self.arrays = (linear, bits, rows)  # Each kernel takes these as its last three arguments.
        self.thresholds = blocks(2**THRESHOLD_INDEX_BITS + self.members, linear.dtype)
        self.random = np.random.PCG64(int(stream[0])).random_raw

    def scatter(self) -> None:
        """Give every member a random start."""
        words = self.random(self.bits.nbytes // 8)
        self.bits[:] = words.view(self.bits.dtype).reshape(self.bits.shape)
        self.bits >>= 8 * self.bits.itemsize - 1  # This copies the sign into every digit, leaving 0 or -1.

    def gather(self, bits: np.ndarray) -> None:
        """Make every member a copy of these bits."""
        self.bits[:] = -bits[:, None]

    def shake_blindly(self, p: float) -> int:
        """Flip every bit with probability p, whatever it loses, as the paper does. Return the flips."""
        coin_tosses = -(np.float32(np.log(p)) > LOG_UNIFORM).astype(self.bits.dtype)
        windows = np.lib.stride_tricks.sliding_window_view(coin_tosses, self.members)
        flip_mask = windows[self.random(len(self.bits)) % len(windows)]
        self.bits ^= flip_mask
        return int(np.count_nonzero(flip_mask))

    def sweep(self, passes: int, hot: float = 0.0, cold: float = 0.0) -> int:
        """Make passes over the bits while cooling from `hot` to `cold`. Return the flips.

        A flip that gains is always made. One that loses is made with probability exp(-loss / temperature).
        """
        return sweep(passes, float(hot), float(cold), LOG_UNIFORM, self.thresholds, self.stream, *self.arrays)

    def scores(self) -> np.ndarray:
        doubled_scores = np.zeros(self.members, dtype=np.int64)
        # The table of thresholds can serve as the buffer, because every sweep begins by filling it again.
        add_doubled_scores(doubled_scores, self.thresholds, *self.arrays)
        return doubled_scores // 2

    def ranking(self) -> np.ndarray:
        """Return the members' indices, from the best score to the worst."""
        return np.argsort(-self.scores(), kind="stable")

    def select(self, fitness: np.ndarray | None = None) -> None:
        """Replace the worst quarter by copies of the best quarter. Rank by `fitness`, or else by score."""
        ranking = self.ranking() if fitness is None else np.argsort(-fitness, kind="stable")
        quarter = self.members // MEMBERS_PER_REPLACEMENT
        self.bits[:, ranking[-quarter:]] = self.bits[:, ranking[:quarter]]

    def member(self, m: int) -> np.ndarray:
        return -self.bits[:, m].astype(np.int8)
