"""Rows of `i j value` with any whole numbers as indices: dimod's COO files, and spin glasses."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...problem import inputs
from ...problem.given import Entries, Note
from ...problem.tables import is_numeric
from ...problem.tables.edges import named_ends
from .. import stated
from ..numerals import table_of_numbers, to_numbers
from ..options import OptionNeeded
from ..rows import as_bare_numbers, skip_titles
from ..text import SAMPLED_ROWS, Text
from . import TERM_WIDTH, Parsed, counted, headings, pairs


class Announced(NamedTuple):
    """What a header announces, as far as there is one."""

    n: int | None = None  # the variables; or, if it stands alone, perhaps the rows
    m: int | None = None  # the rows


def coo(text: Text) -> Parsed:
    """Terms under a comment that says whether their variables are bits or spins."""
    vartype = stated.vartype(text)
    parsed = terms(text)
    if vartype is None:
        message = "no line says '# vartype=', so the variables are 0 or 1; for spins pass format='ising'"
        return parsed._replace(notes=[Note(message), *parsed.notes])
    return parsed._replace(spins=vartype == "SPIN")


def terms(text: Text) -> Parsed:
    text = _with_cells_apart(text)
    top = headings.count_titles(text, TERM_WIDTH, _could_be_term_or_header)
    text, notes = skip_titles(text, top, TERM_WIDTH)
    if _is_header(text, top):
        counts = Announced()
        table, column_notes = _under_header(text, top)
        notes += column_notes
    else:
        counts, table = _counts_and_table(text, top)

    _check_whole_indices(text, table)
    _check_row_count(text, top, counts.m, table)
    entries, side_notes = pairs.with_sides_apart(text, _entries(text, top, counts, table))
    return Parsed(text, entries, notes + side_notes)


def _with_cells_apart(text: Text) -> Text:
    """Tabs and spaces may be mixed between bare numbers, but not where a cell holds a space or nothing."""
    bare = as_bare_numbers(text)
    if text.separator == "\t":
        rows = range(len(text))
        for row in [*rows[:SAMPLED_ROWS], *rows[-SAMPLED_ROWS:]]:
            if len(text.cells(row)) >= TERM_WIDTH != len(text.rows[row].partition("#")[0].split()):
                return replace(bare, separator="\t")
    return bare


def _could_be_term_or_header(text: Text, row: int) -> bool:
    """Even a damaged term, which must get an error, and not pass for a title."""
    words = text.words(row)
    if counted.could_be_counts(words) or _is_header(text, row):
        return True
    if not any(map(is_numeric, text.words(row + 1))):  # heads or further titles follow
        return False
    numbers = [is_numeric(cell) for cell in text.cells(row)]
    if len(numbers) in (TERM_WIDTH, TERM_WIDTH + 1) and numbers.count(False) == 1:  # one stray word
        return True
    if text.separator and len(numbers) == TERM_WIDTH and numbers[0]:
        return True
    return all(map(is_numeric, words[:2]))


def _is_header(text: Text, row: int) -> bool:
    """Three words between spaces may be a title above a line of counts, unless they are the usual names."""
    top = text.cells(row)
    if len(top) < TERM_WIDTH:
        return False
    if named_ends(top) or top in headings.PANDAS_HEADERS:
        return True
    if text.options.header and top == ["0", "1", "2"]:  # pandas' names; any other numbers are counts
        return True
    widths_below = (text.usual_width(), len(text.cells(min(row + 1, len(text) - 1))))
    return bool(text.separator) and len(top) in widths_below and not any(map(is_numeric, text.words(row)))


def _under_header(text: Text, row: int) -> tuple[np.ndarray, list[Note]]:
    cells, _, notes = pairs.under_header(text, row, pairs.cells_from(text, row))
    if cells.shape[1] != TERM_WIDTH:
        raise text.error(row, "no column holds the terms' values", "add one, headed value")
    return to_numbers(text, cells, row + 1), notes


def _counts_and_table(text: Text, top: int) -> tuple[Announced, np.ndarray]:
    """The row `top` holds the counts `n`, `n m` or `n n m`, or is the first term."""
    header = text.options.header
    width = len(text.words(top)) + text.cells(top).count("")  # A row with a gap in it is no line of counts.
    if width < TERM_WIDTH and header is not False:
        counts = Announced(*counted.counts(text, top, "n" if width == 1 else "n m"))
        return counts, table_of_numbers(text, top + 1, len(text), TERM_WIDTH)
    table = table_of_numbers(text, top, len(text), TERM_WIDTH)
    if header:
        n, _, m = counted.counts(text, top, "n n m")
        return Announced(n, m), table[1:]
    if header is None and _could_be_matrix_sizes(table[0], table[1:]):
        fault = "this could be a line of counts or a term"
        raise OptionNeeded(f"{text.where(top)}: {fault}; {headings.PASS_HEADER}", "header")
    return Announced(), table


def _could_be_matrix_sizes(first: np.ndarray, rest: np.ndarray) -> bool:
    """A first row `n n m`, as in Matrix Market, looks just like the field of variable n."""
    n, columns, m = first
    return n == columns and m == len(rest) > 2 and n >= rest[:, :2].max()


def _check_whole_indices(text: Text, table: np.ndarray) -> None:
    wrong = np.argwhere(table[:, :2] % 1 != 0)
    if len(wrong):
        row, column = wrong[0]
        start = len(text) - len(table)
        raise text.error(start + row, f"index {table[row, column]} is not a whole number")


def _check_row_count(text: Text, top: int, announced: int | None, table: np.ndarray) -> None:
    couplings = np.count_nonzero(table[:, 0] != table[:, 1])  # some headers count no fields
    if announced is None or announced in (len(table), couplings):
        return
    fault = f"the header announces {announced:,} rows, but the file has {len(table):,}"
    raise text.error(top, fault, counted.count_remedy(announced, len(table)))


def _entries(text: Text, top: int, counts: Announced, table: np.ndarray) -> Entries:
    labels, positions = np.unique(table[:, :2].ravel(), return_inverse=True)
    counts_only_rows = counts.m is None and counts.n == len(table)
    if counts.n is None or counts.n == len(labels) or counts_only_rows:
        return inputs.checked(map(int, labels), positions[0::2], positions[1::2], table[:, 2])
    # Some variables have no row, so the count must give their indices.
    first = 0 if len(labels) and labels[0] == 0 else 1
    return counted.numbered_entries(text, top, counts.n, table, first)
