"""The same search with a costly local search, which works out every gain afresh from a dense matrix.

A pass then costs n^2 steps however few bits it flips, where the package's costs about n.
"""

import numpy as np
from numba import njit

from bvns_helpers import Problem

BELOW_ANY_SCORE = -(2**62)


@njit
def gain(i: int, x: np.ndarray, linear: np.ndarray, coupling: np.ndarray) -> int:
    field = linear[i]
    for j in range(len(x)):
        field += coupling[i, j] * x[j]
    return (1 - 2 * x[i]) * field  # the field if the bit is 0, and minus the field if it is 1


@njit
def search(
    linear: np.ndarray,
    coupling: np.ndarray,
    seed: int,
    iterations: int,
    levels: int,
    p_max: float,
    least: int,
    revert: bool = False,
    away_from_incumbent: bool = False,
) -> tuple[np.ndarray, int]:
    """VNS if p_max is 0, and otherwise B-VNS with no shake shorter than `least`. Counts its passes."""
    np.random.seed(seed)
    n = len(linear)
    order = np.arange(n)
    best = BELOW_ANY_SCORE
    best_x = np.zeros(n, np.int32)
    passes = 0
    for _ in range(iterations):
        x = np.zeros(n, np.int32)
        score = 0
        for i in range(n):
            if np.random.random() < 0.5:
                score += gain(i, x, linear, coupling)
                x[i] = 1
        incumbent = x.copy()
        incumbent_score = score
        level = 1
        while level <= levels:
            distance = -1 if p_max else level
            while distance < least:
                distance = np.random.binomial(n, level * p_max / levels)
            for place in range(distance):
                other = np.random.randint(place, n)
                order[place], order[other] = order[other], order[place]
                chosen = order[place]
                if not away_from_incumbent or x[chosen] == incumbent[chosen]:
                    score += gain(chosen, x, linear, coupling)
                    x[chosen] ^= 1
            improved = True
            while improved:
                improved = False
                passes += 1
                for i in range(n):
                    change = gain(i, x, linear, coupling)
                    if change > 0:
                        score += change
                        x[i] = 1 - x[i]
                        improved = True
            if score > best:
                best = score
                best_x = x.copy()
            if score > incumbent_score:
                incumbent = x.copy()
                incumbent_score = score
                level = 1
            else:
                level += 1
                if revert:
                    x = incumbent.copy()
                    score = incumbent_score
    return best_x, passes


def costly_solver(
    problem: Problem, seed: int, iterations: int, levels: int, p_max: float = 0.0, least: int = 0
) -> np.ndarray:
    model = problem.model
    coupling = model.coupling.toarray().astype(np.int32)
    bits, _ = search(model.linear, coupling, seed, iterations, levels, p_max, least)
    return problem.from_bits(bits)
