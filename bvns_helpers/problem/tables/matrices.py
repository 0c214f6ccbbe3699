"""Which columns of a table are a square matrix, and how they match its rows."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..given import Note
from ..inputs import is_missing, loosely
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
    columns = columns_by_label(grid) or columns_by_content(grid)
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
        if is_numeric(grid.heads[candidate]):
            continue  # A symmetric matrix with no labels repeats its first row under a number too.
        labels = set(grid.body[:, candidate]) - {""}
        spellings = set(map(loosely, labels))
        headed = [at for at, head in enumerate(heads) if head in spellings]
        if len(labels) == len(headed) == n and candidate not in headed:
            return Columns(headed, candidate)
    return None


def columns_by_content(grid: Grid) -> Columns | None:
    """The columns of numbers are the matrix. A flawed cell or label gets its error when they are read."""
    n, width = grid.body.shape
    numbers = np.vectorize(is_numeric, otypes=[bool])(grid.body).sum(axis=0)
    labels = _column_most_like_the_heads(grid)
    values = [at for at in range(width) if numbers[at] and at != labels]
    words = [at for at in range(width) if not numbers[at] and any(grid.body[:, at])]
    if not any(grid.heads):
        are_labels = words and len(set(grid.body[:, words[0]]) - {""}) == n
        return Columns(values, words[0] if are_labels else None)
    if labels is None and any(map(is_numeric, grid.heads)):
        return None  # The heads may be a row too many.
    if labels == 0 and not grid.heads[-1] and grid.heads[0] in grid.body[:, 0]:
        return None  # The heads lack a corner, and so are out of line with their columns.
    return Columns(values, 0 if labels is None and 0 in words else labels)


def _column_most_like_the_heads(grid: Grid) -> int | None:
    """The column of labels, where some of them are flawed. Numbers have to match all but one."""
    heads = set(map(loosely, grid.heads)) - {""}
    most, found = 0, None
    for at, head in enumerate(grid.heads):
        shared = heads.intersection(map(loosely, grid.body[:, at]))
        could_be_chance = all(is_numeric(str(label)) for label in shared) and len(shared) < len(grid.body) - 1
        if len(shared) > most and not could_be_chance and not is_numeric(head):
            most, found = len(shared), at
    return found


def match_labels(of_rows: Labels, of_columns: Labels) -> tuple[Labels, list[int] | slice]:
    """The variables' labels, and the order of the columns that suits the rows. Either list may be empty."""
    _check_labels(of_columns, [HEADER_ROW] * len(of_columns), "columns")
    _check_labels(of_rows, range(len(of_rows)), "rows")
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
            unmatched = next(
                head for at, head in enumerate(of_columns) if head not in of_rows and at not in order
            )
            fault = f"row {label!r} has no column with the same label, and column {unmatched!r} has no row"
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


def _check_labels(labels: Labels, rows: Sequence[int], axis: str) -> None:
    """Refuse a label that is empty or comes twice. `rows` says where each label stands."""
    seen: set[Hashable] = set()
    for label, row in zip(labels, rows, strict=True):
        if label == "" or is_missing(label):
            raise BadRow(row, f"label {len(seen) + 1} of the {axis} is empty; fill it in")
        if label in seen:
            raise BadRow(row, f"the label {label!r} appears twice; rename one")
        seen.add(label)
