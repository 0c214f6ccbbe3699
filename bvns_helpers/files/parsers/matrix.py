"""A square table as spreadsheets save it, with or without labels.

Reading it has two steps: find the `Square` of cells that is the matrix, and then read those cells.
"""

from ...problem import inputs
from ...problem.given import Layout
from ...problem.tables.matrices import match_labels
from ..numerals import to_numbers
from ..options import OptionNeeded
from ..rows import skip_titles
from ..text import Text
from . import Parsed
from .squares import Square, annotated_square, plain_square


def matrix(text: Text) -> Parsed:
    """Most matrices stand alone. If that reading fails and no other is found, its error is the clearest."""
    try:
        return _read_square(text, plain_square(text))
    except OptionNeeded:
        raise
    except ValueError:
        square = annotated_square(text)
        if square is None:
            raise
        return _read_square(text, square)


def _read_square(text: Text, square: Square) -> Parsed:
    start, cells, row_labels, column_labels, notes = square
    values = to_numbers(text, cells, start)
    for row, label in [*((start - 1, label) for label in column_labels), *enumerate(row_labels, start)]:
        if label == "":
            raise text.error(row, "a label is empty", "fill it in")
    with text.naming_lines(start):
        labels, order = match_labels(row_labels, column_labels)

    titles = start - 1 if column_labels else start
    text, title_notes = skip_titles(text, titles, width=len(cells))
    return Parsed(text, inputs.from_matrix(values[:, order], labels), notes + title_notes, Layout.MATRIX)
