"""Whatever container a problem comes in, every method solves the problem that the user meant."""

import copy
import itertools
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers import Problem

from ..refusals import refused

Q = np.array([[3, -7, 2, 0], [1, -2, -4, 5], [0, -6, 4, -1], [2, 0, -3, -5]])


@pytest.fixture(params=["vns", "jump_vns", "bvns", "descent", "hybrid"])
def best(request):
    def solve(problem, **settings):
        result = bv.solve(problem, request.param, **{"seed": 1, "iterations": 40} | settings)
        assert result.value == problem.evaluate(result.x) == problem.evaluate(result.solution)
        return result

    return solve


def values_of(matrix):
    return [np.array(x) @ matrix @ np.array(x) for x in itertools.product((0, 1), repeat=len(matrix))]


@pytest.mark.parametrize(
    ("matrix", "least"),
    [
        ([[2, -3], [-3, 2]], -2),
        ([[2, -6], [0, 2]], -2),
        ([[2, 0], [-6, 2]], -2),
        ([[2, -3], [0, 2]], 0),
        (np.array([[0, -100], [-100, 0]], dtype=np.int8), -200),
        (np.diag([-2 * 10**9] * 2).astype(np.int32), -4 * 10**9),
        (np.diag([-(2**62) - 1] * 3), -3 * (2**62 + 1)),
        ([[-(10**30) - 1, 0], [0, -(10**30)]], -2 * 10**30 - 1),
        (np.array([[0, -6e4], [-6e4, 0]], dtype=np.float16), -120_000),
        ([[Fraction(-1, 2), 0], [0, Decimal("-0.25")]], -0.75),
    ],
)
def test_a_matrix_means_what_is_written_and_never_overflows(best, matrix, least):
    value = best(Problem.from_qubo(matrix, "min")).value
    assert value == least and type(value) is type(least)


