"""This module connects the hybrid to `solve`: it checks the options, sets the budget and runs the jobs."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np

from ..jit.stream import substream
from ..problem.model import Model
from ..search.budget import Budget
from ..search.threads import NO_SCORE, Worker
from ..support.arguments import check_option_names
from .interface import MIN_SHARE, Incumbent, Job, Search, work_per_pass
from .penalties import cap_penalties
from .scale import Scale, measure_scale
from .scheduler import FIRST_ROUND_PASSES, Scheduler
from .searches import SEARCHES
from .solution import compile_solution

# The option `without` can leave these out. Population annealing stays, since it alone suits every problem.
OPTIONAL_PARTS = tuple(
    part for search in SEARCHES for part in (search.name, *search.parts) if part != "population"
)
# Earlier releases had these parts, so `without` still accepts their names, and ignores them.
REMOVED_PARTS = ("pair_flips", "polish")

DEFAULT_WORK = 300_000_000  # This takes a few tenths of a second.
MAX_DEFAULT_PASSES_PER_VARIABLE = 200  # With this limit, a tiny problem is answered at once.


def parts_left_out(options: dict[str, Any]) -> frozenset[str]:
    check_option_names("hybrid", options, ["without"])
    without = options.get("without", ())
    parts = list(without) if isinstance(without, list | tuple | set | frozenset) else [without]
    for part in parts:
        if part not in OPTIONAL_PARTS + REMOVED_PARTS:
            raise ValueError(f"without takes any of {OPTIONAL_PARTS}, not {part!r}")
    return frozenset(parts)


def default_iterations(model: Model) -> int:
    passes = min(MAX_DEFAULT_PASSES_PER_VARIABLE * model.n, DEFAULT_WORK // work_per_pass(model))
    return max(2 * FIRST_ROUND_PASSES, passes)


def split_into_jobs(budget: Budget) -> Sequence[int | None]:
    """Return the passes of each job. They do not depend on the number of workers, so neither does the answer.

    With only a time limit, there is one job per worker, and its passes are None.
    """
    if budget.iterations is None:
        return [None] * budget.workers
    jobs = 2 ** (budget.iterations.bit_length() // 8)  # There are 2 jobs from 128 passes, and 4 from 32,768.
    return [(budget.iterations + number) // jobs for number in range(jobs)]


def first_shares(scale: Scale, without: frozenset[str]) -> dict[type[Search], float]:
    """Return the searches that are to run, each with its initial share of the time."""
    shares = {search: search.first_share(scale) for search in SEARCHES if search.name not in without}
    return {search: share for search, share in shares.items() if share >= MIN_SHARE}


class HybridWorker(Worker):
    """A worker analyses the problem once, and then runs a scheduler for each of its thread's jobs."""

    def __init__(self, model: Model, budget: Budget, index: int, without: frozenset[str]) -> None:
        super().__init__(model, budget, index)
        self.without = without
        self.capped_model = cap_penalties(model)
        with budget.paused():
            compile_solution(np.dtype(self.capped_model.dtype))
        self.scale = measure_scale(self.capped_model)
        self.first_shares = first_shares(self.scale, without)
        with budget.paused():
            for search in self.first_shares:
                search.compile(self.capped_model, self.scale)
        self.jobs = self._run_jobs()

    def advance(self) -> bool:
        with self.stopwatch:
            return next(self.jobs, False)

    def finish(self) -> None:
        self.jobs.close()
        if self.best_score == NO_SCORE and self.job_number == 0:  # There was no time to find anything.
            bits = self.scale.local_optimum
            self.offer(self.model.score(bits), bits)

    def _run_jobs(self) -> Generator[bool, None, None]:
        jobs = split_into_jobs(self.budget)
        for number in range(self.job_number, len(jobs), self.budget.workers):
            self.job_number = number
            yield True  # This lets the caller cancel the job before it starts.
            yield from self._run_job(jobs[number])

    def _run_job(self, passes: int | None) -> Iterator[bool]:
        stream = substream(self.budget.key, self.job_number)
        job = Job(self.capped_model, self.scale, self.without, stream, self.counts)
        scheduler = Scheduler(job, self.budget, passes, self.first_shares)
        main_loop = scheduler.run()
        offered_score = NO_SCORE
        try:
            for _ in main_loop:
                if scheduler.incumbent.score > offered_score:
                    offered_score = scheduler.incumbent.score
                    self._offer_incumbent(scheduler.incumbent)
                yield True
        finally:  # The incumbent and the passes count even if the job is stopped early.
            main_loop.close()
            if scheduler.incumbent.score > offered_score:
                self._offer_incumbent(scheduler.incumbent)
            self.counts.iterations += scheduler.passes_done

    def _offer_incumbent(self, incumbent: Incumbent) -> None:
        if self.capped_model is self.model:
            self.offer(incumbent.score, incumbent.bits)
        else:
            self.offer(self.model.score(incumbent.bits), incumbent.bits)
