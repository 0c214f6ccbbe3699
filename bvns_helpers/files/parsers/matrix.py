"""A square table as spreadsheets save it, with or without labels.

Reading it has two steps: find the `Square` of cells that is the matrix, and then read those cells.
"""

from collections.abc import Hashable

from ...problem import inputs
from ...problem.given import Layout
from ...problem.tables import is_numeric
from ...problem.tables.matrices import match_labels
from ..numerals import to_numbers
from ..options import OptionNeeded
from ..rows import skip_titles
from ..text import Text
from . import Parsed
from .squares import Square, annotated_squares, plain_square


def matrix(text: Text) -> Parsed:
    """Most matrices stand alone. If that reading fails and no other is found, its error is the clearest."""
    try:
        return _read_square(text, plain_square(text))
    except OptionNeeded:
        raise
    except ValueError as error:
        failure = error
    for square in annotated_squares(text):
        try:
            return _read_square(text, square)
        except ValueError as error:
            failure = error
    raise failure


def _read_square(text: Text, square: Square) -> Parsed:
    start, cells, row_labels, column_labels, notes = square
    values = to_numbers(text, cells, start)
    if text.options.header not in (None, bool(column_labels)):
        fault = f"the matrix here has {'' if column_labels else 'no '}labels on top"
        raise text.error(start, fault, "leave header= out, or keep the corner of a row of labels empty")
    ambiguity = _other_reading(text, square)
    try:
        with text.naming_lines(start):
            labels, order = match_labels(row_labels, column_labels)
    except ValueError as error:
        if not ambiguity:
            raise
        raise ValueError(f"{error}. On {text.where(start - 1)}, {ambiguity}") from None
    # A symmetric matrix repeats its first row in its first column, just as labels do.
    could_be_symmetric = (values == values.T).all() or any("." in str(label) for label in labels)
    could_be_a_row = could_be_symmetric and not _are_usual_numbers(column_labels)
    if ambiguity and (could_be_a_row or not _is_usual_corner(_corner(text, square), len(labels))):
        notes = [*notes, text.note(start - 1, f"{ambiguity}, and otherwise pass header=True")]

    titles = start - 1 if column_labels else start
    text, title_notes = skip_titles(text, titles, width=len(cells))
    return Parsed(text, inputs.from_matrix(values[:, order], labels), notes + title_notes, Layout.MATRIX)


def _other_reading(text: Text, square: Square) -> str:
    """Labels that are all numbers may instead be the first row of a larger matrix, with one flawed cell."""
    heads = square.column_labels
    if text.options.header or not (heads and square.row_labels) or not all(map(is_numeric, map(str, heads))):
        return ""
    corner = _corner(text, square)
    cell = f"the cell {corner!r}" if corner else "its empty cell"
    return f"the numbers are taken for labels; if they are a row of the matrix, correct {cell}"


def _corner(text: Text, square: Square) -> str:
    """Return the first cell that is no number in the row of labels, or "" if there is none."""
    return next((cell for cell in text.cells(square.start - 1) if not is_numeric(cell)), "")


def _is_usual_corner(corner: str, n: int) -> bool:
    """A corner is empty or a word. Two rows match a word's row by chance too often, and NA is a gap in R."""
    return not corner or (n > 2 and corner[0].isalpha() and corner != "NA")


def _are_usual_numbers(labels: list[Hashable]) -> bool:
    """Whether they count from 0, as pandas' do, or from 1 for longer than chance would."""
    n = len(labels)
    return labels == list(range(n)) or (n > 2 and labels == list(range(1, n + 1)))
