"""Compare what a student's function returns with the right answer, and with the usual wrong ones.

A check shows the first case that fails. It adds advice only if that is true of every case, because on one
small case many mistakes look alike. And since two slips can give the very same results, the advice says what
the results are, and then states the rule that they break.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .answers import as_builtin
from .attempt import LONGEST_QUOTE, Attempt, Case, NotRight

Answer = Callable[..., Any]  # An answer is a function of a case's arguments.
Mistakes = Mapping[str, Answer]  # This maps a mistake's description to the answer of a student who makes it.


class Counterexample(NamedTuple):
    """A counterexample shows how an answer failed on one case."""

    given: Any
    wanted: Any
    advice: str  # This is empty if no known mistake fits.


def first_counterexample(
    attempt: Attempt, answer: Answer, right: Answer, cases: Sequence[Case], mistakes: Mistakes
) -> Counterexample | None:
    """Find the first case on which `answer` and `right` differ.

    `answer` calls the student's function, and converts its result to the form that `right` returns.
    """
    for case in cases:
        given = answer(**case)
        wanted = right(**case)
        if not is_close(given, wanted).all():
            with attempt.keeping_last_call():
                return Counterexample(given, wanted, diagnose(answer, cases, mistakes))
    return None


def diagnose(answer: Answer, cases: Sequence[Case], mistakes: Mistakes) -> str:
    """Return advice on the first mistake that fits every case, if there is one."""
    suspects = dict(mistakes)
    for case in cases:
        try:
            given = answer(**case)
        except NotRight:  # This case fails in another way, which the student will hear of later.
            return ""
        suspects = {text: wrong for text, wrong in suspects.items() if is_close(given, wrong(**case)).all()}
        if not suspects:
            break
    return advice(dict.fromkeys(suspects, True))


def advice(findings: Mapping[str, bool | np.bool_]) -> str:
    """Return the first of these descriptions that held in every case, as a line of the report."""
    for description, held in findings.items():
        if held:
            return f"In every case tried, {description}"
    return ""


def is_close(given: ArrayLike, wanted: ArrayLike) -> np.ndarray:
    """Compare entry by entry, allowing for the rounding of 32-bit floats."""
    return np.abs(np.subtract(given, wanted, dtype=float)) <= 1e-4 + 1e-6 * np.abs(wanted)


def as_array(result: Any, shape: tuple[int, ...], wanted: str) -> np.ndarray:
    """Convert a result in any container to an array of this shape. `wanted` is the shape in words."""
    try:
        array = np.asarray(result.toarray() if hasattr(result, "toarray") else result)
        is_text = array.dtype.kind in "SU"
        if array.shape == shape and not is_text:
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise NotRight(f"It should return {wanted}, but returned {quoted(result)}.")


def as_plan(result: object, n: int) -> np.ndarray:
    """Convert a result to an array of n bits."""
    x = as_array(result, (n,), f"a plan, which is {n} bits")
    if not is_plan(x):
        is_negated = x.min() < 0 and np.isin(x, [0, -2]).any()  # Spins, -1 and 1, are another mistake.
        rule = " To flip b, write 1 - b: neither ~b nor -b is a bit." if is_negated else ""
        raise NotRight(f"It returned {quoted(result)}, but a bit is 0 or 1.{rule}")
    return x.astype(int)


def is_plan(x: np.ndarray) -> bool:
    return bool(((x == 0) | (x == 1)).all())


def quoted(result: object) -> str:
    return repr(as_builtin(result))[:LONGEST_QUOTE]


def every_plan(n: int) -> np.ndarray:
    """Return all 2**n plans as rows. Row r spells r in binary, lowest bit first."""
    rows = np.arange(2**n)[:, None]
    return (rows >> np.arange(n)) & 1
