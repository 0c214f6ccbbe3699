"""The one rule for numbers that are equal up to rounding, as 0.1 + 0.2 and 0.3 are.

The tolerance is relative, so the units of a problem do not matter.
"""

import math
import sys
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..experiments.runfile import EXACT_IN_FLOAT
from ..problem.coefficients import Number, is_finite_real

# A sum carries the rounding of its terms, and a penalty that cancels may be a thousand times the sum.
ROUNDING = 1000 * sys.float_info.epsilon
# Terms of everyday size that cancel leave less than the first, and a whole multiple of the second.
LARGEST_RESIDUE = 2.0**-30
RESIDUE_STEP = 2.0**-70


def tied_ranks(numbers: Iterable[Number], beside: Iterable[Number] = ()) -> list[Number]:
    """Each number's rank, which is the same for those that are equal up to rounding.

    `beside` are more numbers of the same instance, which help to tell its scale. Infinity and NaN stay.
    """
    numbers = [exact(number) for number in numbers]
    distinct = sorted({number for number in [*numbers, *map(exact, beside)] if is_finite_real(number)})
    noise = {*_noise_around_zero(distinct), *_residues(distinct)}

    ranks = {}
    rank = 0
    group: set[Number] = set()
    for number in distinct:
        meant = 0 if number in noise else number
        # It joins a group only if it equals every member. Or small steps would chain into a large one.
        if not all(_equal(member, meant) for member in group):
            rank += 1
            group = set()
        group.add(meant)
        ranks[number] = rank
    return [ranks.get(number, number) for number in numbers]


def tied_ratios(ratios: pd.Series) -> pd.Series:
    """The ratios, with exactly 1 for that of two equal numbers."""
    return ratios.mask(ratios.map(lambda ratio: _equal(ratio, 1)), 1.0)


def known_values(runs: pd.DataFrame) -> list[Number]:
    """What one instance's runs say of its scale: their values, and the best known."""
    cells = runs["value"].tolist()
    if "best_known" in runs:
        cells += runs["best_known"].unique().tolist()
    return [cell for cell in cells if is_finite_real(cell)]


def exact(given: Number | np.integer | np.floating) -> Number:
    """A Python number, whose differences cannot overflow. A gap in a column turns integers into floats."""
    number: Number = given.item() if hasattr(given, "item") else given
    if abs(number) <= EXACT_IN_FLOAT and number == int(number):
        return int(number)
    return number


def _equal(a: Number, b: Number) -> bool:
    if not isinstance(a, float) and not isinstance(b, float):  # only floats are rounded
        return a == b
    if abs(a) <= EXACT_IN_FLOAT and abs(float(a) - float(b)) >= 1:  # a float this small keeps every unit
        return False
    return math.isclose(a, b, rel_tol=ROUNDING)


def _noise_around_zero(ascending: list[Number]) -> list[Number]:
    """What is left of sums such as 0.1 + 0.2 - 0.3. Only the largest number hints at their terms' size."""
    scale = float(max(map(abs, ascending), default=0))
    tiny = [number for number in ascending if abs(number) <= ROUNDING * scale]
    # They may instead be true values, dwarfed by a penalty or by a number that marks a failed run.
    if not tiny or not tiny[0] <= 0 <= tiny[-1]:
        return []
    for number in tiny:
        is_exact = not isinstance(number, float)
        is_too_small_for_this_scale = abs(number) < ROUNDING**2 * scale
        if number != 0 and (is_exact or is_too_small_for_this_scale):
            return []
    return tiny


def _residues(numbers: list[Number]) -> list[Number]:
    """Noise that shows itself where nothing tells the scale: a sum that cancels keeps only a few bits.

    0.1 + 0.2 - 0.3 is exactly 2**-54, while a true value as small has 53 bits, down to 2**-106.
    """
    small = [number for number in numbers if abs(number) < LARGEST_RESIDUE]
    return small if all(number % RESIDUE_STEP == 0 for number in small) else []
