"""Which columns of a table are an edge's two nodes, and which is its weight."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from .. import inputs
from ..given import Given, Note
from . import HEADER_ROW, BadRow, as_head, is_numeric, left_out_note

Column = Iterable[Any]

# What columns are commonly called, in lower case and without spaces or punctuation.
U_NAME = re.compile(r"u|i|source|src|from|start|tail|origin|(node|vertex)[1aui]|(from|source)node(id)?")
V_NAME = re.compile(r"v|j|target|dst|dest|to|end|head|destination|(node|vertex)[2bvj]|(to|target)node(id)?")
WEIGHT = re.compile(r"weights?")
LIKE_A_WEIGHT = re.compile(r"w|value|cost")
UNLIKE_A_WEIGHT = re.compile(r"(edge)?id|key|index|time(stamp)?|date|year")
ROW_NUMBER = ("", "index")
# The two sides of the usual bipartite lists.
PERSON = re.compile(r"(user|customer|actor|author|student|worker)(id)?")
THING = re.compile(r"(item|product|movie|film|paper|course|job|task)(id)?")
DIGIT = re.compile(r"\d")

HEAD_THEM = "head the columns source, target and weight"


def from_columns(heads: Sequence[object], columns: Sequence[Column]) -> Given:
    """The edges of a table in memory, whose cells are labels and numbers already."""
    chosen, notes = choose_columns(heads, columns)
    given = inputs.from_edges(zip(*(columns[at] for at in chosen), strict=True))
    return given._replace(notes=notes + given.notes)


def named_ends(heads: Sequence[object]) -> list[int]:
    """Where u and v stand. Empty unless each has one of its usual names."""
    names = _plain_names(heads)
    u = _matching(names, U_NAME)
    v = _matching(names, V_NAME)
    if len(u) != 1 or len(v) != 1 or any(is_numeric(str(head)) for head in heads):
        return []
    return u + v


def choose_columns(heads: Sequence[object], columns: Sequence[Column]) -> tuple[list[int], list[Note]]:
    """Where u, v and any weight stand, and what the user should hear of that."""
    names = _plain_names(heads)
    shown = [as_head(head) for head in heads]
    if ends := named_ends(heads):
        chosen = ends + _weight_beside(ends, shown, columns)
    else:
        chosen = _in_their_order(names, columns)
    u, v, *weight = chosen

    notes = _left_out_notes(shown, columns, chosen)
    if weight and UNLIKE_A_WEIGHT.fullmatch(names[weight[0]]):
        notes.append(Note(f"the column {shown[weight[0]]!r} is taken for the weights"))
    if _name_two_sets(names[u], names[v]) and not set(columns[u]).isdisjoint(columns[v]):
        message = (
            f"{shown[u]!r} and {shown[v]!r} are read as one set of nodes, and share some names; "
            "if they are the two sets of a bipartite graph, give each its own prefix"
        )
        notes.append(Note(message))
    return chosen, notes


def _weight_beside(ends: list[int], heads: list[str], columns: Sequence[Column]) -> list[int]:
    """The column with a weight's name; or else a lone column of numbers after u and v, whatever its name."""
    names = _plain_names(heads)
    named = _matching(names, WEIGHT) or _matching(names, LIKE_A_WEIGHT)
    if len(named) == 1:
        return named
    following = max(ends) + 1
    others = [at for at, name in enumerate(names) if name not in ROW_NUMBER or at == following]
    others = [at for at in others if at not in ends and _holds_numbers(columns[at])]
    if others not in ([], [following]):
        raise BadRow(
            HEADER_ROW, f"cannot tell which of {heads} holds weights; head it weight, or drop the others"
        )
    return others


def _in_their_order(names: list[str], columns: Sequence[Column]) -> list[int]:
    """u, v and any weight, as they stand between a saved index and any remarks."""
    chosen = list(range(len(names)))
    if len(chosen) > 2:
        weight = [
            at for at in _matching(names, WEIGHT) or _matching(names, LIKE_A_WEIGHT) if names[at] != "w"
        ]
        if len(weight) != 1:  # (v, w) is a common way to name an edge, so w alone shows nothing
            weight = []
        chosen = [at for at in chosen if at not in weight]
        if len(chosen) > 2 and not names[0] and names[1]:  # pandas saves its index in a column with no name
            del chosen[0]
        chosen[2:2] = weight
    if len(chosen) < 2 or any(_holds_numbers(columns[at]) for at in chosen[3:]):
        raise BadRow(HEADER_ROW, f"expected u, v and perhaps a weight, not {len(names)} columns; {HEAD_THEM}")
    return chosen[:3]


def _left_out_notes(heads: list[str], columns: Sequence[Column], chosen: list[int]) -> list[Note]:
    """Columns that only number the rows, or have neither a head nor cells, hold nothing to lose."""
    names: list[str | int] = []
    for at, head in enumerate(heads):
        if at in chosen or head.lower() in ("id", "index"):
            continue
        if head or (at > 0 and any(map(_is_filled, columns[at]))):
            names.append(head or at + 1)
    return [left_out_note(names)] if names else []


def _name_two_sets(u: str, v: str) -> bool:
    return any(PERSON.fullmatch(one) and THING.fullmatch(other) for one, other in [(u, v), (v, u)])


def _holds_numbers(column: Column) -> bool:
    """One digit is enough, so that a weight such as "5 km" gets an error and is not taken for a remark."""
    return any(DIGIT.search(cell) if isinstance(cell, str) else _is_filled(cell) for cell in column)


def _is_filled(cell: object) -> bool:
    return bool(cell) if isinstance(cell, str) else not inputs.is_missing(cell)


def _plain_names(heads: Sequence[object]) -> list[str]:
    return [re.sub(r"[\W_]", "", as_head(head).lower()) for head in heads]


def _matching(names: list[str], pattern: re.Pattern[str]) -> list[int]:
    return [at for at, name in enumerate(names) if pattern.fullmatch(name)]
