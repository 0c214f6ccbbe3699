"""Which columns of a table are an edge's two nodes, and which is its weight."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from .. import inputs
from ..given import Given, Note
from . import HEADER_ROW, BadRow, as_head, is_numeric, left_out_note, marks_a_gap

Column = Iterable[Any]

# What columns are commonly called, in lower case and without spaces or punctuation.
U_NAME = re.compile(r"u|i|row|start|tail|origin|(node|vertex)[1aui]|(source|src|from)(node)?(id)?")
V_NAME = re.compile(r"v|j|col|end|head|destination|(node|vertex)[2bvj]|(target|dst|dest|to)(node)?(id)?")
NEVER_NODES = (["source", "target"], ["from", "to"])  # whereas `u v 5` may well be an edge
WEIGHT = re.compile(r"weights?")
AMOUNT = ("value", "cost")  # less sure signs of a weight; and `w` is often a node, as in (v, w)
UNLIKE_A_WEIGHT = re.compile(r"(edge)?id|key|index|time(stamp)?|date|year")
ROW_NUMBER = ("", "index", "id")
# The two sides of the usual bipartite lists.
PERSON = re.compile(r"(user|customer|actor|author|student|worker|person)(id)?")
THING = re.compile(r"(item|product|movie|film|paper|course|job|task|book|song|event)(id)?")
DIGIT = re.compile(r"\d")

HEAD_THEM = "head every column, and call the ones that count source, target and weight"


def from_columns(heads: Sequence[object], columns: Sequence[Column]) -> Given:
    """The edges of a table in memory, whose cells are labels and numbers already."""
    chosen, notes = choose_columns(heads, columns)
    given = inputs.from_edges(zip(*(columns[at] for at in chosen), strict=True))
    return given._replace(notes=notes + stray_word_notes(given.entries.labels) + given.notes)


def stray_word_notes(nodes: Sequence[object]) -> list[Note]:
    """A lone word among numbered nodes is more often a slip than a node."""
    words = list(islice((node for node in nodes if isinstance(node, str) and not is_numeric(node)), 2))
    if len(words) != 1 or len(nodes) < 3 or marks_a_gap(words[0]):  # review.py warns of those.
        return []
    return [Note(f"{words[0]!r} is taken for a node, though all the others are numbers")]


def named_ends(heads: Sequence[object]) -> list[int]:
    """Where u and v stand. Empty unless each has one of its usual names."""
    names = _plain_names(heads)
    u = _matching(names, U_NAME)
    v = _matching(names, V_NAME)
    if len(u) != 1 or len(v) != 1:
        return []
    if any(is_numeric(str(head)) for head in heads) and [names[u[0]], names[v[0]]] not in NEVER_NODES:
        return []
    return u + v


def has_usual_heads(heads: Sequence[object]) -> bool:
    """Whether they name an edge's nodes or its weight."""
    return bool(named_ends(heads) or _matching(_plain_names(heads), WEIGHT))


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
    if names[u] in ("index", "id"):
        message = f"the column {shown[u]!r} is taken for nodes; if it only numbers the rows, drop it"
        notes.append(Note(message))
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
    named = _matching(names, WEIGHT) or [at for at, name in enumerate(names) if name in ("w", *AMOUNT)]
    if len(named) == 1:
        return named
    following = max(ends) + 1
    others = []
    for at, name in enumerate(names):
        is_saved_index = at < following and name in ("", "index")
        is_later_id = at > following and name in ROW_NUMBER
        if at not in ends and not is_saved_index and not is_later_id and _holds_numbers(columns[at]):
            others.append(at)
    if others not in ([], [following]):
        fault = f"cannot tell which of {heads} holds weights"
        raise BadRow(HEADER_ROW, f"{fault}; head it weight, or drop all but the nodes")
    return others


def _in_their_order(names: list[str], columns: Sequence[Column]) -> list[int]:
    """u, v and any weight, as they stand between a saved index and any remarks."""
    chosen = list(range(len(names)))
    if _begins_with_index(names):
        del chosen[0]
    chosen, remarks = chosen[:3], chosen[3:]
    weight = [at for at in chosen if WEIGHT.fullmatch(names[at]) or (at == chosen[0] and names[at] in AMOUNT)]
    if len(chosen) < 2 or any(_holds_numbers(columns[at]) for at in remarks):
        raise BadRow(HEADER_ROW, f"expected u, v and perhaps a weight, not {len(names)} columns; {HEAD_THEM}")
    # A head that comes twice says nothing. pandas adds a 1 to the second.
    if len(chosen) == 3 and len(weight) == 1 and names[chosen[2]].removesuffix("1") != names[chosen[0]]:
        return [at for at in chosen if at not in weight] + weight
    return chosen


def _begins_with_index(names: list[str]) -> bool:
    """pandas saves its index in a first column with no name. Two such columns are an edge's nodes."""
    if len(names) == 3:
        return not names[0] and bool(names[1]) and not WEIGHT.fullmatch(names[2])
    return len(names) > 3 and names[0] in ROW_NUMBER


def _left_out_notes(heads: list[str], columns: Sequence[Column], chosen: list[int]) -> list[Note]:
    """A column that only numbers the rows, or has neither a head nor cells, holds nothing to lose."""
    names: list[str | int] = []
    for at, head in enumerate(heads):
        if at in chosen or (head and head.lower() in ROW_NUMBER):
            continue
        if head or (
            any(map(_is_filled, columns[at])) and not (at == 0 and _is_saved_index(heads, columns[0]))
        ):
            names.append(head or at + 1)
    return [left_out_note(names)] if names else []


def _is_saved_index(heads: list[str], first: Column) -> bool:
    """Whether a first column with no head only names the rows, and is no column that lost its head."""
    cells = [str(cell) for cell in first]
    if len(set(cells)) < len(cells):
        return False
    if named_ends(heads):
        return all(cell.isdecimal() or not is_numeric(cell) for cell in cells)
    could_be_u = len(heads) == 3 and V_NAME.fullmatch(_plain_names(heads)[1])
    return all(map(str.isdecimal, cells)) and not could_be_u


def _name_two_sets(u: str, v: str) -> bool:
    return any(PERSON.fullmatch(one) and THING.fullmatch(other) for one, other in [(u, v), (v, u)])


def _holds_numbers(column: Column) -> bool:
    """One digit is enough, so that a weight such as "5 km" gets an error and is not taken for a remark."""
    return any(isinstance(cell, dict) or DIGIT.search(str(cell)) for cell in column)


def _is_filled(cell: object) -> bool:
    return bool(cell) if isinstance(cell, str) else not inputs.is_missing(cell)


def _plain_names(heads: Sequence[object]) -> list[str]:
    shown = [as_head(head) for head in heads]
    if "j" in shown:  # beside which a spin glass's J is the coupling
        shown = ["value" if head == "J" else head for head in shown]
    return [re.sub(r"[\W_]", "", head.lower()) for head in shown]


def _matching(names: list[str], pattern: re.Pattern[str]) -> list[int]:
    return [at for at, name in enumerate(names) if pattern.fullmatch(name)]
