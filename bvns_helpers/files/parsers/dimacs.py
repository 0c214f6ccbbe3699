"""DIMACS graphs (.col, .clq, .gph), where a letter at the start of each line says what it holds."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from ...problem.given import Entries, Layout, Note
from ...problem.tables import is_numeric
from ..numerals import table_of_numbers
from ..rows import as_bare_numbers, skip_titles, without_c_comments
from ..text import Text
from . import PAIR_WIDTH, TERM_WIDTH, Parsed, counted

GAP = r'[\s,;|"]+'
USUAL_HEADER = re.compile(
    rf'[\s"]*p{GAP}(edges?|col|clq|band|graph|mat|sp|tw|td|ds|(max)?cut){GAP}\d[\d.,]*{GAP}\d', re.IGNORECASE
)
ANY_HEADER = re.compile(r"\s*p\s+([a-z]+(\s+\d+)?|\d+)\s+\d+\s*")
EDGE_OR_NODE = re.compile(rf'[\s"]*[en]{GAP}\d+{GAP}\d')
LETTER = re.compile(r'[\s"]*([a-zA-Z])"?[\s,;|]+')
EDGE_LETTERS = {"e", "a", ""}  # a is an arc; PACE's edges have no letter
BARE_LAYOUT = "p n m"


def is_dimacs(text: Text) -> bool:
    """It has a usual header, or any line `p ...` above edges `e u v`."""
    uncommented = (row for row in text.rows if not row.startswith("c"))
    rows = list(islice(uncommented, counted.MAX_ROWS_ABOVE_P_LINE))
    if any(map(USUAL_HEADER.match, rows)):
        return True
    return len(rows) > 1 and bool(ANY_HEADER.fullmatch(rows[0])) and all(map(EDGE_OR_NODE.match, rows[1:]))


def dimacs(text: Text) -> Parsed:
    text = as_bare_numbers(without_c_comments(text))
    header = _header(text)
    n, m = _nodes_and_edges(text, header)
    text, title_notes = skip_titles(text, header)
    text, letter_notes = _only_edges(text, header)

    weighted = _has_weights(text, header)
    table = table_of_numbers(text, header + 1, len(text), TERM_WIDTH if weighted else PAIR_WIDTH)
    entries = counted.numbered_entries(text, header, n, table)
    count_notes = _check_edge_count(text, header, m, entries)
    return Parsed(text, entries, title_notes + letter_notes + count_notes, Layout.SIMPLE_GRAPH, weighted)


def _header(text: Text) -> int:
    for row, line in enumerate(text.rows):
        letter, _ = _letter_and_rest(line)
        if letter == "p":
            return row
        if letter == "e":
            break
    raise text.error(0, "expected the header 'p edge n m' before any edge", "add it")


def _nodes_and_edges(text: Text, header: int) -> list[int]:
    words = text.words(header)
    if len(words) == len(BARE_LAYOUT.split()) and is_numeric(words[1]):
        return counted.counts(text, header, BARE_LAYOUT, skip=1)
    return counted.counts(text, header, "p edge n m", skip=2)


def _only_edges(text: Text, header: int) -> tuple[Text, list[Note]]:
    """The text with only edges under its header, and without their letters."""
    rows = text.rows[: header + 1]
    letters = [""] * len(rows)
    for letter, rest in map(_letter_and_rest, text.rows[header + 1 :]):
        letters.append(letter)
        rows.append(rest)

    notes = []
    for letter in sorted(set(letters) - EDGE_LETTERS):
        row = letters.index(letter)
        if letter == "p":
            raise text.error(row, "a second graph begins here", "give each a file of its own")
        what = "node weights, which play no part in a cut" if letter == "n" else "not edges"
        message = f"{letters.count(letter):,} {letter!r} line(s) are left out: they are {what}"
        notes.append(text.note(row, message, lost=True))
    text = replace(text, rows=rows).keeping([letter in EDGE_LETTERS for letter in letters])
    return as_bare_numbers(text), notes  # the letters may have hidden the separator


def _letter_and_rest(line: str) -> tuple[str, str]:
    found = LETTER.match(line)
    if not found:
        return "", line
    return found[1].lower(), line[found.end() :]


def _has_weights(text: Text, header: int) -> bool:
    """Both the first edge and the last have one."""
    last = len(text) - 1
    first = min(header + 1, last)
    return len(text.cells(last)) == TERM_WIDTH and len(text.cells(first)) == TERM_WIDTH


def _check_edge_count(text: Text, header: int, announced: int, entries: Entries) -> list[Note]:
    """A header may count the rows, the distinct edges, or each edge from both ends."""
    listed = len(entries.rows)
    if announced == listed or announced == len(np.unique(entries.pair_keys())):
        return []
    mismatch = f"the header announces {announced:,} edges, but the file has {listed:,}"
    if announced == 2 * listed:
        reasons = "either it counts each from both ends, or half the file is missing"
        return [text.note(header, f"{mismatch}: {reasons}")]
    raise text.error(header, mismatch, counted.count_remedy(announced, listed))
