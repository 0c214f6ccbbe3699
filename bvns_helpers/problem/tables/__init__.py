"""What the columns of a table mean, whether it is a file's or a DataFrame.

edges.py        which columns are the nodes and the weight
matrices.py     which columns are a matrix, and how they match its rows
frames.py       hands a DataFrame to those two, as `files.parsers` hands them a file's cells
"""

import math
import re
from collections.abc import Sequence

from ..coefficients import is_numeric as is_numeric
from ..given import Note

SPREADSHEET_ERROR = r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR)!|NAME\?)"
TRANSLATED_ERROR = r"#(?:NV|N/[BD]|[^\sa-z,;]{2,20}[!?])"  # Such as #WERT!, which could also be a remark.
GAP = re.compile(rf"{SPREADSHEET_ERROR}|{TRANSLATED_ERROR}|###+|nan|NaN|N/A|n/a|<NA>|None|NULL|null|-?[iI]nf")
UNNAMED = re.compile(r"Unnamed: \d+")  # pandas' head for a column that had none
HEADER_ROW = -1


class BadRow(ValueError):
    """A fault in one row, counted from 0 under the header. `row` lets a file's reader name the line."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


def marks_a_gap(cell: object) -> bool:
    """Whether it is what a spreadsheet or a program writes where it has no value."""
    if isinstance(cell, float):
        return not math.isfinite(cell)
    return isinstance(cell, str) and GAP.fullmatch(cell) is not None


def as_head(name: object) -> str:
    """A column's name as text, which is empty if it has none."""
    return "" if UNNAMED.fullmatch(str(name)) else str(name).strip()


def left_out_note(names: Sequence[str | int]) -> Note:
    left_out = f"the columns {list(names)}"
    return Note(f"{left_out} are left out", left_out=left_out)
