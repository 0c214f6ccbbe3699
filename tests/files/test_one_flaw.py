"""Spoil any one cell or label of a table.

The result is the same problem, an error that names the place, or a warning that is true.
"""

import ast
import csv
import io
import itertools
import re
import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bvns_helpers as bv
from bvns_helpers import Problem

pytestmark = pytest.mark.slow
ERRORS = ["NaN", "#DIV/0!", "#N/A", "#SPILL!"]
FLAWS = ["", *ERRORS, "oops"]
NAMES = ["Ann", "Bob", "Cy", "Dee"]
SEPARATORS = {"commas": ",", "semicolons": ";", "tabs": "\t", "spaces": " "}


class Table(NamedTuple):
    format: str
    rows: list[list[str]]
    terms: dict  # What it means, as {(u, v): value}.
    has_heads: bool
    label_cells: set[tuple[int, int]]  # Where a word is in order.
    label_column: int | None = None


def matrix_table(values, labels, top, side, corner="", remarks=False):
    rows = [
        [str(label)] * side + [str(value) for value in row] for label, row in zip(labels, values, strict=True)
    ]
    rows = [[corner] * side + list(map(str, labels))] * top + rows
    if remarks:
        rows = [[*row, f"note{'s' * at}"] for at, row in enumerate(rows)]
    cells = {(0, at) for at in range(len(rows[0])) if top} | {(at, 0) for at in range(len(rows)) if side}
    terms = {(labels[i], labels[j]): value for (i, j), value in np.ndenumerate(values)}
    return Table("matrix", rows, terms, top, cells, 0 if side else None)


def random_matrix(n, symmetric=True):
    """A symmetric matrix's first row repeats its first column, and so can pass for labels."""
    rng = np.random.default_rng(n)
    values = rng.choice(np.arange(5, 40), (n, n), replace=False) * rng.choice([-1, 1], (n, n))
    return np.triu(values) + np.triu(values, 1).T if symmetric else values


def matrix_tables(Q):
    names = NAMES[: len(Q)]
    yield matrix_table(Q, range(len(Q)), top=False, side=False)
    yield matrix_table(Q, names, top=True, side=False)
    yield matrix_table(Q, names, top=False, side=True)
    yield matrix_table(Q, names, top=True, side=True)
    yield matrix_table(Q, names, top=True, side=True, corner="name")
    yield matrix_table(Q, names, top=True, side=True, corner="name", remarks=True)
    yield matrix_table(Q, range(len(Q)), top=True, side=True)


def pair_tables():
    rng = np.random.default_rng(0)
    pairs = [(0, 1), (0, 2), (1, 2), (2, 3), (1, 3)]
    weights = rng.choice(np.arange(5, 40), len(pairs), replace=False).tolist()
    for format, nodes, heads, width in [
        ("edges", NAMES, ["source", "target", "weight"], 3),
        ("edges", NAMES, ["city", "neighbour", "km"], 3),
        ("edges", NAMES, ["from", "to"], 2),
        ("edges", NAMES, [], 3),
        ("edges", NAMES, [], 2),
        ("edges", [1, 2, 3, 4], ["u", "v", "w"], 3),
        ("edges", [1, 2, 3, 4], [], 3),
        ("edges", [1, 2, 3, 4], [], 2),
        ("ising", [1, 2, 3, 4], ["i", "j", "value"], 3),
        ("ising", [1, 2, 3, 4], [], 3),
    ]:
        edges = [
            (nodes[u], nodes[v], w if width == 3 else 1) for (u, v), w in zip(pairs, weights, strict=True)
        ]
        rows = [heads] * bool(heads) + [[str(cell) for cell in edge[:width]] for edge in edges]
        cells = {(row, at) for row in range(len(rows)) for at in (0, 1) if nodes is NAMES}
        cells |= {(0, at) for at in range(len(heads))}
        yield Table(format, rows, {(u, v): w for u, v, w in edges}, bool(heads), cells)


