"""A coloured graph: guests, their tables, and the pairs that share one."""

from collections.abc import Hashable, Mapping

import networkx as nx
import numpy as np
from matplotlib.axes import Axes

MARKS = [("#0072B2", "o"), ("#E69F00", "s"), ("#009E73", "D"), ("#CC79A7", "^"), ("#56B4E9", "v")]


def draw_seating(ax: Axes, graph: nx.Graph, table_of: Mapping[Hashable, int], title: str) -> Axes:
    """Edges within a table are dark, and thick by weight. A guest with no table is a cross."""
    place = nx.kamada_kawai_layout(graph, weight=None)
    nx.draw_networkx_edges(graph, place, ax=ax, edge_color="0.88", width=0.7)
    shared = [(u, v) for u, v in graph.edges if u in table_of and table_of[u] == table_of.get(v)]
    widths = [0.6 * graph.edges[edge]["weight"] for edge in shared]
    nx.draw_networkx_edges(graph, place, shared, widths, "0.15", ax=ax)
    for table in sorted(set(table_of.values())):
        x, y = np.transpose([place[guest] for guest in graph if table_of.get(guest) == table])
        colour, shape = MARKS[table % len(MARKS)]
        ax.scatter(x, y, s=48, color=colour, marker=shape, zorder=3, label=f"table {table}")
    if standing := [place[guest] for guest in graph if guest not in table_of]:
        x, y = np.transpose(standing)
        ax.scatter(x, y, s=110, color="red", marker="X", zorder=4, label="no table")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False, columnspacing=0.8)
    ax.set_title(title)
    ax.set_axis_off()
    return ax
