"""Cuts of a drawn graph, and a search moving over it. A graph's nodes carry their place as `pos`."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from ..search.plain import Step
from . import COLOURS

INK, CUT, UNCUT, SHAKEN, DESCENDED = "#222222", "#C4CBD2", "#D55E00", "#E69F00", "#56B4E9"


def draw_cut(
    graph: nx.Graph, x: Any = None, title: str = "", *, labels: bool = False, ax: Axes | None = None
) -> Axes:
    """Nodes white for 0 and black for 1. Cut edges fade, so that what is left to gain stands out."""
    ax = ax or plt.gca()
    place = nx.get_node_attributes(graph, "pos")
    side = dict(zip(graph, [0] * len(graph) if x is None else x, strict=True))
    edges = list(graph.edges(data="weight", default=1))
    lines = LineCollection(
        [(place[u], place[v]) for u, v, _ in edges],
        colors=[CUT if side[u] != side[v] else UNCUT for u, v, _ in edges],
        linewidths=[0.4 + 0.55 * abs(weight) for _, _, weight in edges],
    )
    ax.add_collection(lines)
    fills = [INK if side[node] else "white" for node in graph]
    across, up = np.transpose([place[node] for node in graph])
    ax.scatter(across, up, s=380 if labels else 70, c=fills, edgecolors=INK, zorder=3)
    if labels:
        for node in graph:
            ink = "white" if side[node] else INK
            ax.annotate(str(node), place[node], ha="center", va="center", color=ink)
        for u, v, weight in edges:
            across, up = np.mean([place[u], place[v]], axis=0)
            ax.text(
                across, up, str(weight), ha="center", va="center", bbox={"fc": "white", "lw": 0, "pad": 1}
            )
    ax.set(title=title, aspect="equal")
    ax.margins(0.1 if labels else 0.05)
    ax.set_axis_off()
    return ax


def draw_step(graph: nx.Graph, step: Step, phase: str, *, ax: Axes | None = None) -> Axes:
    """A step at its "start", "shake" or "descent". Halos mark the shake's flips and then the descent's."""
    x = np.array(step.bits if phase == "descent" else step.start)
    if phase == "shake":
        x[step.shaken] ^= 1
    value = nx.cut_size(graph, [node for node, bit in zip(graph, x, strict=True) if bit], weight="weight")
    titles = {
        "start": "Before the shake",
        "shake": f"The shake flips {len(step.shaken)}",
        "descent": f"The descent flips {len(step.descended)}",
    }
    ax = draw_cut(graph, x, f"{titles[phase]}: value {value}", ax=ax)
    across, up = np.transpose([place for _, place in graph.nodes(data="pos")])
    if phase != "start":
        ax.scatter(
            across[step.shaken], up[step.shaken], s=400, color=SHAKEN, alpha=0.8, linewidths=0, zorder=2
        )
    if phase == "descent":
        ax.scatter(across[step.descended], up[step.descended], s=230, color=DESCENDED, linewidths=0, zorder=2)
    return ax


def plot_values(steps: Sequence[Step], done: int, *, ax: Axes | None = None) -> Axes:
    """The local optima of the first `done` steps and the best so far, on the scale of the whole run."""
    ax = ax or plt.gca()
    values = np.array([step.value for step in steps])
    numbers, best = np.arange(1, done + 1), np.maximum.accumulate(values[:done])
    ax.step(numbers, best, where="post", color=COLOURS["vns"])
    ax.plot(numbers, values[:done], "o", color=INK, markersize=3.5)
    room = 1 + 0.08 * np.ptp(values)
    ax.set(xlim=(0, len(steps) + 1), ylim=(values.min() - room, values.max() + room), ylabel="value")
    ax.set_title(f"Local optima (dots); best so far (line): {best[-1] if done else 'none'}")
    ax.locator_params(integer=True, nbins=5)
    return ax


def plot_levels(steps: Sequence[Step], done: int, *, ax: Axes | None = None) -> Axes:
    """The levels of the first `done` steps, on the scale of the whole run."""
    ax = ax or plt.gca()
    levels = [step.level for step in steps]
    ax.vlines(range(1, done + 1), 0, levels[:done], color=COLOURS["vns"], linewidth=3)
    ax.set(xlim=(0, len(steps) + 1), ylim=(0, max(levels) + 0.5), xlabel="step", ylabel="level")
    ax.set_title(f"Level: {levels[done - 1]}")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
    return ax
