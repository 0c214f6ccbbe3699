"""Tables with labels, as spreadsheets save them: a square matrix, or a list of edges."""

import re
from collections import Counter
from collections.abc import Hashable
from decimal import Decimal

import numpy as np

from .. import inputs
from ..inputs import Entries
from .text import Text, is_numeric

# What the columns of an edge list are commonly called, in lower case and without spaces or punctuation.
FIRST = re.compile(r"u|i|source|src|from|start|tail|origin|(node|vertex)[1aui]|(from|source)node(id)?")
SECOND = re.compile(r"v|j|target|dst|dest|to|end|head|destination|(node|vertex)[2bvj]|(to|target)node(id)?")
WEIGHT = re.compile(r"w|weights?|value|cost")
WHOLE = re.compile(r"-?(0|[1-9]\d{0,30})([.,]0+)?|-?\d(\.\d{1,30})?(e\+?|E\+)\d\d?")


def as_labels(names: list[str]) -> list[Hashable]:
    """Integers if every name is one, also as 1.0 or 1e3; otherwise, as with 007, the names as typed."""
    if all(map(WHOLE.fullmatch, names)):
        numbers = [Decimal(name.replace(",", ".")) for name in names]
        if all(number == int(number) for number in numbers):
            return [int(number) for number in numbers]
    return list(names)


def usual_width(text: Text) -> int:
    """The commonest number of cells in the last rows. A tie goes to the later row."""
    rows = reversed(range(max(0, len(text) - 50), len(text)))
    return Counter(len(text.cells(row)) for row in rows).most_common(1)[0][0]


def matrix(text: Text) -> Entries:
    width = usual_width(text)
    start, header = _matrix_start(text, width)
    n = len(text) - start
    cells = text.table(start, len(text), width)
    rows = None
    if width == n + 1 and (len(header) >= n or not all(map(is_numeric, cells[:, 0]))):
        rows, cells = as_labels(cells[:, 0].tolist()), cells[:, 1:]
    if cells.shape != (n, n):
        raise text.error(len(text), f"the matrix must be square, but it has {n} rows of {width} cells")
    values = text.to_numbers(cells, start)
    columns = as_labels(header[-n:]) if len(header) in (n, width) and (n > 1 or rows) else None
    for labels, row, step in ((columns, start - 1, 0), (rows, start, 1)):
        seen = set()
        for position, label in enumerate(labels or ()):
            if label in seen or label == "":
                raise text.error(row + step * position, f"the label {label!r} is empty or appears twice")
            seen.add(label)
    if rows and columns:
        column_of = {label: position for position, label in enumerate(columns)}
        for position, label in enumerate(rows):
            if label not in column_of:
                raise text.error(start + position, f"row {label!r} has no column with the same label")
        values = values[:, [column_of[label] for label in rows]]
    return inputs.from_matrix(values)._replace(labels=tuple(rows or columns or range(n)))


def _matrix_start(text: Text, width: int) -> tuple[int, list[str]]:
    """The first row of numbers, and the row above it, which may hold the columns' labels."""
    for row in range(len(text)):
        top = text.cells(row)
        if (any if len(top) == width else all)(map(is_numeric, top)):
            break
    else:
        raise text.error(0, "expected a square table of numbers, but no row holds any")
    # Labels can be numbers too. Then only the shape tells them from the first row of the matrix.
    below = len(text) - row - 1
    counting = as_labels(top) in (list(range(width)), list(range(1, width + 1)))
    with_row_labels = below == width - 1 > 0 and (len(top) == below or not is_numeric(top[0]))
    alone = below == width and len(top) == width and (counting or not all(map(is_numeric, top)))
    if with_row_labels or alone:
        return row + 1, top
    return row, text.cells(row - 1) if row else []


