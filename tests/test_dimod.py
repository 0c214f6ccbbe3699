import inspect
import unittest

import numpy as np
import pytest

dimod = pytest.importorskip("dimod")
import dimod.testing  # noqa: E402, F811

from bvns_helpers import Problem, solver  # noqa: E402
from bvns_helpers import dimod as adapter  # noqa: E402

BQM = dimod.generators.gnp_random_bqm(["a", 3, ("b", 1), *range(10, 17)], 0.6, "SPIN", random_state=0)
sampler = adapter.BVNSSampler()


@dimod.testing.load_sampler_bqm_tests(adapter.BVNSSampler)
class TestDimodsOwnSuite(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(sampler)


@pytest.mark.parametrize("method", sampler.properties["methods"])
def test_all_three_entry_points_find_the_ground_state(method):
    least = dimod.ExactSolver().sample(BQM).first.energy
    (h, J, spin_offset), (Q, offset) = BQM.to_ising(), BQM.to_qubo()
    settings = {"method": method, "seed": 0, "num_reads": 3}
    samples = sampler.sample(BQM, **settings)
    assert len(samples) == 3 and samples.first.energy == pytest.approx(least)
    assert sampler.sample_ising(h, J, **settings).first.energy + spin_offset == pytest.approx(least)
    assert sampler.sample_qubo(Q, **settings).first.energy + offset == pytest.approx(least)


def test_reads_differ_and_the_reported_seed_repeats_them():
    bqm, settings = (
        dimod.generators.ran_r(1, 60, seed=0),
        {"method": "descent", "iterations": 1, "num_reads": 5},
    )
    first = sampler.sample(bqm, **settings)
    assert len(first.aggregate()) > 1
    assert (sampler.sample(bqm, seed=first.info["seed"], **settings).record == first.record).all()


def test_initial_states_are_used_in_turn():
    flat = dimod.BQM(dict.fromkeys("abcdefgh", 0), {}, 0, "BINARY")
    starts = [dict.fromkeys("abcdefgh", bit) for bit in (0, 1)]
    samples = sampler.sample(flat, initial_states=starts, num_reads=3, method="vns")
    assert samples.record.sample.sum(axis=1).tolist() == [0, 8, 0]


def test_the_reads_share_the_time_limit(monkeypatch):
    limits, solve = [], adapter.solve
    monkeypatch.setattr(
        adapter, "solve", lambda *given, **named: limits.append(named["time_limit"]) or solve(*given, **named)
    )
    assert len(sampler.sample(BQM, num_reads=4, time_limit=60, iterations=1)) == 4
    assert limits == pytest.approx([60 / 4, 60 / 3, 60 / 2, 60], rel=0.1) and limits[-1] < 60


def test_the_time_limit_comes_before_num_reads():
    with pytest.warns(UserWarning, match="after 1 of 1000 reads"):
        assert len(sampler.sample(BQM, num_reads=1000, time_limit=0)) == 1


def test_ctrl_c_ends_all_the_reads():
    def ctrl_c(seconds, best):
        raise KeyboardInterrupt

    samples = sampler.sample(BQM, num_reads=5, time_limit=50, progress=ctrl_c)
    assert len(samples) == 1 and samples.info["interrupted"]


def test_any_unknown_keyword_warns_and_a_bad_value_raises():
    for name, advice in (("num_read", "num_reads"), ("timeout", "time_limit"), ("initial", "initial_state")):
        with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match=f"ignores {name}. .*{advice}"):
            assert len(sampler.sample(BQM, iterations=1, **{name: 3})) == 1
    for wrong in ({"num_reads": 0}, {"time_limit": -1}, {"initial_states_generator": "x"}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            sampler.sample(BQM, **wrong)


@pytest.mark.parametrize(("vartype", "low"), [("SPIN", -1), ("BINARY", 0)])
@pytest.mark.parametrize("given_low", [-1, 0])
def test_starting_states_are_converted_as_dimod_does(vartype, low, given_low):
    flat, state = dimod.BQM(dict.fromkeys("cab", 0), {}, 0, vartype), {"a": 1, "b": given_low, "c": given_low}
    for start in (
        {"initial_states": state},
        {"initial_states": iter([state])},
        {"initial_state": state},
        {"initial_state": [1, given_low, given_low]},
        {"initial_states": ([[given_low, given_low, 1]], "cba")},
    ):
        samples = sampler.sample(flat, method="vns", num_reads=2, **start)
        assert list(samples.samples()) == [{"a": 1, "b": low, "c": low}] * 2


def test_the_generator_fills_in_the_other_reads():
    flat = dimod.BQM(dict.fromkeys(range(40), 0), {}, 0, "BINARY")
    settings = {"initial_states": [[1] * 40], "num_reads": 2, "method": "vns", "seed": 0}
    ones = sampler.sample(flat, initial_states_generator="random", **settings).record.sample.sum(axis=1)
    assert ones[0] == 40 > ones[1]
    with pytest.raises(ValueError, match="1 initial_states for 2 reads"):
        sampler.sample(flat, initial_states_generator="none", **settings)


@pytest.mark.parametrize(
    "name", ["num_sweeps", "num_sweeps_per_beta", "beta_max", "beta_range", "num_restarts"]
)
def test_an_annealers_keyword_is_not_taken_for_a_slip(name):
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning) as heard:
        sampler.sample_qubo({(0, 0): 1}, iterations=1, **{name: 1000})
    (warning,) = heard
    assert "Did you mean" not in str(warning.message) and warning.filename == __file__
    with pytest.raises(ValueError, match=f"no option '{name}'. It takes"):
        solver.solve(adapter.Problem.from_dimod(BQM), "bvns", **{name: 1000})


