"""Exchanges are moves of several bits. They keep a constraint satisfied that any single flip would break.

A *swap* turns off a 1 and turns on one of its neighbours, which keeps "exactly k of these" true. A *double
swap* turns off two 1s and turns on the two bits that conflict with both, as when two people trade jobs. Slack
bits stay at 0 throughout, and each move's gain includes what their best values would add.

Each `propose_` function writes the bits of a move into `walk.move`, and returns their number and the gain.
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import inlined
from ..jit.stream import below
from ..jit.vectors import as_word, lanes_in, load_block, lowest_set_bit, repeat
from ..search.moves import Rows, flip
from .penalties import BITS_PER_WORD
from .population import USABLE_LANE_FRACTION
from .slack import SlackTable, best_slack

MAX_SPARSE_NEIGHBOURS_SCANNED = 32  # A swap looks for its second bit among this many neighbours.
MAX_DENSE_NEIGHBOURS_SCANNED = 128  # A dense row allows more, since one instruction checks a whole block.
NOT_IN_ORDER = 2**32 - 1  # A slack bit has this `position`, because `order` leaves it out.


class Walk(NamedTuple):
    """These arrays hold the current solution of a search with exchanges, and the move that it is trying."""

    bits: np.ndarray
    field: np.ndarray
    order: np.ndarray  # This lists the decision bits, with the 1s first.
    position: np.ndarray  # This gives each bit's index in `order`.
    move: np.ndarray  # This lists the bits that the proposed move would flip.
    slack_field_changes: np.ndarray  # `slack_gain` uses this as a buffer, and leaves it all zeros.
    stream: np.ndarray
    rows: Rows


@inlined
def propose_flip(i: int, walk: Walk) -> tuple[int, Any]:
    walk.move[0] = i
    return 1, (1 - 2 * walk.bits[i]) * np.int64(walk.field[i])


@inlined
def propose_swap(i: int, threshold: float, has_slack: bool, walk: Walk) -> tuple[int, Any]:
    """Propose to turn off bit i, and to turn on a neighbour that brings the gain up to `threshold`.

    If no such neighbour is found, the proposal is to flip bit i alone.
    """
    size, gain = propose_flip(i, walk)
    needed_gain = -np.inf if has_slack else threshold - gain  # Slack variables may make up for any loss.
    _, _, _, dense = walk.rows
    fits_in_lane = abs(needed_gain) < USABLE_LANE_FRACTION * 2.0 ** (8 * walk.field.itemsize - 1)
    if len(dense) and fits_in_lane:
        j, partner_gain = partner_in_dense_row(i, needed_gain, walk)
    else:
        j, partner_gain = partner_in_sparse_row(i, needed_gain, walk)
    if j < 0:
        return size, gain
    # If j gains more alone than in the swap, leave i on. That is how an independent set grows.
    if not has_slack and walk.field[j] > max(0, gain + partner_gain):
        return propose_flip(j, walk)
    walk.move[1] = j
    return 2, gain + partner_gain


@inlined
def partner_in_sparse_row(i: int, needed_gain: float, walk: Walk) -> tuple[Any, Any]:
    """Find a neighbour of bit i that is 0, and that would gain at least `needed_gain` once i is off.

    The scan starts at a random place in the row. Return the neighbour and its gain, or (-1, 0) for none.
    """
    starts, neighbours, weights, _ = walk.rows
    end = np.int64(starts[i + 1])
    first = np.int64(starts[i])
    first += below(walk.stream, end - first)
    for k in range(np.uint64(first), np.uint64(min(end, first + MAX_SPARSE_NEIGHBOURS_SCANNED))):
        j = neighbours[k]
        gain = np.int64(walk.field[j]) - weights[k]
        if gain >= needed_gain and walk.bits[j] == 0 and walk.position[j] != NOT_IN_ORDER:
            return np.int64(j), gain
    return -1, 0


@inlined
def partner_in_dense_row(i: int, needed_gain: float, walk: Walk) -> tuple[Any, Any]:
    """Find a bit that is 0, and that would gain at least `needed_gain` once i is off, a block at a time.

    The scan starts at a random block. Return the bit and its gain, or (-1, 0) for none.
    """
    starts, _, _, dense = walk.rows
    field = walk.field
    lanes = lanes_in(field)
    blocks_per_row = len(field) // lanes
    degree = np.int64(starts[i + 1] - starts[i])
    highest_rejected_gain = repeat(np.int64(np.ceil(needed_gain)) - 1, field)
    row_start = i * len(field)
    block = lanes * below(walk.stream, blocks_per_row)
    for _ in range(min(blocks_per_row, 1 + MAX_DENSE_NEIGHBOURS_SCANNED * blocks_per_row // (degree + 1))):
        gains = load_block(field, block) - load_block(dense, row_start + block)
        is_zero = repeat(1, field) > load_block(walk.bits, block)
        found = as_word((gains > highest_rejected_gain) & is_zero)
        if found:
            j = block + lowest_set_bit(found)
            if j < len(walk.position):  # Any later lane is only padding.
                return j, np.int64(field[j]) - dense[row_start + j]
        block += lanes
        if block == len(field):
            block = 0
    return -1, 0


@inlined
def propose_double_swap(i: int, ones: int, conflicts: np.ndarray, walk: Walk) -> tuple[int, Any]:
    """Propose to turn off bit i and a random other 1, and to turn on two bits that conflict with both.

    `ones` is the number of 1s. If there are no two such bits, the move has size 0.
    """
    move = walk.move
    move[0] = i
    move[1] = walk.order[np.uint64(below(walk.stream, ones))]
    if move[1] == i or not add_shared_conflicts(conflicts, walk):
        return 0, 0
    gain = np.int64(0)
    for m in range(len(move)):
        field = np.int64(walk.field[move[m]])
        for earlier in range(m):
            direction = -1 if earlier < 2 else 1  # The first two bits go off, and the last two go on.
            field += direction * coupling(move[m], move[earlier], len(walk.field), walk.rows)
        gain += -field if m < 2 else field
    return len(move), gain


@inlined
def add_shared_conflicts(conflicts: np.ndarray, walk: Walk) -> bool:
    """Extend a move of two bits by two 0s that conflict with both. Return whether two were found."""
    move = walk.move
    words = conflicts.shape[1]
    first_conflicts = conflicts[move[0]]
    second_conflicts = conflicts[move[1]]
    size = 2
    start = below(walk.stream, words)  # A random start avoids favouring the early bits.
    for step in range(start, start + words):
        word = np.uint64(step if step < words else step - words)
        shared = np.int64(first_conflicts[word] & second_conflicts[word])
        while shared and size < len(move):
            move[size] = BITS_PER_WORD * word + lowest_set_bit(shared)
            size += 1 - walk.bits[move[size]]  # If this bit is already 1, the next one overwrites it.
            shared &= shared - 1  # This clears the lowest set bit.
    return size == len(move)


@inlined
def coupling(i: int, j: int, dense_row_length: int, rows: Rows) -> Any:
    """Return the coupling between bits i and j."""
    starts, neighbours, weights, dense = rows
    if len(dense):
        return np.int64(dense[np.uint64(i * dense_row_length + j)])
    k = np.int64(starts[i])
    count = np.int64(starts[i + 1] - starts[i])
    while count > 1:  # This is a binary search of the sorted neighbours.
        half = count >> 1
        k += half if neighbours[k + half] <= j else 0
        count -= half
    if count and neighbours[k] == j:
        return np.int64(weights[k])
    return 0


@inlined
def slack_gain(size: int, slack: SlackTable, walk: Walk) -> int:
    """Return what the slack variables add to the move's gain, if they are at their best before and after."""
    field_changes = walk.slack_field_changes
    for m in range(size):
        i = walk.move[m]
        for k in range(slack.starts[i], slack.starts[i + np.uint64(1)]):
            field_changes[slack.slack_indices[k]] += (1 - 2 * walk.bits[i]) * slack.weights[k]
    gain = 0
    for m in range(size):
        i = walk.move[m]
        for k in range(slack.starts[i], slack.starts[i + np.uint64(1)]):
            variable = slack.slack_indices[k]
            if field_changes[variable]:
                parabola = slack.parabolas[variable]
                field = np.int64(walk.field[parabola["bit"]])
                _, before = best_slack(parabola, field)
                _, after = best_slack(parabola, field + field_changes[variable])
                gain += after - before
                field_changes[variable] = 0  # This also keeps the variable from being counted twice.
    return gain


@inlined
def make_move(size: int, ones: int, walk: Walk) -> int:
    """Flip the move's bits, and keep the 1s first in `order`. Return the new number of 1s."""
    order = walk.order
    position = walk.position
    for m in range(size):
        i = np.int64(walk.move[m])
        flip(i, walk.bits, walk.field, walk.rows)
        # A bit that came on trades places with the first 0, and a bit that went off with the last 1.
        boundary = ones - 1 + walk.bits[i]
        ones += 2 * walk.bits[i] - 1
        other = order[boundary]
        order[position[i]] = other
        position[other] = position[i]
        order[boundary] = i
        position[i] = boundary
    return ones
