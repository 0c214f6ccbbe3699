"""The checks of a homework. Every handout carries a copy of this file.

They compare a function with a table of cases and answers, so that the handout holds no solution.
"""

import base64
import json
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from bvns_helpers.labs.attempt import NotRight
from bvns_helpers.labs.checking import Lab
from bvns_helpers.labs.comparing import advice, as_array, as_plan, every_plan, is_close, quoted
from bvns_helpers.labs.farm import Farm
from bvns_helpers.labs.shakes import is_unlikely

Table = dict[str, Any]  # a task's name, kind and cases, the answers, and those that each mistake gives
Call = Callable[..., Any]
Attempt = Any  # the student's function, in the wrapper that a Lab gives to its checks

SHAKES_PER_CASE = 1200
FALSE_ALARM = 1e-11  # A count is refused if a right shake would give it with less than this probability.
POOR_FIT = 1e-5  # A known mistake is ruled out in the same way.
MOST_SHAKES = 60  # in one climb


def lab_from(packed_tables: str) -> Lab:
    tables = json.loads(zlib.decompress(base64.b64decode(packed_tables)))
    checks = {"result": check_answers, "matrix": check_answers, "climb": check_answers, "shake": check_shake}
    return Lab(**{table["name"]: partial(checks[table["kind"]], table) for table in tables})


