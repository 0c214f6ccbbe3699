"""The best value of a small problem, by trying every assignment."""

import itertools


def optimum(problem):
    values = map(problem.evaluate, itertools.product(problem.domain, repeat=problem.n))
    return min(values) if problem.sense == "min" else max(values)
