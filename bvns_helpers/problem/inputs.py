"""Turn lists, dicts and arrays into one list of labelled entries."""

import sys
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .coefficients import BadCoefficient, as_numbers
from .given import Entries, Given, Layout, Note

EDGE_LENGTHS = (2, 3)  # (u, v) or (u, v, weight)
SHOWN_ATTRIBUTES = 10
PASS_TERMS = "pass terms as a dict {(i, j): value}"


def checked(labels: Iterable[Hashable], rows: ArrayLike, cols: ArrayLike, values: Any) -> Entries:
    """Entries whose values have an exact type. A value that is no finite number is named by its labels."""
    given = Entries(tuple(labels), np.asarray(rows, dtype=np.int64), np.asarray(cols, dtype=np.int64), values)
    try:
        return given._replace(values=as_numbers(values))
    except BadCoefficient as error:
        entry = given.labels_of(error.position)
        raise ValueError(f"entry {entry!r} {error}; replace it with one, or with 0 for none") from None


def add_repeats(entries: Entries) -> Entries:
    """One sorted entry for each pair row <= col, holding the pair's sum. Zero sums are dropped."""
    keys = entries.pair_keys()
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    sums = np.add.reduceat(entries.values[order], firsts)
    kept = sums != 0
    rows, cols = np.divmod(keys[firsts[kept]], max(len(entries.labels), 1))
    return Entries(entries.labels, rows, cols, sums[kept])


# What kind of container is this?


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` without importing an optional library: its objects exist only once it is loaded."""
    imported = sys.modules.get(module)
    return imported is not None and isinstance(value, getattr(imported, name))


def is_dict(value: object) -> bool:
    return isinstance(value, Mapping) and not sparse.issparse(value)  # SciPy's DOK format is both


def is_row(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes)


# Labels


def in_order(labels: Iterable[Hashable]) -> list[Any]:
    """Distinct labels: sorted if all are integers, so that x[i] belongs to i, else as they came."""
    distinct: list[Any] = list(dict.fromkeys(labels))
    if all(type(label) is int or _is_whole(label) for label in distinct):  # the first test is far quicker
        return sorted(map(int, distinct))
    for label in distinct:
        if is_missing(label):
            raise ValueError(f"{label!r} cannot be a label; fill the empty cell, or drop its row")
    return distinct


def _is_whole(label: Hashable) -> bool:
    if isinstance(label, float | np.floating):  # in an array with fractional weights, nodes are floats too
        return label.is_integer()
    return isinstance(label, Integral)


def is_missing(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return bool(np.isnan(cell))
    return cell is None or is_a(cell, "pandas.api.typing", "NAType")


def loosely(label: Hashable) -> Hashable:
    """The same for labels that differ only in case, width, spacing or a final full stop, or as 7 and "7"."""
    if isinstance(label, str):
        return " ".join(unicodedata.normalize("NFKC", label).casefold().rstrip(".").split())
    return str(label) if isinstance(label, Integral) else label


# Lists and dicts


def from_edges(edges: Iterable[Any], labels: Iterable[Hashable] | None = None) -> Given:
    """One entry for each (u, v), (u, v, weight) or, as networkx writes it, (u, v, {"weight": weight})."""
    ends: list[Hashable] = []
    weights = []
    attributes: set[Hashable] = set()
    for edge in edges:
        if not is_row(edge) or len(edge) not in EDGE_LENGTHS:
            raise ValueError(f"an edge is (u, v) or (u, v, weight), not {edge!r}; pass a list of such tuples")
        u, v, *rest = edge
        weight = rest[0] if rest else 1
        if isinstance(weight, dict):
            attributes.update(weight)
        ends += (u, v)
        weights.append(weight)
    name, notes = weight_attribute(attributes)
    weights = [weight.get(name, 1) if isinstance(weight, dict) else weight for weight in weights]

    labels = in_order(ends) if labels is None else list(labels)
    position = {label: i for i, label in enumerate(labels)}
    indices = np.fromiter(map(position.__getitem__, ends), dtype=np.int64, count=len(ends))
    return Given(checked(labels, indices[0::2], indices[1::2], weights), Layout.LIST, notes)


def weight_attribute(attributes: Collection[Hashable]) -> tuple[str, list[Note]]:
    """Which attribute of a graph's edges is their weight, and a note on the others."""
    names = sorted(map(str, attributes))
    spellings = [name for name in names if name.lower() == "weight"]  # Gephi's is Weight
    weight = spellings[0] if len(spellings) == 1 else "weight"
    others = [name for name in names if name != weight and name.lower() != "id"]
    if not others:
        return weight, []
    left_out = f"the attributes {others[:SHOWN_ATTRIBUTES]}"
    return weight, [Note(f"{left_out} are left out; only {weight!r} counts", left_out=left_out)]


def from_dict(terms: Mapping[Any, Any], singles: bool = False) -> Given:
    """One entry for each {(a, b): value}. With `singles`, the key (a,) stands for (a, a)."""
    key_lengths = (1, 2) if singles else (2,)
    for key, _ in terms.items():  # a Series would give its values to a plain loop
        if not isinstance(key, tuple) or len(key) not in key_lengths:
            raise ValueError(f"each key must be a pair of labels, not {key!r}; {_key_remedy(key)}")
    return from_edges((key[0], key[-1], value) for key, value in terms.items())


def _key_remedy(key: object) -> str:
    if isinstance(key, tuple) and len(key) > 2:
        return "pass a multigraph itself, or reduce a higher-order term with dimod.make_quadratic"
    return "write {('a', 'b'): 3}, or pass a dict of columns or of rows through pandas.DataFrame"


def from_diagonal(labels: Sequence[Hashable], values: Any) -> Entries:
    """One entry (label, label) for each label."""
    each = np.arange(len(labels))
    return checked(labels, each, each, values)


# Matrices


def from_matrix(matrix: Any, labels: Sequence[Hashable] = ()) -> Entries:
    """The filled cells of a square array, sparse matrix or list of lists. By default labels count from 0."""
    if sparse.issparse(matrix):
        check_square(matrix.shape)
        stored = matrix.tocoo()
        return checked(labels or range(matrix.shape[0]), stored.row, stored.col, stored.data)
    cells = _cells_of_array(matrix)
    rows, cols = np.nonzero(cells != 0)
    return checked(labels or range(len(cells)), rows, cols, cells[rows, cols])


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        remedy = "give each variable a row and a column" + (f", or {PASS_TERMS}" if shape[1:] == (3,) else "")
        raise ValueError(f"the matrix must be square, but its shape is {shape}; {remedy}")


def is_symmetric_or_triangular(table: np.ndarray) -> bool:
    filled = table != 0
    is_upper = not np.tril(filled, -1).any()
    is_lower = not np.triu(filled, 1).any()
    return is_upper or is_lower or bool((table == table.T).all())


def _cells_of_array(matrix: ArrayLike) -> np.ndarray:
    if np.ma.is_masked(matrix):
        raise ValueError("the matrix has masked entries; fill them first")
    dtype = None if hasattr(matrix, "dtype") else object  # left to guess, NumPy rounds large integers
    cells = np.asarray(matrix, dtype=dtype)
    if cells.shape == (0,):
        return cells.reshape(0, 0)
    check_square(cells.shape)
    return cells
