"""The hybrid's parts against plain NumPy, and the whole on problems whose optimum is known."""

import gc
import re

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components

import bvns_helpers as bv
from bvns_helpers.hybrid import population as lanes
from bvns_helpers.hybrid.scale import measure_scale
from bvns_helpers.hybrid.searches.tabu import best_free_flip, walk
from bvns_helpers.hybrid.solution import Solution
from bvns_helpers.hybrid.worker import OPTIONAL_PARTS, REMOVED_PARTS
from bvns_helpers.jit.stream import substream
from bvns_helpers.search.moves import coupling_rows


def random_qubo(seed, n, density, size):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(n, n)) if size is float else rng.integers(-size, size + 1, (n, n))
    return bv.Problem.from_qubo(values * (rng.random((n, n)) < density), "max")


problems = st.builds(
    random_qubo,
    st.integers(0, 999),
    st.integers(1, 70),
    st.sampled_from([0.03, 1]),
    st.sampled_from([1, 99, float]),
)


def population_of(problem, seed=0):
    scale = measure_scale(problem.model)
    return lanes.Population(scale.linear, scale.rows, substream(seed, 0)), scale


@given(problems)
def test_every_lane_has_its_true_score(problem):
    population, scale = population_of(problem)
    starts, neighbours, weights, _ = scale.rows
    coupling = sparse.csr_array((weights.astype(int), neighbours, starts), shape=(problem.n,) * 2)
    population.scatter()
    population.sweep(5, scale.hot, scale.cold)
    population.select()
    population.shake_blindly(0.2)
    bits = np.array([population.member(m) for m in range(population.members)], dtype=int).T
    scores = scale.linear @ bits + (bits * (coupling @ bits)).sum(axis=0) // 2
    assert population.scores().tolist() == scores.tolist()
    assert scores[population.ranking()].tolist() == sorted(scores, reverse=True)


def test_a_loss_is_accepted_with_the_stated_probability():
    population, _ = population_of(bv.Problem.from_qubo(np.diag([-3, -7] * 500), "max"))
    rates = []
    for _ in range(20):
        population.gather(np.zeros(1000, np.int8))
        population.sweep(1, 4.0, 4.0)
        rates.append(-population.bits.reshape(500, 2, -1).mean(axis=(0, 2)))
    assert np.mean(rates, axis=0) == pytest.approx(np.exp([-3 / 4, -7 / 4]), abs=0.01)


@given(problems, st.integers(0, 999))
def test_recombination_is_exact_and_loses_nothing(problem, seed):
    model = problem.model
    own, partner = np.random.default_rng(seed).integers(0, 2, (2, problem.n), dtype=np.int8)
    solution = Solution(model.linear, coupling_rows(model), substream(seed, 0))
    solution.move_to(own)
    gained = solution.recombine(partner)
    assert solution.score == model.score(solution.bits) >= model.score(own)
    assert gained == (solution.score > model.score(own))
    differ = np.flatnonzero(own != partner)
    count, cluster = connected_components(model.coupling[differ][:, differ])
    pieces = [np.isin(range(problem.n), differ[cluster == c]) for c in range(count)]
    assert gained or all(model.score(own ^ piece) <= solution.score for piece in pieces)


