"""What `solve` does where neither numba nor in_browser.py can serve: it runs plain.py, to the same answer."""

import math
from typing import Any

import numpy as np

from ..problem import Problem
from . import plain
from .budget import Budget
from .threads import NO_SCORE, Worker


class NeedsNumba(RuntimeError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would only bury the message."""
        return [str(self)]


class PlainWorker(Worker):
    """Takes one step of the plain search at a time. It counts no passes."""

    survives_interrupt = True  # One step can take minutes, so Ctrl-C must not wait for its end.

    def __init__(
        self, problem: Problem, budget: Budget, method: str, seed: int, levels: int, options: dict[str, Any]
    ) -> None:
        super().__init__(problem.model, budget, 0)
        self.levels = levels
        self.iterations = budget.max_iterations
        self.sign = 1 if problem.sense == "max" else -1
        self.highest = -math.inf  # of the steps' values, times the sign
        initial = None if budget.initial is None else budget.initial.tolist()
        self.steps = plain.steps(
            problem, method, seed=seed, iterations=self.iterations, initial=initial, **options
        )

    def advance(self) -> bool:
        if self.has_met_target:  # the initial solution did
            return False
        with self.stopwatch:
            step = next(self.steps)
        self.count(step)
        # Values may be rounded, so only the exact score can tell a new best. It is too slow for every step.
        if self.sign * step.value >= self.highest:
            self.highest = self.sign * step.value
            bits = np.array(step.bits, dtype=np.int8)
            self.offer(self.model.score(bits), bits)
        return self.counts.iterations < self.iterations and not self.budget.work_limit_met(self.counts)

    def count(self, step: plain.Step) -> None:
        self.job_number = step.iteration
        self.counts.flips += len(step.shaken) + len(step.descended)
        if self.levels:
            self.counts.shakes += 1
        next_level = 1 if step.improved else step.level + 1
        if next_level > self.levels:
            self.counts.iterations += 1

    def finish(self) -> None:
        if self.best_score == NO_SCORE:  # Ctrl-C came during the first step.
            self.offer(self.model.score(self.best_bits), self.best_bits)
