"""The one thing in which the methods differ: how far the shake goes at each level.

Flipping each of n bits with probability p is the same as drawing a distance from Binomial(n, p) and then
flipping that many distinct bits. Done that way, B-VNS shares all its other code with VNS, so neither is
favoured by the implementation, and a shake costs its flips rather than n.
"""

import inspect
import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..support.arguments import check_count, check_flag, check_option_names

CELLS = 1024  # of a shortcut
UNSURE = -128  # a cell that does not settle the distance: the least int8
MAX_SHORTCUTS = 256  # a longer ladder would take longer to prepare than it saves
DEFAULT_K_STEP = 2


class Level(NamedTuple):
    """The distribution of a shake's distance. With `peak` 1 the distance is exactly `mode`."""

    mode: int  # the likeliest distance
    least: int  # no distance is shorter
    peak: float  # the probability of the mode
    odds: float  # p / (1 - p)
    shortcut: Any = UNSURE  # the table that `with_shortcut` makes


# A Level, as compiled code reads it.
LEVEL = np.dtype([("mode", "i8"), ("least", "i8"), ("peak", "f8"), ("odds", "f8"), ("shortcut", "i1", CELLS)])


def exactly(k: int) -> Level:
    return Level(mode=k, least=k, peak=1.0, odds=0.0)


def binomial(n: int, p: float, least: int = 0) -> Level:
    """Binomial(n, p); with `least` 1, on condition that the distance is not 0."""
    if p >= 1:
        return exactly(n)
    mode = max(least, min(n, int((n + 1) * p)))
    log_ways = math.lgamma(n + 1) - math.lgamma(mode + 1) - math.lgamma(n - mode + 1)
    peak = math.exp(log_ways + mode * math.log(p) + (n - mode) * math.log1p(-p))
    if least:
        peak /= -math.expm1(n * math.log1p(-p))  # 1 - (1 - p)^n, the probability of any flip at all
    return Level(mode, least, peak, odds=p / (1 - p))


def outwards(n: int, level: Level) -> Iterator[tuple[int, float]]:
    """Each distance and its probability, from the likeliest outwards."""
    yield level.mode, level.peak
    low = high = level.mode
    p_low = p_high = level.peak
    while p_low + p_high > 0:
        p_high *= level.odds * (n - high) / (high + 1)
        high += 1
        yield high, p_high
        p_low *= low / (level.odds * (n - low + 1)) if low > level.least else 0.0
        low -= 1
        yield low, p_low


@lru_cache(maxsize=4 * MAX_SHORTCUTS)
def with_shortcut(n: int, level: Level) -> Level:
    """Tabulate distance - mode for each cell of [0, 1) in which every uniform draw gives one distance.

    It changes no draw. Without it, drawing would add some 4% to B-VNS's time, and nothing to VNS's.
    """
    if level.peak >= 1:
        return level
    offsets = []
    probabilities = []
    for distance, probability in outwards(n, level):
        if abs(distance - level.mode) >= abs(UNSURE):
            break
        offsets.append(distance - level.mode)
        probabilities.append(probability)
    offsets.append(UNSURE)  # for a draw beyond all of those

    edges = np.cumsum(probabilities)
    cells = np.arange(CELLS)
    rounding = 1e-9  # a draw this near an edge might fall on either side
    first = np.searchsorted(edges, cells / CELLS - rounding)
    last = np.searchsorted(edges, (cells + 1) / CELLS + rounding)
    shortcut = np.where(first == last, np.take(offsets, first), UNSURE)
    return level._replace(shortcut=shortcut.astype(np.int8))


def default_k_max(n: int) -> int:
    """A tenth of the bits and at most 100, as on the paper's graphs; up to half of a tiny problem."""
    least = min(10, (n + 1) // 2)
    return min(100, max(n // 10, least))


def vns(n: int, k_max: int | None = None, levels: int | None = None) -> list[Level]:
    """Distances 1..k_max, or `levels` of them spread evenly over that range."""
    k_max = default_k_max(n) if k_max is None else check_count("k_max", k_max, most=max(n, 1))
    levels = k_max if levels is None else check_count("levels", levels)
    return [exactly(max(1, round(level * k_max / levels))) for level in range(1, levels + 1)]


def jump_vns(n: int, k_max: int | None = None, k_step: int = DEFAULT_K_STEP) -> list[Level]:
    """Distances 1, 1 + k_step, ... up to k_max."""
    return vns(n, k_max)[:: check_count("k_step", k_step)]


def bvns(
    n: int, p_max: float | None = None, chunks: int | None = None, empty_shakes: bool = True
) -> list[Level]:
    """Flip probabilities c * p_max / chunks for c = 1..chunks: the paper's Equation 7."""
    if p_max is None:
        p_max = max(default_k_max(n), 1) / max(n, 1)
    if isinstance(p_max, bool) or not isinstance(p_max, Real) or not 0 < float(p_max) <= 1:
        raise ValueError(f"p_max must be a probability above 0 and at most 1, not {p_max!r}")
    chunks = max(1, round(n * p_max)) if chunks is None else check_count("chunks", chunks)
    least = 0 if check_flag("empty_shakes", empty_shakes) else 1
    levels = [binomial(n, c * float(p_max) / chunks, least) for c in range(1, chunks + 1)] if n else []
    if chunks > MAX_SHORTCUTS:
        return levels
    return [with_shortcut(n, level) for level in levels]


def descent(n: int) -> list[Level]:
    """No shakes: each iteration is one descent from a random start."""
    return []


# The methods of `solve`, apart from the hybrid. The map in docs/development.md says how to add one.
LADDERS: dict[str, Callable[..., list[Level]]] = {
    "vns": vns,
    "jump_vns": jump_vns,
    "bvns": bvns,
    "descent": descent,
}


@lru_cache
def option_names(method: str) -> tuple[str, ...]:
    """A method's options: the parameters of its ladder after n, and those of the search itself."""
    if method == "descent":
        return ("sideways",)  # it has no shake to revert
    _, *names = inspect.signature(LADDERS[method]).parameters
    if method == "vns":
        names.append("shake")
    return (*names, "revert", "away_from_incumbent", "sideways")


def build_ladder(method: str, n: int, **options: Any) -> tuple[np.ndarray, bool]:
    """A method's levels as an array of LEVEL, and whether a failed shake is undone.

    It checks all the method's options, though some of them change no level. own_shake.py checks `shake`.
    """
    check_option_names(method, options, option_names(method))
    options.pop("shake", None)
    check_flag("sideways", options.pop("sideways", False))
    revert = check_flag("revert", options.pop("revert", False))
    if check_flag("away_from_incumbent", options.pop("away_from_incumbent", False)) and revert:
        raise ValueError(
            "revert and away_from_incumbent cannot both be True: a search that goes back to the incumbent "
            "starts every shake there, so every flip leads away from it already. Choose one."
        )
    levels = LADDERS[method](n, **options)
    return np.array(levels if n else [], dtype=LEVEL), revert
