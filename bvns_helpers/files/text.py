"""The layer under every format: numbered lines, their cells, and the numbers in those cells."""

import csv
import math
import re
from contextlib import suppress
from decimal import Decimal
from itertools import compress
from pathlib import Path

import numpy as np

from ..coefficients import Number
from . import source

COMMENT_MARKS = ("#", "%", "//")
PADDING = ' \t,;"\xa0\x0c\x1a\ufeff'  # all that a blank row holds, as editors and spreadsheets save it
NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’]*([eE][-+−]?\d+)?")
GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{}]\d{{3}})+(?!\d)"  # thousands, as in 1,234,567


def is_numeric(cell: str) -> bool:
    return NUMERIC.fullmatch(cell) is not None


class Text:
    """A file's rows: its lines without the blank ones and the comments. Methods count rows from 0."""

    def __init__(self, path: Path, content: str, decimal: str | None, separator: str | None = None) -> None:
        self.path, self.decimal = path, decimal
        content = content.replace("\r\n", "\n").replace("\r", "\n")
        if content.count("\n") > source.MAX_LINES:
            raise ValueError(f"{path}: the file has more than the limit of {source.MAX_LINES:,} lines")
        self.rows = content.split("\n")
        self.line_numbers = np.arange(1, len(self.rows) + 1)
        self.comments: dict[int, str] = {}
        if any(mark in content for mark in COMMENT_MARKS):
            numbered = enumerate(map(str.lstrip, self.rows), 1)
            self.comments = {line: row for line, row in numbered if row.startswith(COMMENT_MARKS)}
            for line in self.comments:
                self.rows[line - 1] = ""
        if '"' in content:
            self._join_wrapped_cells()
        self._drop_blank_rows()
        if hint := re.fullmatch(r'"?sep=([^"])"?', self.rows[0]):  # as Excel understands it
            separator = hint[1]
            self.keep([row > 0 for row in range(len(self))])
        self.separator = separator or _find_separator(self.rows[-50:])  # the last rows, as titles come first
        if self.separator is None and "#" in content:
            self.rows = [row.partition(" # ")[0] for row in self.rows]
        if self.separator and all(row[0] == self.separator for row in self.rows):  # empty first columns
            empty = min(len(row) - len(row.lstrip(self.separator)) for row in self.rows)
            self.rows = [row[empty:] for row in self.rows]

    def __len__(self) -> int:
        return len(self.rows)

    def keep(self, wanted: list[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.line_numbers = self.line_numbers[np.frombuffer(bytes(wanted), bool)]
        if not self.rows:
            raise ValueError(f"{self.path}: the file holds no data")

    def _drop_blank_rows(self) -> None:
        self.keep([bool(row.strip(PADDING)) and not row.isspace() for row in self.rows])

    def _join_wrapped_cells(self) -> None:
        """A quoted cell can run over several lines. Its line breaks become spaces."""
        odd = [row for row, line in enumerate(self.rows) if line.count('"') % 2]
        for first, last in zip(odd[::2], odd[1::2], strict=False):
            if re.search(r'(^|[,;\t]) *"[^"]', self.rows[first]) and re.search(
                r'"($|[,;\t])', self.rows[last]
            ):
                self.rows[first : last + 1] = [" ".join(self.rows[first : last + 1])] + [""] * (last - first)

    def expect_no_labels(self) -> None:
        """Among bare numbers, # always starts a comment, and tabs and spaces can be mixed."""
        if "#" in "".join(self.rows):
            self.rows = [row.partition("#")[0] for row in self.rows]
            self._drop_blank_rows()
        self.separator = _find_separator([" ".join(row.split()) for row in self.rows[-50:]])

    def error(self, row: int, message: str) -> ValueError:
        return ValueError(f"{self.path}, line {self.line_numbers[min(row, len(self) - 1)]}: {message}")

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

    def table(self, start: int, stop: int, width: int) -> np.ndarray:
        """The cells of rows start to stop, as strings. Every row must have `width` of them."""
        table = self._load(self.rows[start:stop], width, object)
        if table is not None:
            together = "".join(table.ravel().tolist())
            if '"' not in together:  # NumPy misses a quote that follows a space
                return np.frompyfunc(str.strip, 1, 1)(table) if " " in together or "\t" in together else table
        rows = []
        for row in range(start, stop):
            rows.append(self.cells(row))
            if len(rows[-1]) != width:
                found = f"found {len(rows[-1])}: {self.rows[row].strip()[:60]!r}"
                raise self.error(row, f"expected {width} values, but {found}")
        return np.array(rows, dtype=object).reshape(stop - start, width)

    def numbers(self, start: int, stop: int, width: int) -> np.ndarray:
        """As `table`, where every cell is a number."""
        rows = self.rows[start:stop]
        if self.decimal == "," or (self.decimal is None and self.separator == ";"):
            plain = self.separator != "," and not any("." in row for row in rows)
            rows = [row.replace(",", ".") for row in rows] if plain else []
        table = self._load(rows, width, float)
        if table is not None and _is_exact(table):
            return table
        return self.to_numbers(self.table(start, stop, width), start)

    def _load(self, rows: list[str], width: int, dtype: type) -> np.ndarray | None:
        """NumPy's fast parser. Whatever it cannot take is read row by row, which also finds the fault."""
        with suppress(ValueError):
            if rows:
                table: np.ndarray = np.loadtxt(rows, dtype, None, self.separator, ndmin=2, quotechar='"')
                return table if table.shape == (len(rows), width) else None
        return None

    def to_numbers(self, cells: np.ndarray, start: int) -> np.ndarray:
        """Cells from row `start` on as float64, or as Python numbers where that would round an integer."""
        together = "\n".join(cells.ravel().tolist())
        decimal = self.decimal or self._decimal_mark(cells, together, start)
        if {",": ".", ".": ","}[decimal] not in together and "_" not in together:
            with suppress(ValueError):
                table = np.array(together.replace(",", ".").split("\n"), dtype=float).reshape(cells.shape)
                if _is_exact(table):
                    return table
        values = [
            [self._number(cell, decimal, row) for cell in line] for row, line in enumerate(cells, start)
        ]
        return np.array(values, dtype=object).reshape(cells.shape)

    def _decimal_mark(self, cells: np.ndarray, together: str, start: int) -> str:
        """One cell such as 0,5 or 1,234.5 settles it for all; 1,234 alone could be either."""
        usual = "," if self.separator == ";" else "."
        other = "." if usual == "," else ","
        if other not in together:
            return usual
        for cell in cells.flat:
            marks = re.findall("[.,]", cell) if is_numeric(cell) else []
            if len(marks) > 1 and len(set(marks)) == 1:
                return "." if marks[0] == "," else ","
            if marks and not re.fullmatch(GROUPED.format(marks[-1]), cell.replace("−", "-")):
                return marks[-1]
        for (row, _), cell in np.ndenumerate(cells):
            if other in cell and is_numeric(cell):
                doubt = f"the {other!r} in {cell} could mark decimals or thousands"
                raise self.error(start + row, f"{doubt}; pass decimal='.' or decimal=','")
        return usual

    def _number(self, cell: str, decimal: str, row: int) -> Number:
        digits = cell.replace("−", "-")
        if grouped := re.match(GROUPED.format(".,'’ ".replace(decimal, "")), digits):
            digits = re.sub(r"[^-\d]", "", grouped[0]) + digits[grouped.end() :]
        if re.fullmatch(rf"[-+]?(\d+(\{decimal}\d*)?|\{decimal}\d+)([eE][-+]?\d{{1,4}})?", digits):
            exact = Decimal(digits.replace(",", "."))
            if math.isfinite(exact):
                return int(exact) if exact == int(exact) and "e" not in digits.lower() else float(exact)
        hint = f" with {decimal!r} as its decimal mark" if is_numeric(cell) else ""
        found = repr(cell[:40]) if cell else "an empty cell"
        raise self.error(row, f"expected a finite number{hint}, but found {found}")


def _is_exact(table: np.ndarray) -> bool:
    return bool((np.abs(table) < 2.0**53).all())  # NaN and infinity fail too


def _find_separator(rows: list[str]) -> str | None:
    """What stands between the cells of most rows; None for white space."""
    rows = [re.sub(r'"[^"]*"', "q", row[:1000]).strip() for row in rows]
    for mark in "\t;,|":
        marked = [row for row in rows if mark in row]
        if 2 * len(marked) < len(rows) + (mark not in rows[-1]):
            continue
        if mark == "\t" and all(re.search(r"[,;]\t|\t[,;]", row) for row in marked):
            continue  # tabs that only pad another separator
        if mark != "," or not all(map(_has_decimal_commas, marked)):
            return mark
    return None


def _has_decimal_commas(row: str) -> bool:
    """True for `a b 0,5`, and false for `New York,Boston,5` and `1, 2, 5`."""
    words = row.split()
    numbers = [word for word in words if re.fullmatch(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?", word)]
    enough = len(words) > 2 or len(numbers) == 2
    return enough and all(word in numbers for word in words if "," in word)