def test_a_dict_keeps_dimods_order_of_variables_and_so_a_seeds_answer():
    rng = np.random.default_rng(0)
    pairs = {tuple(rng.integers(40, size=2).tolist()): int(rng.integers(-3, 4)) for _ in range(120)}
    fields = {45: 1, 3: -1, 44: 0}
    settings = {"method": "bvns", "iterations": 1, "num_reads": 3, "seed": 0}
    triples = ((*pair, bias) for pair, bias in pairs.items())
    for ours, model in [
        (sampler.sample_qubo(pairs, **settings), dimod.BQM.from_qubo(pairs)),
        (sampler.sample_qubo(triples, **settings), dimod.BQM.from_qubo(pairs)),
        (sampler.sample_ising(fields, pairs, **settings), dimod.BQM.from_ising(fields, pairs)),
        (sampler.sample_ising([1, -1], pairs, **settings), dimod.BQM.from_ising([1, -1], pairs)),
    ]:
        theirs = sampler.sample(model, **settings)
        assert ours.variables == theirs.variables and (ours.record == theirs.record).all()


def test_interrupt_function_ends_the_reads():
    answers = iter([False, True])
    samples = sampler.sample(BQM, num_reads=9, iterations=1, interrupt_function=lambda: next(answers))
    assert len(samples) == 2 and samples.info["interrupted"]


@pytest.mark.filterwarnings("error")
def test_sideways_reaches_the_search():
    assert len(sampler.sample(BQM, method="bvns", sideways=True, iterations=1)) == 1
    with pytest.raises(ValueError, match="no option 'sideways'"):
        sampler.sample(BQM, sideways=True)


def test_the_declared_parameters_are_those_of_sample_and_solve():
    def keywords(function):
        parameters = inspect.signature(function).parameters.values()
        return {parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY}

    taken = keywords(sampler.sample) | keywords(solver.solve) | set(solver.METHOD_OPTIONS)
    assert set(sampler.parameters) == taken - {"initial"}


def test_it_works_under_a_composite():
    composite = dimod.TruncateComposite(sampler, 1)
    dimod.testing.assert_composite_api(composite)
    dimod.testing.assert_sampleset_energies(composite.sample(BQM, num_reads=2, iterations=1), BQM)


@pytest.mark.filterwarnings("ignore::dimod.exceptions.SamplerUnknownArgWarning")
@pytest.mark.parametrize(
    ("module", "name"),
    [("dwave.samplers", "SimulatedAnnealingSampler"), ("openjij", "SASampler"), ("openjij", "SQASampler")],
)
def test_every_keyword_of_an_annealer_is_taken(module, name):
    signature = inspect.signature(getattr(pytest.importorskip(module), name).sample)
    defaults = {key: p.default for key, p in signature.parameters.items() if p.default is not p.empty}
    assert sampler.sample_qubo({(0, 0): -1, (0, 1): 2, (1, 1): -2}, **defaults).first.energy == -2


def test_a_script_for_openjij_gets_the_same_answers():
    openjij = pytest.importorskip("openjij")
    model = openjij.BinaryQuadraticModel({"a": 1, "b": -2}, {("a", "b"): 3}, 5, "SPIN")
    for call in (
        lambda s: s.sample(model, seed=1),
        lambda s: s.sample_qubo(np.array([[1, -3], [0, 1]]), seed=1),
    ):
        ours, theirs = call(sampler), call(openjij.SASampler())
        assert (ours.min_samples, ours.energies.tolist()) == (theirs.min_samples, theirs.energies.tolist())
        assert dict(zip(ours.indices, ours.states[0], strict=True)) == theirs.min_samples


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("view", [lambda bqm: bqm, lambda bqm: bqm.change_vartype("BINARY", False).spin])
def test_a_models_views_stand_for_dicts(view):
    bqm = view(dimod.BinaryQuadraticModel({"a": 1, "b": -2}, {("a", "b"): 3}, 0, "SPIN"))
    options = {"method": "bvns", "iterations": 5, "seed": 0}
    assert sampler.sample_ising(bqm.linear, bqm.quadratic, **options).first.energy == -6
    assert sampler.sample_qubo(bqm.quadratic, **options).first.energy == 0
    assert Problem.from_ising(bqm.linear, bqm.quadratic, "min").evaluate({"a": -1, "b": 1}) == -6
    assert Problem.from_qubo((bqm.quadratic, 1), "min").evaluate({"a": 1, "b": 1}) == 4
    assert Problem.from_maxcut(bqm.quadratic).evaluate({"a": 0, "b": 1}) == 3
