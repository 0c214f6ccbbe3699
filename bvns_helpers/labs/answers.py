"""The check of an exercise whose answer is a value."""

import math
from collections.abc import Mapping, Set
from numbers import Real
from typing import Any

from ..support.printing import print_safely

RIGHT = "✓"
WRONG = "✗"
TO_DO = "○"

ROUNDING_TOLERANCE = 0.02  # so 0.37 passes for 1 / e, and 0.4 does not
MOST_DECIMALS = 11  # of an answer that counts as rounded


def expect(answer: Any, right: Any, hint: str = "") -> None:
    """Print whether `answer` is right. Never raises, and never shows the right answer.

    `right` is a value, or a function that says whether an answer is right. Lists, tuples and arrays
    are alike. A fraction may be rounded, by up to 2%. An answer that is or holds `...` or None is not done.
    """
    try:
        if is_blank(answer):
            print_safely(f"{TO_DO} Not done yet.")
        elif is_right(answer, right):
            print_safely(f"{RIGHT} Right.")
        else:
            print_safely(f"{WRONG} Not right yet. {hint}".strip())
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        print_safely(f"{WRONG} That answer could not be checked ({cause}). {hint}".strip())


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
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, tuple | range):
        return list(value)
    return value
