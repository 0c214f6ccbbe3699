"""What every way into a problem leads to: its entries as they were given, and the warnings so far."""

from collections.abc import Hashable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np


class Entries(NamedTuple):
    """Entry k joins labels[rows[k]] and labels[cols[k]] with values[k]. Repeats are allowed."""

    labels: tuple[Hashable, ...]
    rows: np.ndarray
    cols: np.ndarray
    values: np.ndarray

    def select(self, chosen: np.ndarray | slice) -> "Entries":
        """Some of the entries, with all of the labels."""
        return Entries(self.labels, self.rows[chosen], self.cols[chosen], self.values[chosen])

    def labels_of(self, k: int) -> tuple[Hashable, Hashable]:
        return self.labels[self.rows[k]], self.labels[self.cols[k]]

    def pair_keys(self) -> np.ndarray:
        """One number for each entry, the same for (u, v) and (v, u)."""
        return np.minimum(self.rows, self.cols) * len(self.labels) + np.maximum(self.rows, self.cols)


class Note(NamedTuple):
    """A warning for the user. The other fields serve the advice on a file's format."""

    message: str
    lost: bool = False  # part of the data is left out or misread, so a hint does not offer this reading
    left_out: str = ""  # only these columns are, so a hint offers it and names them
    self_loops: bool = False  # it tells of entries that another format would keep


class Layout(Enum):
    """It decides what a pair that comes twice means."""

    LIST = auto()  # it counts twice, which may not be meant
    SIMPLE_GRAPH = auto()  # it is one edge
    MATRIX = auto()  # it counts twice in x'Qx, and is one edge in a graph


class Given(NamedTuple):
    entries: Entries
    layout: Layout
    notes: list[Note]
