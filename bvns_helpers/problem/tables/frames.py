"""A DataFrame as edges or as a matrix, by the rules that the same table meets in a file."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import inputs
from ..given import Given, Layout, Note
from . import as_head, edges, is_numeric, matrices
from .matrices import Grid

if TYPE_CHECKING:
    import pandas as pd

NO_HEADER = "if so, read the file with header=None"


def is_frame(value: object) -> bool:
    return inputs.is_a(value, "pandas", "DataFrame") or inputs.is_a(value, "polars", "DataFrame")


def as_pandas(frame: Any) -> "pd.DataFrame":
    import pandas as pd

    return frame if isinstance(frame, pd.DataFrame) else pd.DataFrame(frame.to_dict(as_series=False))


def only_counts(axis: "pd.Index") -> bool:
    """Whether the rows or columns are numbered as pandas numbers those that have no labels."""
    return all(str(label) == str(at) for at, label in enumerate(axis))  # as text, if it was saved and read


def with_nodes_as_columns(frame: "pd.DataFrame") -> "pd.DataFrame":
    """`groupby` and `set_index` move an edge's nodes into the index."""
    in_index = [name for name in frame.index.names if name is not None]
    if not edges.named_ends(frame.columns) and edges.named_ends([*in_index, *frame.columns]):
        return frame.reset_index()
    return frame


def edges_of(frame: "pd.DataFrame") -> Given:
    heads = frame.columns.tolist()
    given = edges.from_columns(heads, [column.tolist() for _, column in frame.items()])
    if edges.named_ends(heads):
        return given
    notes = []
    if any(name is not None for name in frame.index.names) or frame.index.dtype.kind not in "iu":
        notes.append(Note("the index is left out; if it holds nodes, pass frame.reset_index()"))
    if _could_be_an_edge(heads, given.entries.labels):
        notes.append(Note(f"the heads {heads} look like an edge; {NO_HEADER}"))
    return given._replace(notes=notes + given.notes)


def _could_be_an_edge(heads: list[Any], nodes: tuple[Hashable, ...]) -> bool:
    """pandas takes a file's first row for the heads, unless it is told that there are none."""
    if not as_head(heads[0]) or heads == list(range(len(heads))):  # It numbers unnamed columns itself.
        return False
    if len(heads) == 2:
        return any(is_numeric(str(head)) or head in nodes for head in heads)
    return heads[2] != 0 and is_numeric(str(heads[2]))  # 0 is its name for an unnamed Series.


def labels_head_columns(frame: "pd.DataFrame") -> bool:
    """The sign of a matrix: the rows have labels, which head columns of numbers. One cell may be flawed."""
    if not 1 < len(frame) <= frame.shape[1] or only_counts(frame.columns):
        return False
    grid = _grid(frame)
    columns = matrices.columns_by_label(grid) or matrices.columns_by_content(grid)
    if columns is None or columns.labels is None or len(columns.values) != len(frame):
        return False
    heads = {inputs.loosely(grid.heads[at]) for at in columns.values}
    flaws = sum(inputs.loosely(label) not in heads for label in grid.body[:, columns.labels])
    flaws += sum(not is_numeric(cell) for cell in grid.body[:, columns.values].flat)
    return flaws <= 1


def matrix_of(frame: "pd.DataFrame") -> Given:
    notes: list[Note] = []
    if frame.shape[1] > len(frame) > 0:
        frame, notes = _without_other_columns(frame)
    if only_counts(frame.index) and edges.has_usual_heads(frame.columns):
        raise ValueError(
            "this is a table of pairs, not a matrix; pass it to Problem.from_maxcut for a cut, "
            "or else pass a dict such as {(i, j): value}, with an Ising problem's fields apart in h"
        )
    if (
        frame.shape[1] == len(frame) + 1
        and not only_counts(frame.columns)
        and is_numeric(str(frame.columns[0]))
    ):
        raise ValueError(f"the matrix must be square, and its heads look like its first row; {NO_HEADER}")
    inputs.check_square(frame.shape)
    of_rows, of_columns = matrices.without_counts(frame.index.tolist(), frame.columns.tolist())
    labels, order = matrices.match_labels(of_rows, of_columns)
    return Given(inputs.from_matrix(_cells(frame)[:, order], labels), Layout.MATRIX, notes)


def _without_other_columns(frame: "pd.DataFrame") -> tuple["pd.DataFrame", list[Note]]:
    """Any column of labels becomes the index, and remarks go."""
    if not as_head(frame.columns[0]) and frame.index.dtype.kind in "iu":  # It was saved with its index.
        frame = frame.set_index(frame.columns[0])
    found = matrices.find_columns(_grid(frame)) if frame.shape[1] > len(frame) else None
    if found is None:
        return frame, []
    columns, notes = found
    square = frame.iloc[:, columns.values]
    if only_counts(frame.columns):
        square = square.set_axis(range(len(square)), axis="columns")
    if columns.labels is not None and columns.labels < frame.shape[1]:
        square = square.set_axis(frame.iloc[:, columns.labels], axis="index")
    return square, notes


def _grid(frame: "pd.DataFrame") -> Grid:
    """The frame as a file would show it. If its index heads columns, that stands in a further, last one."""
    as_text = np.frompyfunc(_as_text, 1, 1)
    body = as_text(frame.to_numpy(dtype=object))
    if only_counts(frame.columns):
        return Grid([""] * frame.shape[1], body)
    grid = Grid([as_head(name) for name in frame.columns], body)
    index = as_text(frame.index.to_numpy(dtype=object))
    with_index = Grid([*grid.heads, ""], np.column_stack([body, index]))
    columns = matrices.columns_by_label(with_index)
    return with_index if columns and columns.labels == len(grid.heads) else grid


def _as_text(cell: object) -> str:
    if inputs.is_missing(cell):
        return ""
    return str(int(cell)) if isinstance(cell, bool) else str(cell).strip()


def _cells(frame: "pd.DataFrame") -> np.ndarray:
    has_one_numpy_type = frame.dtypes.nunique() == 1 and isinstance(frame.dtypes.iloc[0], np.dtype)
    if not has_one_numpy_type:  # a common type could round integers, and pandas' NA cannot be compared with 0
        frame = frame.astype(object).where(frame.notna(), np.nan)
    return frame.to_numpy()