def flaws_for(table, row, column):
    """Another name for an edge's node makes another valid table, so that is no flaw that could be seen."""
    cell = table.rows[row][column]
    if (row, column) not in table.label_cells:
        return FLAWS
    is_head = table.has_heads and row == 0
    if table.format != "matrix" and not is_head:
        return ["", *ERRORS]
    neighbour = table.rows[0][column - 1] if is_head else table.rows[row - 1][0]
    flaws = [flaw for flaw in [*FLAWS, f"{cell}x", neighbour] if flaw != cell]
    # A number in the corner of numbered rows and columns makes a valid matrix with no labels.
    return [flaw for flaw in flaws if row or column or not flaw.isdecimal()]


def as_text(rows, separator=","):
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def save_workbook(rows, path):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if re.fullmatch(r"-?\d+", cell) else cell or None for cell in row])
    book.save(path)


def by_route(route, table, rows, folder):
    options = {"sense": "min"} if table.format == "matrix" else {}
    if route in SEPARATORS:
        (folder / "t.txt").write_text(as_text(rows, SEPARATORS[route]), encoding="utf-8")
        return bv.read(folder / "t.txt", table.format, **options)
    if route == "workbook":
        save_workbook(rows, folder / "t.xlsx")
        return bv.read(folder / "t.xlsx", table.format, **options)
    index = table.label_column if route == "indexed frame" or not table.has_heads else None
    frame = pd.read_csv(io.StringIO(as_text(rows)), header=0 if table.has_heads else None, index_col=index)
    if table.format == "edges":
        return Problem.from_maxcut(frame)
    if not table.has_heads:
        frame.columns = range(frame.shape[1])
    return (
        Problem.from_maxcut(frame, repeats="add")
        if route == "graph frame"
        else Problem.from_qubo(frame, "min")
    )


def meaning(problem):
    labels = [str(label) for label in problem.labels]
    found = Counter({frozenset([label]): value for label, value in zip(labels, problem.linear, strict=True)})
    for i, j, weight in zip(problem.rows, problem.cols, problem.weights, strict=True):
        found[frozenset([labels[i], labels[j]])] = weight
    return {key: value for key, value in found.items() if value}


def is_the_same(problem, table):
    """A matrix's labels may differ, since a label that stands only once can be anything."""
    labels = list(dict.fromkeys(label for pair in table.terms for label in pair))
    if problem.n != len(labels):
        return False
    names = dict(zip(labels, problem.labels if table.format == "matrix" else labels, strict=True))
    expected = Counter()
    for (u, v), value in table.terms.items():
        if u != v or problem.kind != "maxcut":
            expected[frozenset([str(names[u]), str(names[v])])] += value
    if problem.kind == "maxcut" and all(table.terms.get(pair[::-1]) == w for pair, w in table.terms.items()):
        expected = Counter({pair: value / 2 for pair, value in expected.items()})
    return meaning(problem) == {pair: value for pair, value in expected.items() if value}


def names_the_place(message, table, rows, row, column):
    """By its line, by quoting the cell or the label that it should match, or by the entry's two labels."""
    flaw, was = rows[row][column], table.rows[row][column]
    if re.search(rf"\bline {row + 1}\b", message) or (flaw and repr(flaw) in message):
        return True
    if (row, column) in table.label_cells:
        return f"label {flaw} appears twice" in message or bool(
            re.search(rf"(row|column) '?{was}\b|label \d of the \w+ is empty|nan cannot be a label", message)
        )
    if entry := re.search(r"entry (\(.*?\)) is nan", message):
        ends = [str(end).removesuffix(".0") for end in ast.literal_eval(entry[1])]
        labels = [str(u) for u, v in table.terms if u == v]
        return ends == rows[row][:2] or ends == [
            labels[row - table.has_heads],
            labels[column - (table.label_column is not None)],
        ]
    return "nan cannot be a label" in message