@pytest.mark.parametrize(("dtype", "most"), [(bool, 4), (np.uint8, 4 * 255), (np.uint64, 4 * (2**64 - 1))])
def test_unsigned_types_do_not_wrap(best, dtype, most):
    assert best(Problem.from_qubo(np.full((2, 2), most // 4, dtype), "max")).value == most


def test_every_container_gives_the_same_problem_and_is_left_alone(best):
    frozen = Q.copy()
    frozen.flags.writeable = False
    arrays = [
        frozen,
        np.asfortranarray(Q),
        np.kron(Q, np.ones((2, 2)))[::2, ::2],
        Q.astype(">f4"),
        Q.tolist(),
    ]
    kinds = ("coo_array", "csr_matrix", "csc_array", "dok_array", "lil_matrix", "dia_array", "bsr_array")
    frames = [pd.DataFrame(Q), pd.DataFrame(Q).astype("Int64"), pd.DataFrame(Q).astype({0: float})]
    for matrix in [*arrays, *frames, *(getattr(sparse, kind)(Q) for kind in kinds)]:
        before = copy.deepcopy(matrix)
        assert best(Problem.from_qubo(matrix, "min")).value == min(values_of(Q))
        assert best(Problem.from_qubo(matrix, "max")).value == max(values_of(Q))
        assert np.sum(np.sum(matrix != before, axis=None)) == 0


def test_a_problem_keeps_no_view_of_the_callers_array():
    matrix = Q.copy()
    problem = Problem.from_qubo(matrix, "min")
    matrix[:] = 0
    assert problem.evaluate([1, 1, 1, 1]) == Q.sum()


def test_a_dict_with_an_offset(best):
    terms = {("x", "x"): 1, ("y", "y"): -2, ("x", "y"): 3}
    least = best(Problem.from_qubo(terms, "min", offset=10))
    assert (least.value, least.solution) == (8, {"x": 0, "y": 1})
    assert best(Problem.from_qubo(terms, "max", offset=10)).value == 12


def test_repeats_add(best):
    repeated = sparse.coo_array((np.array([100, 100, 5], np.int8), ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    edges = [("a", "b", 100), ("a", "b", 100), ("b", "a", 5)]
    multigraph = nx.MultiGraph()
    multigraph.add_weighted_edges_from(edges)
    assert best(Problem.from_qubo({("a", "b"): 200, ("b", "a"): 5}, "max")).value == 205
    assert best(Problem.from_qubo(repeated, "max")).value == 205
    assert repeated.nnz == 3
    assert best(Problem.from_maxcut(edges)).value == best(Problem.from_maxcut(multigraph)).value == 205


@pytest.mark.parametrize("h", [(1, -2), np.array([1, -2]), {1: -2, 0: 1}, pd.Series({1: -2, 0: 1})])
@pytest.mark.parametrize("J", [{(0, 1): 3}, [[0, 3], [0, 0]], sparse.dok_array([[0, 1], [2, 0]])])
def test_ising(best, h, J):
    result = best(Problem.from_ising(h, J, "min", offset=5))
    assert (result.value, result.x.tolist()) == (-1, [-1, 1])


def test_every_label_comes_back(best):
    labels = ["007", ("row", 1), 7, 2.5, "alone"]
    graph = nx.path_graph(labels[:4])
    graph.add_node("alone")
    cut = best(Problem.from_maxcut(graph))
    assert cut.value == 3 and list(cut.solution) == labels
    assert best(Problem.from_qubo({(x, x): -1 for x in labels}, "min")).solution == dict.fromkeys(labels, 1)
    assert set(best(Problem.from_ising({"alone": 0}, {(7, "007"): 1}, "min")).solution) == {"alone", 7, "007"}


def test_a_frame_is_aligned_by_label(best):
    frame = pd.DataFrame(Q, index=list("abcd"), columns=list("abcd"))
    result = best(Problem.from_qubo(frame[list("cadb")], "max"))
    x = pd.Series(result.solution)
    assert result.value == x @ frame @ x == max(values_of(Q))


@pytest.mark.filterwarnings("ignore:.*self-loop")
@pytest.mark.parametrize(
    "triangle",
    [
        [(0, 1, 2), (1, 2, 3), (0, 2, 4), (1, 1, 99.5)],
        {(0, 1): 2, (1, 2): 3, (0, 2): 4},
        [[0, 2, 4], [2, 0, 3], [4, 3, 0]],
        np.array([[9, 2, 4], [2, 0, 3], [4, 3, 0]]),
        np.array([[0, 2, 4], [0, 0, 3], [0, 0, 0]]),
        sparse.csr_array([[9, 2, 4], [2, 0, 3], [4, 3, 0]]),
        np.array([[2, 1, 3], [0, 1, 1.5], [0, 1, 0.5], [0, 2, 4]]),
        [[0, 1, 2], [1, 2, 3], [2, 0, 4], [2, 2, 1]],
        pd.DataFrame({"u": [0, 1, 0], "v": [1, 2, 2], "w": [2, 3, 4]}),
        nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 3}), (0, 2, {"weight": 4}), (0, 0)]),
    ],
)
def test_each_edge_counts_once_and_a_self_loop_never(best, triangle):
    result = best(Problem.from_maxcut(triangle))
    assert result.value == 7 and result.labels == (0, 1, 2) and result.x[0] == result.x[1]


@pytest.mark.filterwarnings("ignore:.*self-loop", "ignore:.*both directions")
@pytest.mark.parametrize(
    ("table", "labels", "weights"),
    [
        ([(0, 1), (1, 0)], (0, 1), [2]),  # tuples are always edges
        ([["a", "b"], ["b", "a"]], ("a", "b"), [2]),
        ([[1, 2], [3, 4]], (1, 2, 3, 4), [1, 1]),  # nothing suggests a matrix
        ([[0, 5], [5, 0]], (0, 1), [5]),
        ([[5, 5], [5, 1]], (0, 1), [5]),  # as edges it would have a self-loop
        (np.array([[7, 5], [5, 9]]), (0, 1), [5]),  # as edges its nodes would be 5, 7 and 9
    ],
)
def test_a_small_square_table_gets_its_likelier_reading(table, labels, weights):
    problem = Problem.from_maxcut(table)
    assert (problem.labels, problem.weights.tolist()) == (labels, weights)


def test_tiny_and_empty_problems_need_no_settings(best):
    problems = [
        Problem.from_qubo(empty, "min", offset=4) for empty in ([], {}, np.zeros((0, 0)), np.zeros((5, 5)))
    ]
    problems += [Problem.from_qubo([[-1]], "min", 5), Problem.from_ising([1], None, "max", 3)]
    problems += [Problem.from_maxcut([(0, 1, 2), (1, 2, 2), (0, 2, 2)])]
    for problem in problems:
        result = best(problem, iterations=None)
        assert (result.value, result.stop_reason) == (4, "iterations")
    assert best(Problem.from_maxcut([])).solution == {}


@pytest.mark.parametrize("scale", [1e-300, 1e-40, 1e40, 1e300])
def test_the_optimum_does_not_depend_on_the_units(best, scale):
    result = best(Problem.from_qubo(Q * scale, "min"))
    assert result.x @ Q @ result.x == min(values_of(Q))
    assert result.value / scale == pytest.approx(min(values_of(Q)), rel=1e-14)


def test_floats_do_not_drift_in_a_long_run(best):
    rng = np.random.default_rng(0)
    matrix = rng.choice([0.1, 0.2, -0.3], (12, 12)) * 10.0 ** rng.integers(-6, 3, (12, 12))
    result = best(Problem.from_qubo(matrix, "min"), iterations=3000)
    assert result.value == pytest.approx(result.x @ matrix @ result.x, rel=1e-14)
    assert result.value == pytest.approx(min(values_of(matrix)), rel=1e-12)


@pytest.mark.parametrize(("scale", "offset"), [(0.5, 0), (1, 0.5), (0.1, 0.3)])
def test_a_target_is_met_only_by_a_value_that_good(best, scale, offset):
    problem = Problem.from_qubo(Q * scale, "max", offset)
    most = best(problem).value
    assert best(problem, target=most).stop_reason == "target"
    assert best(problem, target=most + scale / 100).stop_reason == "iterations"


def test_large_penalties_give_a_feasible_answer(best):
    costs = np.random.default_rng(0).uniform(0.5, 1, (8, 8))
    same_row, same_column = np.kron(np.eye(8), np.ones((8, 8))), np.kron(np.ones((8, 8)), np.eye(8))
    matrix = np.diag(costs.ravel()) + 1000 * (same_row + same_column - 4 * np.eye(64))
    chosen = best(Problem.from_qubo(matrix, "min", offset=16_000)).x.reshape(8, 8)
    assert (chosen.sum(axis=0) == 1).all() and (chosen.sum(axis=1) == 1).all()


@pytest.fixture(scope="module")
def ring():
    n = 10**6
    tracemalloc.start()
    problem = Problem.from_maxcut(sparse.diags_array([1.0, 1.0], offsets=[1, n - 1], shape=(n, n)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * n
    return problem


def test_a_ring_of_a_million_nodes(best, ring):
    result = best(ring, iterations=None, time_limit=20, target=0.6 * ring.n)
    assert result.stop_reason == "target"
    assert result.value == np.count_nonzero(result.x != np.roll(result.x, 1))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, np.nan], [0, 0]], r"entry \(0, 1\) is nan"),
        (np.array([[0, 0], [-np.inf, 0]]), r"entry \(1, 0\) is -inf"),
        (sparse.csr_array([[1, 0], [0, np.inf]]), r"entry \(1, 1\) is inf"),
        (np.array([[1, 2j], [0, 0]]), r"entry \(0, 1\) is 2j"),
        ({("a", "b"): "3"}, r"entry \('a', 'b'\) is '3'"),
        ([[0, None], [0, 0]], r"entry \(0, 1\) is None"),
        (pd.DataFrame([[1, None], [0, 0]], dtype="Int64"), r"entry \(0, 1\) is nan"),
        (np.ones((2, 3)), r"shape is \(2, 3\)"),
        (sparse.csr_array((2, 3)), r"shape is \(2, 3\)"),
        ([[1, 2], [3]], "square"),
        ({"a": 1}, "pair of labels"),
        (pd.DataFrame(np.eye(2), index=["a", "b"], columns=["a", "c"]), "row 'b' has no column"),
        (pd.DataFrame(np.eye(2), index=["a", "a"], columns=["a", "a"]), "'a' appears twice"),
        (np.ma.masked_equal(np.eye(2), 0), "masked"),
        (np.full((2, 2), 1e308), "more than a float64"),
    ],
)
def test_a_bad_matrix_is_named(matrix, message):
    with refused(message):
        Problem.from_qubo(matrix, "min")


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (Q, r"entries \(0, 1\) and \(1, 0\) differ"),
        ([[0, 1], [1, 2]], "edges or an adjacency matrix"),
        (np.array([[0, 1], [1, 2]]), "edges or an adjacency matrix"),
        (pd.DataFrame(np.eye(2), index=["a", "b"], columns=["a", "c"]), "row 'b' has no column"),
        ([("a", "b", np.nan)], r"entry \('a', 'b'\) is nan"),
        ([("a", pd.NA)], "cannot be a label"),
        (["ab", "bc"], "an edge is"),
    ],
)
def test_a_bad_graph_is_named(graph, message):
    with refused(message):
        Problem.from_maxcut(graph)


