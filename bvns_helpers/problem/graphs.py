"""The edges of a graph, however it is given. The hard part is to tell a list of edges from a matrix."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from . import inputs, unknown
from .coefficients import is_finite_real
from .given import Given, Layout
from .inputs import EDGE_LENGTHS
from .tables import as_head, edges, frames, is_numeric

if TYPE_CHECKING:
    import pandas as pd

WIDEST_EDGES = 4  # of a table whose heads say nothing: u, v, a weight, and a saved index or a remark


def edges_of(graph: Any) -> Given:
    """The entries of an edge list, a table, a dict, an adjacency matrix or a networkx graph."""
    if inputs.is_a(graph, "networkx", "Graph"):
        return inputs.from_edges(graph.edges(data=True), graph.nodes)
    if sparse.issparse(graph):
        return Given(inputs.from_matrix(graph), Layout.MATRIX, [])
    if isinstance(graph, Mapping) or (inputs.is_a(graph, "pandas", "Series") and graph.index.nlevels == 2):
        return inputs.from_dict(graph)
    if frames.is_frame(graph):
        frame = frames.with_nodes_as_columns(frames.as_pandas(graph))
        return frames.matrix_of(frame) if _frame_is_adjacency(frame) else frames.edges_of(frame)
    if isinstance(graph, str | bytes) or not isinstance(graph, Iterable):
        raise TypeError(unknown.refusal("edges, a matrix or a graph", graph))
    rows = np.asarray(graph) if isinstance(graph, np.ndarray) else list(graph)
    if fields := _named_fields(rows):
        return edges.from_columns(list(fields), list(fields.values()))
    if _is_adjacency(rows):
        return Given(inputs.from_matrix(rows), Layout.MATRIX, [])
    return inputs.from_edges(rows)


def _named_fields(rows: Any) -> dict[str, list[Any]]:
    """A structured array, named tuples and dicts are tables too. These are their columns."""
    if isinstance(rows, np.ndarray):
        return {name: rows[name].tolist() for name in rows.dtype.names or ()}
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = dict.fromkeys(name for row in rows for name in row)
        return {name: [row.get(name) for row in rows] for name in names}
    if rows and hasattr(rows[0], "_fields") and all(type(row) is type(rows[0]) for row in rows):
        return {name: [row[at] for row in rows] for at, name in enumerate(rows[0]._fields)}
    return {}


def _frame_is_adjacency(frame: "pd.DataFrame") -> bool:
    height, width = frame.shape
    if height > width:
        return False
    has_labels = not (frames.only_counts(frame.index) and frames.only_counts(frame.columns))
    if has_labels and set(map(inputs.loosely, frame.columns)) == set(map(inputs.loosely, frame.index)):
        return True
    if edges.has_usual_heads(frame.columns) or height < width <= WIDEST_EDGES:
        return frames.labels_head_columns(frame)
    has_named_rows = frame.index.dtype.kind not in "iu"
    if width > WIDEST_EDGES or width < min(EDGE_LENGTHS) or has_named_rows:
        return True

    # What is left is a small square whose rows are only numbered.
    table = frame.to_numpy(dtype=object)
    # A first column with no head is a saved index, unless it is a matrix's and has lost its head.
    if not as_head(frame.columns[0]):
        is_symmetric = all(map(is_finite_real, table.flat)) and (table == table.T).all()
        return is_symmetric and not table.diagonal().any()
    if any(isinstance(cell, str | tuple) for cell in table.flat):
        is_flawed_matrix = sum(not is_numeric(str(cell)) for cell in table.flat) == 1
        return width not in EDGE_LENGTHS and is_flawed_matrix and frame.columns[0] not in edges.ROW_NUMBER
    if width not in EDGE_LENGTHS:
        return True
    if set(frame.columns) == set(frame.index):  # no labels at all, so it is as good as an array
        return _small_square_is_adjacency(table, is_array=True)
    if not all(map(is_finite_real, table.flat)) or not inputs.is_symmetric_or_triangular(table):
        return False
    has_fractions_for_nodes = (table[:, :2] % 1).any()
    return bool(has_fractions_for_nodes or not table.diagonal().any())


def _is_adjacency(rows: np.ndarray | list[Any]) -> bool:
    """Tell a matrix from a list of edges. Only 2 by 2 and 3 by 3 tables could be either."""
    if len(rows) == 0 or not inputs.is_row(rows[0]):
        return False
    is_array = isinstance(rows, np.ndarray)
    width = len(rows[0])
    if width not in EDGE_LENGTHS:  # if it is not square either, this only chooses the error
        return is_array or width == len(rows)
    if len(rows) != width:
        return False
    if any(isinstance(row, tuple) or len(row) != width for row in rows):  # a tuple is always an edge
        return False
    return _small_square_is_adjacency(np.array(rows, dtype=object), is_array)


def _small_square_is_adjacency(table: np.ndarray, is_array: bool) -> bool:
    """Judge a table by its cells, and refuse an ambiguous one. Arrays are more often matrices."""
    if any(isinstance(cell, str | tuple) for cell in table.flat):  # these are labels
        return False
    if not all(is_finite_real(cell) for cell in table.flat):
        return True  # either reading fails, and this one names the entry

    has_zero_diagonal = (table.diagonal() == 0).all()  # self-loops are rare, so a matrix usually has one
    if inputs.is_symmetric_or_triangular(table):
        if has_zero_diagonal or _is_unlikely_as_edges(table, is_array):
            return True
    elif not has_zero_diagonal and not is_array:  # nothing about it suggests a matrix
        return False
    raise ValueError(
        f"cannot tell whether this {len(table)} by {len(table)} table is edges or an adjacency matrix; "
        "pass edges as tuples or under the heads source and target, or a matrix that is symmetric "
        "and has a zero diagonal"
    )


def _is_unlikely_as_edges(table: np.ndarray, is_array: bool) -> bool:
    """Read as edges, would it have a self-loop, or be an array whose nodes do not count from 0 or 1?"""
    if (table[:, 0] == table[:, 1]).any():
        return True
    nodes = set(table[:, :2].flat)
    counts_from_0 = nodes == set(range(len(nodes)))
    counts_from_1 = nodes == set(range(1, len(nodes) + 1))
    return is_array and not (counts_from_0 or counts_from_1)
