"""Guesses about the top of a table of pairs: which rows are titles, counts or names, and which is data.

Each guess returns its finding. edges.py and terms.py decide what follows from it.
"""

import re
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from ...problem.tables import is_numeric, marks_a_gap
from ...problem.tables.edges import named_ends
from ..rows import MAX_TITLES
from ..text import Text
from . import PAIR_WIDTH, TERM_WIDTH

# pandas saves these above columns that were given no names, beside an index of one level or two.
PANDAS_HEADERS = (["", "0", "1"], ["", "0", "1", "2"], ["", "", "0"])

PASS_HEADER = "pass header=True or header=False"
COUNT_DIGITS = 12  # a count has fewer
FEW_NODES = 3  # too few to show that nodes are usually numbers


class FirstRow(Enum):
    HEADER = auto()
    EDGE = auto()
    HEADER_OR_EDGE = auto()
    COUNTS_OR_EDGE = auto()
    EDGE_UNLESS_TRUNCATED = auto()  # it could count a file that is longer than this one


def count_titles(text: Text, width: int, could_be_data: Callable[[Text, int], bool]) -> int:
    """How many rows stand above the table. If there is no end of them, they are no titles."""
    for row in range(min(len(text), MAX_TITLES)):
        cells = text.cells(row)
        if all(map(is_numeric, cells)):
            return row
        below = text.cells(row + 1) if row + 1 < len(text) else []
        # Only a full header shows that a row of the table's width above it is no edge.
        is_above_header = named_ends(below) and (len(cells) != width or len(below) > PAIR_WIDTH)
        if could_be_data(text, row) and (named_ends(cells) or not is_above_header):
            return row
    return 0


def is_plainly_header(top: list[str]) -> bool:
    """Whether the cells are heads, whatever the rows below hold."""
    if len(top) <= PAIR_WIDTH:
        return False
    if top in PANDAS_HEADERS or named_ends(top):
        return True
    only_words = not any(map(is_numeric, top))
    return only_words and (len(top) > TERM_WIDTH or top[0] == "")


def could_count(cells: list[str], rows: int) -> bool:
    """Whether these could be the counts `n`, `n m` or `n n m` above so many rows."""
    if not all(map(_is_count, cells)):
        return False
    return len(cells) == 1 or (len(set(cells[:-1])) == 1 and rows == int(cells[-1]))


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < COUNT_DIGITS


def guess_first_row(top: list[str], ends: np.ndarray) -> FirstRow:
    """What the cells `top` are, if not plainly a header, given the `ends` of the edges below."""
    if not top[0] or marks_a_gap(top[-1]):  # It is an edge that lacks a node or its weight.
        return FirstRow.EDGE
    if any(map(is_numeric, top)):
        return _guess_with_numbers(top, ends)
    nodes = set(ends.flat)
    names_a_node = not nodes.isdisjoint(top[:2])
    if len(top) > PAIR_WIDTH:  # a word for a weight is a header's, unless it follows the name of a node
        return FirstRow.HEADER if nodes and not names_a_node else FirstRow.EDGE
    if named_ends(top):  # such as `u v`, which could be nodes too
        return FirstRow.HEADER_OR_EDGE if names_a_node else FirstRow.HEADER
    return _guess_two_words(set(top), nodes)


def _guess_two_words(words: set[str], nodes: set[str]) -> FirstRow:
    """Words that are no usual names of columns are an edge if they are like the nodes below."""
    if _heads_a_second_table(words, nodes):
        return FirstRow.HEADER_OR_EDGE
    if not nodes or words & nodes:
        return FirstRow.EDGE
    if all(map(is_numeric, nodes)):
        return FirstRow.HEADER
    if set(map(_shape, words)) <= set(map(_shape, nodes)):
        return FirstRow.EDGE
    return FirstRow.HEADER_OR_EDGE


def _heads_a_second_table(words: set[str], nodes: set[str]) -> bool:
    """The words come again below, where all the other nodes are numbers."""
    return len(nodes) > FEW_NODES and nodes > words and all(map(is_numeric, nodes - words))


def _shape(name: str) -> str:
    """Alike for a and b, or for n7 and n12."""
    return re.sub(r"\d+", "0", name) if len(name) > 1 else "?"


def _guess_with_numbers(top: list[str], ends: np.ndarray) -> FirstRow:
    if len(ends) and not all(map(is_numeric, top[:2])) and all(map(is_numeric, ends.flat)):
        return FirstRow.HEADER_OR_EDGE  # as "Graph of 2024" above numbered nodes
    if len(ends) < 2 or not all(map(_is_count, top)) or not _could_count_nodes(int(top[0]), ends):
        return FirstRow.EDGE
    if could_count(top, len(ends)):
        return FirstRow.COUNTS_OR_EDGE
    if _seems_listed_both_ways(ends) and could_count(top, len(ends) // 2):
        return FirstRow.COUNTS_OR_EDGE
    if len(top) == PAIR_WIDTH and int(top[1]) > len(ends) and top[1] not in set(ends.flat):
        return FirstRow.EDGE_UNLESS_TRUNCATED
    return FirstRow.EDGE


def _could_count_nodes(count: int, ends: np.ndarray) -> bool:
    """There are no more nodes than that, and none has a higher number."""
    nodes = set()
    for node in ends.flat:
        if node.isdecimal() and (len(node) > COUNT_DIGITS or int(node) > count):
            return False
        nodes.add(node)
    return len(nodes) <= count


def _seems_listed_both_ways(ends: np.ndarray) -> bool:
    first_turned_round = ends[0, ::-1]
    return len(ends) % 2 == 0 and bool((ends == first_turned_round).all(axis=1).any())
