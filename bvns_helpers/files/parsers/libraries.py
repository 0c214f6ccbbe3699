"""The formats of the benchmark libraries: a line of counts, and then that many rows of `i j value`."""

import re

import numpy as np

from ...problem import inputs
from ...problem.given import Entries, Layout
from ...problem.tables import is_numeric
from ..options import OptionNeeded
from ..rows import as_bare_numbers, skip_titles, without_c_comments
from ..text import Text
from . import TERM_WIDTH, Parsed, counted

QBSOLV_HEADER = re.compile(r'[\s"]*p[\s,;"]+qubo\b', re.IGNORECASE)
QBSOLV_WORDS = "p qubo 0"  # before the counts
QBSOLV_LAYOUT = f"{QBSOLV_WORDS} n diagonals couplers"


def maxcut(text: Text) -> Parsed:
    text, header, notes = counted.find_header(text)
    return Parsed(text, _block(text, header), notes)


def _block(text: Text, header: int, *, last: bool = True) -> Entries:
    """`n m`, and the m rows under it."""
    n, m = counted.counts(text, header, "n m")
    table = counted.body(text, header, m, TERM_WIDTH, last=last)
    return counted.numbered_entries(text, header, n, table)


def mqlib(text: Text) -> Parsed:
    """Laid out as maxcut, but the rows are one triangle of a symmetric matrix."""
    parsed = maxcut(text)
    return parsed._replace(entries=counted.mirrored(parsed.entries))


def orlib(text: Text) -> Parsed:
    """A count of problems, and then a block as in mqlib for each."""
    text, top, notes = counted.find_header(text)
    (count,) = counted.counts(text, top, "problems")
    index = _chosen_problem(text, top, count)
    headers = _block_headers(text, top + 1, count)
    entries = _block(text, headers[index - 1], last=False)
    return Parsed(text, counted.mirrored(entries), notes)


def _chosen_problem(text: Text, top: int, count: int) -> int:
    index = text.options.index
    advice = f"{text.where(top)}: the file holds {count} problems; pass index= from 1 to {count}"
    if index is None:
        if count != 1:
            raise OptionNeeded(advice, "index", 1)
        return 1
    if index > count:
        raise ValueError(advice)
    return index


def _block_headers(text: Text, header: int, count: int) -> list[int]:
    """The row at which each block begins. Every block's length is checked, but a sound one is not parsed."""
    headers = []
    for number in range(1, count + 1):
        headers.append(header)
        _, m = counted.counts(text, header, "n m")
        following = header + 1 + m
        last = number == count
        ends_well = following == len(text) if last else len(text.words(following)) == 2
        if not ends_well:
            _block(text, header, last=last)  # names the line at fault, if it is in this block
        header = following
    return headers


def biqmac(text: Text) -> Parsed:
    """As mqlib, or else `n` and a full symmetric matrix."""
    text, header, notes = counted.find_header(text)
    if len(text.words(header)) == 1:
        return Parsed(text, _full_matrix(text, header), notes, Layout.MATRIX)
    return Parsed(text, counted.mirrored(_block(text, header)), notes)


def _full_matrix(text: Text, header: int) -> Entries:
    (n,) = counted.counts(text, header, "n")
    matrix = counted.body(text, header, n, n)
    uneven = np.argwhere(matrix != matrix.T)
    if len(uneven):
        i, j = uneven[0] + 1
        fault = f"the matrix must be symmetric, but ({i}, {j}) and ({j}, {i}) differ"
        raise text.error(header + i, fault, "pass format='matrix' to take every entry as written")
    return inputs.from_matrix(matrix, range(1, n + 1))


def is_qbsolv(text: Text) -> bool:
    return any(map(QBSOLV_HEADER.match, text.rows[: counted.MAX_ROWS_ABOVE_P_LINE]))


def qbsolv(text: Text) -> Parsed:
    text = as_bare_numbers(without_c_comments(text))
    header = _qbsolv_header(text)
    text, notes = skip_titles(text, header)
    n, diagonals, couplers = counted.counts(text, header, QBSOLV_LAYOUT, skip=len(QBSOLV_WORDS.split()))
    table = counted.body(text, header, diagonals + couplers, TERM_WIDTH)
    entries = counted.numbered_entries(text, header, n, table, first=0)
    found = np.count_nonzero(entries.rows == entries.cols)
    if found != diagonals:
        raise text.error(header, f"the header announces {diagonals} diagonal entries, but there are {found}")
    return Parsed(text, entries, notes)


def _qbsolv_header(text: Text) -> int:
    header = next((row for row, line in enumerate(text.rows) if QBSOLV_HEADER.match(line)), None)
    if header is None or any(is_numeric(text.words(row)[0]) for row in range(header)):
        raise text.error(0, f"expected the header '{QBSOLV_LAYOUT}' before any entry", "add it")
    return header
