"""This module measures a problem, so that the user need not tune the hybrid.

It chooses the temperatures and the population's integer type, and says whether the problem seems to have
penalties. The constants were chosen on the tuning problems that docs/performance.md names.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..problem.model import INTEGER_TYPES, Model
from ..search.moves import Rows, coupling_rows
from .solution import Solution

# The hot temperature is this multiple of the mean standard deviation of a bit's field over random solutions.
# At any higher temperature, the bits stay random.
HOT_FACTOR = 0.36
# The cold temperature is this multiple of a small loss at a local optimum. At any lower one, nothing moves.
COLD_FACTOR = 0.11
SMALL_LOSS_QUANTILE = 0.1
# This quantile of the standard deviations stands for the part of the problem that has the smallest weights.
LIGHT_PART_QUANTILE = 0.01
# The hot temperature that would suit that part alone is at least this many times the cold temperature.
MIN_HOT_TO_COLD_RATIO = 3

# Penalties are suspected if a single flip typically loses over this many times what a pair of flips loses.
SINGLE_TO_PAIR_LOSS_RATIO = 3
# They are also suspected if the negative couplings outweigh the positive ones by this fraction of the total.
MIN_NEGATIVE_EXCESS = 0.5
# Below this density, two solutions differ in many separate clusters.
MAX_SPARSE_DENSITY = 0.02
# The coefficients are rounded only if the cold temperature is over this many times a field's rounding error.
MIN_COLD_TO_ROUNDING_RATIO = 8

SAMPLED_BITS = 256
MAX_DESCENT_BATCHES = 30  # Each batch is the few passes that `Solution.descend` makes between two yields.


class Scale(NamedTuple):
    """These are the measurements of one problem, and its coefficients as the population uses them."""

    hot: float  # Both temperatures are in the same units as `linear` and `rows`.
    cold: float
    unit: float  # One of those units is worth this much of the model's score.
    linear: np.ndarray  # `linear` and `rows` are rounded if that lets them fit a narrower integer type.
    rows: Rows
    density: float  # This is the fraction of all pairs of bits that are coupled.
    favours_pair_flips: bool  # It is true if a pair of flips typically loses far less than a single flip.
    has_penalties: bool  # It is true if the matrix seems to hold constraints, written as penalties.
    local_optimum: np.ndarray  # The losses were measured at this solution.

    @property
    def is_sparse(self) -> bool:
        return self.density < MAX_SPARSE_DENSITY


@lru_cache(maxsize=2)
def measure_scale(model: Model) -> Scale:
    random = np.random.PCG64(0).random_raw  # The seed is fixed, so the scale depends on the problem alone.
    solution = Solution(model.linear, coupling_rows(model), np.zeros(1, dtype=np.uint64))
    solution.move_to((random(model.n) & 1).astype(np.int8))
    for _ in islice(solution.descend(), MAX_DESCENT_BATCHES):
        pass

    coupled_bits = sample = np.flatnonzero(np.diff(model.coupling.indptr))
    if len(sample) > SAMPLED_BITS:
        sample = sample[random(SAMPLED_BITS) % len(sample)]
    single_losses, pair_losses = _flip_losses(model, solution, sample)
    median_pair_loss = _nonzero_quantile(pair_losses, 0.5)
    favours_pair_flips = SINGLE_TO_PAIR_LOSS_RATIO * median_pair_loss < _nonzero_quantile(single_losses, 0.5)

    field_deviations = np.sqrt(model.coupling.astype(float).power(2).sum(axis=1)) / 2
    small_loss = _nonzero_quantile(pair_losses if favours_pair_flips else single_losses, SMALL_LOSS_QUANTILE)
    light_deviation = _nonzero_quantile(field_deviations[sample], LIGHT_PART_QUANTILE)
    cold = min(COLD_FACTOR * small_loss, HOT_FACTOR / MIN_HOT_TO_COLD_RATIO * light_deviation)
    # A few huge weights dominate this mean. docs/performance.md says what that costs the rest of the problem.
    hot = max(cold, HOT_FACTOR * float(field_deviations.sum()) / max(len(coupled_bits), 1))

    unit, linear, rows = _narrow_coefficients(model, cold)
    return Scale(
        hot=hot / unit,
        cold=cold / unit,
        unit=unit,
        linear=linear,
        rows=rows,
        density=model.coupling.nnz / max(model.n, 1) ** 2,
        favours_pair_flips=favours_pair_flips,
        has_penalties=favours_pair_flips or _couplings_look_like_penalties(model),
        local_optimum=solution.bits,
    )


def _flip_losses(model: Model, solution: Solution, sample: np.ndarray) -> tuple[list[int], list[int]]:
    """Return each sampled bit's loss when it flips alone, and its least loss if a neighbour may flip too."""
    direction = 1 - 2 * solution.bits
    gain = direction * solution.field[: model.n].astype(np.int64)
    coupling = model.coupling
    single_losses = []
    pair_losses = []
    for i in sample:
        row = slice(coupling.indptr[i], coupling.indptr[i + 1])
        j = coupling.indices[row]
        weights = coupling.data[row]
        losses = np.abs(gain[i] + gain[j] + direction[i] * direction[j] * weights)
        single_losses.append(abs(gain[i]))
        pair_losses.append(losses.min(initial=abs(gain[i])))
    return single_losses, pair_losses


def _nonzero_quantile(values: Sequence[float] | np.ndarray, fraction: float) -> float:
    """Return a quantile of the values that are not 0, or 1 if there are none."""
    nonzero = sorted(value for value in values if value)
    return float(nonzero[int(fraction * len(nonzero))]) if nonzero else 1.0


def _couplings_look_like_penalties(model: Model) -> bool:
    """Return whether the couplings are mostly negative, as penalties are, in a problem that is not max-cut.

    Max-cut has negative couplings too. It is recognised because flipping every bit leaves its score the same.
    """
    weights = model.coupling.data
    mostly_negative = -weights.sum() > MIN_NEGATIVE_EXCESS * np.abs(weights).sum()
    is_like_maxcut = not np.any(2 * model.linear + model.coupling.sum(axis=1))
    return bool(mostly_negative) and not is_like_maxcut


def _narrow_coefficients(model: Model, cold: float) -> tuple[float, np.ndarray, Rows]:
    """Return a unit, and the coefficients as multiples of it, in the narrowest integer type that will do.

    A type will do if it is exact, or if its rounding error is too small to matter at the cold temperature.
    """
    starts, neighbours, _, _ = coupling_rows(model)
    terms_per_field = 1 + int(np.diff(starts).max(initial=0))
    # Rounding moves each term by up to half a unit. This is the standard deviation of the total error.
    rounding_error = math.sqrt(terms_per_field / 12)
    for dtype in INTEGER_TYPES:
        if dtype is model.dtype:
            break
        usable_range = np.iinfo(dtype).max - terms_per_field
        if usable_range <= 0:
            continue
        unit = model.largest_gain / usable_range
        if MIN_COLD_TO_ROUNDING_RATIO * rounding_error * unit < cold:
            linear = np.rint(model.linear / unit).astype(dtype)
            weights = np.rint(model.coupling.data / unit).astype(dtype)
            return unit, linear, (starts, neighbours, weights, weights[:0])
    weights = model.coupling.data.astype(model.dtype)
    return 1.0, model.linear.astype(model.dtype), (starts, neighbours, weights, weights[:0])
