"""The hybrid: a population that cools, with selection, and then searches from its best member.

It works in rounds, each twice as long as the one before, so that an easy problem is solved early and a hard
one gets a long, slow round. The last round is stretched to fit the budget. The search is a generator that
yields after each short piece of work, which is when the clock, the target and Ctrl-C are looked at.
"""

import math
from collections.abc import Generator, Iterator
from itertools import islice
from typing import Any

import numpy as np

from ..model import Model
from .champion import Champion, compile_champion
from .moves import coupling_rows
from .options import check_names
from .population import Population, compile_population
from .scale import measure_scale
from .stream import substream
from .workers import NO_SCORE, SLICE_WORK, Budget, Worker

# What the option `without` can leave out.
IDEAS = ("weighting", "pair_flips", "selection", "recombination", "tabu", "polish")
FIRST_ROUND = 16  # passes
STAGES = 16  # selections in a round, at most
POLISH_SHARE = 8  # shakes of the champion for each pass of the population, at most
TABU_SHARE = 30  # steps for each pass and variable, on a full matrix
COOLING_SHARE = 0.85  # of the time left; the rest is kept for the champion


def check_options(options: dict[str, Any]) -> frozenset[str]:
    check_names("hybrid", options, ["without"])
    without = options.get("without", ())
    ideas = list(without) if isinstance(without, list | tuple | set | frozenset) else [without]
    for idea in ideas:
        if idea not in IDEAS:
            raise ValueError(f"without takes any of {IDEAS}, not {idea!r}")
    return frozenset(ideas)


