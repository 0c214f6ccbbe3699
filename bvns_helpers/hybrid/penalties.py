"""This module recovers a problem's constraints from the penalties in its matrix.

The notebooks call constraints *rules*. Two bits *conflict* if a penalty keeps them from both being 1.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..problem.model import Model
from .scale import measure_scale
from .slack import Slack, SlackTable, build_slack_table, find_slack

BITS_PER_WORD = 64
MAX_VARIABLES_FOR_CONFLICTS = 20_000  # The table of conflicts takes n * n / 8 bytes.
SAMPLED_PAIRS = 48
MIN_PENALTY_TO_COST_RATIO = 1.2  # A penalty is recognised only if it is this many times the largest cost.
OUTLIER_FRACTION = 0.1  # This fraction of the sampled pairs may be exceptions.
NO_CONFLICTS = np.zeros((0, 0), dtype=np.uint64)


class Constraints(NamedTuple):
    slacks: list[Slack]
    slack_table: SlackTable
    is_decision_bit: np.ndarray  # The search flips only the decision bits. The others are slack bits.
    conflicts: np.ndarray  # Row i is a bit set, packed into words, of the bits that conflict with bit i.


@lru_cache(maxsize=2)
def cap_penalties(model: Model) -> Model:
    """Return the model with a cap on needlessly large pair penalties, which would distort the temperatures.

    A pair that costs more than any bit can gain is in no local optimum, with or without the cap. So the two
    models have the same local optima, in the same order. Use the new model for its scores only, since its
    `value` is wrong.
    """
    largest_penalty = -int(model.coupling.data.min(initial=0))

    def is_worth_capping(max_gain: int) -> bool:
        """Return whether the largest penalty is over twice the cap, which is itself twice `max_gain`."""
        return largest_penalty > 4 * max_gain

    if not is_worth_capping(int(model.linear.max(initial=0))):  # This cheap test settles most problems.
        return model
    max_gain = int((model.linear + model.coupling.maximum(0).sum(axis=1)).max())
    if max_gain <= 0 or not is_worth_capping(max_gain):
        return model
    cap = 2 * max_gain
    coupling = model.coupling.copy()
    coupling.data = np.maximum(coupling.data, -cap)
    divisor = np.gcd.reduce(np.concatenate([model.linear, coupling.data]))
    coupling.data //= divisor
    return replace(model, linear=model.linear // divisor, coupling=coupling)


@lru_cache(maxsize=2)
def find_constraints(model: Model, with_slack: bool = True) -> Constraints:
    slacks = find_slack(model) if with_slack else []
    is_decision_bit = np.ones(model.n, dtype=bool)
    for slack in slacks:
        is_decision_bit[slack.bits] = False
    threshold = _penalty_threshold(model, is_decision_bit)
    conflicts = NO_CONFLICTS if threshold is None else _conflict_table(model, is_decision_bit, threshold)
    return Constraints(slacks, build_slack_table(slacks, model.coupling), is_decision_bit, conflicts)


def no_constraints() -> Constraints:
    """Return the constraints of a problem with no variables, which serve to compile the kernels."""
    slack_table = build_slack_table([], sparse.csr_array((0, 0)))
    return Constraints([], slack_table, np.zeros(0, dtype=bool), NO_CONFLICTS)


def _penalty_threshold(model: Model, is_decision_bit: np.ndarray) -> float | None:
    """Return a size of coupling that separates the penalties from the costs, or None if none is found.

    In an assignment or a tour, exactly two bits conflict with both of any two 1s. So among the bits that both
    1s repel, the two that are repelled most show a penalty, and the third shows a cost.
    """
    ones = np.flatnonzero(measure_scale(model).local_optimum & is_decision_bit)
    if len(ones) < 2 or not 4 <= model.n <= MAX_VARIABLES_FOR_CONFLICTS:  # A double swap takes four bits.
        return None
    sample = ones[np.random.PCG64(0).random_raw(SAMPLED_PAIRS + 1) % len(ones)]
    repulsion = np.where(is_decision_bit, np.maximum(-model.coupling[sample].toarray(), 0), 0)
    # Each row says how strongly two consecutive 1s of the sample both repel each bit, in increasing order.
    shared_repulsion = np.sort(np.minimum(repulsion[1:], repulsion[:-1])).astype(float)
    penalty = shared_repulsion[:, -2]
    cost = shared_repulsion[:, -3]
    has_gap = penalty > MIN_PENALTY_TO_COST_RATIO * cost
    if has_gap.mean() < OUTLIER_FRACTION:
        return None
    low_penalty = np.quantile(penalty[has_gap], OUTLIER_FRACTION)
    high_cost = np.quantile(cost[has_gap], 1 - OUTLIER_FRACTION)
    return math.sqrt(low_penalty * high_cost)


def _conflict_table(model: Model, is_decision_bit: np.ndarray, penalty_threshold: float) -> np.ndarray:
    pairs = model.coupling.tocoo()
    is_conflict = (-pairs.data > penalty_threshold) & is_decision_bit[pairs.col]
    word, digit = np.divmod(pairs.col[is_conflict], BITS_PER_WORD)
    conflicts = np.zeros((model.n, math.ceil(model.n / BITS_PER_WORD)), dtype=np.uint64)
    np.bitwise_or.at(conflicts, (pairs.row[is_conflict], word), np.uint64(1) << digit.astype(np.uint64))
    return conflicts
