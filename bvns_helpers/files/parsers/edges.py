"""Tables of edges with any labels, as spreadsheets, pandas, SNAP and networkx save them."""

import re
from typing import NamedTuple

import numpy as np

from ...problem import inputs
from ...problem.given import Entries, Note
from ...problem.tables import is_numeric
from ...problem.tables.edges import HEAD_THEM, named_ends, stray_word_notes
from ..numerals import as_labels, to_numbers
from ..options import OptionNeeded
from ..rows import skip_titles
from ..text import Text, quoted
from . import PAIR_WIDTH, TERM_WIDTH, Parsed, attributes, headings, pairs
from .headings import PASS_HEADER, FirstRow

SNAP_COUNTS = re.compile(r"Nodes: \d+\s+Edges: (\d{1,12})\b")
LABEL_LIKE_A_COMMENT = re.compile(r"(#|%|//)\w")
NEARBY_ROWS = 1000  # in which the nodes of a damaged edge should come again


class EdgeTable(NamedTuple):
    start: int  # the row of the first edge
    cells: np.ndarray  # for each edge u, v and perhaps a weight, as strings


def edges(text: Text) -> Parsed:
    weighted = True
    notes: list[Note] = []
    if attributes.has_attributes(text):
        text, weighted, notes = attributes.as_plain_edges(text)
    width = text.usual_width()
    titles = headings.count_titles(text, width, _could_be_edge)
    text, title_notes = skip_titles(text, titles, width)
    table, header_notes = _edge_table(text, titles, width)
    notes += title_notes + header_notes
    weighted = weighted and table.cells.shape[1] == TERM_WIDTH

    names, entries = _names_and_entries(text, table)
    _refuse_edges_lost_as_comments(text, table.start, width, names)
    if weighted:
        notes += _dimacs_notes(table.cells)
    if not any(note.lost for note in notes):  # Such a note explains the word better.
        notes += stray_word_notes(entries.labels)
    notes += _snap_count_notes(text, len(table.cells))
    entries, side_notes = pairs.with_sides_apart(text, entries)
    return Parsed(text, entries, notes + side_notes, weighted=weighted)


def _could_be_edge(text: Text, row: int) -> bool:
    """Even a damaged one, which must get an error, and not pass for a title."""
    cells = text.cells(row)
    if len(cells) == text.usual_width() or named_ends(cells):
        return True
    if len(cells) == PAIR_WIDTH or (text.separator and len(cells) > 1):
        return True
    if len(cells) == TERM_WIDTH and is_numeric(cells[2]):
        return True
    if len(cells) == 1 and text.usual_width() != PAIR_WIDTH:
        return False
    later_nodes = set()
    for other in range(row + 1, min(len(text), NEARBY_ROWS)):
        later_nodes.update(text.cells(other)[:2])
    return not later_nodes.isdisjoint(cells[:2])


def _edge_table(text: Text, first: int, width: int) -> tuple[EdgeTable, list[Note]]:
    """The edges from row `first` on, without any header and any further columns."""
    first, header = _past_counts(text, first, width)
    if header or (header is None and headings.is_plainly_header(text.cells(first))):
        return _under_header(text, first, pairs.cells_from(text, first))
    cells = text.table(first, len(text), width)
    if width not in (PAIR_WIDTH, TERM_WIDTH):
        raise text.error(first, f"expected u, v and perhaps a weight, but rows have {width} cells", HEAD_THEM)
    notes: list[Note] = []
    if header is None:
        header, notes = _settle_header(text, first, cells[1:, :2])
    return _under_header(text, first, cells) if header else (EdgeTable(first, cells), notes)


def _past_counts(text: Text, first: int, width: int) -> tuple[int, bool | None]:
    """The first row that is no short line of counts, and whether it is a header, if that is known."""
    header = text.options.header
    cells = text.cells(first)
    if len(cells) >= width or not headings.could_count(cells, len(text) - first - 1):
        return first, header
    if header is None:
        advice = f"expected {width} values; if this is a line of counts, pass header=True"
        raise OptionNeeded(f"{text.where(first)}: {advice}", "header", True)
    if header:  # the counts were the header
        return first + 1, False
    return first, False


