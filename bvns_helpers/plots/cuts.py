"""Cuts of a drawn graph, and a search moving over it. A graph's nodes carry their place as `pos`."""

from collections.abc import Iterable, Sequence

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes

from ..search.plain import Step
from . import COLOURS, SKY_BLUE
from .sides import INK, draw_sides, node_colour, text_colour

SHAKEN = "#F0C020"
DESCENDED = SKY_BLUE
GAINING = "#00B383"

VALUE_PADDING = 0.08  # above and below a run's values, as a share of their range


def draw_cut(
    graph: nx.Graph,
    x: Iterable[int] | None = None,
    title: str = "",
    *,
    labels: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Nodes white for 0 and black for 1. Cut edges fade, so that what is left to gain stands out."""
    places = dict(graph.nodes(data="pos"))
    sides = dict.fromkeys(graph, 0) if x is None else dict(zip(graph, x, strict=True))
    edges = list(graph.edges(data="weight", default=1))
    return draw_sides(places, edges, sides, title, labels=labels, ax=ax)


def draw_gains(graph: nx.Graph, x: Sequence[int], *, ax: Axes | None = None) -> Axes:
    """A cut with each node's gain written on it, and a green ring where that is positive."""
    side = dict(zip(graph, x, strict=True))
    ax = draw_cut(graph, x, f"Cut {cut_value(graph, x)}. What would each flip gain?", ax=ax)
    for node, place in graph.nodes(data="pos"):
        edges = graph.edges(node, data="weight", default=1)
        gain = sum(weight if side[node] == side[other] else -weight for _, other, weight in edges)
        ax.scatter(
            place[0],
            place[1],
            s=620,
            color=node_colour(side[node]),
            edgecolors=GAINING if gain > 0 else INK,
            linewidths=3.5 if gain > 0 else 1,
            zorder=3,
        )
        text = f"{gain:+g}" if gain else "0"
        ax.annotate(text, place, ha="center", va="center", color=text_colour(side[node]))
    ax.margins(0.08)
    return ax


def cut_value(graph: nx.Graph, x: Iterable[int]) -> float:
    ones = [node for node, bit in zip(graph, x, strict=True) if bit]
    return nx.cut_size(graph, ones, weight="weight")


def draw_step(graph: nx.Graph, step: Step, phase: str, *, ax: Axes | None = None) -> Axes:
    """A step at its "start", "shake" or "descent". Halos mark the nodes that differ from the phase before."""
    start = np.array(step.start)
    shaken = start.copy()
    shaken[step.shaken] ^= 1
    phases = {
        "start": (start, start, "Before the shake", INK),
        "shake": (start, shaken, "The shake flips {count}", SHAKEN),
        "descent": (shaken, np.array(step.bits), "The descent changes {count}", DESCENDED),
    }
    before, after, heading, halo = phases[phase]
    places = np.array([place for _, place in graph.nodes(data="pos")])
    changed = places[before != after]
    title = f"{heading.format(count=len(changed))}: value {cut_value(graph, after)}"
    ax = draw_cut(graph, after, title, ax=ax)
    ax.scatter(changed[:, 0], changed[:, 1], s=300, color=halo, linewidths=0, zorder=2)
    return ax


def plot_values(steps: Sequence[Step], done: int, *, method: str = "vns", ax: Axes | None = None) -> Axes:
    """The local optima of the first `done` steps and the best so far, on the scale of the whole run."""
    ax = ax or plt.gca()
    numbers = np.arange(1, done + 1)
    values = np.array([step.value for step in steps])
    ax.step(numbers, np.maximum.accumulate(values[:done]), where="post", color=COLOURS[method])
    ax.plot(numbers, values[:done], "o", color=INK, markersize=3.5)
    padding = 1 + VALUE_PADDING * np.ptp(values)
    ax.set(xlim=(0, len(steps) + 1), ylim=(values.min() - padding, values.max() + padding), ylabel="value")
    ax.set_title("Incumbent (line) and local optima (dots)")
    ax.locator_params(integer=True, nbins=5)
    return ax


def plot_levels(steps: Sequence[Step], done: int, *, method: str = "vns", ax: Axes | None = None) -> Axes:
    """The levels and distances of the first `done` steps, on the scale of the whole run."""
    ax = ax or plt.gca()
    numbers = np.arange(1, done + 1)
    levels = [step.level for step in steps]
    distances = [len(step.shaken) for step in steps]
    ax.plot(numbers, levels[:done], color=COLOURS[method])
    ax.plot(numbers, distances[:done], "o", color=INK, markersize=3.5, clip_on=False)
    ax.set(xlim=(0, len(steps) + 1), ylim=(0, max(levels + distances) + 1), xlabel="step")
    ax.set_title("Level (line) and distance (dots)")
    ax.locator_params(integer=True, nbins=5)
    return ax
