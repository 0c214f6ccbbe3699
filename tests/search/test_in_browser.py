"""`solve` as it runs under Pyodide, against the compiled search. Deno stands in for the browser."""

import sys
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bvns_helpers as bv
from bvns_helpers import solver
from bvns_helpers.experiments.protocol import READINGS
from bvns_helpers.search import in_browser
from tests.javascript import javascript

from .test_vns import random_matrix
from .test_without_numba import outcome

LADDERS = [
    ("vns", {}),
    ("vns", {"k_max": 1}),
    ("vns", {"levels": 3}),
    ("jump_vns", {"k_step": 3}),
    ("bvns", {}),
    ("bvns", {"p_max": 1, "chunks": 4}),
    ("bvns", {"p_max": 0.01, "chunks": 3, "empty_shakes": False}),
]


class Bridge:
    """What Pyodide's `run_js` would return. Objects stay in JavaScript, and Python holds their numbers."""

    def __init__(self, evaluate):
        self.evaluate = evaluate
        self.searches = 0

    def run_js(self, source):
        self.evaluate(f"void Object.assign(globalThis, {{held: [], bridge: {source}}})")
        return self

    def model(self, *arrays):
        return self.evaluate(
            "held.push(bridge.model(...it.map((list) => Float64Array.from(list)))) - 1", arrays
        )

    def start(self, model, request):
        self.searches += 1
        return self.evaluate("held.push(bridge.start(held[it[0]], it[1])) - 1", [model, request])

    def advance(self, search):
        return self.evaluate("bridge.advance(held[it])", search)


@pytest.fixture(scope="module")
def bridge():
    with javascript() as evaluate, pytest.MonkeyPatch.context() as patches:
        bridge = Bridge(evaluate)
        patches.setitem(sys.modules, "pyodide.code", bridge)
        patches.setitem(sys.modules, "pyodide.ffi", SimpleNamespace(to_js=np.ndarray.tolist))
        yield bridge
    in_browser.script.cache_clear()
    in_browser.model_in_script.cache_clear()


def solve_in_browser(*arguments, **options):
    with patch.multiple(solver, HAS_NUMBA=False, IN_BROWSER=True):
        return bv.solve(*arguments, **options)


def assert_script_does_as_compiled(bridge, problem, method, **request):
    searches = bridge.searches
    found = solve_in_browser(problem, method, **request)
    expected = bv.solve(problem, method, **request)
    assert bridge.searches == searches + 1
    assert (outcome(found), found.passes) == (outcome(expected), expected.passes)


@pytest.mark.parametrize("sideways", [False, True])
@pytest.mark.parametrize("reading", READINGS)
@given(
    ladder=st.sampled_from(LADDERS),
    n=st.sampled_from([1, 2, 3, 5, 8, 31, 70]),  # with every remainder of a word's four lanes
    density=st.sampled_from([0.03, 0.2, 1]),  # sparse and dense rows
    size=st.sampled_from([1, 3, 100, 10**6, 10**12]),  # each width of lane, and many ties or few
    sense=st.sampled_from(["min", "max"]),
    seed=st.integers(0, 2**70),
)
def test_the_moves_are_the_compiled_ones(bridge, reading, sideways, ladder, n, density, size, sense, seed):
    method, options = ladder
    problem = bv.Problem.from_qubo(random_matrix(seed, n, density, size), sense)
    request = options | READINGS[reading] | {"sideways": sideways, "seed": seed, "iterations": 4}
    assert_script_does_as_compiled(bridge, problem, method, **request)


@settings(max_examples=150)
@given(
    method=st.sampled_from(["vns", "bvns", "descent"]),
    seed=st.integers(0, 2**32),
    limits=st.fixed_dictionaries(
        {}, optional={"max_flips": st.integers(1, 400), "max_shakes": st.integers(1, 40)}
    ),
    from_initial=st.booleans(),
    to_target=st.booleans(),
)
def test_a_budget_ends_it_where_it_ends_the_compiled_search(
    bridge, method, seed, limits, from_initial, to_target
):
    problem = bv.Problem.from_qubo(random_matrix(seed, 25, 0.4), "min", offset=7)
    request = limits | {"seed": seed, "iterations": 5}
    if method == "descent":
        request.pop("max_shakes", None)
    if from_initial:
        request["initial"] = np.random.default_rng(seed).integers(2, size=problem.n)
    if to_target:
        request["target"] = bv.solve(problem, "descent", seed=0, iterations=1).value
    assert_script_does_as_compiled(bridge, problem, method, **request)


@pytest.mark.parametrize("limit", [2**7, 2**15])
@pytest.mark.parametrize("beyond", [-2, -1, 0, 1])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_field_at_the_edge_of_its_lane_spills_into_no_other(bridge, limit, beyond, sense):
    largest = limit + beyond
    matrix = np.diag([largest - 3, 1, -largest + 3, -1, largest, -largest])
    matrix[0, 1] = 3
    matrix[2, 3] = -3
    problem = bv.Problem.from_qubo(matrix, sense)
    for sideways in False, True:
        assert_script_does_as_compiled(
            bridge, problem, "vns", seed=0, iterations=20, k_max=6, sideways=sideways
        )


@pytest.mark.parametrize("name", ["gka3f", "G11"])
def test_a_run_of_many_slices_is_the_compiled_one(bridge, name):
    request = bv.paper_settings(name, "bvns", reading="away")
    assert_script_does_as_compiled(bridge, bv.load(name), "bvns", seed=1, **request)


def test_numbers_just_inside_what_javascript_holds_stay_exact(bridge):
    problem = bv.Problem.from_qubo([[2**52, 0, 0], [0, 2**52 - 4, -1], [0, 0, 2]], "max")
    assert_script_does_as_compiled(bridge, problem, "vns", seed=0, iterations=3)


def flip_first(k, state, rng):
    return list(range(k))


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        ([[2**53, 0, 0], [0, 1, -3], [0, 0, 2]], {}),  # a float cannot tell 2**53 + 1 from 2**53
        (random_matrix(0, 9) * np.pi, {}),
        (random_matrix(0, 9), {"shake": flip_first}),
    ],
)
def test_what_javascript_cannot_do_exactly_goes_to_plain_python(bridge, matrix, options):
    problem = bv.Problem.from_qubo(matrix, "max")
    searches = bridge.searches
    found = solve_in_browser(problem, "vns", seed=0, iterations=3, **options)
    assert bridge.searches == searches
    assert outcome(found) == outcome(bv.solve(problem, "vns", seed=0, iterations=3, **options))


def test_a_time_limit_ends_it(bridge):
    problem = bv.load("G11")
    result = solve_in_browser(problem, "bvns", time_limit=0)
    assert result.stop_reason == "time_limit" and result.value == problem.evaluate(result.x)
