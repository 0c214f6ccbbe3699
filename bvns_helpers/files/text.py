"""What every parser starts from: a file's rows and their cells, and messages that point at them."""

import csv
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from ..problem.given import Note
from ..problem.tables import BadRow
from .options import Options

SAMPLED_ROWS = 50  # enough to show how a table is laid out
QUOTED_LENGTH = 60  # of a line in a message
CORRECT_IT = "correct that line, or begin it with # if it is a remark"


@dataclass(frozen=True, eq=False)
class Text:
    """A file's rows: its lines without the blank ones and the comments. Rows count from 0, lines from 1.

    It never changes, so that one format after another can be tried on it.
    """

    options: Options
    rows: list[str]
    line_numbers: np.ndarray  # of each row
    comments: dict[int, str]  # by line number
    separator: str | None = None  # between cells; None for white space

    def __len__(self) -> int:
        return len(self.rows)

    def with_options(self, **options: Any) -> "Text":
        return replace(self, options=replace(self.options, **options))

    def keeping(self, wanted: list[bool]) -> "Text":
        """Only the rows that are `wanted`, of which there must be some."""
        rows = list(compress(self.rows, wanted))
        if not rows:
            raise ValueError("the file holds no data; check that it was saved whole")
        mask = np.frombuffer(bytes(wanted), bool)  # faster than np.array
        return replace(self, rows=rows, line_numbers=self.line_numbers[mask])

    def cells(self, row: int) -> list[str]:
        """The cells of one row, trimmed, without the empty ones at its end."""
        line = self.rows[row] if self.separator else " ".join(self.rows[row].split())
        try:
            cells = next(csv.reader([line], delimiter=self.separator or " ", skipinitialspace=True), [])
        except csv.Error as error:
            raise self.error(row, str(error)) from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def words(self, row: int) -> list[str]:
        """The cells split at spaces too, since a header is not always separated as the body is."""
        if row >= len(self):
            return []
        return [word for cell in self.cells(row) for word in cell.split()]

    def usual_width(self) -> int:
        """The commonest number of cells in the last rows. A tie goes to the later row."""
        last_rows = range(len(self))[-SAMPLED_ROWS:]
        widths = Counter(len(self.cells(row)) for row in reversed(last_rows))
        return widths.most_common(1)[0][0]

    def table(self, start: int, stop: int, width: int, *, padded: bool = False) -> np.ndarray:
        """The cells of rows start to stop, as strings. Every row must have `width`, unless it is `padded`."""
        table = fast_table(self.rows[start:stop], self.separator, width, object)
        together = "" if table is None else "".join(table.ravel().tolist())
        if table is None or '"' in together:  # NumPy misses a quote that follows a space
            return self._table_row_by_row(start, stop, width, padded)
        if " " in together or "\t" in together:
            return np.frompyfunc(str.strip, 1, 1)(table)
        return table

    def _table_row_by_row(self, start: int, stop: int, width: int, padded: bool) -> np.ndarray:
        table = []
        for row in range(start, stop):
            cells = self.cells(row)
            if padded:
                cells += [""] * (width - len(cells))
            if len(cells) != width:
                found = quoted(self.rows[row].strip())
                raise self.error(row, f"expected {width} values, but found {len(cells)}: {found}")
            table.append(cells)
        return np.array(table, dtype=object).reshape(stop - start, width)

    def where(self, row: int) -> str:
        """How a message begins. A row beyond the end stands for the last."""
        return f"line {self.line_numbers[min(row, len(self) - 1)]}"

    def error(self, row: int, fault: str, remedy: str = CORRECT_IT) -> ValueError:
        return ValueError(f"{self.where(row)}: {fault}; {remedy}")

    def note(self, row: int, message: str, *, lost: bool = False) -> Note:
        return Note(f"{self.where(row)}: {message}", lost)

    @contextmanager
    def naming_lines(self, start: int) -> Iterator[None]:
        """Give its line to a fault in a table whose first row under any header is `start`."""
        try:
            yield
        except BadRow as error:
            raise ValueError(f"{self.where(start + error.row)}: {error}") from None


def quoted(line: str) -> str:
    """The beginning of a line, for a message."""
    return repr(line[:QUOTED_LENGTH])


def fast_table(rows: list[str], separator: str | None, width: int, dtype: type) -> np.ndarray | None:
    """NumPy's fast parser, or None. What it cannot take is read row by row, which also finds the fault."""
    if not rows:
        return None
    try:
        table: np.ndarray = np.loadtxt(
            rows, dtype, comments=None, delimiter=separator, ndmin=2, quotechar='"'
        )
    except ValueError:
        return None
    return table if table.shape == (len(rows), width) else None
