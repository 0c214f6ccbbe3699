"""The linear models of the benchmark against plain Python, and its QUBOs and its table against the models.

A model's random data is read back from its coefficients, or drawn again from the same seed.
"""

from itertools import combinations, permutations, product

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from benchmarks.speed import linear
from benchmarks.speed import linear_models as models

SEEDS = pytest.mark.parametrize("seed", range(3))


def rng(seed):
    return np.random.default_rng(seed)


def optimum(model):
    return linear.run_milp(model)[0]


def subsets(things):
    return [set(chosen) for size in range(len(things) + 1) for chosen in combinations(things, size)]


@SEEDS
@pytest.mark.parametrize(
    ("build", "sizes", "is_enough"),
    [
        (models.set_cover, {"sets": 10, "elements": 8, "sets_each": 3}, lambda count: count >= 1),
        (models.set_partitioning, {"elements": 6, "extra_sets": 6}, lambda count: count == 1),
    ],
)
def test_sets_hold_every_element(build, sizes, is_enough, seed):
    model = build(rng(seed), **sizes)
    holders = [set(rule.lhs.variables) for rule in model.constraints.values()]
    costs = dict(model.objective.linear)
    valid = [sets for sets in subsets(costs) if all(is_enough(len(sets & some)) for some in holders)]
    assert len(holders) == sizes["elements"]
    assert optimum(model) == min(sum(costs[k] for k in sets) for sets in valid)


@SEEDS
def test_dominating_set(seed):
    graph = nx.gnm_random_graph(10, 12, seed=rng(seed))
    fewest = min(len(nodes) for nodes in subsets(graph) if nx.is_dominating_set(graph, nodes))
    assert optimum(models.dominating_set(rng(seed), nodes=10, edges=12)) == fewest


@SEEDS
def test_integer_knapsack(seed):
    weights, worths = rng(seed).integers(1, 101, (2, 4))
    counts = np.array(list(product(range(6), repeat=4)))
    fit = counts[3 * counts @ weights <= 5 * weights.sum()]
    assert optimum(models.integer_knapsack(rng(seed), kinds=4, copies=5)) == -max(fit @ worths)


@SEEDS
def test_bin_packing(seed):
    sizes = rng(seed).integers(20, 61, 6)
    fit = [bins for bins in product(range(4), repeat=6) if np.bincount(bins, sizes).max() <= 100]
    assert optimum(models.bin_packing(rng(seed), items=6, bins=4)) == min(len(set(bins)) for bins in fit)


@SEEDS
def test_facility_location(seed):
    model = models.facility_location(rng(seed), sites=5, customers=12)
    price = dict(model.objective.linear)

    def cost(sites):
        journeys = [min(price[site, customer] for site in sites) for customer in range(12)]
        return sum(price[site] for site in sites) + sum(journeys)

    assert optimum(model) == min(cost(sites) for sites in subsets(range(5)) if sites)


def test_the_rosters_rules_allow_just_what_its_words_do():
    """Every way to give each of two days' shifts to one of four nurses."""
    model = models.roster(rng(0), nurses=4, days=2, on_duty=1)
    slots = list(product(range(2), ["early", "late", "night"]))
    costs = []
    for staff in product(range(4), repeat=6):
        one_per_day = len(set(staff[:3])) == len(set(staff[3:])) == 3
        rested = staff[2] != staff[3]
        even = all(staff.count(nurse) in (1, 2) for nurse in range(4))
        worked = {(nurse, *slot) for nurse, slot in zip(staff, slots, strict=True)}
        if one_per_day and rested and even:
            costs.append(sum(model.objective.linear[bit] for bit in worked))
        answer = {bit: int(bit in worked) for bit in model.variables}
        assert model.check_feasible(answer) == (one_per_day and rested and even)
    assert optimum(model) == min(costs)


@SEEDS
def test_weighted_queens(seed):
    model = models.weighted_queens(rng(seed), n=7)
    costs = []
    for columns in permutations(range(7)):
        queens = list(enumerate(columns))
        if all(abs(r - s) != abs(c - d) for (r, c), (s, d) in combinations(queens, 2)):
            costs.append(sum(model.objective.linear[square] for square in queens))
    assert len(costs) == 40  # the known number of ways to place seven queens
    assert optimum(model) == min(costs)


