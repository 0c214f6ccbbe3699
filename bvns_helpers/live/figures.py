"""The three live figures. Each gathers the data for the script of its name."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from ..plots import COLOURS, NAMES
from ..problem import Problem
from ..search import plain
from ..search.in_browser import method_for_script
from ..search.ladder import DEFAULT_K_STEP, build_ladder, default_k_max
from ..support.splitmix import key_of
from .embedding import LiveFigure
from .graphs import prepare, town
from .stills import still_of_climbs, still_of_neighbourhoods, still_of_play

MOST_TO_ENUMERATE = 20  # nodes, which have half a million cuts
SHAKING_METHODS = ("vns", "jump_vns", "bvns")
LADDER_CONTROLS = ("k_max", "p_max", "chunks")
CONTROLS = (*LADDER_CONTROLS, "reading", "sideways")


def play(graph: nx.Graph | None = None, *, seed: int = 4) -> LiveFigure:
    """Make a max-cut to play by hand, from a random start.

    On up to 20 nodes it also shows the best possible cut.

    Parameters
    ----------
    graph : networkx.Graph, optional
        Undirected, with at least one edge and at most 200 nodes. An edge's ``weight``, 1 if it has none, is
        a whole number under a million in size. Nodes are drawn at their ``pos``, if all have one. The
        default is ``town(5, 4)``.
    seed : int
        Decides the start and the shakes. With the default town, the default seed gives a start from which
        a player nearly always gets stuck.

    Returns
    -------
    LiveFigure

    Raises
    ------
    TypeError
        If the graph is directed, is a multigraph, or is not a networkx graph.
    ValueError
        If it breaks one of those limits, or most of its nodes share their ``pos``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> import networkx as nx
    >>> from bvns_helpers import live
    >>> figure = live.play(nx.petersen_graph(), seed=0)
    >>> figure.output[live.MIME]["optimum"]
    12
    """
    if graph is None:
        graph = town(columns=5, rows=4)
    graph, graph_data = prepare(graph)
    stream = plain.Stream(seed, 1)  # play.js shakes with stream 0
    start = [stream.below(2) for _ in graph]
    data = {
        "figure": "play",
        "graph": graph_data,
        "start": start,
        "optimum": largest_cut(len(graph), graph_data["edges"]) if len(graph) <= MOST_TO_ENUMERATE else None,
        "key": key_for_script(seed),
    }
    description = "Radio masts on two channels, each marked with the gain of flipping it"
    return LiveFigure(data, still_of_play(graph, start), description)


def climbs(
    graph: nx.Graph | None = None,
    *,
    seed: int = 0,
    controls: str | Sequence[str] = (),
    **methods: Mapping[str, Any],
) -> LiveFigure:
    """Replay each method's climbs on a max-cut, step by step and side by side.

    Parameters
    ----------
    graph : networkx.Graph, optional
        As for ``play``, but the default is ``town()``, of 8 columns and 6 rows.
    seed : int
        The climbs are those of ``solve`` with this seed.
    controls : str or list of str
        The settings that a reader can change: any of ``"k_max"``, ``"p_max"``, ``"chunks"`` (the paper's C),
        ``"reading"`` and ``"sideways"``. Each acts on every method that has it. A figure with controls also
        gives the mean of 200 climbs.
    **methods : dict
        Any of ``vns``, ``jump_vns`` and ``bvns``, each with its options as ``solve`` takes them, such as
        ``vns={"k_max": 12}``. With no method named, it sets VNS beside B-VNS, each with its defaults.

    Returns
    -------
    LiveFigure

    Raises
    ------
    TypeError, ValueError
        For a graph that ``play`` refuses.
    ValueError
        For another method or control, for ``shake``, or for an option that the method refuses. Also for a
        control of a setting that no method has, or of a ladder with ``levels`` or ``empty_shakes``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers import live
    >>> figure = live.climbs(live.town(4, 3), seed=0, vns={"k_max": 4}, bvns={"p_max": 0.3})
    >>> figure.output["text/plain"]
    "One climb of VNS and of B-VNS: the best cut, and each step's level and value"
    """
    if graph is None:
        graph = town()
    if not methods:
        methods = {"vns": {}, "bvns": {}}
    graph, graph_data = prepare(graph)
    problem = Problem.from_maxcut(graph)
    shown = [method_data(method, problem.n, options) for method, options in methods.items()]
    data = {
        "figure": "climbs",
        "graph": graph_data,
        "methods": shown,
        "controls": checked_controls([controls] if isinstance(controls, str) else list(controls), shown),
        "key": key_for_script(seed),
    }
    first_climbs = {
        method: list(plain.steps(problem, method, seed=seed, iterations=1, **options))
        for method, options in methods.items()
    }
    names = " and of ".join(NAMES[method] for method in methods)
    description = f"One climb of {names}: the best cut, and each step's level and value"
    return LiveFigure(data, still_of_climbs(graph, first_climbs), description)


def neighbourhoods(n: int = 500, p_max: float = 0.08, C: int = 4) -> LiveFigure:
    """Make the paper's Figures 2 and 3, which show how far each level's shakes go, with sliders.

    The arguments are where the sliders start.

    Parameters
    ----------
    n : int
        The number of bits: a multiple of 10 from 50 to 1000.
    p_max : float
        The flip probability of B-VNS's last level: a multiple of 0.005 from 0.005 to 0.2.
    C : int
        The number of levels, from 1 to 100.

    Returns
    -------
    LiveFigure

    Raises
    ------
    ValueError
        If a slider cannot stand at its value.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers import live
    >>> figure = live.neighbourhoods(n=100, p_max=0.1, C=2)
    >>> figure.output["text/plain"]
    "Each level's distances: a cloud for B-VNS, and a ring for VNS"
    """
    settings = {
        "n": slider_data("n", n, least=50, most=1000, step=10),
        "p_max": slider_data("p_max", p_max, least=0.005, most=0.2, step=0.005),
        "C": slider_data("C", C, least=1, most=100, step=1),
    }
    data = {"figure": "neighbourhoods", "settings": settings, "colours": COLOURS}
    description = "Each level's distances: a cloud for B-VNS, and a ring for VNS"
    return LiveFigure(data, still_of_neighbourhoods(n, p_max, C), description)


def largest_cut(n: int, edges: list[list[int]]) -> int:
    """By trying them all. Bit u of a cut's number is the side of node u."""
    cuts = np.arange(2 ** (n - 1))  # the last node stays put: a mirror image is the same cut
    values = np.zeros(len(cuts), dtype=np.int64)
    for u, v, weight in edges:
        sides_differ = ((cuts >> u) ^ (cuts >> v)) & 1
        values += weight * sides_differ
    return int(values.max())


def key_for_script(seed: int) -> str:
    """As text, because a number in JavaScript cannot hold 64 bits."""
    return str(key_of(seed))


def method_data(method: str, n: int, options: Mapping[str, Any]) -> dict[str, Any]:
    if method not in SHAKING_METHODS:
        raise ValueError(f"a live climb shows {', '.join(SHAKING_METHODS)}, not {method!r}")
    if options.get("shake") is not None:
        raise ValueError("a live climb runs without Python, so it cannot show a shake of your own")
    ladder, _ = build_ladder(method, n, **options)
    return {
        "name": NAMES[method],
        "colour": COLOURS[method],
        "settings": ladder_settings(method, n, options, levels=len(ladder)),
    } | method_for_script(ladder, options)


def ladder_settings(method: str, n: int, options: Mapping[str, Any], levels: int) -> dict[str, float]:
    """What ladders.js needs to build the ladder again. It is empty for a ladder that it cannot build."""
    if options.get("levels") is not None or not options.get("empty_shakes", True):
        return {}
    if method == "bvns":
        return {"p_max": float(options.get("p_max") or default_k_max(n) / n), "chunks": levels}
    k_step = options.get("k_step", DEFAULT_K_STEP) if method == "jump_vns" else 1
    return {"k_max": int(options.get("k_max") or default_k_max(n)), "k_step": int(k_step)}


def checked_controls(controls: list[str], methods: list[dict[str, Any]]) -> list[str]:
    for name in controls:
        if name not in CONTROLS:
            raise ValueError(f"a live climb has the controls {', '.join(CONTROLS)}, not {name!r}")
        if name in LADDER_CONTROLS and not any(name in method["settings"] for method in methods):
            raise ValueError(
                f"the control {name!r} needs a method that has that option, and no levels or empty_shakes"
            )
    return controls


def slider_data(name: str, value: float, *, least: float, most: float, step: float) -> dict[str, float]:
    in_range = isinstance(value, Real) and least <= value <= most
    if not in_range or round(value / step, ndigits=6) % 1 != 0:  # rounded, as 0.035 / 0.005 is not quite 7
        raise ValueError(f"{name} must be a multiple of {step} from {least} to {most}, not {value!r}")
    return {"min": least, "max": most, "step": step, "value": float(value)}
