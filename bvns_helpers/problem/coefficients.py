"""Coefficients in one of three exact types: int64, float64, or Python integers too large for int64."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

Number = int | float

# Converting a problem to 0/1 variables multiplies its total weight by up to 8, which must fit in int64.
EXACT_BITS = 59
NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’]*([eE][-+−]?\d+|[dD][-+−]\d+|(?<=[.,]\d)[dD]\d)?")


class BadCoefficient(ValueError):
    """A value that is not a finite real number. `position` lets the caller name the entry."""

    def __init__(self, position: int, value: object) -> None:
        shown = value.item() if isinstance(value, np.generic) else value
        super().__init__(f"is {shown!r}, not a finite real number")
        self.position = position


def is_numeric(cell: str) -> bool:
    """Whether it looks like a number, with either decimal mark."""
    return NUMERIC.fullmatch(cell) is not None


def is_finite_real(value: object) -> bool:
    if isinstance(value, float):  # the commonest case, and far quicker to test than the abstract types
        return math.isfinite(value)
    if isinstance(value, Integral | np.bool_):
        return True
    return isinstance(value, Real | Decimal) and math.isfinite(value)


def as_numbers(values: Iterable[Any]) -> np.ndarray:
    """A new flat array in which no sum can overflow. Whole-valued floats become integers."""
    if not isinstance(values, np.ndarray):
        values = np.fromiter(values, dtype=object)  # left to guess, NumPy rounds large integers
    _check_finite_real(values)
    try:
        with np.errstate(over="raise"):
            floats = values.real.astype(np.float64)
            total_weight = np.abs(floats).sum()
    except (OverflowError, FloatingPointError):
        raise ValueError("the coefficients add up to more than a float64 can hold; scale them down") from None

    if (floats != np.rint(floats)).any():
        return floats
    if total_weight < 2.0**EXACT_BITS:
        return values.real.astype(np.int64)
    if values.dtype.kind != "f" and any(isinstance(value, Integral) for value in values):
        return np.array([int(value) for value in values], dtype=object)
    return floats  # whole only because they are huge: they have no further digits to keep


def _check_finite_real(values: np.ndarray) -> None:
    if values.dtype.kind in "biuf":  # booleans, integers and floats
        bad = np.flatnonzero(~np.isfinite(values))
    elif values.dtype.kind == "c" and values.size:  # all are bad, but one with an imaginary part shows why
        bad = np.array([np.argmax(values.imag != 0)])
    else:
        bad = np.flatnonzero([type(value) is not int and not is_finite_real(value) for value in values])
    if bad.size:
        # One word makes pandas read its whole column as text, and that word is the cell to name.
        culprit = next((at for at in bad if not is_numeric(str(values[at]))), bad[0])
        raise BadCoefficient(int(culprit), values[culprit])


def in_one_type(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two checked arrays in the type that suits both, with no integer rounded unless a fraction forces it."""
    both = as_numbers(np.concatenate([first, second]))
    return both[: len(first)], both[len(first) :]


def exact_sum(values: np.ndarray) -> Number:
    """The sum: exact for integers, correctly rounded for floats."""
    if values.dtype.kind == "f":
        return math.fsum(values.data)
    return int(values.sum())


def total_offset(*offsets: object) -> Number:
    """The sum of a problem's constant terms, as an int if it is whole."""
    for offset in offsets:
        if not is_finite_real(offset):
            raise ValueError(f"offset is {offset!r}, not a finite real number")
    total = exact_sum(as_numbers(offsets))
    return as_numbers([total]).item()
