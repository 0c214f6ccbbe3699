"""The reading in which a shake sets each chosen bit to the opposite of the incumbent's."""

import numpy as np
import pytest

import bvns_helpers as bv
from bvns_helpers import live
from bvns_helpers.search import plain

AWAY = {"away_from_incumbent": True}


def random_matrix(seed, n):
    return np.random.default_rng(seed).integers(-9, 10, (n, n))


def by_the_rule(Q, k_max, seed, iterations):
    """The rule written out on the matrix. It shares only its random numbers with the package."""
    n = len(Q)
    best_value = -np.inf
    flips = 0
    for iteration in range(iterations):
        random = plain.Stream(seed, iteration)
        order = list(range(n))
        y = np.array([random.below(2) for _ in order])
        x = y.copy()
        k = 1
        while k <= k_max:
            before = y.copy()
            for place in range(k):
                other = place + random.below(n - place)
                order[place], order[other] = order[other], order[place]
            y[order[:k]] = 1 - x[order[:k]]
            flips += (y != before).sum()

            flips_before = None
            while flips != flips_before:
                flips_before = flips
                for i in range(n):
                    neighbour = y ^ (np.arange(n) == i)
                    if neighbour @ Q @ neighbour > y @ Q @ y:
                        y = neighbour
                        flips += 1
            best_value = max(best_value, y @ Q @ y)
            x, k = (y.copy(), 1) if y @ Q @ y > x @ Q @ x else (x, k + 1)
    return best_value, flips


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("workers", [1, 2])
def test_the_compiled_search_follows_the_rule(seed, workers):
    Q = random_matrix(seed, 30)
    problem = bv.Problem.from_qubo(Q, "max")
    request = {"seed": seed, "iterations": 3, "k_max": 20, "workers": workers}
    result = bv.solve(problem, "vns", **request, **AWAY)
    assert (result.value, result.flips) == by_the_rule(Q, 20, seed, 3)
    assert result.flips != bv.solve(problem, "vns", **request).flips


@pytest.mark.parametrize("away", [True, False])
def test_only_this_reading_never_shakes_towards_the_incumbent(away):
    problem = bv.Problem.from_qubo(random_matrix(0, 60), "max")
    steps = list(plain.steps(problem, "vns", seed=0, iterations=1, k_max=40, away_from_incumbent=away))
    incumbent = steps[0].start
    flips_towards = 0
    for step in steps:
        flips_towards += sum(step.start[i] != incumbent[i] for i in step.shaken)
        incumbent = step.bits if step.improved else incumbent
    assert (flips_towards == 0) == away


def test_without_numba_the_answer_is_the_same(monkeypatch):
    problem = bv.Problem.from_qubo(random_matrix(1, 40), "min")
    request = {"seed": 2, "iterations": 3, "p_max": 0.5, "sideways": True, **AWAY}
    compiled = bv.solve(problem, "bvns", **request)
    monkeypatch.setattr("bvns_helpers.solver.HAS_NUMBA", False)
    slow = bv.solve(problem, "bvns", **request)
    assert (slow.x.tolist(), slow.shakes, slow.flips) == (
        compiled.x.tolist(),
        compiled.shakes,
        compiled.flips,
    )


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("vns", {"revert": True, **AWAY}, "revert and away_from_incumbent cannot both be True"),
        ("bvns", {"away_from_incumbent": "yes"}, "away_from_incumbent must be True or False"),
        ("descent", AWAY, "'descent' has no option 'away_from_incumbent'"),
        ("hybrid", AWAY, "'hybrid' has no option 'away_from_incumbent'"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(method, options, message):
    with pytest.raises(ValueError, match=message):
        bv.solve(bv.Problem.from_qubo(random_matrix(0, 5), "min"), method, **options)


def test_a_live_climb_refuses_both_readings_at_once():
    with pytest.raises(ValueError, match="cannot both be True"):
        live.climbs(vns={"revert": True, **AWAY})
