import unittest

import pytest

dimod = pytest.importorskip("dimod")
import dimod.testing  # noqa: E402, F811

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


def test_an_annealers_parameters_warn_and_others_raise():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="chain_strength, num_sweeps"):
        sampler.sample(BQM, num_sweeps=100, chain_strength=2)
    for wrong in ({"num_read": 3}, {"timeout": 20}, {"num_reads": 0}, {"time_limit": -1}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            sampler.sample(BQM, **wrong)
