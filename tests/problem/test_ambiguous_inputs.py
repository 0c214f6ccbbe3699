"""Containers that could mean two things get the right value or a message."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from bvns_helpers import Problem

from ..files.brute_force import optimum
from ..refusals import refused

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TERMS = [(0, 1, 2), (1, 2, -1), (0, 2, 3), (2, 3, 1)]


@pytest.mark.parametrize("container", [list, tuple])
@pytest.mark.parametrize(("count", "least"), [(1, -2), (2, -3), (3, -6), (4, -7)])
def test_any_number_of_terms_is_sent_to_a_dict(container, count, least):
    terms = container(TERMS[:count])
    with refused(r"pass terms as a dict \{\(i, j\): value\}"):
        Problem.from_ising(None, terms, "min")
    with refused("pass terms as a dict"):
        Problem.from_qubo(terms, "min")
    assert optimum(Problem.from_ising(None, {(i, j): value for i, j, value in terms}, "min")) == least


@pytest.mark.parametrize(
    "J",
    [
        [list(term) for term in TERMS[:3]],
        pd.DataFrame(TERMS[:3], columns=["one", "other", "coupling"]),
        [(0, 1, 2), (1, 2, 3), (2, 3, 4)],
        [(0, 1, 2), (2, 3, 1), (4, 5, 1)],
    ],
)
def test_a_matrix_that_could_be_three_terms_gets_a_warning(J):
    with pytest.warns(UserWarning, match="could be terms.*taken for a matrix.*NumPy array"):
        problem = Problem.from_ising(None, J, "min")
    assert problem.fingerprint == Problem.from_ising(None, np.array(J), "min").fingerprint


@pytest.mark.parametrize(
    "Q",
    [
        [(0, 1, 2), (1, 0, 3), (2, 3, 0)],
        ((2, -3, 0), (-3, 2, 1), (0, 1, -1)),
        [[1, 2, 3], [4, 5, 6], [7, 8, 9]],
    ],
)
def test_three_rows_that_are_plainly_a_matrix(Q):
    assert Problem.from_qubo(Q, "min").evaluate([1, 1, 1]) == np.sum(Q)


@pytest.mark.parametrize("keys", [[(0,), (1,)], [(0, 0), (1, 1)], ["0", "1"]])
def test_keys_of_h_that_only_resemble_labels(keys):
    with pytest.warns(UserWarning, match="of h adds a variable, apart from J's 0"):
        assert Problem.from_ising(dict(zip(keys, [1, -2], strict=True)), {(0, 1): 3}, "min").n == 4
    assert optimum(Problem.from_ising({0: 1, 1: -2}, {(0, 1): 3}, "min")) == -6


def test_tuples_can_still_label_spins():
    assert Problem.from_ising({(0,): 1, (1,): -2, (2,): 1}, {((0,), (1,)): 3}, "min").n == 3


@pytest.mark.parametrize("container", [list, np.array, lambda edges: pd.DataFrame(list(edges))])
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("parallel", "cut"), [([], 4), ([(0, 1), (0, 1)], 6)])
def test_a_multigraphs_keys_are_not_weights(container, kind, parallel, cut):
    graph = kind([(0, 1), (1, 2), (2, 3), (3, 0), *parallel])
    with pytest.warns(UserWarning, match="weight.* 0; .*keys, pass the graph itself"):
        Problem.from_maxcut(container(list(graph.edges)))
    assert optimum(Problem.from_maxcut(graph)) == optimum(Problem.from_maxcut(graph.edges())) == cut


def test_some_weights_may_be_zero():
    assert optimum(Problem.from_maxcut([(0, 1, 0), (1, 2, 1)])) == 1