def arguments_of(case: dict[str, Any]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for name, value in case.items():
        if name == "farm":
            arguments[name] = Farm(**arguments_of(value))
        elif name == "pairs":
            arguments[name] = [tuple(pair) for pair in value]
        else:
            arguments[name] = np.array(value) if isinstance(value, list) else value
    return arguments


def check_answers(table: Table, attempt: Attempt) -> None:
    observe, describe = KINDS[table["kind"]]
    for case, wanted in zip(table["cases"], table["answers"], strict=True):
        given = observe(attempt, case)
        if not agree(given, wanted):
            with attempt.keeping_last_call():
                raise NotRight(f"{describe(case, given, wanted)}\n{diagnose(table, attempt)}")


def diagnose(table: Table, attempt: Attempt) -> str:
    """Name a mistake only if it fits every case."""
    observe, _ = KINDS[table["kind"]]
    suspects = table["mistakes"]
    for number, case in enumerate(table["cases"]):
        try:
            given = observe(attempt, case)
        except NotRight:
            return ""
        suspects = {text: answers for text, answers in suspects.items() if agree(given, answers[number])}
        if not suspects:
            break
    return advice(dict.fromkeys(suspects, True))


def agree(given: Any, wanted: Any) -> bool:
    return np.shape(given) == np.shape(wanted) and bool(is_close(given, wanted).all())


def observe_result(call: Call, case: dict[str, Any]) -> Any:
    result = call(**arguments_of(case))
    try:
        shape = np.shape(result)
    except ValueError:  # Its rows differ in length, which as_array will refuse.
        shape = ()
    numbers = as_array(result, shape, "a number or a list of numbers")
    return np.asarray(result).tolist() if np.asarray(result).dtype.kind in "bi" else numbers.round(6).tolist()


def describe_result(case: dict[str, Any], given: Any, wanted: Any) -> str:
    return f"It returned {quoted(given)}, but the answer is {wanted}."


def observe_matrix(call: Call, case: dict[str, Any]) -> list[float]:
    """Judge a matrix by x @ Q @ x on every plan, so that it may be symmetric, triangular or neither."""
    n = case.get("n") or len(case.get("farm", case)["yields"])
    Q = as_array(call(**arguments_of(case)), (n, n), f"a {n} by {n} matrix")
    return [float(x @ Q @ x) for x in every_plan(n)]


def describe_matrix(case: dict[str, Any], given: list[float], wanted: list[float]) -> str:
    row = np.flatnonzero(~is_close(given, wanted))[0]
    x = every_plan(len(given).bit_length() - 1)[row].tolist()
    return f"For x = {x}, x @ matrix @ x is {given[row]:g}, but should be {wanted[row]:g}."


class ScriptedTown:
    """A make-believe town. Plan 0 is the start, and the descent after the k-th shake ends at plan k.

    A plan's bits spell its number. A shaken plan has the number of its descent's end, plus SHAKEN.
    """

    n = 8
    SHAKEN = 128
    PLANS = every_plan(n)

    def __init__(self, values: list[int]) -> None:
        self.values = values  # The last of them stands for all the later plans too.
        self.shakes: list[list[float]] = []  # the plan and the strength of each

    def number_of(self, x: Any) -> int:
        if np.shape(x) != (self.n,):
            raise ValueError(f"a plan of this town is {self.n} bits, and not {quoted(x)}")
        return int(np.asarray(x) @ 2 ** np.arange(self.n))

    def value(self, x: Any) -> int:
        number = self.number_of(x)
        return 0 if number >= self.SHAKEN else self.values[min(number, len(self.values) - 1)]

    def descend(self, x: Any) -> np.ndarray:
        return self.PLANS[self.number_of(x) % self.SHAKEN].copy()

    def shake(self, x: Any, strength: float, /, rng: np.random.Generator) -> np.ndarray:
        if len(self.shakes) == MOST_SHAKES:
            raise NotRight(f"It was still climbing after {MOST_SHAKES} shakes, far more than it needed.")
        self.shakes.append([self.number_of(x), float(strength)])
        return self.PLANS[self.SHAKEN + len(self.shakes)].copy()


def observe_climb(call: Call, case: dict[str, Any]) -> list[list[float]]:
    """Give a row for each shake, and then one for the plan that was returned."""
    town = ScriptedTown(case["values"])
    start, rng = town.PLANS[0].copy(), np.random.default_rng(0)
    result = call(town=town, x=start, shake=town.shake, ladder=list(case["ladder"]), rng=rng)
    return [*town.shakes, [town.number_of(as_plan(result, town.n)), 0]]


def describe_climb(case: dict[str, Any], given: list[list[float]], wanted: list[list[float]]) -> str:
    def strengths(rows: list[list[float]]) -> str:
        return f"[{', '.join(f'{strength:g}' for _, strength in rows[:-1])}]"

    def in_words(number: float) -> str:
        if number >= ScriptedTown.SHAKEN:
            return "a plan that was shaken but not descended from"
        return f"the end of descent {number}" if number else "the start"

    start, *ends = case["values"]
    story = (
        f"In the check's town the start was worth {start}, and the descents ended at {ends}, "
        f"and from then on at {ends[-1]}.\n"
    )
    if strengths(given) != strengths(wanted):
        return f"{story}Its strengths were {strengths(given)}, but should have been {strengths(wanted)}."
    step = next(step for step, row in enumerate(given) if row != wanted[step])
    what = "It returned" if step == len(given) - 1 else f"Shake {step + 1} began at"
    return f"{story}{what} {in_words(given[step][0])}, not {in_words(wanted[step][0])}."


KINDS: dict[str, tuple[Call, Call]] = {
    "result": (observe_result, describe_result),
    "matrix": (observe_matrix, describe_matrix),
    "climb": (observe_climb, describe_climb),
}


def check_shake(table: Table, attempt: Attempt) -> None:
    """Here an answer is the chance of each set of flipped bits, in the order of `every_plan`."""
    attempt.allowance_factor = 0.1  # A shake is short, so an endless one can be stopped early.
    rng = np.random.default_rng(0)

    def counts_on(case: dict[str, Any]) -> np.ndarray:
        arguments = arguments_of(case)
        x = arguments["x"]
        flipped = [as_plan(attempt(**arguments, rng=rng), len(x)) ^ x for _ in range(SHAKES_PER_CASE)]
        return np.bincount(np.array(flipped) @ 2 ** np.arange(len(x)), minlength=2 ** len(x))

    for case, chances in zip(table["cases"], table["answers"], strict=True):
        if fault := next(faults_in(counts_on(case), chances, FALSE_ALARM), None):
            with attempt.keeping_last_call():
                findings = {
                    text: not any(
                        any(faults_in(counts_on(other), wrong, POOR_FIT))
                        for other, wrong in zip(table["cases"], answers, strict=True)
                    )
                    for text, answers in table["mistakes"].items()
                }
            raise NotRight(f"{fault}\n{advice(findings)}")


def faults_in(counts: np.ndarray, chances: list[float], limit: float) -> Iterator[str]:
    sets = every_plan(len(counts).bit_length() - 1)
    sizes = sets.sum(axis=1)
    events = {f"exactly {size} of the bits": sizes == size for size in range(sizes.max() + 1)}
    events |= {f"bit {bit}": column == 1 for bit, column in enumerate(sets.T)}
    events |= {f"just the bits {np.flatnonzero(row).tolist()}": (sets == row).all(axis=1) for row in sets}
    for words, is_in in events.items():
        count, chance = int(counts @ is_in), min(1.0, float(np.dot(chances, is_in)))
        if is_unlikely(count, SHAKES_PER_CASE, chance, limit):
            expected = f"not about {chance * SHAKES_PER_CASE:.0f}" if chance else "which should never happen"
            yield f"Over {SHAKES_PER_CASE} calls, it flipped {words} in {count} of them, {expected}."
