"""The Q of a QUBO or the J of an Ising problem, however it is given."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from . import inputs, unknown
from .coefficients import is_finite_real
from .given import Entries, Note
from .review import review
from .tables import frames


def pairs_of(terms: Any, kind: str) -> tuple[Entries, list[Note]]:
    """Every entry of a dict of pairs or of any kind of matrix, and what the user should hear."""
    if inputs.is_dict(terms):  # a program wrote it, so x and X, or (a, b) and (b, a), are meant
        entries, _, notes = inputs.from_dict(terms, singles=True)
        return entries, notes
    if frames.is_frame(terms):
        frame = frames.as_pandas(terms)
        entries, notes = review("qubo", frames.matrix_of(frame))
        if frame.shape == (3, 3) and frames.only_counts(frame.index):
            notes += _three_terms_notes(frame.to_numpy().tolist(), kind)
        return entries, notes
    if sparse.issparse(terms) or isinstance(terms, list | tuple | np.ndarray) or np.ndim(terms) == 2:
        notes = _three_terms_notes(terms, kind) if isinstance(terms, list | tuple) else []
        return inputs.from_matrix(terms), notes
    raise ValueError(unknown.refusal("a matrix or a dict of pairs", terms))


def _three_terms_notes(rows: Sequence[Any], kind: str) -> list[Note]:
    """Three terms (i, j, value) have a matrix's shape. Refuse the likely ones, and warn of possible ones."""
    if len(rows) != 3 or not all(inputs.is_row(row) and len(row) == 3 for row in rows):
        return []
    table = np.array([list(row) for row in rows], dtype=object)
    ends = table[:, :2].ravel().tolist()
    if not all(is_finite_real(end) and end >= 0 and end % 1 == 0 for end in ends):
        return []
    are_tuples = all(isinstance(row, tuple) for row in rows)
    is_usual_matrix = inputs.is_symmetric_or_triangular(table)
    ambiguity = "these three rows could be terms (i, j, value) or a square matrix"
    remedy = f"{inputs.PASS_TERMS}, or a matrix as a NumPy array"
    if are_tuples and not is_usual_matrix and len(set(ends)) < len(ends):
        raise ValueError(f"{ambiguity}; {remedy}")
    # Lists are the usual way to write a matrix, but a matrix of couplings seldom has a diagonal.
    if (table.diagonal() != 0).any() and (are_tuples or (kind == "ising" and not is_usual_matrix)):
        return [Note(f"{ambiguity}, and are taken for a matrix; {remedy}")]
    return []


def split_constants(terms: Any) -> tuple[Any, list[Any]]:
    """The terms and the constants of pyqubo's `(Q, offset)`, or of a dict with qubovert's key `()`."""
    if isinstance(terms, tuple) and len(terms) == 2 and np.isscalar(terms[1]) and not np.isscalar(terms[0]):
        pairs, constants = split_constants(terms[0])
        return pairs, [*constants, terms[1]]
    if inputs.is_dict(terms) and not isinstance(terms, dict):  # dimod's views fail on a key that is no pair.
        terms = dict(terms.items())
    if inputs.is_dict(terms) and () in terms:
        pairs = {key: value for key, value in terms.items() if key != ()}
        return pairs, [terms[()]]
    return terms, []
