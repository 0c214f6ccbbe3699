"""The Q of a QUBO or the J of an Ising problem, however it is given."""

from typing import Any

import numpy as np
from scipy import sparse

from . import inputs, unknown
from .given import Entries, Note
from .review import review
from .tables import frames


def pairs_of(terms: Any) -> tuple[Entries, list[Note]]:
    """Every entry of a dict of pairs or of any kind of matrix, and what the user should hear."""
    if inputs.is_dict(terms):  # a program wrote it, so x and X, or (a, b) and (b, a), are meant
        entries, _, notes = inputs.from_dict(terms, singles=True)
        return entries, notes
    if frames.is_frame(terms):
        return review("qubo", frames.matrix_of(frames.as_pandas(terms)))
    if sparse.issparse(terms) or isinstance(terms, list | tuple | np.ndarray) or np.ndim(terms) == 2:
        return inputs.from_matrix(terms), []
    raise ValueError(unknown.refusal("a matrix or a dict of pairs", terms))


def split_constants(terms: Any) -> tuple[Any, list[Any]]:
    """The terms and the constants of pyqubo's `(Q, offset)`, or of a dict with qubovert's key `()`."""
    if isinstance(terms, tuple) and len(terms) == 2 and np.isscalar(terms[1]) and not np.isscalar(terms[0]):
        pairs, constants = split_constants(terms[0])
        return pairs, [*constants, terms[1]]
    if inputs.is_dict(terms) and () in terms:
        pairs = {key: value for key, value in terms.items() if key != ()}
        return pairs, [terms[()]]
    return terms, []
