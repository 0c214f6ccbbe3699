"""The last step before a `Problem`, the same for a file, a DataFrame, a graph and a list."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from . import inputs
from .given import Entries, Given, Layout, Note
from .tables import marks_a_gap

REPEATS = ("add", "once")
TOTALS = ("total", "totals", "grand total", "sum", "all")
# Mirrored floats may differ by this share of their size: rounding, as in a computed correlation matrix.
SYMMETRY_TOLERANCE = 1e-12
SHOWN_LOOK_ALIKES = 3


class Repeats(NamedTuple):
    """Entry later[k] joins the same two variables as entry earlier[k]."""

    earlier: np.ndarray
    later: np.ndarray
    agree: np.ndarray  # whether the two have the same value


def review(kind: str, given: Given, repeats: str | None = None) -> tuple[Entries, list[Note]]:
    """The entries that count in a problem of this kind, and all that the user should hear."""
    if repeats not in (None, *REPEATS):
        raise ValueError(f"repeats must be 'add' or 'once', not {repeats!r}")
    entries, layout, notes = given
    notes = notes + _look_alike_notes(entries.labels) + _gap_notes(entries.labels)
    if layout is Layout.MATRIX:
        notes += _total_notes(entries.labels)
        if kind == "maxcut":
            entries = _edges_of_matrix(entries, repeats)
    else:
        entries, repeat_notes = _settle_repeats(entries, layout, repeats)
        notes += repeat_notes
    if kind == "maxcut":
        notes += _self_loop_notes(entries)
        if layout is Layout.LIST:
            notes += _multigraph_key_notes(entries)
    return entries, notes


def _look_alike_notes(labels: tuple[Hashable, ...]) -> list[Note]:
    if not any(isinstance(label, str) for label in labels):
        return []
    first_spelling: dict[Hashable, Hashable] = {}
    pairs = []
    for label in labels:
        first = first_spelling.setdefault(inputs.loosely(label), label)
        if first is not label:
            pairs.append(f"{first!r} and {label!r}")
    if not pairs:
        return []
    shown = ", ".join(pairs[:SHOWN_LOOK_ALIKES])
    if len(pairs) > SHOWN_LOOK_ALIKES:
        shown += f" and {len(pairs) - SHOWN_LOOK_ALIKES:,} more"
    return [Note(f"these labels look alike, but stay different variables: {shown}")]


def _gap_notes(labels: tuple[Hashable, ...]) -> list[Note]:
    gaps = filter(marks_a_gap, labels)
    return [Note(f"{label!r} looks like a missing value, but is taken for a label") for label in gaps]


def _total_notes(labels: tuple[Hashable, ...]) -> list[Note]:
    """A pivot table ends in a row and a column of totals, which leave it square."""
    if len(labels) < 2 or str(labels[-1]).lower() not in TOTALS:
        return []
    return [Note(f"{labels[-1]!r} is taken for a variable; if its row and column hold totals, remove them")]


def _multigraph_key_notes(edges: Entries) -> list[Note]:
    """networkx lists a multigraph's edges as (u, v, key), and numbers each pair's keys from 0."""
    zeros = edges.values == 0
    if not zeros.any() or not np.isin(edges.pair_keys(), edges.select(zeros).pair_keys()).all():
        return []
    finding = "every weight is 0" if zeros.all() else "every joined pair has an edge of weight 0"
    return [Note(f"{finding}; if those are a multigraph's keys, pass the graph itself")]


def _self_loop_notes(edges: Entries) -> list[Note]:
    loops = np.flatnonzero((edges.rows == edges.cols) & (edges.values != 0))
    if not loops.size:
        return []
    node, _ = edges.labels_of(loops[0])
    message = f"{loops.size:,} self-loop(s), as on node {node!r}, can never be cut and are left out"
    return [Note(message, self_loops=True)]


# Lists, which may hold a pair more than once, as SNAP's graphs list every edge


def _settle_repeats(entries: Entries, layout: Layout, choice: str | None) -> tuple[Entries, list[Note]]:
    """Repeats add, unless the user or the layout says that each pair counts once."""
    if choice == "add":
        return entries, []
    if choice == "once":
        return _each_once(entries), []
    if layout is Layout.SIMPLE_GRAPH:
        return _as_simple_graph(entries)
    return entries, _both_direction_notes(entries)


def _each_once(entries: Entries) -> Entries:
    repeats = _find_repeats(entries)
    if not repeats.agree.all():
        pair = entries.labels_of(repeats.later[~repeats.agree][0])
        raise ValueError(
            f"{pair} is listed with different values, so it cannot count once; pass repeats='add' to add them"
        )
    return _without(entries, repeats.later)


def _as_simple_graph(entries: Entries) -> tuple[Entries, list[Note]]:
    """Each edge counts once, unless different weights show that the repeats are meant."""
    repeats = _find_repeats(entries)
    if not repeats.later.size:
        return entries, []
    if not repeats.agree.all():
        return entries, [_counted_twice_note(entries, repeats, repeats.later, "again")]
    message = (
        f"{repeats.later.size:,} row(s) repeat an edge, such as {entries.labels_of(repeats.later[0])}. "
        "A DIMACS graph has no parallel edges, so each counts once; pass repeats='add' to add them"
    )
    return _without(entries, repeats.later), [Note(message)]


def _both_direction_notes(entries: Entries) -> list[Note]:
    """(u, v) and (v, u) with one value may well be one edge."""
    _, rows, cols, _ = entries
    if not ((rows < cols).any() and (rows > cols).any()):
        return []  # most lists hold one triangle, and are spared the sorting
    repeats = _find_repeats(entries)
    turned_round = rows[repeats.earlier] != rows[repeats.later]
    suspects = repeats.later[repeats.agree & turned_round]
    if not suspects.size:
        return []
    return [_counted_twice_note(entries, repeats, suspects, "in both directions")]


def _counted_twice_note(entries: Entries, repeats: Repeats, suspects: np.ndarray, how: str) -> Note:
    once = "repeats='once' to count each once, or " if repeats.agree.all() else ""
    return Note(
        f"{suspects.size:,} pair(s) such as {entries.labels_of(suspects[0])} are listed {how}, "
        f"and so count twice; pass {once}repeats='add' if that is meant"
    )


def _find_repeats(entries: Entries) -> Repeats:
    keys = entries.pair_keys()
    order = np.argsort(keys, kind="stable")
    same = keys[order[1:]] == keys[order[:-1]]
    earlier = order[:-1][same]
    later = order[1:][same]
    return Repeats(earlier, later, entries.values[earlier] == entries.values[later])


def _without(entries: Entries, unwanted: np.ndarray) -> Entries:
    return entries.select(np.delete(np.arange(len(entries.rows)), unwanted))


# Adjacency matrices


def _edges_of_matrix(matrix: Entries, choice: str | None) -> Entries:
    """Each edge once. Only the user can say what the entries of a directed graph come to."""
    above = matrix.rows < matrix.cols
    below = matrix.rows > matrix.cols
    if not matrix.values[above].any() or not matrix.values[below].any():
        return matrix  # a triangle lists each edge once already
    uneven = _asymmetries(matrix)
    if not uneven.values.size:
        return matrix.select(~below)
    if choice is None:
        u, v = uneven.labels_of(0)
        raise ValueError(
            f"an adjacency matrix must be symmetric or triangular, but entries {(u, v)} and {(v, u)} differ; "
            "for a directed graph, pass repeats='add' to make every entry an edge"
        )
    edges, _ = _settle_repeats(matrix.select(matrix.values != 0), Layout.LIST, choice)
    return edges


def _asymmetries(matrix: Entries) -> Entries:
    labels, rows, cols, values = matrix
    # With one triangle negated, each weight cancels its mirror image, and only the differences remain.
    differences = inputs.add_repeats(matrix._replace(values=np.where(rows > cols, -values, values)))
    differences = differences.select(differences.rows != differences.cols)
    if differences.values.size and values.dtype.kind == "f":
        sizes = sparse.csr_array((np.abs(values), (rows, cols)), shape=(len(labels), len(labels)))
        allowed = SYMMETRY_TOLERANCE * sizes[differences.rows, differences.cols]
        differences = differences.select(np.abs(differences.values) > allowed)
    return differences