@given(problems, st.integers(0, 999))
def test_a_tabu_search_keeps_true_scores(problem, seed):
    solution = Solution(problem.model.linear, coupling_rows(problem.model), substream(seed, 0))
    for _ in range(3):
        solution.shake(problem.n // 2)
        walk(solution, 50)
        assert solution.score == problem.model.score(solution.bits)


@given(problems, st.integers(0, 999))
def test_tabu_search_picks_the_best_free_flip(problem, seed):
    x, allowed = np.random.default_rng(seed).integers(0, 2, (2, problem.n), dtype=np.int8)
    solution = Solution(problem.model.linear, coupling_rows(problem.model), substream(seed, 0))
    solution.move_to(x)
    bits, field, free = solution.padded_bits, solution.field, np.zeros_like(solution.field)
    allowed[0] = 1
    free[: problem.n] = -allowed
    scores = {i: problem.model.score(x ^ (np.arange(problem.n) == i)) for i in np.flatnonzero(allowed)}
    assert best_free_flip(bits, field, free) == max(scores, key=scores.get)


@given(problems, st.integers(1, 200), st.sets(st.sampled_from(OPTIONAL_PARTS + REMOVED_PARTS)))
def test_the_answer_is_a_one_flip_local_optimum(problem, iterations, without):
    result = bv.solve(problem, seed=0, iterations=iterations, without=without)
    neighbours = result.x ^ np.eye(problem.n, dtype=int)
    assert max(map(problem.evaluate, neighbours)) <= result.value
    assert result.iterations == iterations


def one_hot(costs, groups, penalty):
    Q = np.diag(costs.ravel())
    for group in groups:
        Q[np.ix_(group, group)] += penalty
        Q[group, group] -= 2 * penalty
    return bv.Problem.from_qubo(Q, "min", offset=penalty * len(groups))


@pytest.mark.parametrize("seed", range(3))
def test_heavy_penalties_do_not_hide_the_costs(seed):
    costs, index = np.random.default_rng(seed).integers(1, 100, (7, 7)), np.arange(49).reshape(7, 7)
    assert bv.solve(one_hot(costs, list(index), 100_000), seed=seed).value == costs.min(axis=1).sum()
    assignment = one_hot(costs, [*index, *index.T], 100_000)
    assert bv.solve(assignment, seed=seed).value == costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("name", ["gka6b", "gka5f", "G1", "G11"])
def test_it_finds_best_known_values_without_being_told_them(name):
    problem = bv.load(name)
    assert bv.solve(problem, seed=0).value == problem.best_known


def shortfalls_beside_heavy_edges(count, weight):
    """Solve G1 together with separate heavy edges. Return each run's shortfall on G1, as a fraction."""
    hard = bv.load("G1")
    heavy = [(800 + 2 * k, 801 + 2 * k, weight) for k in range(count)]
    problem = bv.Problem.from_maxcut([*zip(hard.rows, hard.cols, strict=True), *heavy])
    cuts = [bv.solve(problem, seed=seed, iterations=8000).value - count * weight for seed in range(4)]
    return 1 - np.array(cuts) / hard.best_known


@pytest.mark.parametrize("count, weight", [(1, 10**6), (4000, 1000)])
def test_heavy_easy_parts_do_not_hide_a_light_hard_one(count, weight):
    assert shortfalls_beside_heavy_edges(count, weight).mean() < 0.001


@pytest.mark.slow
def test_tabu_search_still_improves_a_part_that_is_too_light_to_be_annealed():
    # The cooling starts so hot that it passes G1's temperatures within one pass, and ends 1.5% short or more.
    assert shortfalls_beside_heavy_edges(1, 10**12).max() < 0.005


def test_a_chain_that_gains_against_the_scan_is_solved_in_few_flips():
    n = 20_000
    result = bv.solve(bv.Problem.from_maxcut((i, i + 1, i + 1) for i in range(n)), seed=0, iterations=32)
    assert result.value == n * (n + 1) // 2 and result.flips < 2000 * n


def test_an_even_ring_is_cut_whole():
    assert bv.solve(bv.Problem.from_maxcut((i, (i + 1) % 1000) for i in range(1000)), seed=0).value == 1000


def test_a_search_that_is_cut_short_frees_its_population():
    gc.collect()
    gc.disable()
    try:
        bv.solve(bv.load("G11"), seed=0, target=500, time_limit=60)
        assert not [thing for thing in gc.get_objects() if type(thing) is lanes.Population]
    finally:
        gc.enable()


def test_the_inner_loop_is_vector_code():
    population, _ = population_of(bv.load("G11"))
    fresh = numba.njit(lanes.sweep.py_func)  # cached code cannot be inspected
    fresh(1, 1.0, 1.0, lanes.LOG_UNIFORM, population.thresholds, population.stream, *population.arrays)
    assert re.search(r"(add|sub) <64 x i8>", fresh.inspect_llvm(fresh.signatures[0]))
    assert re.search(r"paddb|add(\.16b|\s+v\d+\.16b)", fresh.inspect_asm(fresh.signatures[0]))  # x86 or ARM
