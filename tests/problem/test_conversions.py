"""Every assignment keeps its value, from the user's terms to the Problem and on to the integer model."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bvns_helpers import Problem

pytestmark = pytest.mark.filterwarnings("ignore:.*self-loop", "ignore:.*both directions")

NUMBERS = [st.integers(-200, 200), st.integers(-(2**56), 2**56), st.integers(-(10**25), 10**25)]
NUMBERS += [st.floats(-1e6, 1e6), st.integers(-99, 99).map(lambda k: k / 4)]


@st.composite
def problems(draw):
    """A problem, its value in exact arithmetic, and the rounding that its coefficients excuse."""
    numbers, labels = draw(st.sampled_from(NUMBERS)), st.sampled_from([0, 3, "a", ("b", 1)])
    terms = draw(st.dictionaries(st.tuples(labels, labels), numbers, max_size=8))
    kind, sense = draw(st.sampled_from(["qubo", "ising", "maxcut"])), draw(st.sampled_from(["min", "max"]))
    h = draw(st.dictionaries(labels, numbers)) if kind == "ising" else {}
    offset = 0 if kind == "maxcut" else draw(numbers)
    if kind == "maxcut":
        problem = Problem.from_maxcut(terms)
    else:
        problem = (
            Problem.from_ising(h, terms, sense, offset)
            if kind == "ising"
            else Problem.from_qubo(terms, sense, offset)
        )

    def exact(x):
        counts = {(u, v): x[u] != x[v] if kind == "maxcut" else x[u] * x[v] for u, v in terms}
        pairs = sum(Fraction(weight) * counts[pair] for pair, weight in terms.items())
        return pairs + sum(Fraction(h[u]) * x[u] for u in h) + Fraction(offset)

    given_numbers = [*terms.values(), *h.values(), offset]
    floats = any(isinstance(number, float) for number in given_numbers)
    return problem, exact, 1e-14 * sum(map(abs, given_numbers)) if floats else 0


def assignments(problem):
    return [np.array(x, dtype=int) for x in itertools.product(problem.domain, repeat=problem.n)]


@given(problems())
def test_evaluate_agrees_with_exact_arithmetic(case):
    problem, exact, excused = case
    for x in assignments(problem):
        assert (
            abs(Fraction(problem.evaluate(x)) - exact(dict(zip(problem.labels, x.tolist(), strict=True))))
            <= excused
        )


@given(problems())
def test_the_models_score_agrees_with_evaluate_and_is_larger_when_better(case):
    problem, _, excused = case
    model = problem.model
    assert (model.unit > 0) == (problem.sense == "max")
    for x in assignments(problem):
        score, value = model.score(problem.to_bits(x)), problem.evaluate(x)
        error = abs(model.constant + model.unit * score - Fraction(value))
        assert error <= model.rounding * abs(model.unit) + (Fraction(math.ulp(value)) if excused else 0)
        assert score >= model.score_needed(value)
        if model.whole:
            assert (model.value(score), model.score_needed(value)) == (value, score)


@given(problems())
def test_every_gain_fits_the_models_type(case):
    model = case[0].model
    for bits in itertools.product((0, 1), repeat=model.n):
        for flip in np.eye(model.n, dtype=int):
            gain = model.score(np.array(bits) ^ flip) - model.score(np.array(bits))
            assert abs(gain) <= model.largest_gain < np.iinfo(model.dtype).max


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_a_dimod_model_keeps_its_energies(vartype):
    dimod = pytest.importorskip("dimod")
    bqm = dimod.generators.gnp_random_bqm(["z", 4, ("a", 1), 0], 0.7, vartype, random_state=1)
    own, binary = Problem.from_dimod(bqm), Problem.from_qubo(bqm, "min")
    for sample, energy in dimod.ExactSolver().sample(bqm).data(["sample", "energy"]):
        assert own.evaluate(sample) == pytest.approx(energy)
        assert binary.evaluate({label: int(value == 1) for label, value in sample.items()}) == pytest.approx(
            energy
        )


def test_the_fingerprint_follows_the_function_not_its_spelling():
    one = Problem.from_qubo([[2, -3], [-3, 2]], "min").fingerprint
    assert one == Problem.from_qubo([[2.0, -5.5], [-0.5, 2.0]], "min").fingerprint
    assert one != Problem.from_qubo([[2, -3], [-3, 2]], "max").fingerprint
    assert one != Problem.from_qubo([[2, -3], [0, 2]], "min").fingerprint


def test_a_name_stays_text_in_html():
    problem = Problem.from_maxcut([(0, 1)])
    problem.name = "<b>"
    assert "&lt;b&gt;" in problem._repr_html_()
