"""Slack variables and exchanges against brute force, and the whole hybrid against exact optima."""

import itertools

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvns_helpers as bv
from benchmarks.speed import models
from bvns_helpers.hybrid.exchange_walk import ExchangeWalk
from bvns_helpers.hybrid.exchanges import coupling
from bvns_helpers.hybrid.penalties import cap_penalties, find_constraints
from bvns_helpers.hybrid.slack import find_slack
from bvns_helpers.jit.stream import substream
from bvns_helpers.search.moves import coupling_rows

UNIT = 0.7310585
DISGUISES = [{}, {"stiffer": 1000, "unit": UNIT, "shuffled": True}]
SMALL = [
    lambda seed: models.knapsack(6, seed),
    lambda seed: models.knapsack(4, seed, limits=2),
    lambda seed: models.random_assignment(4, seed),
    lambda seed: models.portfolio(1, 2, 3, seed),
    lambda seed: models.colouring(40, 3, 0.05, seed),
    lambda seed: models.choose(3, 9, seed),
    lambda seed: models.independent_set(models.random_graph(150, 0.01, seed)),
]
small_problems = st.builds(
    lambda make, seed, disguise: make(seed).problem(**disguise),
    st.sampled_from(SMALL),
    st.integers(200, 999),
    st.sampled_from(DISGUISES),
)


@pytest.mark.parametrize("disguise", DISGUISES)
def test_slack_bits_are_told_from_the_items(disguise):
    problem = models.knapsack(30, seed=200, limits=3).problem(**disguise)
    order = np.random.default_rng(0).permutation(problem.n) if disguise else np.arange(problem.n)
    found = find_slack(problem.model)
    assert len(found) == 3
    assert sorted(order[np.concatenate([slack.bits for slack in found])]) == list(range(30, problem.n))


@pytest.mark.parametrize("name", ["gka1f", "G14"])
def test_a_plain_problem_has_no_slack(name):
    assert find_slack(bv.load(name).model) == []


@given(small_problems, st.integers(0, 999))
def test_exchanges_keep_true_scores_and_the_best_slack(problem, seed):
    model, constraints = problem.model, find_constraints(problem.model)
    search = ExchangeWalk(model.linear, coupling_rows(model), constraints, substream(seed, 0))
    search.set_scale(1.0, model.largest_gain, tie_tolerance=0)
    start = model.score(search.best_bits())
    for rate in 0.3, 0.01:
        search.anneal(300, rate)
    best, noise = search.best_bits(), 0 if model.whole else 1e-13 * model.largest_gain
    assert abs(model.score(best) - start - search.best_score) <= noise
    for slack in constraints.slacks[:1]:
        others = np.tile(best, (2 ** len(slack.bits), 1))
        others[:, slack.bits] = list(itertools.product((0, 1), repeat=len(slack.bits)))
        assert max(map(model.score, others)) <= model.score(best) + noise


@given(small_problems, st.integers(0, 999))
def test_couplings_are_looked_up_in_dense_and_sparse_rows(problem, seed):
    model, matrix = problem.model, problem.model.coupling.toarray()
    rows, i = coupling_rows(model), seed % model.n
    for given_rows in rows, (*rows[:3], rows[3][:0]):
        found = [coupling(i, j, len(rows[3]) // model.n, given_rows) for j in range(model.n)]
        assert found == matrix[i].tolist()


@given(st.integers(0, 999))
def test_capping_penalties_keeps_the_local_optima_and_their_order(seed):
    rng = np.random.default_rng(seed)
    Q = rng.integers(-9, 9, (6, 6)) + 10**6 * np.triu(rng.random((6, 6)) < 0.4, 1)
    Q[0, 0], Q[0, 1] = -5, 10**6
    model, points = bv.Problem.from_qubo(Q, "min").model, np.array([*itertools.product((0, 1), repeat=6)])

    def local_optima(model):
        scores = np.array([model.score(x) for x in points])
        tops = [k for k in range(64) if all(scores[k] >= scores[k ^ 2**i] for i in range(6))]
        return sorted(tops, key=scores.__getitem__)

    assert cap_penalties(model).largest_gain < 10**4
    assert local_optima(cap_penalties(model)) == local_optima(model)
    found = bv.solve(bv.Problem.from_qubo(Q, "min"), seed=0, iterations=64)
    assert found.trace["value"][-1] == found.value == min(x @ Q @ x for x in points)


def test_the_conflicts_of_an_assignment_are_its_row_and_column():
    conflicts = find_constraints(models.tour(8, seed=200).problem().model).conflicts
    groups = models.one_per_row_and_column(8)
    found = np.unpackbits(conflicts.view(np.uint8), axis=1, bitorder="little")
    assert (found == (groups.T @ groups == 1)).all()


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize(
    "model",
    [models.knapsack(30, 200), models.tour(12, 200), models.loaded_machines(15, 3, 201)],
    ids=["knapsack", "tour", "machines"],
)
def test_the_default_solve_finds_the_exact_optimum(model, disguise):
    value = bv.solve(model.problem(**disguise), seed=0).value
    assert value == pytest.approx(model.optimum * disguise.get("unit", 1), abs=0.01)


def test_the_unit_of_a_problem_does_not_change_the_search():
    model = models.hidden_set(12, 8, seed=200)
    forms = model.problem(), model.problem(stiffer=1000, unit=UNIT), model.problem(stiffer=50, unit=0.25)
    found = [bv.solve(problem, seed=0, iterations=500) for problem in forms]
    assert found[0].flips == found[1].flips == found[2].flips


def test_the_exact_tour_is_the_shortest_of_all():
    distance = np.random.default_rng(0).integers(1, 99, (7, 7))
    distance += distance.T
    tours = ([0, *rest] for rest in itertools.permutations(range(1, 7)))
    assert models.shortest_tour(distance) == min(distance[t, np.roll(t, 1)].sum() for t in tours)


def test_a_model_with_dimods_constraints_is_solved():
    weights, values = np.random.default_rng(200).integers(1, 60, (2, 25))
    x, cqm = list(dimod.Binaries(range(25))), dimod.ConstrainedQuadraticModel()
    cqm.set_objective(-dimod.quicksum(int(v) * bit for v, bit in zip(values, x, strict=True)))
    cqm.add_constraint(dimod.quicksum(int(w) * bit for w, bit in zip(weights, x, strict=True)) <= 300)
    found = bv.solve(bv.Problem.from_dimod(dimod.cqm_to_bqm(cqm)[0]), seed=0)
    assert found.value == -values @ models.exact(-values, weights[None], 0, 300)


def test_the_same_seed_gives_the_same_answer_on_any_number_of_workers():
    problem = models.random_assignment(9, seed=200).problem()
    one, two = (bv.solve(problem, seed=3, iterations=300, workers=workers) for workers in (1, 2))
    assert one.x.tolist() == two.x.tolist() and one.iterations == two.iterations == 300


@pytest.mark.parametrize("Q", [[[-1, 2], [0, -1]], np.ones((5, 5)), -np.eye(4) + 9 * np.tri(4, k=-1)])
def test_tiny_penalised_problems(Q):
    problem = bv.Problem.from_qubo(Q, "min")
    best = min(map(problem.evaluate, itertools.product((0, 1), repeat=problem.n)))
    assert bv.solve(problem, seed=0).value == best