def edges(text: Text, header: bool | None) -> Entries:
    width = usual_width(text)
    first = next((row for row in range(min(len(text), 100)) if not _is_title(text, row, width)), 0)
    top = text.table(first, first + 1, width)
    columns = None if header is False else _named_columns(text, first) or _after_index(top[0].tolist())
    if width < 2 or (columns is None and width > 3):
        advice = "to pick from more columns, head them source, target and weight"
        raise text.error(first, f"expected u, v and perhaps a weight, but rows have {width} cells; {advice}")
    below = text.table(first + 1, len(text), width)[:, columns or slice(None)]
    if header is None:
        header = _is_header(text, first, columns, below)
    cells = below if header else np.vstack([top[:, columns or slice(None)], below])
    start = first + header

    if not len(cells):
        raise text.error(first, "there is a header, but no edge")
    from pandas import factorize  # three times as fast as a dict, but slow to import for the other formats

    codes, distinct = factorize(cells[:, :2].ravel())
    ends, names = codes.reshape(-1, 2), distinct.tolist()
    if "" in names:
        raise text.error(start + np.argwhere(ends == names.index(""))[0, 0], "a node's cell is empty")
    labels = as_labels(names)
    position = {label: i for i, label in enumerate(inputs.in_order(labels))}
    ends = np.array([position[label] for label in labels])[ends]
    weights = text.to_numbers(cells[:, 2:], start)[:, 0] if cells.shape[1] == 3 else np.ones(len(cells))
    _refuse_edges_lost_as_comments(text, start, width, set(names))
    return inputs.checked(position, ends[:, 0], ends[:, 1], weights)


def _is_title(text: Text, row: int, width: int) -> bool:
    """A row above the table. One that may be a damaged edge is not."""
    cells = text.cells(row)
    if _named_columns(text, row) or all(map(is_numeric, cells)):
        return False
    names = (_named_columns(text, row + 1) if row + 1 < len(text) else None) or []
    if len(cells) == width:
        return len(names) == 3
    if len(cells) == 1 or names:
        return True
    if text.separator or len(cells) == 2 or (len(cells) == 3 and is_numeric(cells[2])):
        return False
    later = {cell for other in range(row + 1, min(len(text), 1000)) for cell in text.cells(other)[:2]}
    return later.isdisjoint(cells[:2])


def _named_columns(text: Text, row: int) -> list[int] | None:
    """Where u, v and the weight stand, if the row names them."""
    top = text.cells(row)
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in top]
    u, v, weight = (
        [i for i, name in enumerate(names) if kind.fullmatch(name)] for kind in (FIRST, SECOND, WEIGHT)
    )
    rest = [i for i, name in enumerate(names) if name and i not in u + v]
    if len(u) != 1 or len(v) != 1 or any(is_numeric(top[i]) for i in rest):
        return None
    if len(weight) == 1:
        return u + v + weight
    if rest in ([], [max(u + v) + 1]):  # a lone column after u and v is the weight, whatever it is called
        return u + v + rest
    raise text.error(row, f"cannot tell which of {top} holds weights; head it weight, or drop the others")


def _after_index(top: list[str]) -> list[int] | None:
    """pandas saves its index in a first column that has no name."""
    named = not any(map(is_numeric, top)) or top[1:] in (["0", "1"], ["0", "1", "2"])
    return list(range(1, len(top))) if len(top) in (3, 4) and not top[0] and named else None


def _is_header(text: Text, row: int, columns: list[int] | None, below: np.ndarray) -> bool:
    top = text.cells(row)
    if not top[0] or (columns and len(columns) == 3):
        return bool(columns)
    doubt = text.error(row, f"{top} could be a header or an edge; pass header=True or header=False")
    if any(map(is_numeric, top)):
        if len(below) and not all(map(is_numeric, top[:2])) and all(map(is_numeric, below[:, :2].flat)):
            raise doubt  # as "Graph of 2024" above numbered nodes
        return False
    nodes = set(below[:, :2].flat)
    known = not nodes.isdisjoint(top[:2])
    if len(top) > 2:  # a word for a weight is a header's, unless it follows the name of a node
        return bool(nodes) and not known
    if columns and not known:
        return True
    if not columns:
        if known or not nodes:
            return False
        if all(map(is_numeric, nodes)):
            return True
        if set(map(_shape, top)) <= set(map(_shape, nodes)):
            return False
    raise doubt


def _shape(name: str) -> str:
    """Alike for a and b, or for n7 and n12."""
    return re.sub(r"\d+", "0", name) if len(name) > 1 else "?"


def _refuse_edges_lost_as_comments(text: Text, start: int, width: int, names: set[str]) -> None:
    """A label such as #7 begins like a comment."""
    for line, comment in text.comments.items():
        cells = [cell.strip() for cell in comment.split(text.separator)]
        if len(cells) == width and re.match(r"(#|%|//)\w", comment):
            among_edges = start < len(text) and line > text.line_numbers[start]
            if cells[1] in names or is_numeric(cells[-1]) or (width == 2 and among_edges):
                raise ValueError(
                    f"{text.path}, line {line}: {comment[:60]!r} could be a comment or an edge; "
                    "put a space after the comment mark, or quotes round the label"
                )
