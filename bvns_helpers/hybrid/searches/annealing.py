"""Population annealing suits any problem. It cools many solutions at once, selects, and recombines them."""

import math
from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np

from ...problem.model import Model
from ...search.budget import SLICE_WORK
from ...search.moves import no_rows
from ..interface import (
    NO_INCUMBENT,
    Candidates,
    Job,
    Piece,
    Search,
    Turn,
    interpolate_geometrically,
    work_per_pass,
)
from ..population import Population
from ..scale import Scale
from ..solution import Solution

COOLING_SHARE = 0.97  # Cooling takes this much of a turn, which leaves time to recombine before a deadline.
# The temperature falls linearly within each piece, so it takes several pieces to follow the cooling curve.
MIN_PIECES_PER_COOLING = 8
# A cooling ends with passes of descent, or stray flipped bits would hide a good cluster from recombination.
FINAL_DESCENT_PASSES = 2

MIN_PASSES_PER_SAMPLE = 32  # A sample of the members' scores takes as long as a few passes.
MAX_SAMPLES_PER_COOLING = 192
MAX_STAGES_PER_COOLING = 32  # Each stage ends in a selection, and more would leave the members all alike.

# Recombining with one partner costs several passes, which the budget does not count. On a large random graph
# every partner gains a little, so without a limit the short rounds would use up the time.
PASSES_PER_PARTNER = 8
# Recombination also stops once too many partners have gained nothing. A longer turn allows more of those.
PASSES_PER_FAILED_PARTNER = 64

REHEATING_SHARE = 0.12  # On a sparse problem, reheating takes this much of a turn.
# One cycle of reheating has this many passes, times the square root of the turn's passes. A longer turn
# therefore has both more cycles and slower ones.
CYCLE_LENGTH_FACTOR = 3
REHEAT_TO_COLD_RATIO = 3.2  # This is warm enough to rearrange small regions, but not the whole solution.

# With `without="weighting"`, the population uses the paper's shake, and a short descent after each one.
FIRST_SHAKE_PROBABILITY = 0.2
LAST_SHAKE_PROBABILITY = 0.01
DESCENT_PASSES_PER_SHAKE = 3


