"""The yardstick for the tuned kernels: plain scalar numba, with CSR rows and incremental gains."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from bvns_helpers import Problem
from bvns_helpers.jit.stream import below, branch
from bvns_helpers.search.ladder import build_ladder
from bvns_helpers.search.moves import draw_distance
from bvns_helpers.support.splitmix import key_of


@njit(inline="always")
def flip(
    i: int, x: np.ndarray, gain: np.ndarray, starts: np.ndarray, neighbours: np.ndarray, weights: np.ndarray
) -> int:
    gained, direction = gain[i], 1 - 2 * x[i]
    x[i] += direction
    gain[i] = -gained
    for k in range(starts[i], starts[i + 1]):
        j = neighbours[k]
        gain[j] += direction * (1 - 2 * x[j]) * weights[k]
    return gained


@njit
def search(
    linear: np.ndarray,
    starts: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    ladder: np.ndarray,
    key: np.uint64,
    iterations: int,
) -> tuple[int, int, int]:
    n, stream = len(linear), np.zeros(1, np.uint64)
    best, shakes, flips = -(2**62), 0, 0
    for iteration in range(iterations):
        branch(stream, key, iteration)
        x, gain, order, score = np.zeros(n, np.int8), linear.copy(), np.arange(n), 0
        for i in range(n):
            if below(stream, 2):
                score += flip(i, x, gain, starts, neighbours, weights)
        incumbent, level = score, 0
        while level < len(ladder):
            for place in range(draw_distance(ladder[level], n, stream)):
                other = place + below(stream, n - place)
                order[place], order[other] = order[other], order[place]
                score += flip(order[place], x, gain, starts, neighbours, weights)
                flips += 1
            shakes += 1
            before = -1
            while flips > before:
                before = flips
                for i in range(n):
                    if gain[i] > 0:
                        score += flip(i, x, gain, starts, neighbours, weights)
                        flips += 1
            best = max(best, score)
            incumbent, level = (score, 0) if score > incumbent else (incumbent, level + 1)
    return best, shakes, flips


def prepare(
    problem: Problem, method: str, seed: int, iterations: int, **options: Any
) -> Callable[[], tuple[int, int, int]]:
    """A function that runs the search and returns its score, shakes and flips."""
    model, (ladder, _) = problem.model, build_ladder(method, problem.n, **options)
    rows = model.coupling.indptr, model.coupling.indices, model.coupling.data
    return lambda: search(model.linear, *rows, ladder, np.uint64(key_of(seed)), iterations)