@pytest.mark.parametrize(
    ("module", "name", "remedy"),
    [
        ("cpp_pyqubo", "Model", "to_qubo"),
        ("qiskit_optimization.problems.quadratic_program", "QuadraticProgram", "QuadraticProgramToQubo"),
        ("dimod.constrained", "ConstrainedQuadraticModel", "cqm_to_bqm"),
        ("igraph", "Graph", "to_networkx"),
        ("anywhere", "Thing", "as a dict"),
    ],
)
def test_another_librarys_object_is_named_with_a_remedy(module, name, remedy):
    thing = type(name, (), {"__module__": module})()
    for build in (
        lambda: Problem.from_qubo(thing, "min"),
        lambda: Problem.from_ising(None, thing, "min"),
        lambda: Problem.from_ising(thing, None, "min"),
        lambda: Problem.from_maxcut(thing),
        lambda: Problem.from_dimod(thing),
    ):
        with pytest.raises((TypeError, ValueError), match=f"not {module.split('.')[0]}.{name}; .*{remedy}"):
            build()


def test_a_graph_or_a_files_name_is_sent_to_its_own_function():
    with pytest.raises(ValueError, match="networkx.Graph; .*from_maxcut"):
        Problem.from_qubo(nx.path_graph(3), "min")
    with pytest.raises(ValueError, match="not str; .*read"):
        Problem.from_qubo("q.csv", "min")


def test_other_bad_arguments_are_named():
    with pytest.raises(TypeError, match="sense"):
        Problem.from_qubo(Q)
    with pytest.raises(ValueError, match="'minimum'"):
        Problem.from_qubo(Q, "minimum")
    with pytest.raises(ValueError, match="repeats must be"):
        Problem.from_maxcut([(0, 1)], repeats="twice")
    with pytest.raises(ValueError, match="offset is nan"):
        Problem.from_qubo(Q, "min", offset=np.nan)
    with pytest.raises(ValueError, match="h has 2 entries, but J has 4 rows"):
        Problem.from_ising([1, 2], Q, "min")
    with pytest.raises(ValueError, match="h must be a dict"):
        Problem.from_ising([1, 2], {("a", "b"): 1}, "min")
    with pytest.raises(ValueError, match="variable 1 is 0"):
        Problem.from_ising([1, 2], {}, "min").evaluate([1, 0])
