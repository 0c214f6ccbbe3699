"""The benchmark problems. None of those in FAMILIES was used to choose the hybrid's constants."""

from functools import cache

import numpy as np
from scipy import sparse

import bvns_helpers as bv

FAMILIES = {
    "dense QUBO": ["bqp1000-2", "full1000"],
    "random": ["G3", "G24"],
    "planar": ["G16", "G36"],
    "toroidal": ["G12", "G33"],
    "spin glass": ["sg3dl103000", "sg3dl142000"],
    "float": ["gauss1000", "gauss2000"],
}


def gaussian_graph(n, degree, seed):
    rng, m = np.random.default_rng(seed), n * degree // 2
    ends = rng.integers(n, size=(2, m))
    return bv.Problem.from_maxcut(sparse.coo_array((rng.normal(size=m), np.sort(ends, axis=0)), shape=(n, n)))


def full_qubo(n, seed):
    upper = np.triu(np.random.default_rng(seed).integers(-100, 101, (n, n)))
    return bv.Problem.from_qubo(upper + np.triu(upper, 1).T, "max")


def one_hot(groups, choices, seed):
    """Choose one of `choices` in each group, at pairwise costs; the penalty is 1,000 times the largest."""
    rng, n, penalty = np.random.default_rng(seed), groups * choices, 100_000
    costs = np.triu(rng.integers(0, 101, (n, n)) * (rng.random((n, n)) < 0.2))
    same_group = np.kron(np.eye(groups, dtype=int), np.ones((choices, choices), dtype=int))
    Q = costs + penalty * (same_group - 2 * np.eye(n, dtype=int))
    return bv.Problem.from_qubo(Q, "min", offset=penalty * groups)


GENERATED = {
    "full1000": lambda: full_qubo(1000, seed=1),
    "gauss1000": lambda: gaussian_graph(1000, 20, seed=2),
    "gauss2000": lambda: gaussian_graph(2000, 6, seed=3),
    "onehot400": lambda: one_hot(40, 10, seed=4),
}


@cache
def problem_named(name):
    return GENERATED[name]() if name in GENERATED else bv.load(name)
