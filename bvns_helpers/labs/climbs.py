"""Judge a climb by the route that it takes through towns whose descents end at values fixed in advance."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np

from .attempt import Attempt, Case, NotRight
from .comparing import advice, as_plan, quoted
from .scripted import MASTS, SHAKE_NAMES, ScriptedTown, Shake, TooManyDescents, plan

# Each script lists the values of the first descents. The start is worth 100, and all later descents 90.
SCRIPTS = [
    [],
    [100],  # a tie
    [90, 101],  # the least of improvements
    [80, 95],  # better than the last, but not than the incumbent
    [120, 110, 120],  # better than the start, but not than the incumbent
    [90, 80, 110],  # an improvement at the last level
    [110, 90, 120, 130],  # several improvements
]
# A climb may make this many more descents than it needs, so that a report can show what a wrong one does.
EXTRA_DESCENTS = 3
DESCENTS_PER_ALLOWANCE = 10  # A long script earns one more allowance of work for this many descents.
STRENGTH_TOLERANCE = 1e-4  # A probability may be rounded to four decimals, but no further.
DISTANCE_TOLERANCE = 6.5  # A coin shake's distance may miss its mean by this many standard deviations.


class Setting(NamedTuple):
    """A setting says how to call the student's function, and which ladder and shake it should then use."""

    arguments: Callable[[ScriptedTown], Case]  # This gives the arguments between x and rng.
    ladder: Sequence[float]
    shake: str  # This is the name of the shake function.


class Route(NamedTuple):
    """A route records where a climb went. Plans are numbered as in scripted.py, and levels count from 0."""

    levels: list[int]
    origins: list[int]  # Each shake began at one of these plans.
    result: int | None  # This is None if the climb was stopped, or returned some other plan.


class KnownValues(NamedTuple):
    """A climb might compare the result of a descent with any of these values."""

    incumbent: int
    previous: int
    start: int


class Variant(NamedTuple):
    """A variant is one way to write the climb, right or wrong. The defaults give the textbook's VNS."""

    improves: Callable[[int, KnownValues], bool] = lambda value, known: value > known.incumbent
    after_improving: Callable[[int], int] = lambda level: 0
    after_failing: Callable[[int], int] = lambda level: level + 1
    first_level: int = 0
    top_levels_skipped: int = 0
    keeps_failures: bool = False
    shakes: str = "incumbent"  # This and the next name a plan: "incumbent", "latest" or "start".
    returns: str = "incumbent"

    def route(self, town: ScriptedTown, levels: int) -> Route:
        plans = {"start": 0, "incumbent": 0, "latest": 0}
        route = Route([], [], None)
        level = self.first_level
        while level < levels - self.top_levels_skipped:
            if plans["latest"] == town.most_descents:
                return route
            route.levels.append(level)
            route.origins.append(plans[self.shakes])
            known = KnownValues(*(town.values[plans[name]] for name in ("incumbent", "latest", "start")))
            plans["latest"] += 1
            improved = self.improves(town.values[plans["latest"]], known)
            level = self.after_improving(level) if improved else self.after_failing(level)
            if improved or self.keeps_failures:
                plans["incumbent"] = plans["latest"]
        return route._replace(result=plans[self.returns])


# Both are right. After a failure, the first shakes the incumbent, and the second shakes the plan that failed.
REVERTING = Variant()
NOT_REVERTING = Variant(shakes="latest")
MISTAKES = {
    "a tie is taken for an improvement. Only a higher value is one.": (
        Variant(improves=lambda value, known: value >= known.incumbent)
    ),
    "a lower value is taken for an improvement. We maximise.": (
        Variant(improves=lambda value, known: value < known.incumbent)
    ),
    "no result is ever taken for an improvement.": Variant(improves=lambda value, known: False),
    "a result is judged against the one before it. It has to beat the incumbent.": (
        Variant(improves=lambda value, known: value > known.previous)
    ),
    "a result is judged against the start. It has to beat the incumbent.": (
        Variant(improves=lambda value, known: value > known.start)
    ),
    "the level stays where it is after an improvement. It should go back to the first.": (
        Variant(after_improving=lambda level: level)
    ),
    "the level goes up even after an improvement. It should go back to the first.": (
        Variant(after_improving=lambda level: level + 1)
    ),
    "an improvement leads to the second level, not the first.": Variant(after_improving=lambda level: 1),
    "each result is shaken next, at the first level, as if every one were an improvement.": (
        Variant(improves=lambda value, known: True)
    ),
    "a failure does not raise the level.": Variant(after_failing=lambda level: level),
    "the first level is never used.": Variant(first_level=1, after_improving=lambda level: 1),
    "the last level is never used.": Variant(top_levels_skipped=1),
    "a failure replaces the incumbent too. It should be dropped.": Variant(keeps_failures=True),
    "it shakes the start, even when a better plan has been found.": Variant(shakes="start"),
    "it returns the last descent's plan, not the incumbent.": Variant(returns="latest"),
    "it returns the start, not the incumbent.": Variant(returns="start"),
}


class Climb(NamedTuple):
    """This records one call of the student's function."""

    setting: Setting
    town: ScriptedTown
    result: int | None
    was_stopped: bool

    def follows(self, variant: Variant) -> bool:
        route = self.expected_route(variant)
        origins = [shake.origin for shake in self.town.shakes]
        return self.has_levels(route.levels) and origins == route.origins and self.result == route.result

    def expected_route(self, variant: Variant) -> Route:
        return variant.route(self.town, len(self.setting.ladder))

    def has_levels(self, levels: list[int]) -> bool:
        shakes = self.town.shakes
        return len(shakes) == len(levels) and all(map(self.is_at_level, shakes, levels))

    def is_at_level(self, shake: Shake, level: int) -> bool:
        strength = self.setting.ladder[level]
        if shake.name == self.setting.shake and not is_same_strength(shake.strength, strength):
            return False
        mean = mean_distance(strength)
        tolerance = DISTANCE_TOLERANCE * math.sqrt(mean) if self.setting.shake == "coin_shake" else 0
        return abs(shake.distance - mean) <= tolerance


