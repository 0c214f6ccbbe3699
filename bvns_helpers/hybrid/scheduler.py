"""The hybrid's main loop runs rounds of growing length, and every search has one turn per round."""

import math
from collections import deque
from collections.abc import Generator, Iterator

from ..problem.model import Model
from ..search.budget import Budget
from ..search.threads import NO_SCORE
from .interface import NO_INCUMBENT, Candidates, Incumbent, Job, Search, Turn, work_per_pass
from .solution import Solution

# This is about the shortest cooling that comes within 1% of the best cut of a random graph.
FIRST_ROUND_PASSES = 24
# A round takes all the remaining passes if they are fewer than this many times its planned length.
MAX_ROUND_STRETCH = 5
# Rounds stop growing at n**1.5 passes. From there, several coolings find an optimum sooner than one slow one.
ROUND_LIMIT_EXPONENT = 1.5
# However small the problem is, a round may grow to this much work, which takes about 0.1 s.
MIN_ROUND_LIMIT_WORK = 100_000_000

DEMOTION_FACTOR = 4  # A search's share of the time is divided by this when the search falls behind.
MAX_DEMOTIONS = 2  # The limit leaves a search enough time to recover.
# A search is judged on this many rounds. With fewer, noise demotes a search that starts slowly, as population
# annealing does on graph colouring.
ROUNDS_JUDGED = 3


class Scheduler:
    """A scheduler runs one job for `passes` passes or, if that is None, until the budget's time is up."""

    def __init__(
        self, job: Job, budget: Budget, passes: int | None, first_shares: dict[type[Search], float]
    ) -> None:
        self.job = job
        self.budget = budget
        self.passes = passes
        self.shares = {search_class(job): Share(size) for search_class, size in first_shares.items()}
        self.incumbent = NO_INCUMBENT
        self.work_per_pass = work_per_pass(job.model)
        self.work_spent = 0
        self.is_done = False

    def run(self) -> Generator[None, None, None]:
        """The main loop. It yields every few milliseconds, and may be closed there."""
        yield from self._follow(self._opening())
        for passes in self._rounds():
            scores = {}
            for search, turn in self._turns(passes):
                scores[search] = yield from self._take_turn(search, turn)
            for search, score in scores.items():
                self.shares[search].judge(score, best_score=max(scores.values()))
        self.is_done = True

    @property
    def passes_done(self) -> int:
        if self.is_done and self.passes is not None:
            return self.passes  # Each turn rounds its work, so their sum would be slightly off.
        return self.work_spent // self.work_per_pass

    def _opening(self) -> Candidates:
        """Yield the user's initial solution, and then each search's quick tries before the first round."""
        if self.budget.initial is not None:
            start = self.job.new_solution()
            start.move_to(self.budget.initial)
            yield start
        for search in self.shares:
            yield from search.opening()

    def _rounds(self) -> Iterator[int]:
        """Yield each round's passes. They double up to a limit, and the last round takes what is left."""
        max_passes = max_round_passes(self.job.model)
        passes = FIRST_ROUND_PASSES
        passes_left = math.inf if self.passes is None else self.passes
        while passes_left > 0:
            if passes_left < MAX_ROUND_STRETCH * passes:
                passes = int(passes_left)
            passes = min(passes, max_passes)
            began = self.budget.elapsed()
            work_before = self.work_spent
            yield passes
            if self.passes is None:
                passes_left = self._estimate_passes_left(
                    self.work_spent - work_before, self.budget.elapsed() - began
                )
            else:
                passes_left -= passes
            passes *= 2

    def _estimate_passes_left(self, work: int, seconds: float) -> float:
        """Estimate how many passes fit in the remaining time, given that `work` has just taken `seconds`.

        The estimate is never 0, because a job with a time limit must go on until the time is up.
        """
        if seconds <= 0:
            return math.inf
        seconds_left = self.budget.seconds - self.budget.elapsed()
        return max(FIRST_ROUND_PASSES, work / self.work_per_pass * seconds_left / seconds)

    def _turns(self, passes: int) -> Iterator[tuple[Search, Turn]]:
        """Give each search its share of the round's work, and at most its share of the remaining time.

        The search with the largest share goes first, since it may meet the target before the others run.
        """
        total = sum(share.size for share in self.shares.values())
        shares_left = total
        for search, share in sorted(self.shares.items(), key=lambda item: -item[1].size):
            work = int(passes * self.work_per_pass * share.size / total)
            seconds = math.inf  # A budget of passes ignores the clock, so that it repeats on any machine.
            if self.passes is None:
                seconds = (self.budget.seconds - self.budget.elapsed()) * share.size / shares_left
            shares_left -= share.size
            yield search, Turn(work, seconds, self.budget.elapsed, self.incumbent)

    def _take_turn(self, search: Search, turn: Turn) -> Generator[None, None, int]:
        try:
            return (yield from self._follow(search.run(turn)))
        finally:  # The work counts even if the job is stopped during the turn.
            self.work_spent += turn.spent

    def _follow(self, candidates: Candidates) -> Generator[None, None, int]:
        """Take each candidate to a local optimum and update the incumbent. Return their best score."""
        best_score = NO_SCORE
        for solution in candidates:
            if solution is not None:
                yield from self._descend(solution)
                best_score = max(best_score, solution.score)
            yield
        yield  # The caller must get to check the clock even if the search yielded nothing.
        return best_score

    def _descend(self, solution: Solution) -> Iterator[None]:
        descent = solution.descend()
        try:
            for flips in descent:
                self.job.counts.flips += flips
                yield
        finally:  # If the job is stopped here, a few more passes nearly always reach the local optimum.
            self.job.counts.flips += next(descent, 0)
            if solution.score >= self.incumbent.score:
                self.incumbent = Incumbent(solution.bits, solution.score)


class Share:
    """A search's share of the time starts at `first_size`, and shrinks while the search lags behind."""

    def __init__(self, first_size: float) -> None:
        self.first_size = first_size
        self.demotions = 0
        self.recent_scores: deque[int] = deque(maxlen=ROUNDS_JUDGED)

    @property
    def size(self) -> float:
        return self.first_size / DEMOTION_FACTOR**self.demotions

    def judge(self, score: int, best_score: int) -> None:
        """Update the share after a round in which this search reached `score` and the leader `best_score`."""
        if score == NO_SCORE:  # The turn was too short to produce a solution.
            return
        self.recent_scores.append(score)
        if len(self.recent_scores) < ROUNDS_JUDGED:
            return
        recent_improvement = score - self.recent_scores[0]
        is_catching_up = score + recent_improvement >= best_score
        if score == best_score:
            self.demotions = max(0, self.demotions - 1)
        elif not is_catching_up:
            self.demotions = min(MAX_DEMOTIONS, self.demotions + 1)


def max_round_passes(model: Model) -> int:
    return max(
        FIRST_ROUND_PASSES, int(model.n**ROUND_LIMIT_EXPONENT), MIN_ROUND_LIMIT_WORK // work_per_pass(model)
    )
