"""The scheduler, with made-up searches and a clock that only they move."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvns_helpers as bv
from bvns_helpers.hybrid import worker
from bvns_helpers.hybrid.interface import NO_INCUMBENT, Job, Search, Turn, work_per_pass
from bvns_helpers.hybrid.scale import measure_scale
from bvns_helpers.hybrid.scheduler import FIRST_ROUND_PASSES, Scheduler, Share, max_round_passes
from bvns_helpers.jit.stream import substream
from bvns_helpers.search.budget import Budget, Counts

PROBLEM = bv.load("G11")
PACE = 1e9  # work per second


class StillBudget(Budget):
    now = 0.0

    def elapsed(self):
        return self.now


def run(searches, passes=None, seconds=math.inf):
    """`searches` maps a name to the bits that it always finds. Return each one's turns, and the scheduler."""
    budget = StillBudget(key=0, iterations=passes, seconds=seconds, needed=2**62, initial=None, workers=1)
    turns = {name: [] for name in searches}

    def make(name):
        class Fixed(Search):
            first_share = staticmethod(lambda scale: 1.0)

            def run(self, turn):
                turns[name].append(turn)
                for piece in turn.pieces(work_per_step=1000, max_steps=1000):
                    budget.now += piece.steps * 1000 / PACE
                    yield None
                if searches[name] is not None:
                    solution = self.job.new_solution()
                    solution.move_to(searches[name])
                    yield solution

        return Fixed

    job = Job(PROBLEM.model, measure_scale(PROBLEM.model), frozenset(), substream(0, 0), Counts())
    scheduler = Scheduler(job, budget, passes, {make(name): 1.0 for name in searches})
    for _ in scheduler.run():
        if budget.now >= seconds:
            break
    return turns, scheduler


def passes_of(turns):
    return [round(turn.work / work_per_pass(PROBLEM.model)) for turn in turns]


@given(st.integers(1, 200_000))
def test_rounds_spend_exactly_their_passes(passes):
    turns, scheduler = run({"only": None}, passes)
    rounds = passes_of(turns["only"])
    assert sum(rounds) == scheduler.passes_done == passes
    assert max(rounds) <= max_round_passes(PROBLEM.model)


def test_rounds_double_and_the_last_is_stretched():
    turns, _ = run({"only": None}, 1000)
    assert passes_of(turns["only"]) == [24, 48, 96, 832]


def test_by_the_clock_the_last_long_round_ends_on_time():
    turns, _ = run({"only": None}, seconds=0.1)
    longest = max(turns["only"], key=lambda turn: turn.work)
    assert longest.spent / PACE > 0.6 * 0.1
    assert longest.began + longest.spent / PACE == pytest.approx(0.1, rel=0.02)


def test_a_long_budget_is_spent_on_restarts():
    turns, _ = run({"only": None}, seconds=10)
    assert passes_of(turns["only"]).count(max_round_passes(PROBLEM.model)) > 20


def test_the_better_search_gets_the_time_and_gives_the_incumbent():
    good = bv.solve(PROBLEM, seed=0)
    searches = {"poor": np.zeros(PROBLEM.n, np.int8), "good": good.x.astype(np.int8)}
    turns, scheduler = run(searches, 10_000)
    assert turns["poor"][0].work == turns["good"][0].work
    assert turns["good"][-1].work / turns["poor"][-1].work == pytest.approx(16, rel=0.01)
    assert PROBLEM.evaluate(scheduler.incumbent.bits) == good.value


@pytest.mark.parametrize(
    "scores, size",
    [
        ([10, 10], 1),  # too soon to say
        ([10, 10, 10], 1 / 4),
        ([10, 40, 60], 1),  # at this rate it will catch up
        ([10] * 9, 1 / 16),  # and no less, so that it can come back
        ([10, 10, 10, 10, 100], 1 / 4),
    ],
)
def test_a_share_follows_the_scores_against_a_leader_at_100(scores, size):
    share = Share(1.0)
    for score in scores:
        share.judge(score, best_score=100)
    assert share.size == size


@given(st.integers(1, 10**4), st.integers(1, 500), st.integers(1, 300))
def test_the_pieces_of_a_turn_run_from_0_to_1_and_spend_its_work(work, work_per_step, max_steps):
    turn = Turn(work, math.inf, lambda: 0.0, NO_INCUMBENT)
    pieces = list(turn.pieces(work_per_step, max_steps))
    assert work <= work_per_step * sum(piece.steps for piece in pieces) <= work + work_per_step
    assert pieces[0].start == 0 and pieces[-1].end == pytest.approx(1)
    assert [piece.start for piece in pieces[1:]] == pytest.approx([piece.end for piece in pieces[:-1]])


def test_searches_that_do_nothing_cannot_keep_the_clock_from_being_read():
    class Idle(Search):
        first_share = staticmethod(lambda scale: 1.0)

        def run(self, turn):
            return iter(())

    job = Job(PROBLEM.model, measure_scale(PROBLEM.model), frozenset(), substream(0, 0), Counts())
    budget = StillBudget(key=0, iterations=None, seconds=1, needed=2**62, initial=None, workers=1)
    assert next(Scheduler(job, budget, 2 * FIRST_ROUND_PASSES, {Idle: 1.0}).run(), "ended") is None


def test_a_users_subclass_of_search_does_not_join_the_default_solver():
    code = """from bvns_helpers.hybrid.interface import Search
class Mine(Search):
    name = "mine"
from bvns_helpers.hybrid.searches import SEARCHES
print(*(search.name for search in SEARCHES))"""
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [
        b"population",
        b"tabu",
        b"exchanges",
    ]


def test_a_fourth_search_needs_only_the_interface(monkeypatch):
    answer = bv.solve(PROBLEM, seed=0)

    class Oracle(Search):
        name = "oracle"
        first_share = staticmethod(lambda scale: 1.0)

        def run(self, turn):
            solution = self.job.new_solution()
            solution.move_to(answer.x.astype(np.int8))
            yield solution

    assert bv.solve(PROBLEM, seed=0, iterations=4).value < answer.value
    monkeypatch.setattr(worker, "SEARCHES", (*worker.SEARCHES, Oracle))
    assert bv.solve(PROBLEM, seed=0, iterations=4).value == answer.value
