"""Find the slack variables in a matrix, so that a search can compute them instead of searching their bits.

The constraint a.x <= b becomes the penalty P (a.x + z - b)^2, where the bits of z have sizes such as 1, 2, 4.
Those bits can be recognised, because their rows are multiples of one row, and they enter the score only
through z. Whatever the other bits are, the score is then a parabola in z, whose vertex has a formula.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..jit import kernel
from ..problem.model import Model

# Each slack variable has one such record. Its parabola's vertex is at z = slope * field + intercept, where
# the field is that of `bit`, its largest bit.
PARABOLA = np.dtype(
    [("bit", "u8"), ("slope", "f8"), ("intercept", "f8"), ("penalty", "f8"), ("max_value", "f8")]
)

# The coefficients may have been rounded as floats, so the tests for equality need tolerances.
RATIO_TOLERANCE = 1e-9  # Two estimates of the ratio between two rows may differ by this fraction.
SIZE_TOLERANCE = 1e-7  # A bit's size may differ from a whole number by this fraction.
FLOAT_ERROR = 1e-14  # The sums that produced a coefficient may have left this relative error in it.
FIXED_POINT_ERROR = 32  # A model that had to round its coefficients may be off by this many more units.


class Slack(NamedTuple):
    """A slack variable is an integer that is encoded in several bits."""

    bits: np.ndarray  # The bit with the largest size comes first.
    sizes: np.ndarray  # Sums of these sizes give every value from 0 to their total.
    penalty: float
    # The last three fields are the coefficients of the largest bit.
    linear: int
    neighbours: np.ndarray
    weights: np.ndarray

    def parabola(self) -> np.void:
        size = self.sizes[0]
        slope = 1 / (2 * self.penalty * size)
        return np.void((self.bits[0], slope, size / 2, self.penalty, self.sizes.sum()), dtype=PARABOLA)

    def set_best_value(self, bits: np.ndarray) -> None:
        """Write this variable's best value into a solution in which its own bits are all 0."""
        field = self.linear + self.weights @ bits[self.neighbours]
        z, _ = best_slack.py_func(self.parabola(), field)
        for bit, size in zip(self.bits, self.sizes, strict=True):
            if z >= size:
                bits[bit] = 1
                z -= size


class SlackTable(NamedTuple):
    """The table holds all the slack variables in arrays that a kernel can read.

    The last three fields are a sparse (CSR) matrix, whose row i holds bit i's couplings to those variables.
    """

    parabolas: np.ndarray
    starts: np.ndarray
    slack_indices: np.ndarray  # These are indices into `parabolas`.
    weights: np.ndarray


@kernel
def best_slack(parabola: Any, field: int) -> tuple[float, int]:
    """Return the best z, and what it adds to the score. `field` is the largest bit's field when z is 0."""
    vertex = parabola["slope"] * field + parabola["intercept"]
    z = np.rint(min(max(vertex, 0.0), parabola["max_value"]))
    return z, int(np.rint(parabola["penalty"] * z * (2 * vertex - z)))


def build_slack_table(slacks: list[Slack], coupling: sparse.csr_array) -> SlackTable:
    parabolas = np.array([slack.parabola() for slack in slacks], dtype=PARABOLA)
    links = sparse.csr_array(coupling[parabolas["bit"].astype(int)].T)
    starts = links.indptr.astype(np.uint64)
    return SlackTable(parabolas, starts, links.indices.astype(np.uint32), links.data.astype(np.int64))


def find_slack(model: Model) -> list[Slack]:
    """Return slack variables that are not coupled to each other, from the largest range to the smallest."""
    candidates = [_as_slack(model, bits) for bits in _proportional_groups(model)]
    largest_first = sorted(filter(None, candidates), key=lambda slack: -slack.sizes.sum())
    found = []
    is_coupled_to_found = np.zeros(model.n, dtype=bool)
    for slack in largest_first:
        if not is_coupled_to_found[slack.bits].any():
            found.append(slack)
            is_coupled_to_found[slack.neighbours] = True
    return found


