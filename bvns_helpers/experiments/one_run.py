"""Making one run and timing it, in whichever thread or process it was given to."""

import inspect
import reprlib
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from ..problem import Problem
from ..problem.coefficients import Number
from ..result import Result
from ..solver import solve
from ..support.machine import clock
from .plan import Keywords, Solver

TIME_DIGITS = 6  # significant digits, as the run file's format states

_USERS_TURN = threading.RLock()


class Outcome(NamedTuple):
    value: Number
    seconds: float
    wall_seconds: float
    shakes: int | None = None
    flips: int | None = None


def make_run(
    problem: Problem, solver: Solver, options: Keywords, seed: int, stop: threading.Event | None = None
) -> Outcome:
    """Raises KeyboardInterrupt once `stop` is set: a run that was cut short must not pass for finished."""
    _raise_if_set(stop)  # Ctrl-C may have come while this run waited for its turn
    if isinstance(solver, str):
        return _run_built_in(problem, solver, options, seed, stop)
    return _run_function(problem, solver, options, seed, stop)


def make_pooled_run(
    problem: Problem, solver: Solver, options: Keywords, seed: int, stop: threading.Event | None = None
) -> Outcome:
    """Users' functions take turns within a process, since they may seed its one global generator."""
    if isinstance(solver, str):
        return make_run(problem, solver, options, seed, stop)
    with _USERS_TURN:
        return make_run(problem, solver, options, seed, stop)


def _run_built_in(
    problem: Problem, method: str, options: Keywords, seed: int, stop: threading.Event | None
) -> Outcome:
    def watch(seconds: float, best: Number) -> None:
        _raise_if_set(stop)

    result = solve(problem, method, seed=seed, progress=watch, **options)
    _raise_if_set(stop)
    shakes, flips = _counts(result)
    return Outcome(result.value, _rounded(result.cpu_seconds), _rounded(result.seconds), shakes, flips)


def _run_function(
    problem: Problem, function: Callable[..., Any], options: Keywords, seed: int, stop: threading.Event | None
) -> Outcome:
    """A user's function is not taken at its word: the value is computed from its assignment."""
    names_its_seed = "seed" in inspect.signature(function).parameters
    wall_start = time.perf_counter()
    cpu_start = clock()
    answer = function(problem, seed=seed, **options) if names_its_seed else function(problem, seed, **options)
    seconds = _rounded(clock() - cpu_start)
    wall_seconds = _rounded(time.perf_counter() - wall_start)

    _raise_if_set(stop)
    if not isinstance(answer, Result):
        return Outcome(_value_of(answer, problem), seconds, wall_seconds)
    shakes, flips = _counts(answer)
    return Outcome(problem.evaluate(answer.x), seconds, wall_seconds, shakes, flips)


def _value_of(answer: Any, problem: Problem) -> Number:
    try:
        return problem.evaluate(answer)
    except (ValueError, TypeError) as error:
        raise ValueError(
            "a method must return a Result or an assignment alone, as a sequence or as {label: value}, "
            f"but it returned {reprlib.repr(answer)}: {error}"
        ) from None


def _counts(result: Result) -> tuple[int, int]:
    """The shakes and flips of a finished solve. One that Ctrl-C ended passes the interrupt on."""
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return int(result.shakes), int(result.flips)


def _raise_if_set(stop: threading.Event | None) -> None:
    if stop is not None and stop.is_set():
        raise KeyboardInterrupt


def _rounded(seconds: float) -> float:
    return float(f"{seconds:.{TIME_DIGITS}g}")
