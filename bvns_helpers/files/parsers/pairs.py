"""The rows of a table of pairs, `u v` or `u v value`: what edges, ising and coo have in common."""

import re

import numpy as np

from ...problem.given import Entries, Note
from ...problem.tables.edges import choose_columns
from ..text import Text
from . import TERM_WIDTH

KONECT_BIPARTITE = re.compile(r"%[\s,;]*bip\b")


def cells_from(text: Text, header: int) -> np.ndarray:
    """The row of heads, and all the rows under it."""
    heads = len(text.cells(header))
    width = max(heads, text.usual_width())
    if text.separator and heads == width > TERM_WIDTH:  # a remark may be missing from the end of a row
        return text.table(header, len(text), width, padded=True)
    return text.table(header, len(text), width)


def under_header(text: Text, header: int, cells: np.ndarray) -> tuple[np.ndarray, list[int], list[Note]]:
    """u, v and any value from the `cells` of a header and its rows; where they stand; and the notes."""
    if len(cells) == 1:
        raise text.error(header, "there is a header, but no edge or term", "add them under it")
    with text.naming_lines(header + 1):
        chosen, notes = choose_columns(cells[0].tolist(), list(cells[1:].T))
    return cells[1:].take(chosen, axis=1), chosen, notes


def with_sides_apart(text: Text, entries: Entries) -> tuple[Entries, list[Note]]:
    """KONECT numbers each side of a bipartite graph from 1, so one name can stand for two nodes."""
    lines = [line for line, comment in text.comments.items() if KONECT_BIPARTITE.match(comment)]
    if not lines or not np.isin(entries.rows, entries.cols).any():
        return entries, []
    left, rows = np.unique(entries.rows, return_inverse=True)
    right, cols = np.unique(entries.cols, return_inverse=True)
    labels = [("left", entries.labels[at]) for at in left] + [("right", entries.labels[at]) for at in right]
    example = f"{labels[0]} and {labels[len(left)]}"
    message = f"line {lines[0]}: a bipartite list keeps its sides apart, as {example}"
    return Entries(tuple(labels), rows, len(left) + cols, entries.values), [Note(message)]
