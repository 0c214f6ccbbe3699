"""The checks of lab 2: both shakes, the climb, VNS and B-VNS, and an interval."""

from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .attempt import Attempt, Case, NotRight
from .checking import Lab
from .climbs import REVERTING, SCRIPTS, Setting, follow, listed, mean_distance, run
from .comparing import quoted
from .intervals import check_interval
from .scripted import MASTS, SHAKE_NAMES, ScriptedTown, as_bits
from .shakes import FALSE_ALARM, check_coin_shake, check_exact_shake, is_unlikely

# Each task's first setting goes through every script, and the others through these.
SHORT_SCRIPTS = [[], [90, 110]]
# This script exposes a climb that gives up after a round number of shakes.
LONG_SCRIPT = range(101, 211)

LADDERS: list[list[float]] = [[10, 20, 40], [7], [0.01, 0.02, 0.05, 0.1, 0.2]]
K_MAXES = [3, 1, 12]
# A ladder that is made by adding up floats has a level too many or too few for some of these p_max and C.
COIN_SETTINGS = [(0.3, 3), (0.25, 1), (0.2, 2), (0.1, 3), (0.23, 3), (0.14, 7), (0.24, 7)]
RUNS_THAT_MUST_VARY = 6
# Each row is p_max, C and a number of runs. Even slight rounding changes the flips, or misses, greatly.
ROUNDING_TRIALS = [(0.0045, 3, 10), (0.0004, 2, 20), (0.9996, 1, 20)]


def check_climb(attempt: Attempt) -> str:
    def setting(ladder: Sequence[float]) -> Setting:
        def arguments(town: ScriptedTown) -> Case:
            return {"shake": town.watch("shake", shake), "ladder": ladder}

        return Setting(arguments, ladder, "shake")

    settings = [setting(ladder) for ladder in LADDERS]
    names = {each.name for each in run(attempt, settings[0], []).town.shakes}
    if names and names <= set(SHAKE_NAMES):
        raise NotRight(f"It shook with {min(names)}. Use the `shake` that is passed in, which may be either.")
    variant = follow(attempt, [*trials_of(settings), (settings[0], LONG_SCRIPT)])
    check_generator_is_used(attempt, settings[0])
    if variant is REVERTING:
        return "After a failure it goes back, as textbook VNS does."
    return "After a failure it goes on."


def shake(x: ArrayLike, strength: float, /, rng: np.random.Generator) -> np.ndarray:
    """This is the check's own shake. Its strength may be a k or a p, so it cannot be passed by name."""
    if not isinstance(strength, Real) or not hasattr(rng, "permutation"):
        raise TypeError(f"shake takes a plan, a number and rng, but got {quoted(strength)} and {quoted(rng)}")
    return as_bits(x).astype(int) ^ (rng.permutation(MASTS) < mean_distance(float(strength)))


def check_vns(attempt: Attempt) -> None:
    def setting(k_max: int) -> Setting:
        return Setting(lambda town: {"k_max": k_max}, range(1, k_max + 1), "exact_shake")

    settings = [setting(k_max) for k_max in K_MAXES]
    follow(attempt, trials_of(settings))
    check_generator_is_used(attempt, settings[0])


def check_bvns(attempt: Attempt) -> None:
    first, *others = [coin_setting(p_max, C) for p_max, C in COIN_SETTINGS]
    follow(attempt, trials_of([first]) + [(each, []) for each in others])
    one_level = coin_setting(0.25, 1)
    check_generator_is_used(attempt, one_level)

    # An exact shake of the mean distance passes all the tests above, but its distance never varies.
    towns = [run(attempt, one_level, [], seed).town for seed in range(RUNS_THAT_MUST_VARY)]
    distances = {town.shakes[0].distance for town in towns if town.shakes}
    if len(distances) == 1:
        raise NotRight(f"Every run flipped exactly {distances.pop()} bits. With coins the distances vary.")

    if any(each.name != "coin_shake" for town in towns for each in town.shakes):
        check_flip_counts(attempt)


def coin_setting(p_max: float, C: int) -> Setting:
    ladder = [c * p_max / C for c in range(1, C + 1)]
    return Setting(lambda town: {"p_max": p_max, "C": C}, ladder, "coin_shake")


def check_flip_counts(attempt: Attempt) -> None:
    """Judge a B-VNS that does not call `coin_shake`, whose probabilities show only in its flips."""
    for p_max, C, runs in ROUNDING_TRIALS:
        setting = coin_setting(p_max, C)
        towns = [run(attempt, setting, [], seed).town for seed in range(runs)]
        flips = sum(each.distance for town in towns for each in town.shakes)
        tosses = runs * C * MASTS
        mean_chance = sum(setting.ladder) / C
        if is_unlikely(flips, tosses, mean_chance, FALSE_ALARM):
            raise NotRight(
                f"In {runs} climbs that never improved, on {MASTS} masts, it flipped {flips} bits in all, "
                f"not about {tosses * mean_chance:.0f}.\n"
                f"The probabilities should be {listed(setting.ladder)}, with no rounding."
            )


def trials_of(settings: list[Setting]) -> list[tuple[Setting, Sequence[int]]]:
    first, *others = settings
    trials: list[tuple[Setting, Sequence[int]]] = [(first, script) for script in SCRIPTS]
    return trials + [(setting, script) for setting in others for script in SHORT_SCRIPTS]


def check_generator_is_used(attempt: Attempt, setting: Setting) -> None:
    one, other = [run(attempt, setting, [], seed).town for seed in (1, 2)]
    if one.shaken == other.shaken:
        raise NotRight("Given two different generators as `rng`, it made the very same shakes.")


lab = Lab(
    exact_shake=check_exact_shake,
    coin_shake=check_coin_shake,
    climb=check_climb,
    vns=check_vns,
    bvns=check_bvns,
    interval=check_interval,
)