def _proportional_groups(model: Model) -> list[np.ndarray]:
    """Return the groups of bits that enter the score only through one weighted sum per group."""
    s, t = _proportional_pairs(model)
    if not len(s):
        return []
    pairs = sparse.coo_array((np.ones(len(s)), (s, t)), shape=(model.n, model.n))
    _, group = connected_components(pairs, directed=False)
    members = np.unique([s, t])
    members = members[np.argsort(group[members], kind="stable")]
    return np.split(members, np.flatnonzero(np.diff(group[members])) + 1)


def _proportional_pairs(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Return arrays s and t of bits, such that t acts as a fixed multiple of s in every term of the score."""
    pairs = sparse.triu(model.coupling, format="coo")
    degree = np.diff(model.coupling.indptr)
    is_candidate = (pairs.data < 0) & (degree[pairs.row] == degree[pairs.col]) & (degree[pairs.row] > 1)
    s = pairs.row[is_candidate]
    t = pairs.col[is_candidate]
    weight = pairs.data[is_candidate].astype(float)

    def ratio_of_rows(vector: np.ndarray) -> np.ndarray:
        """Divide row t's product with `vector` by row s's, leaving out the coupling between s and t."""
        products = model.coupling @ vector
        return (products[t] - weight * vector[s]) / (products[s] - weight * vector[t])

    # Two rows are proportional if two random vectors give the same ratio. That takes two matrix products in
    # all, which is far cheaper than comparing each pair of rows entry by entry.
    first_vector, second_vector = 1 + np.random.PCG64(0).random_raw((2, model.n)) / 2.0**64
    linear = model.linear.astype(float)
    with np.errstate(all="ignore"):
        ratio = ratio_of_rows(first_vector)
        is_proportional = (ratio > 0) & (abs(ratio_of_rows(second_vector) / ratio - 1) < RATIO_TOLERANCE)
        # A knapsack's items have proportional rows too. They differ from slack bits only by their terms in
        # the objective, which are tiny beside the penalty.
        objective_term = linear[t] - weight * ratio / 2 - (ratio * linear[s] - weight / 2)
        error = FLOAT_ERROR * (abs(linear[t]) + abs(weight))
        if model.rounding:
            error += FIXED_POINT_ERROR
        is_slack = is_proportional & (abs(objective_term) <= error * (1 + ratio))
    return s[is_slack], t[is_slack]


def _as_slack(model: Model, group: np.ndarray) -> Slack | None:
    """Return the largest slack variable that two or more of these bits encode, or None if there is none."""
    # The couplings from a bit outside the group are proportional to the sizes of the group's bits.
    neighbours, weights = _row(model, group[0])
    is_outside = ~np.isin(neighbours, group)
    if not is_outside.any():
        return None
    outside_bit = neighbours[np.argmax(np.where(is_outside, abs(weights), 0))]
    neighbours, weights = _row(model, outside_bit)
    positions = np.searchsorted(neighbours, group).clip(max=len(weights) - 1)
    strengths = abs(weights[positions]).astype(float)

    # The weakest bit usually has size 1. It may be a remainder if b is fractional, so try the next one too.
    encodings = [_gapless_encoding(group, strengths / unit) for unit in np.unique(strengths)[:2]]
    encoding = max(encodings, key=lambda encoding: sum(encoding.values()))
    if len(encoding) < 2:
        return None
    bits = np.array(list(reversed(encoding)))
    sizes = np.array([encoding[bit] for bit in bits], dtype=float)
    neighbours, weights = _row(model, bits[0])
    penalty = -weights[neighbours == bits[1]].sum() / (2 * sizes[0] * sizes[1])
    return Slack(bits, sizes, penalty, model.linear[bits[0]], neighbours, weights)


def _gapless_encoding(bits: np.ndarray, sizes: np.ndarray) -> dict[int, int]:
    """Choose bits of whole sizes, whose sums give every integer from 0 to their total.

    Return a dictionary from each chosen bit to its size, with the smallest first.
    """
    encoding = {}
    total = 0
    for size, bit in sorted(zip(sizes, bits, strict=True)):
        whole_size = round(size)
        if 1 <= whole_size <= total + 1 and abs(size - whole_size) < SIZE_TOLERANCE * size:
            encoding[bit] = whole_size
            total += whole_size
    return encoding


def _row(model: Model, i: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the neighbours of bit i, and its couplings to them."""
    start, end = model.coupling.indptr[i : i + 2]
    return model.coupling.indices[start:end], model.coupling.data[start:end]
