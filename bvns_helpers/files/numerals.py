"""The numbers in a text's cells, however they are spelt: 1e3, 1.5D+00, 0,5 or 1,234.5."""

import math
import re
from collections.abc import Hashable
from decimal import Decimal

import numpy as np

from ..problem.coefficients import Number
from ..problem.tables import is_numeric
from .options import OptionNeeded
from .text import Text, fast_table

WHOLE = re.compile(r"-?(0|[1-9]\d{0,30})([.,]0+)?|-?\d(\.\d{1,30})?(e\+?|E\+)\d\d?")
TO_PYTHON = str.maketrans(",dD", ".ee")  # Fortran writes 1.5D+00
GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{marks}]\d{{3}})+(?!\d)"  # thousands, as in 1,234,567
UNGROUPED = r"[-+]?(\d+([{mark}]\d*)?|[{mark}]\d+)([eEdD][-+]?\d{{1,4}})?"
OTHER_MARK = {".": ",", ",": "."}
EXACT_BELOW = 2**53  # float64 holds every integer up to here
QUOTED_CELL_LENGTH = 40


def as_labels(names: list[str]) -> list[Hashable]:
    """Integers if every name is one, also as 1.0 or 1e3; otherwise, as with 007, the names as typed."""
    if all(map(WHOLE.fullmatch, names)):
        numbers = [Decimal(name.replace(",", ".")) for name in names]
        if all(number == int(number) for number in numbers):
            return [int(number) for number in numbers]
    return list(names)


def table_of_numbers(text: Text, start: int, stop: int, width: int) -> np.ndarray:
    """As `Text.table`, where every cell is a number."""
    table = _fast_floats(text, start, stop, width)
    if table is not None and _is_exact(table):
        return table
    return to_numbers(text, text.table(start, stop, width), start)


def _fast_floats(text: Text, start: int, stop: int, width: int) -> np.ndarray | None:
    rows = text.rows[start:stop]
    if (text.options.decimal or _usual_mark(text)) == ",":
        if text.separator == "," or any("." in row for row in rows):
            return None
        rows = [row.replace(",", ".") for row in rows]
    return fast_table(rows, text.separator, width, float)


def to_numbers(text: Text, cells: np.ndarray, start: int) -> np.ndarray:
    """Cells from row `start` on as float64, or as Python numbers where that would round an integer."""
    together = "\n".join(cells.ravel().tolist())
    decimal = text.options.decimal or _usual_mark(text)
    if not text.options.decimal and OTHER_MARK[decimal] in together:
        decimal = _decimal_mark(text, cells, start)
    floats = _plain_floats(together, decimal)
    if floats is not None and floats.size == cells.size and _is_exact(floats):
        return floats.reshape(cells.shape)
    values = []
    for row, line in enumerate(cells, start):
        values.append([_number(text, row, cell, decimal) for cell in line])
    return np.array(values, dtype=object).reshape(cells.shape)


def _plain_floats(lines: str, decimal: str) -> np.ndarray | None:
    """A number from each line, all at once, unless some have grouped digits or are no numbers."""
    if OTHER_MARK[decimal] in lines or "_" in lines:  # Python would take 1_000
        return None
    try:
        return np.array(lines.translate(TO_PYTHON).split("\n"), dtype=float)
    except ValueError:
        return None


def _is_exact(floats: np.ndarray) -> bool:
    return bool((np.abs(floats) < float(EXACT_BELOW)).all())  # NaN and infinity fail too


def _usual_mark(text: Text) -> str:
    return "," if text.separator == ";" else "."


def _decimal_mark(text: Text, cells: np.ndarray, start: int) -> str:
    """One cell such as 0,5 or 1,234.5 settles it for all; 1,234 alone could be either."""
    for cell in cells.flat:
        if mark := _mark_shown_by(cell):
            return mark
    usual = _usual_mark(text)
    other = OTHER_MARK[usual]
    for (row, _), cell in np.ndenumerate(cells):
        if other in cell and is_numeric(cell):
            fault = f"the {other!r} in {cell} could mark decimals or thousands"
            remedy = "pass decimal='.' or decimal=','"
            raise OptionNeeded(f"{text.where(start + row)}: {fault}; {remedy}", "decimal")
    return usual


def _mark_shown_by(cell: str) -> str | None:
    marks = re.findall("[.,]", cell) if is_numeric(cell) else []
    if not marks:
        return None
    if len(marks) > 1 and len(set(marks)) == 1:  # a mark that repeats groups thousands
        return OTHER_MARK[marks[0]]
    could_be_thousands = re.fullmatch(GROUPED.format(marks=marks[-1]), cell.replace("−", "-"))
    return None if could_be_thousands else marks[-1]


def _number(text: Text, row: int, cell: str, decimal: str) -> Number:
    digits = _ungrouped(cell.replace("−", "-"), decimal)
    if re.fullmatch(UNGROUPED.format(mark=decimal), digits):
        digits = digits.translate(TO_PYTHON).lower()
        exact = Decimal(digits)
        if math.isfinite(exact):
            return float(exact) if _is_float(digits, exact) else int(exact)
    with_mark = f" with {decimal!r} as its decimal mark" if is_numeric(cell) else ""
    found = repr(cell[:QUOTED_CELL_LENGTH]) if cell else "an empty cell"
    raise text.error(row, f"expected a finite number{with_mark}, but found {found}")


def _ungrouped(digits: str, decimal: str) -> str:
    grouped = re.match(GROUPED.format(marks=OTHER_MARK[decimal] + "'’ "), digits)
    if not grouped:
        return digits
    return re.sub(r"[^-\d]", "", grouped[0]) + digits[grouped.end() :]


def _is_float(digits: str, exact: Decimal) -> bool:
    """A whole number that is spelt with a point stays an integer if a float would round it."""
    if "e" in digits or exact != int(exact):
        return True
    return "." in digits and exact == float(exact)