@SEEDS
def test_shortest_path(seed):
    model = models.shortest_path(rng(seed), rows=5, columns=7)
    roads = nx.DiGraph((*road, {"weight": cost}) for road, cost in model.objective.linear.items())
    assert optimum(model) == nx.dijkstra_path_length(roads, (0, 0), (4, 6))


def sudokus_allowed(model):
    """How many 4 by 4 grids pass, of those in which no row or column repeats a digit."""
    grids = [[]]
    for _ in range(4):
        longer = (grid + [row] for grid in grids for row in permutations(range(4)))
        grids = [
            grid
            for grid in longer
            if all(len(set(column)) == len(grid) for column in zip(*grid, strict=True))
        ]
    answers = ({((i, j), d): int(grid[i][j] == d) for (i, j), d in model.variables} for grid in grids)
    return sum(map(model.check_feasible, answers))


@pytest.mark.parametrize(("clues", "grids"), [(0, 288), (16, 1)])  # 288 is the known number of small sudokus
def test_sudoku(clues, grids):
    assert sudokus_allowed(models.sudoku(rng(0), box=2, clues=clues)) == grids


def test_the_benchmarks_sudoku_has_an_answer():
    assert optimum(models.sudoku(rng(linear.MODEL_SEED))) == 0


def test_a_model_with_no_answer_has_no_cost():
    assert np.isnan(optimum(models.weighted_queens(rng(0), n=3)))


def test_every_qubo_charges_for_just_the_answers_that_break_a_rule():
    a, b, c, d = dimod.Binaries("abcd")
    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(3 * a - 4 * b + c - 2 * d)
    model.add_constraint(a + b + c <= 1)  # these two can be products
    model.add_constraint(d - a <= 0)
    model.add_constraint(b + c + d <= 2)  # and these cannot
    model.add_constraint(a + b + d >= 1)
    charges = {}
    sizes = {}
    for variant, qubo, decode in linear.qubos(model):
        sizes[variant] = qubo.num_variables
        least = dict.fromkeys(product([0, 1], repeat=4), np.inf)
        for sample, value in dimod.ExactSolver().sample(qubo).data(["sample", "energy"]):
            answer = decode(sample)
            bits = tuple(answer[name] for name in "abcd")
            least[bits] = min(least[bits], value - model.objective.energy(answer))
        for bits, charge in least.items():
            assert (charge == 0) == model.check_feasible(dict(zip("abcd", bits, strict=True)))
        charges[variant] = min(charge for charge in least.values() if charge)
    assert charges == {"default": 40, "smaller": 8, "products": 40}
    assert sizes["products"] == sizes["default"] - 2


def test_a_qubo_that_would_repeat_the_default_is_left_out():
    assert [variant for variant, _, _ in linear.qubos(models.sudoku(rng(0), box=2, clues=4))] == ["default"]


def test_the_runs_of_a_small_model_reach_its_optimum(monkeypatch):
    solve = linear.bv.solve
    monkeypatch.setattr(
        linear.bv, "solve", lambda problem, seed, time_limit: solve(problem, seed=seed, iterations=300)
    )
    monkeypatch.setattr(linear, "MODELS", {"Sites": lambda rng: models.facility_location(rng, 2, 3)})
    rows = pd.DataFrame(linear.measure())
    assert len(rows) == len(linear.HEADINGS) * linear.SEEDS
    assert rows.feasible.all()
    assert set(rows.cost) == set(rows.value) == set(rows.optimum)


def test_the_table_counts_only_feasible_runs():
    runs = [
        ("Loss", 200, 210, "default", 300, True, 300),
        ("Loss", 200, 210, "default", 900, False, 0),
        ("Loss", 200, 210, "smaller", 150, False, 0),
        ("Gain", -50, np.nan, "default", -49, True, -49),
        ("Gain", -50, np.nan, "products", -50, True, -50),
    ]
    columns = ["model", "optimum", "milp_cost", "variant", "value", "feasible", "cost"]
    rows = pd.DataFrame(runs, columns=columns).assign(n=1200, milp_seconds=2)
    assert linear.report(rows).splitlines()[2:] == [
        "| Loss | 1,200 | 2.00 | 5.0% | 50.0% (1 of 2 feasible) | none feasible: penalty too small |  |",
        "| Gain | 1,200 | 2.00 | none feasible | 2.0% |  | 0% |",
    ]