class PopulationAnnealing(Search):
    name = "population"
    parts = ("weighting", "selection", "recombination", "reheating")

    @staticmethod
    def first_share(scale: Scale) -> float:
        return 1.0

    @staticmethod
    def compile(model: Model, scale: Scale) -> None:
        _compile(scale.linear.dtype)

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.work_per_pass = work_per_pass(job.model)

    # The next two are built on first use, since another search may meet the target before they are needed.
    @cached_property
    def population(self) -> Population:
        return Population(self.job.scale.linear, self.job.scale.rows, self.job.stream)

    @cached_property
    def solution(self) -> Solution:
        return self.job.new_solution()

    def run(self, turn: Turn) -> Candidates:
        passes = turn.work // self.work_per_pass
        cycle_share = CYCLE_LENGTH_FACTOR / math.sqrt(max(passes, 1))
        will_reheat = self._can_reheat() and cycle_share <= REHEATING_SHARE
        share = COOLING_SHARE - REHEATING_SHARE if will_reheat else COOLING_SHARE
        with_selection = "selection" not in self.job.without
        self.population.scatter()
        yield from self._cool(turn, share, self.job.scale.hot, with_selection)
        yield from self._recombine(passes)
        if will_reheat:
            yield from self._reheat(turn, cycle_share)

    def _can_reheat(self) -> bool:
        return self.job.scale.is_sparse and not {"reheating", "recombination"} & self.job.without

    def _cool(self, turn: Turn, share: float, hot: float, with_selection: bool) -> Iterator[None]:
        """Spend `share` of the turn on cooling the population from `hot` to the cold temperature."""
        passes = int(share * turn.work / self.work_per_pass)
        samples = min(MAX_SAMPLES_PER_COOLING, passes // MIN_PASSES_PER_SAMPLE) if with_selection else 0
        selection = Selection(self.population, samples)
        passes_per_piece = min(
            passes // max(samples, MIN_PIECES_PER_COOLING), SLICE_WORK // self.work_per_pass
        )
        for piece in turn.pieces(self.work_per_pass, max(1, passes_per_piece), share):
            self.job.counts.flips += self._sweep(piece, hot)
            self.job.counts.shakes += piece.steps * self.population.members
            selection.advance_to(piece.end)
            yield
        for _ in range(FINAL_DESCENT_PASSES):
            self.job.counts.flips += self.population.sweep(1)
            yield

    def _sweep(self, piece: Piece, hot: float) -> int:
        """Make the passes of one piece of a cooling. Return the flips."""
        if "weighting" in self.job.without:
            p = interpolate_geometrically(FIRST_SHAKE_PROBABILITY, LAST_SHAKE_PROBABILITY, piece.start)
            shakes = math.ceil(piece.steps / (1 + DESCENT_PASSES_PER_SHAKE))
            return sum(
                self.population.shake_blindly(p) + self.population.sweep(DESCENT_PASSES_PER_SHAKE)
                for _ in range(shakes)
            )
        first = self._temperature(hot, piece.start)
        last = self._temperature(hot, piece.end)
        return self.population.sweep(piece.steps, first, last)

    def _temperature(self, hot: float, progress: float) -> float:
        """Return a temperature that falls from `hot` to the cold one as `progress` goes from 0 to 1."""
        scale = self.job.scale
        if scale.has_penalties:  # The penalties set `hot`, and the costs matter only far below it.
            return interpolate_geometrically(hot, scale.cold, progress)
        # The square root of the temperature falls linearly. A geometric schedule would spend too long cold,
        # where a problem with fractional weights is frozen. A linear one would spend too long hot, where a
        # QUBO is still random.
        root = math.sqrt(hot) + progress * (math.sqrt(scale.cold) - math.sqrt(hot))
        return root**2

    def _recombine(self, passes: int) -> Candidates:
        """Start from the best member, and copy into it the better parts of the others."""
        best, *others = self.population.ranking()
        self.solution.move_to(self.population.member(best))
        yield self.solution
        if "recombination" in self.job.without:
            return
        failures = 0
        for member in others[: passes // PASSES_PER_PARTNER]:
            if not self.solution.recombine(self.population.member(member)):
                failures += 1
            yield self.solution
            if failures > passes // PASSES_PER_FAILED_PARTNER:
                return

    def _reheat(self, turn: Turn, cycle_share: float) -> Candidates:
        """Do thermal cycling: warm copies of the best solution, cool them, and keep any better parts."""
        scale = self.job.scale
        if turn.incumbent is not NO_INCUMBENT:
            self.solution.recombine(turn.incumbent.bits)
            yield self.solution
        warm = min(scale.hot, REHEAT_TO_COLD_RATIO * scale.cold)
        while turn.progress < 1:
            self.population.gather(self.solution.bits)
            yield from self._cool(turn, cycle_share, warm, with_selection=False)
            for member in range(self.population.members):
                self.solution.recombine(self.population.member(member))
                yield None
            yield self.solution


class Selection:
    """Selection splits a cooling into stages, and after each one it replaces the worst members.

    It ranks them by their mean score over the stage, since the score at one moment is mostly thermal noise.
    """

    def __init__(self, population: Population, samples: int) -> None:
        self.population = population
        self.samples = samples
        self.stages = min(samples, MAX_STAGES_PER_COOLING)
        self.fitness = np.zeros(population.members)
        self.progress = 0.0

    def advance_to(self, progress: float) -> None:
        """Sample the scores and select, if either is due now that the cooling has reached `progress`."""
        sample_is_due = int(progress * self.samples) > int(self.progress * self.samples)
        stage_is_over = int(progress * self.stages) > int(self.progress * self.stages)
        self.progress = progress
        if progress >= 1:  # A last selection would only take partners away from recombination.
            return
        if sample_is_due or stage_is_over:
            self.fitness += self.population.scores()
        if stage_is_over:
            self.population.select(self.fitness)
            self.fitness[:] = 0


@cache
def _compile(dtype: np.dtype) -> None:
    population = Population(np.zeros(0, dtype), no_rows(dtype), np.zeros(1, np.uint64))
    population.sweep(1)
    population.scores()
