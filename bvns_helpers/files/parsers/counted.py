"""What the formats share whose header counts the variables and the entries."""

import numpy as np

from ...problem import inputs
from ...problem.given import Entries, Note
from ...problem.tables import is_numeric
from ...problem.tables.edges import named_ends
from ..numerals import table_of_numbers, to_numbers
from ..rows import MAX_TITLES, as_bare_numbers, skip_titles
from ..source import FETCH_AGAIN, IN_MEMORY, MAX_VARIABLES
from ..text import Text, quoted
from . import TERM_WIDTH

MAX_ROWS_ABOVE_P_LINE = 10_000  # where the `p ...` of DIMACS and qbsolv is looked for


def find_header(text: Text) -> tuple[Text, int, list[Note]]:
    """The text as bare numbers, its first row after any titles, and the notes on those titles."""
    text = as_bare_numbers(text)
    for row in range(min(len(text), MAX_TITLES)):
        if could_be_counts(text.words(row)):
            text, notes = skip_titles(text, row)
            if row and len(text.words(row)) < TERM_WIDTH and _could_head_terms(text, row - 1):
                message = "this is taken for the counts, but under those heads it may just lack its value"
                notes.append(text.note(row, message, lost=True))
            return text, row, notes
    raise text.error(0, f"expected a header of counts, but found {quoted(text.rows[0].strip())}", "add one")


def _could_head_terms(text: Text, row: int) -> bool:
    cells = text.cells(row)
    return len(cells) == TERM_WIDTH and bool(text.separator or named_ends(cells))


def could_be_counts(words: list[str]) -> bool:
    """A short row that begins with a number is a damaged header rather than a title."""
    if not words or not is_numeric(words[0]):
        return False
    return len(words) <= 2 or all(map(is_numeric, words))


def counts(text: Text, row: int, layout: str, skip: int = 0) -> list[int]:
    """The numbers in a header such as "n m", or "p edge n m" with two words to `skip`."""
    if row >= len(text):
        raise text.error(row, f"the file ends where the header '{layout}' should follow", FETCH_AGAIN)
    words = text.words(row)
    names = layout.split()
    if len(words) != len(names):
        raise text.error(row, f"expected the header '{layout}', but found {quoted(text.rows[row].strip())}")
    (found,) = to_numbers(text, np.array([words[skip:]], dtype=object), row).tolist()
    for name, count in zip(names[skip:], found, strict=True):
        if count < 0 or count != int(count):
            raise text.error(row, f"{name} must be a whole number from 0, not {count:g}")
        if name == "n" and count > MAX_VARIABLES:
            fault = f"{int(count):,} variables are more than the limit of {MAX_VARIABLES:,}"
            raise text.error(row, fault, f"correct the count, or {IN_MEMORY}")
    return [int(count) for count in found]


def body(text: Text, header: int, count: int, width: int, *, last: bool = True) -> np.ndarray:
    """The numbers in the `count` rows under a header. If `last`, those must end the file."""
    start = header + 1
    stop = start + count
    table = table_of_numbers(text, start, min(stop, len(text)), width)
    if stop > len(text) or (last and stop < len(text)):
        listed = len(text) - start
        fault = f"{text.where(header)} announces {count:,} rows, but the file has {listed:,}"
        raise text.error(stop, fault, count_remedy(count, listed))
    return table


def count_remedy(announced: int, listed: int) -> str:
    if announced > listed:
        return f"{FETCH_AGAIN} if it is truncated, or else correct the count"
    if listed == 2 * announced:
        return (
            f"correct the count to {listed}, and if each pair is listed in both directions, "
            "pass repeats='once' as well"
        )
    return "correct the count"


def numbered_entries(text: Text, header: int, n: int, table: np.ndarray, first: int = 1) -> Entries:
    """Rows of `i j value`, or of `i j` for a value of 1. The labels are the file's own numbers."""
    ends = table[:, :2].astype(float)
    wrong = np.argwhere((ends < first) | (ends >= first + n) | (ends != np.rint(ends)))
    if len(wrong):
        row, column = wrong[0]
        counts_from_0 = ends[row, column] == 0
        remedy = "add 1 to every index if they count from 0" if counts_from_0 else "correct it, or the header"
        allowed = f"a whole number from {first} to {first + n - 1}"
        raise text.error(header + 1 + row, f"index {ends[row, column]:.15g} is not {allowed}", remedy)
    values = table[:, 2] if table.shape[1] == TERM_WIDTH else np.ones(len(table))
    return inputs.checked(range(first, first + n), ends[:, 0] - first, ends[:, 1] - first, values)


def mirrored(entries: Entries) -> Entries:
    """One triangle of a symmetric matrix stands for both, so an off-diagonal entry counts twice."""
    return entries._replace(values=np.where(entries.rows == entries.cols, 1, 2) * entries.values)