def is_same_strength(given: object, wanted: float) -> bool:
    return isinstance(given, Real) and math.isclose(given, wanted, abs_tol=STRENGTH_TOLERANCE)


def mean_distance(strength: float) -> int:
    """Return how many bits a shake flips on average. A strength under 1 is a probability per bit."""
    return round(strength * MASTS if strength < 1 else strength)


def run(attempt: Attempt, setting: Setting, script: Sequence[int], seed: int = 0) -> Climb:
    town = ScriptedTown(script, most_descents=len(script) + len(setting.ladder) + EXTRA_DESCENTS)
    attempt.allowance_factor = 1 + len(script) // DESCENTS_PER_ALLOWANCE
    case = {"town": town, "x": plan(0).astype(int), **setting.arguments(town)}
    try:
        with town.watching(attempt.notebook):
            result = attempt(**case, rng=np.random.default_rng(seed))
    except TooManyDescents:
        return Climb(setting, town, None, was_stopped=True)
    return Climb(setting, town, town.number_of(as_plan(result, MASTS)), was_stopped=False)


def follow(attempt: Attempt, trials: list[tuple[Setting, Sequence[int]]]) -> Variant:
    """Follow a climb through each setting and script, and return which of the two right variants it is."""
    possible = [REVERTING, NOT_REVERTING]
    climbs = []
    for setting, script in trials:
        climb = run(attempt, setting, script)
        climbs.append(climb)
        matching = [variant for variant in possible if climb.follows(variant)]
        if not matching:
            with attempt.keeping_last_call():
                raise NotRight(f"{fault_in(climb, possible)}\n{advice_on_climb(attempt, trials)}")
        possible = matching
    if all(map(has_level_of_strength_zero, climbs)):
        raise NotRight(
            "At the start and after each improvement, it descended from a plan that was not shaken.\n"
            "That is a level of strength 0, which the ladder should not have."
        )
    return possible[0]


def has_level_of_strength_zero(climb: Climb) -> bool:
    """Detect a ladder that starts at 0, in a climb whose shake has another name and so was not watched."""
    town = climb.town
    if any(shake.name for shake in town.shakes):
        return False
    first_levels = [count for count, level in enumerate(climb.expected_route(REVERTING).levels) if level == 0]
    return town.unshaken == first_levels


def fault_in(climb: Climb, possible: list[Variant]) -> str:
    """Describe the first way in which a climb left the expected route."""
    town = climb.town
    if not town.shakes:
        return "It never gave a shaken plan to the `descend` of the town that was passed in."
    routes = [climb.expected_route(variant) for variant in possible]
    origins = [shake.origin for shake in town.shakes]
    expected = next((route for route in routes if route.origins == origins), routes[0])
    if not climb.has_levels(expected.levels):
        return f"{town.summary()}\n{fault_in_levels(climb, expected.levels)}"
    if origins != expected.origins:
        step = int(np.flatnonzero(np.subtract(origins, expected.origins))[0])
        began = plan_in_words(town, origins[step])
        wanted = plan_in_words(town, expected.origins[step])
        return f"{town.summary()}\nShake {step + 1} began at {began}, not at {wanted}."
    returned = plan_in_words(town, climb.result)
    return f"{town.summary()}\nIt returned {returned}, not {plan_in_words(town, expected.result)}."


def fault_in_levels(climb: Climb, levels: list[int]) -> str:
    shakes = climb.town.shakes
    wanted = [climb.setting.ladder[level] for level in levels]
    stopped = " and more, until the check stopped it" if climb.was_stopped else ""
    if all(shake.name == climb.setting.shake for shake in shakes):
        given = [shake.strength for shake in shakes]
        if len(given) != len(wanted) or not all(map(is_same_strength, given, wanted)):
            return f"Its strengths were {listed(given)}{stopped}, but should have been {listed(wanted)}."
    names = sorted({shake.name for shake in shakes} & set(SHAKE_NAMES))
    subject = f"Its calls of {' and '.join(names)}" if names else "Its shakes"
    distances = [shake.distance for shake in shakes]
    means = [mean_distance(strength) for strength in wanted]
    about = "about " if climb.setting.shake == "coin_shake" else ""
    return (
        f"{subject} flipped {quoted(distances)} of the {MASTS} bits{stopped}, "
        f"but should have flipped {about}{quoted(means)}."
    )


def listed(strengths: Sequence[object]) -> str:
    texts = [f"{float(each):g}" if isinstance(each, Real) else quoted(each) for each in strengths]
    return f"[{', '.join(texts)}]"


def plan_in_words(town: ScriptedTown, number: int | None) -> str:
    if number is None:
        return "a plan at which no descent ended"
    name = f"the end of descent {number}" if number else "the start"
    return f"{name} (worth {town.values[number]})"


def advice_on_climb(attempt: Attempt, trials: list[tuple[Setting, Sequence[int]]]) -> str:
    """Name a mistake only if a climb that makes it takes the student's route through every town."""
    suspects = list(MISTAKES.items())
    suspects += [
        (text, variant._replace(shakes="latest")) for text, variant in suspects if variant.shakes != "start"
    ]
    for setting, script in trials:
        try:
            climb = run(attempt, setting, script)
        except NotRight:
            return ""
        suspects = [(text, variant) for text, variant in suspects if climb.follows(variant)]
        if not suspects:
            break
    return advice({text: True for text, _ in suspects})