def default_iterations(model: Model) -> int:
    """Enough passes for a few tenths of a second, and fewer for a tiny problem."""
    work = pass_work(model) + int(tabu_steps(model) * (100 + model.n // 8))
    return max(2 * FIRST_ROUND, min(100 * model.n, 300_000_000 // work))


def tabu_steps(model: Model) -> float:
    """Steps for each pass: most of the time on a full matrix, and next to none under a percent or two."""
    density = model.coupling.nnz / max(model.n, 1) ** 2
    return TABU_SHARE * model.n * density**2


def pass_work(model: Model) -> int:
    return model.coupling.nnz + 8 * model.n + 500


class HybridWorker(Worker):
    """An iteration is one pass of the whole population over the variables."""

    def __init__(self, model: Model, budget: Budget, index: int, without: frozenset[str]) -> None:
        super().__init__(model, budget, index)
        exact_type = np.dtype(model.dtype)
        with budget.paused():
            compile_champion(exact_type)
        self.scale, self.without = measure_scale(model), without
        with budget.paused():
            compile_population(self.scale.linear.dtype)
        self.slice = max(1, SLICE_WORK // pass_work(model))
        self.elite: np.ndarray | None = None
        self.search, self.descending = self.jobs(), False

    def advance(self) -> bool:
        with self.stopwatch:
            return next(self.search, False) is None

    def finish(self) -> None:
        self.search.close()  # or it would keep this worker, and so its population, alive
        if self.descending:
            sum(islice(self.champion.descend(), 4))
            self.offer(self.champion.score, self.champion.bits)
        elif self.best == NO_SCORE and self.position == 0:  # there was no time for one round
            self.offer(self.scale.probed_score, self.scale.probed_bits)

    def jobs(self) -> Generator[None, None, None]:
        """Split an iteration budget into a few independent jobs, in a way that `workers` does not change."""
        total = self.budget.iterations
        count = 2 ** (total.bit_length() // 8) if total else self.budget.workers
        for job in range(self.position, count, self.budget.workers):
            self.position, stream = job, substream(self.budget.key, job)
            yield
            self.population = Population(self.scale.linear, self.scale.rows, stream)
            self.champion = Champion(self.model.linear, coupling_rows(self.model), stream)
            self.elite, self.elite_score = None, NO_SCORE  # the best of this job's rounds
            if self.budget.initial is not None:
                self.champion.move_to(self.budget.initial)
                yield from self.settle()
            for passes in self.plan((total + job) // count) if total else self.plan_by_clock():
                yield from self.cool(passes)
                yield from self.crown(passes)

    def plan(self, passes_left: int) -> Iterator[int]:
        passes = FIRST_ROUND
        while passes_left >= 3 * passes:
            yield passes
            passes_left, passes = passes_left - passes, 2 * passes
        yield passes_left

    def plan_by_clock(self) -> Iterator[int]:
        passes = FIRST_ROUND
        while True:
            began, before = self.budget.elapsed(), self.iterations
            yield passes
            now = self.budget.elapsed()
            fitting = (self.budget.seconds - now) * (self.iterations - before) / (now - began)
            passes = 2 * passes if fitting >= 6 * passes else max(FIRST_ROUND, int(fitting))

    def cool(self, passes: int) -> Iterator[None]:
        """From random starts, narrow the shake stage by stage, and select between the stages."""
        stages = min(passes, max(4, min(STAGES, passes // 16)))
        began = self.budget.elapsed()
        allowed = math.inf if self.budget.iterations else COOLING_SHARE * (self.budget.seconds - began)
        self.population.scatter()
        for stage in range(stages):
            done, last = passes * stage // stages, passes * (stage + 1) // stages
            if stage and "selection" not in self.without:
                yield
                self.population.select()
            while done < last:
                yield
                count = min(self.slice, last - done)
                self.shake(count, done / passes, (done + count) / passes)
                self.iterations, done = self.iterations + count, done + count
                if self.budget.elapsed() - began > allowed * (stage + 1) / stages:
                    break  # a round that runs late cools faster, rather than end hot
        for _ in range(4):
            yield
            self.flips += self.population.sweep(1)

    def shake(self, passes: int, start: float, end: float) -> None:
        """Make the passes between two points of a round, which runs from 0 to 1."""
        population, scale = self.population, self.scale
        if "weighting" in self.without:  # the paper's shake and a descent, which count as four passes
            for _ in range(-(-passes // 4)):
                self.flips += population.shake_blindly(0.2 * 0.05**start) + population.sweep(3)
                self.shakes += population.members
        else:
            hot, cold = (scale.hot * (scale.cold / scale.hot) ** point for point in (start, end))
            self.flips += population.sweep(
                passes, hot, cold, scale.pairs and "pair_flips" not in self.without
            )
            self.shakes += passes * population.members

    def crown(self, passes: int) -> Iterator[None]:
        """Improve the best member by recombination, tabu search and B-VNS."""
        population, champion, elite = self.population, self.champion, self.elite
        ranking = population.ranking()
        yield
        champion.move_to(population.member(ranking[0]))
        yield from self.settle()
        if "recombination" not in self.without:
            if elite is not None:
                champion.recombine(elite)
            patience = 1 + passes // 64  # partners that may bring nothing
            for member in ranking[1 : 1 + passes // 8]:
                yield
                patience -= not champion.recombine(population.member(member))
                if not patience:
                    break
            yield from self.settle()
        if "tabu" not in self.without:
            yield from self.walk(passes)
        if "polish" not in self.without:
            yield from self.polish(passes)

    def walk(self, passes: int) -> Iterator[None]:
        """The tabu walks that a round of this many passes has earned."""
        steps = min(4 * self.model.n + 1, 5000)
        for _ in range(int(passes * tabu_steps(self.model)) // steps):
            self.shakes, self.flips = self.shakes + 1, self.flips + self.champion.walk(steps)
            yield from self.settle()

    def polish(self, patience: int) -> Iterator[None]:
        """B-VNS on the champion, until `patience` shakes in a row bring nothing or it has had its share."""
        shakes, idle = min(4 * self.slice, patience), 0
        for _ in range(0, POLISH_SHARE * patience, max(shakes, 1)):
            before = self.champion.score
            self.shakes, self.flips = self.shakes + shakes, self.flips + self.champion.polish(shakes)
            yield from self.settle()
            idle = 0 if self.champion.score > before else idle + shakes
            if idle >= patience:
                return

    def settle(self) -> Iterator[None]:
        """Descend, and keep the champion if it is the best so far. So every answer is a local optimum."""
        champion, self.descending = self.champion, True
        for flips in champion.descend():
            self.flips += flips
            yield
        self.descending = False
        if champion.score >= self.elite_score:
            self.elite, self.elite_score = champion.bits, champion.score
            self.offer(champion.score, champion.bits)
        yield
