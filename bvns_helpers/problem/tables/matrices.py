"""Which columns of a table are a square matrix, and how they match its rows."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..given import Note
from ..inputs import loosely
from . import HEADER_ROW, BadRow, is_numeric, left_out_note
from .edges import named_ends

Labels = list[Hashable]


class Grid(NamedTuple):
    """The n rows of a matrix with all that stands beside it, as text."""

    heads: list[str]  # all empty if there are none
    body: np.ndarray


class Columns(NamedTuple):
    """Which columns of a grid hold what."""

    values: list[int]
    labels: int | None


def find_columns(grid: Grid) -> tuple[Columns, list[Note]] | None:
    """The matrix among a column of labels and columns of remarks, and a note on the remarks."""
    columns = columns_by_label(grid) or _columns_by_content(grid)
    if columns is None or len(columns.values) != len(grid.body):
        return None
    used = {columns.labels, *columns.values}
    left_out = [at for at in range(len(grid.heads)) if at not in used and any(grid.body[:, at])]
    if any(all(map(is_numeric, grid.body[:, at])) for at in left_out):
        return None  # a further column of numbers means that a row is missing
    names = [grid.heads[at] or at + 1 for at in left_out]
    return columns, [left_out_note(names)] if names else []


def columns_by_label(grid: Grid) -> Columns | None:
    """One column holds the labels, and they head n of the others."""
    n, width = grid.body.shape
    heads = [loosely(head) for head in grid.heads]
    for candidate in range(width):
        labels = set(grid.body[:, candidate]) - {""}
        spellings = set(map(loosely, labels))
        headed = [at for at, head in enumerate(heads) if head in spellings]
        if len(labels) == len(headed) == n and candidate not in headed:
            return Columns(headed, candidate)
    return None


def _columns_by_content(grid: Grid) -> Columns | None:
    """The columns of numbers are the matrix. If it has no heads, the first of the others may label it."""
    numeric = np.vectorize(is_numeric, otypes=[bool])(grid.body)
    all_numbers = numeric.all(axis=0)
    values = np.flatnonzero(all_numbers).tolist()
    words = np.flatnonzero(~all_numbers).tolist()
    if numeric[:, words].any() or any(map(is_numeric, grid.heads)):
        return None  # a damaged column, or a row too many
    if any(grid.heads):
        return None if _has_stray_labels(grid, words) else Columns(values, labels=None)
    if words and len(set(grid.body[:, words[0]]) - {""}) == len(grid.body):
        return Columns(values, labels=words[0])
    return Columns(values, labels=None)


def _has_stray_labels(grid: Grid, words: list[int]) -> bool:
    """The columns of `words` seem to hold row labels, which disagree with the heads."""
    heads = set(map(loosely, grid.heads)) - {""}
    return 0 in words or not heads.isdisjoint(map(loosely, grid.body[:, words].flat))


def match_labels(of_rows: Labels, of_columns: Labels) -> tuple[Labels, list[int] | slice]:
    """The variables' labels, and the order of the columns that suits the rows. Either list may be empty."""
    _check_distinct(of_columns, [HEADER_ROW] * len(of_columns))
    _check_distinct(of_rows, range(len(of_rows)))
    if not of_rows or not of_columns:
        return of_rows or of_columns, slice(None)

    same = {label: at for at, label in enumerate(of_columns)}
    spare = {loosely(label): same[label] for label in same.keys() - set(of_rows)}
    order = []
    for row, label in enumerate(of_rows):
        if label in same:
            order.append(same[label])
        elif loosely(label) in spare:
            order.append(spare.pop(loosely(label)))
        else:
            fault = f"row {label!r} has no column with the same label"
            raise BadRow(row, f"{fault}; give the rows and the columns the same labels, or neither any")
    return of_rows, order


def without_counts(of_rows: Labels, of_columns: Labels) -> tuple[Labels, Labels]:
    """pandas numbers an axis that was given no labels. If the other axis has names, they stand for both."""
    counts = list(range(len(of_rows)))
    if of_rows == counts and _are_names(of_columns) and not named_ends(of_columns):
        return of_columns, of_columns
    if of_columns == counts and _are_names(of_rows):
        return of_rows, of_rows
    return of_rows, of_columns


def _are_names(labels: Labels) -> bool:
    """Numbers that differ from the other axis's may belong to other variables, as in a pivot table."""
    return bool(labels) and not any(is_numeric(str(label)) for label in labels)


def _check_distinct(labels: Labels, rows: Sequence[int]) -> None:
    """`rows` says where each label stands."""
    seen = set()
    for label, row in zip(labels, rows, strict=True):
        if label in seen:
            raise BadRow(row, f"the label {label!r} appears twice; rename one")
        seen.add(label)
