"""The parsers. Each is a function from a `Text` to a `Parsed`, and is named in a row of `FORMATS`.

    libraries.py    maxcut, mqlib, orlib, biqmac, qs and qbsolv
    mtx.py          Matrix Market
    dimacs.py       DIMACS graphs
    terms.py        ising and coo
    edges.py        tables of edges, with attributes.py
    matrix.py       square tables, with squares.py

The first four share counted.py (a header of counts). terms.py and edges.py share headings.py (titles and
names above a table) and pairs.py (the rows below). What columns and repeats mean is up to `problem`.
"""

from typing import NamedTuple

from ...problem.given import Entries, Layout, Note
from ..text import Text

PAIR_WIDTH = 2  # the cells of `i j`
TERM_WIDTH = 3  # the cells of `i j value`


class Parsed(NamedTuple):
    text: Text  # as the parser came to see it: its comments include the titles
    entries: Entries
    notes: list[Note]
    layout: Layout = Layout.LIST
    weighted: bool = True  # the rows give values, and not only pairs
    spins: bool = False  # the file says that its variables are spins, whatever its format's usual kind
