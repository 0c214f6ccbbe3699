"""networkx's rows `u v {'weight': 3}`, which are matched as text and never evaluated."""

import re
from dataclasses import replace

from ...problem import inputs
from ...problem.given import Note
from ..rows import PADDING, find_separator
from ..text import Text, quoted

OPENING = re.compile(r"""[\s,;|"]\{(\}|['"]+[^'"]+['"]+:)""")
KEY = r"""['"]+([^'"]+)['"]+\s*:"""
# Strings, brackets and plain characters, up to a comma that is in none of them.
VALUE = r"""(?:'[^']*'|"[^"]*"|\([^()]*\)|\[[^][]*\]|\{[^{}]*\}|[^][,:'"(){}])++"""
ITEM = re.compile(rf"\s*{KEY}\s*({VALUE})(?:,|$)")
NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")
TUPLE = re.compile(r"\([^()]*\)")


def has_attributes(text: Text) -> bool:
    return any(map(OPENING.search, text.rows[-2:]))


def as_plain_edges(text: Text) -> tuple[Text, bool, list[Note]]:
    """The rows as `u v weight`, whether any gave its weight, and a note on the other attributes."""
    rows, names = _rows_and_names(text, "weight")
    weight, notes = inputs.weight_attribute(names)
    if weight != "weight":  # seldom, so a second pass costs less than keeping every row's attributes
        rows, _ = _rows_and_names(text, weight)
    plain = replace(text, rows=rows, separator=find_separator(rows)).with_options(decimal=".")
    return plain, weight in names, notes


def _rows_and_names(text: Text, weight: str) -> tuple[list[str], set[str]]:
    """The rows with the attribute `weight` as their third cell, and the names of all the attributes."""
    names: set[str] = set()
    rows = []
    for row, line in enumerate(text.rows):
        pair, brace, rest = line.partition("{")
        if not brace:
            rows.append(line)
            continue
        items = _items(rest.rstrip(PADDING))
        if items is None:
            raise text.error(row, f"expected attributes such as {{'weight': 3}}, but found {quoted(line)}")
        names.update(items)
        if pair.startswith("("):  # the nodes of a grid are tuples
            pair = TUPLE.sub(r'"\g<0>"', pair)
        rows.append(pair.removesuffix('"') + _weight(items, weight))
    return rows, names


def _items(rest: str) -> dict[str, str] | None:
    """The keys and values in what follows the opening brace, or None if it is no dict."""
    items = {}
    at = 0
    while item := ITEM.match(rest, at, len(rest) - 1):
        items[item[1]] = item[2].strip()
        at = item.end()
    return items if rest[at:] == "}" else None


def _weight(items: dict[str, str], name: str) -> str:
    """As in networkx, an edge without a weight has 1."""
    weight = items.get(name, "1")
    scalar = NUMPY_SCALAR.fullmatch(weight)
    return scalar[1] if scalar else weight
