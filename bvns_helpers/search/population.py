"""A population held in vector lanes, and the compiled moves that act on all its members at once.

`bits` and `field` hold one block a variable, and in it one lane a member: variable i of member m is at
`i * members + m`. One instruction therefore serves 64, 32, 16 or 8 members, as the coefficients allow.
"""

from functools import cache
from typing import Any

import numpy as np

from .jit import kernel
from .moves import Rows, gains, no_rows
from .stream import below, next_word
from .vectors import BLOCK_BYTES, as_word, blocks, count_set_bits, lanes_in, load, repeat, store

# Logarithms of uniform numbers. A flip is made when gain >= temperature * log(u), which happens with
# probability exp(gain / temperature), and no kernel calls exp or log.
LOG_UNIFORM = np.log((np.random.PCG64(0).random_raw(2**16) + 1.0) / 2.0**64).astype(np.float32)
TABLE_BITS = 11
# A flip that changes nothing is made with probability exp(TIES). If it always were, the faults in a ring
# would march round in step and never meet.
TIES = np.float32(-0.15)


@kernel
def flip_where(chosen: Any, i: int, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Flip variable i in the members whose lane of `chosen` is set. Return how many those are."""
    if not as_word(chosen):
        return 0
    starts, neighbours, weights, _ = rows
    members = lanes_in(bits)
    before = load(bits, i * members)
    store(bits, i * members, before ^ (chosen & repeat(1, bits)))
    falling = chosen & (before > repeat(0, bits))
    rising = chosen ^ falling
    for k in range(starts[np.uint64(i)], starts[np.uint64(i + 1)]):
        at, weight = neighbours[k] * members, repeat(weights[k], field)
        store(field, at, load(field, at) + (weight & rising) - (weight & falling))
    return count_set_bits(as_word(chosen))


@kernel
def sweep(
    passes: int, hot: float, cold: float, pairs: bool, draws: np.ndarray, floors: np.ndarray,
    stream: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows,
) -> int:  # fmt: skip
    """Offer every bit a flip, `passes` times, while cooling. At temperature 0 this is a pass of descent."""
    members, flips, word = lanes_in(bits), 0, next_word(stream)
    lowest = np.float32(-0.99 * 2.0 ** (8 * bits.itemsize - 1))
    for done in range(passes):
        if done % 4 == 0:
            heat = np.float32(hot + (cold - hot) * done / passes)
            first = np.uint64(below(stream, len(draws) - len(floors)))
            for k in range(np.uint64(len(floors))):
                draw = draws[first + k]
                floors[k] = np.int64(max(lowest, heat * draw)) - ((heat > 0) & (draw < TIES))
        for i in range(len(bits) // members):
            word = word * np.uint64(6364136223846793005) + np.uint64(1)  # a cheap random place in `floors`
            floor = load(floors, word >> np.uint64(64 - TABLE_BITS))
            flips += flip_where(gains(bits, field, i * members) > floor, i, bits, field, rows)
        if pairs:
            flips += pair_pass(floors, stream, bits, field, rows)
    return flips


@kernel
def pair_pass(floors: np.ndarray, stream: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Offer each bit a flip together with a neighbour: a swap gets past a penalty that one flip cannot."""
    starts, neighbours, weights, _ = rows
    members, flips = lanes_in(bits), 0
    for i in range(len(starts) - 1):
        first, degree = np.int64(starts[i]), np.int64(starts[i + 1] - starts[i])
        if degree:
            k, rival = first + below(stream, degree), first + below(stream, degree)
            k = k if abs(weights[k]) >= abs(weights[rival]) else rival  # penalties are the heavy couplings
            j = np.int64(neighbours[k])
            unlike = (load(bits, i * members) ^ load(bits, j * members)) > repeat(0, bits)
            coupling = (repeat(weights[k], field) ^ unlike) - unlike  # negated where the two bits differ
            gain = gains(bits, field, i * members) + gains(bits, field, j * members) + coupling
            chosen = gain > load(floors, below(stream, 2**TABLE_BITS))
            flips += flip_where(chosen, i, bits, field, rows) + flip_where(chosen, j, bits, field, rows)
    return flips


@kernel
def toss(coins: np.ndarray, stream: np.ndarray, bits: np.ndarray, field: np.ndarray, rows: Rows) -> int:
    """Flip each bit where a coin, taken from a random place in `coins`, shows 1."""
    members, flips = lanes_in(bits), 0
    for i in range(len(bits) // members):
        heads = load(coins, below(stream, len(coins) - members)) > repeat(0, bits)
        flips += flip_where(heads, i, bits, field, rows)
    return flips


@kernel
def clear(linear: np.ndarray, bits: np.ndarray, field: np.ndarray) -> None:
    for i in range(len(linear)):
        store(bits, i * lanes_in(bits), repeat(0, bits))
        store(field, i * lanes_in(bits), repeat(linear[i], field))


@kernel
def add_scores(linear: np.ndarray, bits: np.ndarray, field: np.ndarray, doubled: np.ndarray) -> None:
    """Twice each member's score: the fields of the bits that are 1 count every coupling twice."""
    for i in range(len(linear)):
        at, own = np.uint64(i * lanes_in(bits)), np.int64(linear[i])
        for m in range(np.uint64(len(doubled))):
            doubled[m] += (own + field[at + m]) & -np.int64(bits[at + m])


@kernel
def replace(losers: np.ndarray, winners: np.ndarray, bits: np.ndarray, field: np.ndarray) -> None:
    for at in range(0, len(bits), lanes_in(bits)):
        for k in range(len(losers)):
            loser, winner = np.uint64(at + losers[k]), np.uint64(at + winners[k])
            bits[loser], field[loser] = bits[winner], field[winner]


@cache
def fair_coins(dtype: np.dtype) -> np.ndarray:
    return (np.log(0.5) > LOG_UNIFORM).astype(dtype)


class Population:
    """The arrays of one population. `linear` and `rows` are already in the lanes' integer type."""

    def __init__(self, linear: np.ndarray, rows: Rows, stream: np.ndarray) -> None:
        self.linear, self.members = linear, BLOCK_BYTES // linear.itemsize
        self.bits, self.field = (blocks(len(linear) * self.members, linear.dtype) for _ in range(2))
        self.floors = blocks(2**TABLE_BITS + self.members, linear.dtype)
        self.arrays = stream, self.bits, self.field, rows

    def scatter(self) -> None:
        """Give every member a random start."""
        clear(self.linear, self.bits, self.field)
        toss(fair_coins(self.bits.dtype), *self.arrays)

    def shake_blindly(self, p: float) -> int:
        """The paper's shake: flip every bit with probability p, whatever it loses. Return the flips."""
        return toss((np.float32(np.log(p)) > LOG_UNIFORM).astype(self.bits.dtype), *self.arrays)

    def sweep(self, passes: int, hot: float = 0.0, cold: float = 0.0, pairs: bool = False) -> int:
        """Flip a bit with probability exp(-loss / temperature), and always if it gains. Return the flips."""
        return sweep(passes, float(hot), float(cold), pairs, LOG_UNIFORM, self.floors, *self.arrays)

    def ranking(self) -> np.ndarray:
        """The members, best first."""
        doubled = np.zeros(self.members, dtype=np.int64)
        add_scores(self.linear, self.bits, self.field, doubled)
        return np.argsort(-doubled, kind="stable")

    def select(self) -> None:
        """Replace the worst quarter by copies of the best quarter."""
        ranking, quarter = self.ranking(), self.members // 4
        replace(ranking[-quarter:], ranking[:quarter], self.bits, self.field)

    def member(self, m: int) -> np.ndarray:
        return self.bits[m :: self.members].astype(np.int8)


@cache
def compile_population(dtype: np.dtype) -> None:
    """Make every move once, on no variables, so that no clock has to wait for the compiler."""
    empty = Population(np.zeros(0, dtype), no_rows(dtype), np.zeros(1, np.uint64))
    empty.scatter()
    empty.sweep(1)
    empty.select()