def is_true(warning, problem, table, rows):
    """Whether what the warning says did happen. One that this test does not know counts as false."""
    labels = [str(label) for label in problem.labels]
    if said := re.search(r"'(.*)' (looks like a missing value, but )?is taken for a (label|node)", warning):
        return said[1] in labels and said[1] in FLAWS
    if said := re.search(
        r"line (\d+): the numbers are taken for labels.*correct (the cell '(.*)'|its)", warning
    ):
        corner, *numbers = rows[int(said[1]) - 1]
        return labels == numbers and corner == (said[3] or "")
    if said := re.search(r"the columns (\[.*\]) are left out", warning):
        (name,) = ast.literal_eval(said[1])
        if table.format == "matrix" and not table.has_heads:  # Only the labels may go.
            return name == 1 and problem.labels == tuple(range(len(rows)))
        if table.rows[0][-1] == "note":  # Only the remarks may go, whatever their head has become.
            return isinstance(name, int) or name.removesuffix(".1") == rows[0][-1]
        unused = {row[name - 1] for row in rows[1:]} - {cell for row in rows[1:] for cell in row[name:]}
        return rows[0][name - 1] == "" and unused.isdisjoint(labels)
    if said := re.search(r"look alike, but stay different variables: '?(-?\w+)'? and '?(-?\w+)", warning):
        return said[1] == said[2] and labels.count(said[1]) == 2
    if said := re.search(r"(\d+) self-loop", warning):
        return int(said[1]) == sum(row[0] == row[1] for row in rows)
    if said := re.search(r"(\d+) pair.* in both directions", warning):
        return int(said[1]) == sum(a[1::-1] + a[2:] == b for a, b in itertools.combinations(rows, 2))
    return False


def verdict(route, table, row, column, flaw, folder):
    """What is wrong with the outcome, or None."""
    rows = [list(cells) for cells in table.rows]
    rows[row][column] = flaw
    try:
        with warnings.catch_warnings(record=True, action="always") as heard:
            problem = by_route(route, table, rows, folder)
    except ValueError as error:
        return None if names_the_place(str(error), table, rows, row, column) else f"{rows}: {error}"
    messages = [str(warning.message) for warning in heard]
    if not all(is_true(message, problem, table, rows) for message in messages):
        return f"{rows}: {messages}"
    signs = [repr(flaw)] if flaw else ["empty", f"columns [{column + 1}]"]
    tells_of_the_flaw = any(sign in message for sign in signs for message in messages)
    return None if is_the_same(problem, table) or tells_of_the_flaw else f"{rows}: read as {meaning(problem)}"


def failures(route, tables, folder):
    found = []
    for table in tables:
        with warnings.catch_warnings(action="ignore"):
            assert is_the_same(by_route(route, table, table.rows, folder), table)
        for row, column in np.ndindex(len(table.rows), len(table.rows[0])):
            flaws = flaws_for(table, row, column)
            if route == "workbook":  # Saving one is slow, and its cells are then read as any file's are.
                flaws = [flaw for flaw in flaws if flaw in ("", "#DIV/0!")]
            found += [verdict(route, table, row, column, flaw, folder) for flaw in flaws]
    return [failure for failure in found if failure]


MATRICES = {
    "2 by 2": random_matrix(2),
    "3 by 3": random_matrix(3),
    "4 by 4": random_matrix(4),
    "not symmetric": random_matrix(3, symmetric=False),
    "first row like counts": np.array([[-9, 1, 2], [1, -2, 4], [2, 4, -3]]),
}


@pytest.mark.parametrize(
    ("route", "name"),
    [
        *itertools.product(["commas", "frame"], MATRICES),
        *itertools.product(["semicolons", "tabs", "spaces", "workbook", "indexed frame"], ["3 by 3"]),
    ],
)
def test_a_matrix(tmp_path, route, name):
    tables = list(matrix_tables(MATRICES[name]))
    if route == "spaces":  # There an empty head cannot be seen, so remarks would not stand under theirs.
        tables = [table for table in tables if table.rows[0][-1] != "note"]
    assert failures(route, tables, tmp_path) == []


@pytest.mark.parametrize("n", [3, 4])
def test_an_adjacency_matrix(tmp_path, n):
    weights = random_matrix(n) * (1 - np.eye(n, dtype=int))
    assert failures("graph frame", matrix_tables(weights), tmp_path) == []


@pytest.mark.parametrize("route", [*SEPARATORS, "workbook", "frame"])
def test_a_table_of_pairs(tmp_path, route):
    tables = [table for table in pair_tables() if route != "frame" or table.format == "edges"]
    assert failures(route, tables, tmp_path) == []
