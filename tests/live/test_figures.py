"""The Python side of the live figures."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest

import bvns_helpers as bv
from bvns_helpers import live
from bvns_helpers.live.stills import still_of_climbs, still_of_neighbourhoods
from bvns_helpers.search import plain


def test_an_output_holds_html_a_still_and_plain_data():
    output = live.neighbourhoods(np.int64(100), 0.035, 7)._repr_mimebundle_()
    assert set(output) == {"text/html", "image/png", "text/plain", live.MIME}
    assert json.loads(json.dumps(output)) == output


def test_the_goal_is_the_best_cut():
    graph = nx.petersen_graph()
    graph.add_weighted_edges_from([(0, 1, -4), (2, 9, 3.0), (5, 5, 9)])
    sides = itertools.chain.from_iterable(itertools.combinations(graph, size) for size in range(6))
    best = max(nx.cut_size(graph, side, weight="weight") for side in sides)
    assert live.play(graph).output[live.MIME]["optimum"] == best
    assert graph.has_edge(5, 5) and not nx.get_node_attributes(graph, "pos")  # left as it was given
    assert live.play(live.town(7, 3)).output[live.MIME]["optimum"] is None


def test_the_stills_of_two_climbs_share_scales_that_hold_both():
    graph = live.town(5, 4)
    problem = bv.Problem.from_maxcut(graph)
    steps_of = {
        "vns": list(plain.steps(problem, "vns", seed=0, iterations=1, k_max=2)),
        "bvns": list(plain.steps(problem, "bvns", seed=0, iterations=1, p_max=0.5, chunks=12)),
    }
    _, *charts = np.reshape(still_of_climbs(graph, steps_of).axes, (3, 2))
    for left, right in charts:
        assert (left.get_xlim(), left.get_ylim()) == (right.get_xlim(), right.get_ylim())
        points = np.concatenate([line.get_xydata() for line in [*left.lines, *right.lines]])
        assert all(left.viewLim.contains(x, y) for x, y in points)


def test_the_still_of_the_neighbourhoods_has_the_grey_area_of_one_shake_a_level():
    (grey,) = still_of_neighbourhoods(n=500, p_max=0.08, C=4).axes[0].collections
    assert grey.get_paths()[0].vertices[:, 1].sum() == pytest.approx(4, abs=0.01)


def heaped():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, (0, 0), "pos")
    return graph


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: live.play([(0, 1)]), "not a list"),
        (lambda: live.play(nx.DiGraph([(0, 1)])), "not a DiGraph"),
        (lambda: live.play(nx.empty_graph(3)), "needs an edge"),
        (lambda: live.play(nx.path_graph(201)), "at most 200"),
        (lambda: live.play(nx.Graph([(0, 1, {"weight": 0.5})])), "whole weights"),
        (lambda: live.play(nx.Graph([(0, 1, {"weight": float("nan")})])), "whole weights"),
        (lambda: live.play(heaped()), "different places"),
        (lambda: live.climbs(hybrid={}), "not 'hybrid'"),
        (lambda: live.climbs(vns={"shake": lambda k, state, rng: [0]}), "a shake of your own"),
        (lambda: live.climbs(controls=["C"]), "chunks, reading, sideways, not 'C'"),
        (lambda: live.climbs(vns={}, controls="p_max"), "needs a method that has that option"),
        (lambda: live.climbs(vns={"levels": 3}, controls="k_max"), "no levels"),
        (lambda: live.climbs(vns={"k_max": 49}), "k_max"),
        (lambda: live.neighbourhoods(p_max=0.5), "p_max must"),
        (lambda: live.neighbourhoods(C=2.5), "C must"),
    ],
)
def test_bad_input_is_refused_by_its_cause(make, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        make()
