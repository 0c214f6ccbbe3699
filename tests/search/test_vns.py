"""The paper's searches against independent references: brute force, the plain solver and SciPy."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bvns_helpers as bv
from bvns_helpers.jit.stream import substream
from bvns_helpers.jit.vectors import blocks
from bvns_helpers.search import moves, plain
from bvns_helpers.search.ladder import LADDERS, build_ladder
from bvns_helpers.solver import METHODS


def random_matrix(seed, n, density=1.0, size=9):
    rng = np.random.default_rng(seed)
    return rng.integers(-size, size + 1, (n, n)) * (rng.random((n, n)) < density)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["qubo", "ising", "maxcut"])
@pytest.mark.parametrize("scale", [1, np.pi])
def test_small_problems_reach_the_brute_force_optimum(method, kind, scale):
    for seed, sense in enumerate(["min", "max"] * 2):
        A = random_matrix(seed, 11) * scale
        x = np.array(list(itertools.product((0, 1), repeat=11)))
        if kind == "qubo":
            problem, values = bv.Problem.from_qubo(A, sense, offset=3), (x @ A * x).sum(1) + 3
        elif kind == "ising":
            s = 2 * x - 1
            problem, values = bv.Problem.from_ising(A[0], A, sense), s @ A[0] + (s @ A * s).sum(1)
        else:
            problem, values = bv.Problem.from_maxcut(np.triu(A + A.T, 1)), (x @ (A + A.T) * (1 - x)).sum(1)
        result = bv.solve(problem, method, seed=seed)
        assert result.value == pytest.approx(getattr(values, problem.sense)(), rel=1e-12)
        assert result.value == problem.evaluate(result.x) == result.trace["value"][-1]


VARIANTS = [
    *((method, {}) for method in LADDERS),
    ("vns", {"k_max": 1}),
    ("vns", {"revert": True}),
    ("vns", {"levels": 3}),
    ("jump_vns", {"k_step": 3}),
    ("bvns", {"p_max": 1, "chunks": 4, "revert": True}),
    ("bvns", {"p_max": 0.01, "chunks": 3, "empty_shakes": False}),
    *((method, {"away_from_incumbent": True}) for method in ("vns", "jump_vns", "bvns")),
]


@given(
    variant=st.sampled_from(VARIANTS),
    n=st.sampled_from([1, 2, 7, 63, 64, 65, 130]),  # either side of a block's edge
    density=st.sampled_from([0.004, 0.1, 1]),  # sparse and dense rows
    size=st.sampled_from([1, 100, 10**6, 10**12]),  # each integer type
    seed=st.integers(0, 2**70),
    sideways=st.booleans(),
)
def test_compiled_search_makes_the_plain_solvers_moves(variant, n, density, size, seed, sideways):
    method, options = variant[0], variant[1] | {"sideways": sideways}
    problem = bv.Problem.from_qubo(random_matrix(seed, n, density, size), "min")
    steps = list(plain.steps(problem, method, seed=seed, iterations=2, **options))
    result = bv.solve(problem, method, seed=seed, iterations=2, **options)

    flips = np.cumsum([len(step.shaken) + len(step.descended) for step in steps])
    records = [k for k, step in enumerate(steps) if all(step.value < other.value for other in steps[:k])]
    assert result.x.tolist() == steps[records[-1]].bits
    assert (result.shakes, result.flips) == (len(steps) * (method != "descent"), flips[-1])
    assert result.trace[["flips", "value"]].tolist() == [(flips[k], float(steps[k].value)) for k in records]


@pytest.mark.parametrize("method, options", VARIANTS)
@pytest.mark.parametrize("sideways", [False, True])
def test_passes_count_the_gains_that_the_plain_solver_works_out(method, options, sideways, monkeypatch):
    problem, asked = bv.Problem.from_qubo(random_matrix(0, 70, 0.1, 1), "max"), []
    request, gain = options | {"seed": 1, "iterations": 3, "sideways": sideways}, plain.Solution.gain

    def uncounted_flip(x, i, flip=plain.Solution.flip):
        flip(x, i)
        asked.pop()  # a flip asks for its own gain

    monkeypatch.setattr(plain.Solution, "gain", lambda x, i: asked.append(i) or gain(x, i))
    monkeypatch.setattr(plain.Solution, "flip", uncounted_flip)
    list(plain.steps(problem, method, **request))
    for workers in (1, 2):
        assert bv.solve(problem, method, workers=workers, **request).passes * problem.n == len(asked)


@pytest.mark.parametrize("revert", [False, True])
def test_a_failed_shake_is_undone_only_on_request(revert):
    problem = bv.Problem.from_qubo(random_matrix(0, 60), "max")
    steps = list(plain.steps(problem, "vns", seed=0, iterations=1, k_max=30, revert=revert))
    incumbent = steps[0].start
    for step, following in itertools.pairwise(steps):
        incumbent = step.bits if step.improved else incumbent
        assert following.start == (incumbent if revert else step.bits)
        assert following.level == (1 if step.improved else step.level + 1)
    assert steps[-1].level == 30 and any(step.value < max(s.value for s in steps) for step in steps[-20:])


def shakes(method, n, level, count, **options):
    """Which bits each of `count` compiled shakes changed."""
    ladder, _ = build_ladder(method, n, **options)
    rows = moves.coupling_rows(bv.Problem.from_qubo(np.zeros((n, n)), "max").model)
    bits, field = blocks(n, np.int8), blocks(n, np.int8)
    stream, order, changed = substream(0, level), np.arange(n, dtype=np.uint32), []
    for _ in range(count):
        bits[:] = 0
        moves.shake(moves.draw_distance(ladder[level - 1], n, stream), order, stream, bits, field, rows)
        changed.append(bits[:n].copy())
    return np.array(changed)


@pytest.mark.parametrize("k", [1, 2, 17, 40])
def test_vns_shake_has_distance_exactly_k(k):
    changed = shakes("vns", 40, k, 2000, k_max=40)
    assert (changed.sum(axis=1) == k).all()
    assert stats.chisquare(changed.sum(axis=0)).pvalue > 1e-3  # and prefers no bit


def test_jump_vns_and_fewer_levels():
    assert build_ladder("jump_vns", 50, k_max=10, k_step=3)[0]["mode"].tolist() == [1, 4, 7, 10]
    assert build_ladder("vns", 50, k_max=12, levels=4)[0]["mode"].tolist() == [3, 6, 9, 12]


@pytest.mark.parametrize("empty", [True, False])
@pytest.mark.parametrize("n, p_max, level", [(50, 0.04, 1), (800, 0.125, 4), (30, 0.95, 4), (2000, 1, 2)])
def test_bvns_distance_is_binomial(n, p_max, level, empty):
    distances = shakes("bvns", n, level, 10_000, p_max=p_max, chunks=4, empty_shakes=empty).sum(axis=1)
    expected = stats.binom(n, level * p_max / 4).pmf(np.arange(n + 1))
    expected[0] *= empty
    expected *= len(distances) / expected.sum()
    observed, common = np.bincount(distances, minlength=n + 1), expected >= 5
    pooled = [np.append(counts[common], counts[~common].sum()) for counts in (observed, expected)]
    assert stats.chisquare(*pooled).pvalue > 1e-3
    assert empty or distances.min() > 0


def test_bvns_flips_bits_independently():
    patterns = shakes("bvns", 4, 1, 10_000, p_max=0.3, chunks=1) @ (1, 2, 4, 8)
    expected = [10_000 * 0.3 ** k.bit_count() * 0.7 ** (4 - k.bit_count()) for k in range(16)]
    assert stats.chisquare(np.bincount(patterns), expected).pvalue > 1e-3
