"""The small towns on which lab 1's answers are tried, and what is true of them."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .attempt import Case
from .comparing import every_plan

TINY_TOWNS = [  # Each is tried with every plan.
    [[0, 3], [3, 0]],
    [[0, 2, 0], [2, 0, 2], [0, 2, 0]],
    [[0, 1, 2], [1, 0, 4], [2, 4, 0]],
]
# Each row has the number of masts, and the lightest and heaviest weight. Light weights make ties.
RANDOM_TOWNS = [(4, 0, 2), (5, 0, 5), (6, 0, 1), (8, 0, 5), (3, -2, 3), (5, -3, 3), (7, -4, 5), (6, 0, 900)]
TOWNS_OF_EACH_KIND = 3

# A search found these two towns, which expose a descent that gives up after about as many steps as masts.
# From this plan, every way to a local optimum takes at least 15 flips.
MANY_FLIPS = {
    "W": [
        [0, -44, -3, -13, -32, 35, 32, -59],
        [-44, 0, -35, -4, -6, 17, -56, 31],
        [-3, -35, 0, -33, 8, 60, 4, 14],
        [-13, -4, -33, 0, 8, -53, 4, 12],
        [-32, -6, 8, 8, 0, -4, 9, 43],
        [35, 17, 60, -53, -4, 0, -25, -33],
        [32, -56, 4, 4, 9, -25, 0, 9],
        [-59, 31, 14, 12, 43, -33, 9, 0],
    ],
    "x": [0, 0, 1, 1, 0, 0, 0, 0],
}
# From this one, a descent in index order flips something in each of 9 passes.
MANY_PASSES = {
    "W": [
        [0, 43, -60, 44, 2, -60, 9],
        [43, 0, -24, -5, 54, -25, 58],
        [-60, -24, 0, -48, 39, -16, -60],
        [44, -5, -48, 0, -17, -40, 47],
        [2, 54, 39, -17, 0, 21, 14],
        [-60, -25, -16, -40, 21, 0, 45],
        [9, 58, -60, 47, 14, 45, 0],
    ],
    "x": [0, 0, 1, 0, 0, 0, 0],
}
MASTS_IN_A_ROW = 12


@cache
def plan_cases() -> list[Case]:
    """List the towns and plans to try, easiest first. Negative weights come after the others."""
    cases = []
    for weights in TINY_TOWNS:
        cases += [{"W": np.array(weights), "x": x} for x in every_plan(len(weights))]

    rng = np.random.default_rng(0)
    for n, lightest, heaviest in RANDOM_TOWNS * TOWNS_OF_EACH_KIND:
        W = symmetric(rng.integers(lightest, heaviest + 1, size=(n, n)))
        cases += [{"W": W, "x": x} for x in plans_to_try(W, rng)]

    # Along a row of masts with rising weights, a descent in index order needs a pass for each flip.
    x = np.arange(MASTS_IN_A_ROW) % 2
    x[-1] = x[-2]
    cases.append({"W": symmetric(np.diag(np.arange(1, MASTS_IN_A_ROW), 1)), "x": x})

    for case in (MANY_FLIPS, MANY_PASSES):
        cases.append({name: np.array(value) for name, value in case.items()})
    # The last town is also tried in reverse, for a descent that goes from the last mast to the first.
    cases.append({name: np.flip(value) for name, value in cases[-1].items()})
    return sorted(cases, key=lambda case: (case["W"].min() < 0, len(case["x"])))


def plans_to_try(W: np.ndarray, rng: np.random.Generator) -> list[np.ndarray]:
    """Pick two random plans, a local optimum, and plans in which only the first or the last mast gains."""
    plans = rng.permutation(every_plan(len(W)))
    gaining = gains(W, plans) > 0
    count = gaining.sum(axis=1)
    chosen = list(plans[:2])
    for suits in (count == 0, (count == 1) & gaining[:, 0], (count == 1) & gaining[:, -1]):
        chosen.extend(plans[suits][:1])
    return chosen


@cache
def flip_cases() -> list[Case]:
    return [case | {"i": i} for case in plan_cases() for i in range(len(case["x"]))]


def symmetric(weights: np.ndarray) -> np.ndarray:
    upper = np.triu(weights, 1)
    return upper + upper.T


def value(W: np.ndarray, x: np.ndarray) -> np.integer:
    return x @ W @ (1 - x)


def gains(W: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Return each mast's gain in plan x, or in each of the plans that are its rows."""
    spins = 2 * x - 1
    return spins * (spins @ W)


def with_flip(x: np.ndarray, i: ArrayLike) -> np.ndarray:
    return x ^ (np.arange(len(x)) == i)


def can_tie(W: np.ndarray) -> bool:
    """Say whether some flip of some plan gains exactly 0."""
    return bool((gains(W, every_plan(len(W))) == 0).any())


def is_reachable(W: np.ndarray, start: np.ndarray, end: np.ndarray) -> bool:
    """Say whether some order of flips leads from `start` to `end`, with each of them gaining."""
    seen = {tuple(start)}
    waiting = [start]
    while waiting and tuple(end) not in seen:
        x = waiting.pop()
        for i in np.flatnonzero(gains(W, x) > 0):
            neighbour = with_flip(x, i)
            if tuple(neighbour) not in seen:
                seen.add(tuple(neighbour))
                waiting.append(neighbour)
    return tuple(end) in seen
