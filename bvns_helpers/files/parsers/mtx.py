"""Matrix Market, whose first comment says how the matrix is stored."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...problem import inputs
from ...problem.given import Entries, Layout
from ..text import Text
from . import PAIR_WIDTH, TERM_WIDTH, Parsed, counted

READABLE_BANNER = re.compile(
    "matrix (coordinate (real|double|integer|pattern)|array (real|double|integer)) (general|symmetric)"
)
SIZES_IN_A_COMMENT = re.compile(r"%+\s*((\d+)\s+\2\s+(\d{1,12}))\s*")


class Banner(NamedTuple):
    line: int
    words: list[str]  # those after `%%MatrixMarket`, in lower case


def find_banner(text: Text) -> Banner | None:
    for line, comment in text.comments.items():
        if comment.lower().lstrip("%").startswith("matrixmarket"):
            return Banner(line, re.findall(r"[\w-]+", comment.lower())[1:])
    return None


def mtx(text: Text) -> Parsed:
    """The Network Repository's files may have their sizes in a comment, which is tried if all else fails."""
    try:
        return _matrix(text)
    except ValueError:
        mended = _with_sizes_from_comment(text)
        if mended is None:
            raise
    parsed = _matrix(mended)
    note = mended.note(0, "this comment is taken for the line of sizes")
    return parsed._replace(notes=[note, *parsed.notes])


def _with_sizes_from_comment(text: Text) -> Text | None:
    for line, comment in text.comments.items():
        sizes = SIZES_IN_A_COMMENT.fullmatch(comment)
        if sizes and line < text.line_numbers[0] and int(sizes[3]) == len(text):
            return replace(text, rows=[sizes[1], *text.rows], line_numbers=np.r_[line, text.line_numbers])
    return None


def _matrix(text: Text) -> Parsed:
    _, storage, field, symmetry = _banner_words(text)
    symmetric = symmetry == "symmetric"
    weighted = field != "pattern"
    text, header, notes = counted.find_header(text)
    entries = _array(text, header, symmetric) if storage == "array" else _coordinates(text, header, weighted)

    if not symmetric:
        return Parsed(text, entries, notes, Layout.MATRIX, weighted)
    if text.options.sense is not None:  # in x'Qx the triangle stands for both
        entries = counted.mirrored(entries)
    return Parsed(text, entries, notes, Layout.LIST, weighted)


def _banner_words(text: Text) -> list[str]:
    banner = find_banner(text) or Banner(line=1, words=[])
    found = " ".join(banner.words)
    if not READABLE_BANNER.fullmatch(found.replace("unsigned-", "")):
        raise ValueError(
            f"line {banner.line}: expected '%%MatrixMarket matrix', coordinate or array, "
            f"real, integer or pattern, and general or symmetric, but found {found!r}; "
            "scipy.io.mmread opens the other kinds"
        )
    return banner.words


def _array(text: Text, header: int, symmetric: bool) -> Entries:
    """One value a row, column by column. A symmetric matrix gives only its lower triangle."""
    n, columns = counted.counts(text, header, "n columns")
    _check_square(text, header, n, columns)
    count = n * (n + 1) // 2 if symmetric else n * n
    values = counted.body(text, header, count, width=1)[:, 0]
    cols, rows = np.triu_indices(n) if symmetric else np.divmod(np.arange(count), n)
    return inputs.checked(range(1, n + 1), rows, cols, values)


def _coordinates(text: Text, header: int, weighted: bool) -> Entries:
    n, columns, count = counted.counts(text, header, "n columns entries")
    _check_square(text, header, n, columns)
    table = counted.body(text, header, count, TERM_WIDTH if weighted else PAIR_WIDTH)
    return counted.numbered_entries(text, header, n, table)


def _check_square(text: Text, header: int, n: int, columns: int) -> None:
    if n != columns:
        fault = f"the matrix must be square, but its shape is {(n, columns)}"
        remedy = "scipy.io.mmread opens it, and networkx.bipartite.from_biadjacency_matrix makes it a graph"
        raise text.error(header, fault, remedy)
