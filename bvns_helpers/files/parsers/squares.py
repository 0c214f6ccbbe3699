"""Guesses about where in a table the matrix stands, and where its labels do.

Each guess returns its finding. matrix.py reads the cells that were found.
"""

from collections.abc import Hashable, Iterator
from statistics import multimode
from typing import NamedTuple

import numpy as np

from ...problem.given import Note
from ...problem.tables import is_numeric, marks_a_gap
from ...problem.tables.matrices import Columns, Grid, find_columns, without_counts
from ..numerals import as_labels
from ..text import SAMPLED_ROWS, Text

SPARE_ROWS = 100  # read beyond a square: enough to show a ragged row, and not all of a long list of edges
MAX_ROWS_ABOVE = 20  # of a matrix with other columns beside it
MAX_SPARE_COLUMNS = 20  # beyond twice the size of such a matrix


class Square(NamedTuple):
    start: int  # the row at which the matrix begins. It runs to the end of the file
    cells: np.ndarray  # n by n strings
    row_labels: list[Hashable]  # empty if there are none
    column_labels: list[Hashable]  # likewise
    notes: list[Note]


def plain_square(text: Text) -> Square:
    """A matrix that stands alone. Its labels, if any, are on top and on the left."""
    width = _width(text)
    start = _first_row_of_numbers(text, width)
    if _is_row_of_labels(text, start, width):
        start += 1
    n = len(text) - start
    header = text.cells(start - 1) if start else []
    header_fits = len(header) in (n, width)
    cells = text.table(start, min(len(text), start + width + SPARE_ROWS), width)

    row_labels = []
    words = sum(not is_numeric(cell) for cell in cells[:, 0])
    if (width == n + 1 and (header_fits or words)) or words == len(cells) > 2:
        row_labels = as_labels(cells[:, 0].tolist())
        cells = cells[:, 1:]
    if cells.shape != (n, n):
        fault = f"the matrix must be square, but it has {n} rows of {cells.shape[1]} cells"
        raise text.error(len(text), fault, "add any rows that are missing, or put labels above and beside it")
    column_labels = []
    if header_fits and (n > 1 or row_labels):  # a word above a lone number is a title
        column_labels = as_labels(header[-n:])
    if header_fits and header[:1] == [""]:  # an empty corner, as pandas saves a frame
        row_labels, column_labels = without_counts(row_labels, column_labels)
    return Square(start, cells, row_labels, column_labels, notes=[])


def _width(text: Text) -> int:
    """That of most rows of numbers. In a tie it is the wider, since the others may have lost a cell."""
    last_rows = map(text.cells, range(len(text))[-SAMPLED_ROWS:])
    widths = [len(cells) for cells in last_rows if sum(map(is_numeric, cells)) > 1]
    return max(multimode(widths), default=text.usual_width())


def _first_row_of_numbers(text: Text, width: int) -> int:
    """A row of the table's width needs only one number. Any other with a word in it is a title."""
    for row in range(len(text)):
        numeric = [is_numeric(cell) for cell in text.cells(row)]
        holds_numbers = any(numeric) if len(numeric) == width else all(numeric)
        has_lost_a_cell = len(text) - row == len(numeric) == width - 1 > 1 and all(numeric[1:])
        if holds_numbers or has_lost_a_cell:
            return row
    raise text.error(0, "expected a square table of numbers, but no row holds any", "check the file")


def _is_row_of_labels(text: Text, row: int, width: int) -> bool:
    """Labels can be numbers too. Then only the shape tells them from the first row of the matrix."""
    top = text.cells(row)
    below = len(text) - row - 1
    if text.options.header is False:
        return False
    if below == width - 1 > 0:  # a square, if its first column holds labels too
        if marks_a_gap(top[0]) or _could_be_heads(text, row - 1):
            return False
        return len(top) == below or not is_numeric(top[0])
    if below == width == len(top):  # a square without this row
        counts_columns = as_labels(top) in (list(range(width)), list(range(1, width + 1)))
        return counts_columns or not all(map(is_numeric, top))
    return False


def _could_be_heads(text: Text, row: int) -> bool:
    """Whether the row has a label for each row or each column below it. If so, the matrix begins there."""
    if row < 0 or not text.separator or (", " in text.rows[row] and ", " not in text.rows[-1]):
        return False  # It may be a title, whose words only look like cells.
    rows, columns = len(text) - row - 1, len(text.cells(row + 1)) - 1
    return len(set(text.cells(row)) - {""}) >= min(rows, max(columns, 2))


def annotated_squares(text: Text) -> Iterator[Square]:
    """A matrix whose labels stand in another column than the first, or that has remarks beside it."""
    for start in _rows_with_enough_numbers(text)[:2]:  # the first can be a header of numbers
        grid = _grid(text, start)
        found = None if grid is None else find_columns(grid)
        if grid is not None and found and not _starts_too_low(text, start, grid, found[0]):
            yield _cut_out(start, grid, *found)


def _rows_with_enough_numbers(text: Text) -> list[int]:
    """Those that could begin a matrix: but for one flaw, they hold a number for each row from there on."""
    rows = []
    for row in range(min(len(text) - 1, MAX_ROWS_ABOVE)):
        numbers = list(filter(is_numeric, text.cells(row)))
        if len(numbers) + 1 >= len(text) - row:
            rows.append(row)
    return rows


def _starts_too_low(text: Text, start: int, grid: Grid, columns: Columns) -> bool:
    """Whether a larger matrix's first row would be taken for heads, or skipped as a title."""
    if not any(grid.heads):
        return any(_could_be_heads(text, row) for row in range(start))
    if not all(is_numeric(grid.heads[at]) for at in columns.values):
        return False
    if text.options.header is False or _could_be_heads(text, start - 2) or any(map(marks_a_gap, grid.heads)):
        return True
    first = [grid.heads[0], *grid.body[:, 0]]
    leaves_out_labels = 0 not in (columns.labels, *columns.values) and len(set(first)) == len(first)
    return leaves_out_labels and not text.options.header


def _grid(text: Text, start: int) -> Grid | None:
    """None if a row is too short, or so long that padding the others to it would be costly."""
    n = len(text) - start
    heads = text.cells(start - 1) if start else []
    if len(heads) < n:
        heads = []
    rows = [text.cells(row) for row in range(start, len(text))]
    width = max(map(len, [heads, *rows]))
    if width > 2 * n + MAX_SPARE_COLUMNS or min(map(len, rows)) < n:
        return None
    body = np.array([_padded(cells, width) for cells in rows], dtype=object)
    return Grid(_padded(heads, width), body)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _cut_out(start: int, grid: Grid, columns: Columns, notes: list[Note]) -> Square:
    row_labels = []
    if columns.labels is not None:
        row_labels = as_labels(grid.body[:, columns.labels].tolist())
    column_labels = []
    if any(grid.heads):
        column_labels = as_labels([grid.heads[at] for at in columns.values])
    return Square(start, grid.body[:, columns.values], row_labels, column_labels, notes)
