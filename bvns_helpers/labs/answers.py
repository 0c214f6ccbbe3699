"""The check of an exercise whose answer is a value."""

import math
from collections.abc import Mapping, Set
from itertools import cycle, starmap
from numbers import Real
from typing import Any

from ..support.printing import print_safely

RIGHT = "✓"
WRONG = "✗"
TO_DO = "○"

ROUNDING_TOLERANCE = 0.02  # so 0.37 passes for 1 / e, and 0.4 does not
MOST_DECIMALS = 11  # of an answer that counts as rounded

KINDS = [
    (bool, "True or False"),
    (Real, "a number"),
    (str, "text"),
    (list, "a list"),
    (Set, "a set"),
    (Mapping, "a dict"),
]
INTERCHANGEABLE = {("a list", "a set"), ("True or False", "a number")}  # the first passes for the second
ADVICE = {  # by what was found and what is needed
    ("text", "a number"): "Leave out the quotes.",
    ("text", "a list"): "Write it in square brackets, with no quotes round them.",
    ("a list", "a number"): "Give just one. Decimals come after a point, not a comma.",
    ("a number", "a list"): "An array counts as a list, and so does each of its rows.",
}


def expect(answer: Any, right: Any, hint: str = "", *, like: Any = None) -> None:
    """Print whether `answer` is right. Never raises, and never shows the right answer.

    `right` is a value, or a function that says whether an answer is right. Lists, tuples and arrays
    are alike. A fraction may be rounded, by up to 2%. An answer that is or holds `...` or None is not done.

    An answer of the wrong type is told so. Where `right` is a function, `like` shows the right type by any
    example: `like=0` for a number, or `like=[0]` for a list of them. `expect(f, callable)` needs none.
    """
    if like is None and (right is callable or not callable(right)):
        like = right
    print_safely(verdict(answer, right, hint, like).strip())


def verdict(answer: Any, right: Any, hint: str, like: Any) -> str:
    try:
        if is_blank(answer):
            return f"{TO_DO} Not done yet."
        if is_right(answer, right):
            return f"{RIGHT} Right."
        trouble = "Not right yet."
    except Exception:  # its words would be about the check's code, which the student does not see
        trouble = f"That answer, {kind_of(answer)}, could not be checked. Is its form or its size wrong?"
    return f"{WRONG} {wrong_type(answer, like) or f'{trouble} {hint}'}"


def wrong_type(answer: Any, like: Any) -> str | None:
    """Say where the answer, or a part of it, is not of the same type as `like`."""
    found, needed = kind_of(answer), kind_of(like)
    if like is None or (found, needed) in INTERCHANGEABLE:
        return None
    if found != needed:
        return f"Your answer has {found} where {needed} should be. {ADVICE.get((found, needed), '')}"
    if needed != "a list":
        return None
    pairs = zip(as_builtin(answer), cycle(as_builtin(like)))
    return next(filter(None, starmap(wrong_type, pairs)), None)


def kind_of(value: Any) -> str:
    """The value's type, in a student's words."""
    value = as_builtin(value)
    for kind, words in KINDS:
        if isinstance(value, kind):
            return words
    return "a function" if callable(value) else f"a value of type {type(value).__name__}"


def is_blank(answer: Any) -> bool:
    parts = list(answer.values()) if isinstance(answer, Mapping) else as_builtin(answer)
    if isinstance(parts, list | Set):
        return any(is_blank(part) for part in parts)
    return answer is None or answer is ...


def is_right(answer: Any, right: Any) -> bool:
    if callable(right):
        return bool(right(answer))
    return same(answer, right)


def same(answer: Any, right: Any) -> bool:
    if isinstance(right, Mapping):
        same_keys = hasattr(answer, "keys") and set(answer.keys()) == set(right)
        return same_keys and all(same(answer[key], right[key]) for key in right)
    answer = as_builtin(answer)
    right = as_builtin(right)
    if isinstance(right, Set):
        return isinstance(answer, list | Set) and set(answer) == right
    if isinstance(right, list):
        same_length = isinstance(answer, list) and len(answer) == len(right)
        return same_length and all(map(same, answer, right))
    if isinstance(right, Real) and isinstance(answer, Real):
        return same_number(float(answer), float(right))
    if isinstance(right, str) and isinstance(answer, str):
        return answer.strip().casefold() == right.casefold()
    return bool(answer == right)


def same_number(answer: float, right: float) -> bool:
    is_rounded = any(answer == round(right, decimals) for decimals in range(1, MOST_DECIMALS + 1))
    return math.isclose(answer, right, rel_tol=ROUNDING_TOLERANCE if is_rounded else 1e-9, abs_tol=1e-12)


def as_builtin(value: Any) -> Any:
    """NumPy's and pandas' values, and other sequences, as Python numbers and lists."""
    if isinstance(value, type):  # a class has its instances' methods, but they cannot be called
        return value
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, tuple | range):
        return list(value)
    return value
