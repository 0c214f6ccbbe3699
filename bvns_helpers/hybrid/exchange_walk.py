"""This module anneals one solution with exchange moves. Feedback from the search sets the temperature."""

import numpy as np

from ..jit import kernel
from ..jit.stream import below
from ..jit.vectors import block_rows
from ..search.moves import Rows, copy
from .exchanges import (
    NOT_IN_ORDER,
    Walk,
    make_move,
    propose_double_swap,
    propose_flip,
    propose_swap,
    slack_gain,
)
from .penalties import Constraints
from .population import LOG_UNIFORM
from .slack import SlackTable

MOVE_KINDS = 3
FLIP, SWAP, DOUBLE_SWAP = range(MOVE_KINDS)
MOVES_PER_CYCLE = 64  # The kinds of move take turns in a cycle of this length, which must be a power of two.
# A kind's share of the cycle grows with how often it was accepted, raised to this power. Every kind also gets
# the base share, so that none dies out.
KIND_SHARE_EXPONENT = 0.25
BASE_KIND_SHARE = 0.04
# Each accepted loss lowers the temperature by this fraction. More would make it jitter, and less would lag.
COOLING_PER_LOSS = 0.05
MAX_BITS_PER_MOVE = 4
LOG_UNIFORM_INDEX_MASK = len(LOG_UNIFORM) - 1

STATE = np.dtype(
    [
        ("temperature", "f8"),
        ("max_temperature", "f8"),
        ("tie_tolerance", "i8"),  # A loss of up to this much counts as a tie.
        ("ones", "i8"),  # This many decision bits are 1.
        ("score", "i8"),  # Both scores are relative to that of the starting solution.
        ("best_score", "i8"),
        ("flips", "i8"),
        ("accepted", "i8", MOVE_KINDS),  # This counts the accepted moves of each kind.
    ]
)


class ExchangeWalk:
    """A walk starts with every bit at 0, moves by exchanges, and remembers the best solution on its way."""

    def __init__(self, linear: np.ndarray, rows: Rows, constraints: Constraints, stream: np.ndarray) -> None:
        _, _, weights, _ = rows
        self.n = len(linear)
        self.constraints = constraints
        self.state = np.zeros(1, dtype=STATE)
        bits, field, self.saved_best_bits = block_rows(3, self.n, weights.dtype)
        field[: self.n] = linear
        order = np.flatnonzero(constraints.is_decision_bit).astype(np.uint32)
        position = np.full(self.n, NOT_IN_ORDER, dtype=np.uint32)
        position[order] = np.arange(len(order))
        move = np.zeros(MAX_BITS_PER_MOVE, np.uint32)
        slack_field_changes = np.zeros(len(constraints.slacks), np.int64)
        self.walk = Walk(bits, field, order, position, move, slack_field_changes, stream, rows)

    def set_scale(self, temperature: float, max_temperature: float, tie_tolerance: int) -> None:
        self.state["temperature"] = temperature
        self.state["max_temperature"] = max_temperature
        self.state["tie_tolerance"] = tie_tolerance

    @property
    def best_score(self) -> int:
        """Return the best score since `forget_best`, relative to that of the starting solution."""
        return int(self.state["best_score"][0])

    def forget_best(self) -> None:
        self.state["best_score"] = self.state["score"]

    def best_bits(self) -> np.ndarray:
        """Return the best solution since `forget_best`, with each slack variable set to its best value."""
        is_at_best = self.state["score"][0] == self.best_score
        bits = (self.walk.bits if is_at_best else self.saved_best_bits)[: self.n].astype(np.int8)
        for slack in self.constraints.slacks:
            slack.set_best_value(bits)
        return bits

    def anneal(self, steps: int, loss_rate: float) -> int:
        """Try `steps` moves, so that about a fraction `loss_rate` accept a loss. Return the flips."""
        move_cycle = self._plan_move_cycle()
        self.state["flips"] = self.state["accepted"] = 0
        constraints = self.constraints
        anneal(
            steps,
            loss_rate,
            move_cycle,
            self.state,
            self.walk,
            self.saved_best_bits,
            constraints.slack_table,
            constraints.conflicts,
            LOG_UNIFORM,
        )
        return int(self.state["flips"][0])

    def _plan_move_cycle(self) -> np.ndarray:
        """Return the kind of move for each step of a cycle. It favours recently accepted kinds."""
        accepted = self.state["accepted"][0].tolist()
        shares = np.array(
            [(count / (1 + max(accepted))) ** KIND_SHARE_EXPONENT + BASE_KIND_SHARE for count in accepted]
        )
        if not len(self.constraints.conflicts):
            shares[DOUBLE_SWAP] = 0
        midpoints = (np.arange(MOVES_PER_CYCLE) + 0.5) * shares.sum() / MOVES_PER_CYCLE
        return np.searchsorted(np.cumsum(shares), midpoints)


@kernel
def anneal(
    steps: int,
    loss_rate: float,
    move_cycle: np.ndarray,
    state: np.ndarray,
    walk: Walk,
    saved_best_bits: np.ndarray,
    slack: SlackTable,
    conflicts: np.ndarray,
    log_uniform: np.ndarray,
) -> None:
    """Try `steps` moves, and accept a loss with probability exp(-loss / temperature).

    The temperature rises a little at every step, and drops whenever a loss is accepted. It settles where a
    fraction `loss_rate` of the steps accept a loss. That puts it at the scale of the costs, however large
    the penalties are.
    """
    s = state[0]
    temperature = s.temperature
    has_slack = len(slack.parabolas) > 0
    first_draw = below(walk.stream, len(log_uniform))
    for step in range(steps):
        temperature *= 1 + COOLING_PER_LOSS * loss_rate
        # The move is accepted if its gain is at least this threshold.
        threshold = temperature * log_uniform[np.uint64((first_draw + step) & LOG_UNIFORM_INDEX_MASK)]
        kind = move_cycle[step & (MOVES_PER_CYCLE - 1)] if s.ones else FLIP
        choices = len(walk.order) if kind == FLIP else s.ones  # A swap must start from a 1.
        i = np.int64(walk.order[np.uint64(below(walk.stream, choices))])
        if kind == FLIP:
            size, gain = propose_flip(i, walk)
        elif kind == SWAP:
            size, gain = propose_swap(i, threshold, has_slack, walk)
        else:
            size, gain = propose_double_swap(i, s.ones, conflicts, walk)
        if has_slack:
            gain += slack_gain(size, slack, walk)
        if size == 0 or gain < threshold:
            continue

        if gain < -s.tie_tolerance:
            temperature *= 1 - COOLING_PER_LOSS
        if gain < 0 and s.score == s.best_score:  # The walk is about to leave its best solution so far.
            copy(saved_best_bits, walk.bits)
        s.ones = make_move(size, s.ones, walk)
        s.score += gain
        s.best_score = max(s.best_score, s.score)
        s.flips += size
        s.accepted[kind] += 1
    s.temperature = min(temperature, s.max_temperature)