def _settle_header(text: Text, row: int, ends: np.ndarray) -> tuple[bool, list[Note]]:
    """Whether the row is a header. If it could be either, the caller of `read` has to say."""
    top = text.cells(row)
    finding = headings.guess_first_row(top, ends)
    if finding is FirstRow.HEADER_OR_EDGE:
        raise OptionNeeded(f"{text.where(row)}: {top} could be a header or an edge; {PASS_HEADER}", "header")
    if finding is FirstRow.COUNTS_OR_EDGE:
        fault = f"{top} could be a line of counts or an edge"
        raise OptionNeeded(f"{text.where(row)}: {fault}; {PASS_HEADER}", "header")
    if finding is FirstRow.EDGE_UNLESS_TRUNCATED:
        message = f"{top} is taken for an edge; if it counts nodes and edges, the file is truncated"
        return False, [text.note(row, message)]
    return finding is FirstRow.HEADER, []


def _under_header(text: Text, row: int, cells: np.ndarray) -> tuple[EdgeTable, list[Note]]:
    below, chosen, notes = pairs.under_header(text, row, cells)
    u, v, *weight = cells[0, chosen]
    if not weight and not is_numeric(u):  # with weights, a repeated header fails as no number
        again = np.flatnonzero((below[:, 0] == u) & (below[:, 1] == v))
        if again.size:
            message = "this repeats the header, but is taken for an edge"
            notes.append(text.note(row + 1 + again[0], message, lost=True))
    return EdgeTable(row + 1, below), notes


def _names_and_entries(text: Text, table: EdgeTable) -> tuple[set[str], Entries]:
    """The nodes as they are typed, and the edges between their labels."""
    from pandas import factorize  # three times as fast as a dict, but slow to import for the other formats

    start, cells = table
    codes, distinct = factorize(cells[:, :2].ravel())
    codes = codes.reshape(-1, 2)
    names = distinct.tolist()
    if "" in names:
        row, _ = np.argwhere(codes == names.index(""))[0]
        raise text.error(start + row, "a node's cell is empty", "fill it in, or remove that line")
    labels = as_labels(names)
    position = {label: at for at, label in enumerate(inputs.in_order(labels))}
    ends = np.array([position[label] for label in labels])[codes]
    if cells.shape[1] == TERM_WIDTH:
        weights = to_numbers(text, cells[:, 2:], start)[:, 0]
    else:
        weights = np.ones(len(cells))
    return set(names), inputs.checked(position, ends[:, 0], ends[:, 1], weights)


def _refuse_edges_lost_as_comments(text: Text, start: int, width: int, names: set[str]) -> None:
    """A label such as #7 begins like a comment."""
    for line, comment in text.comments.items():
        cells = [cell.strip() for cell in comment.split(text.separator)]
        if len(cells) != width or not LABEL_LIKE_A_COMMENT.match(comment):
            continue
        among_pairs = width == PAIR_WIDTH and line > text.line_numbers[start]
        if cells[1] in names or is_numeric(cells[-1]) or among_pairs:
            raise ValueError(
                f"line {line}: {quoted(comment)} could be a comment or an edge; "
                "put a space after the comment mark, or quotes round the label"
            )


def _dimacs_notes(cells: np.ndarray) -> list[Note]:
    """DIMACS's rows `e u v` look like weighted edges that all leave one node."""
    if len(cells) > 1 and (cells[:, 0] == "e").all() and is_numeric(cells[0, 1]):
        message = "'e' is taken for a node; a DIMACS graph needs its line 'p edge n m'"
        return [Note(message, lost=True)]
    return []


def _snap_count_notes(text: Text, listed: int) -> list[Note]:
    """SNAP counts the edges in a comment, and may list each in both directions."""
    notes = []
    for comment in text.comments.values():
        if counts := SNAP_COUNTS.search(comment):
            announced = int(counts[1])
            if listed not in (announced, 2 * announced):
                message = f"a comment announces {announced:,} edges, but the file has {listed:,}"
                notes.append(Note(message))
    return notes
