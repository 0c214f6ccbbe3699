"""Annealing with exchange moves suits problems whose constraints are written as penalties."""

from functools import cache, cached_property

import numpy as np

from ...jit.vectors import count_blocks
from ...problem.model import Model
from ...search.budget import SLICE_WORK
from ...search.moves import coupling_rows, no_rows
from ...search.threads import NO_SCORE
from ..exchange_walk import ExchangeWalk
from ..interface import Candidates, Search, Turn, interpolate_geometrically
from ..penalties import find_constraints, no_constraints
from ..scale import Scale
from ..slack import FIXED_POINT_ERROR, FLOAT_ERROR
from ..solution import Solution

# Where every single flip pays a penalty, as in a portfolio, the other searches have little chance.
SHARE_IF_PAIR_FLIPS_FAVOURED = 4.0

# The schedule sets the loss rate, which is the fraction of steps that accept a loss, and the temperature
# follows. A turn starts with a short hot phase that scrambles the last turn's solution. Without it, the
# search would keep returning to the same independent set.
HOT_PHASE_SHARE = 0.06
HOT_LOSS_RATE = 0.5
WARM_LOSS_RATE = 0.04
COLD_LOSS_RATE = 0.00003

OVERHEAD_PER_STEP = 50  # Trying a move costs this much work, on top of any scan along a row.
MIN_PIECES_PER_TURN = 16  # The loss rate changes only between pieces.
MAX_STEPS_PER_PIECE = 20_000  # The mix of the kinds of move also changes only between pieces.
MIN_STEPS_PER_COPY = 32  # At worst, about one step in this many leaves a best solution and has to copy it.
# If a model's largest gain is at most this, its fractions had a common divisor, and so were not rounded.
MAX_UNROUNDED_GAIN = 2**32


class ExchangeAnnealing(Search):
    name = "exchanges"
    parts = ("slack",)

    @staticmethod
    def first_share(scale: Scale) -> float:
        if scale.favours_pair_flips:
            return SHARE_IF_PAIR_FLIPS_FAVOURED
        return 1.0 if scale.has_penalties else 0.0

    @staticmethod
    def compile(model: Model, scale: Scale) -> None:
        _compile(np.dtype(model.dtype))

    # The next two are built on first use, since another search may meet the target before they are needed.
    @cached_property
    def walk(self) -> ExchangeWalk:
        job = self.job
        constraints = find_constraints(job.model, "slack" not in job.without)
        walk = ExchangeWalk(job.model.linear, coupling_rows(job.model), constraints, job.stream)
        cold = job.scale.cold * job.scale.unit
        walk.set_scale(
            cold, max_temperature=job.model.largest_gain + 1, tie_tolerance=tie_tolerance(job.model)
        )
        return walk

    @cached_property
    def solution(self) -> Solution:
        return self.job.new_solution()

    def run(self, turn: Turn) -> Candidates:
        model = self.job.model
        blocks_per_row = count_blocks(model.n, model.dtype)
        work_per_step = OVERHEAD_PER_STEP + min(blocks_per_row, model.coupling.nnz // model.n) // 2
        steps = turn.work // work_per_step
        steps_per_slice = MIN_STEPS_PER_COPY * SLICE_WORK // blocks_per_row
        steps_per_piece = 1 + min(steps // MIN_PIECES_PER_TURN, MAX_STEPS_PER_PIECE, steps_per_slice)

        self.walk.forget_best()
        yield None  # The first use of `walk` finds the constraints, which may have taken a while.
        offered_score = NO_SCORE
        for piece in turn.pieces(work_per_step, steps_per_piece):
            self.job.counts.flips += self.walk.anneal(piece.steps, loss_rate(piece.start))
            self.job.counts.shakes += piece.steps
            if piece.start > HOT_PHASE_SHARE and self.walk.best_score > offered_score:
                offered_score = self.walk.best_score
                self.solution.move_to(self.walk.best_bits())
                yield self.solution
            else:
                yield None


def loss_rate(progress: float) -> float:
    """Return the fraction of steps that should accept a loss, as a turn's `progress` goes from 0 to 1."""
    if progress < HOT_PHASE_SHARE:
        return interpolate_geometrically(HOT_LOSS_RATE, WARM_LOSS_RATE, progress / HOT_PHASE_SHARE)
    cooling_progress = (progress - HOT_PHASE_SHARE) / (1 - HOT_PHASE_SHARE)
    return interpolate_geometrically(WARM_LOSS_RATE, COLD_LOSS_RATE, cooling_progress)


def tie_tolerance(model: Model) -> int:
    """Return the largest loss that could be a tie with a rounding error.

    If such ties counted as losses, each would lower the temperature, and the search would freeze.
    """
    if model.whole or model.largest_gain <= MAX_UNROUNDED_GAIN:
        return 0
    return int(2 * FIXED_POINT_ERROR + FLOAT_ERROR * model.largest_gain)


@cache
def _compile(dtype: np.dtype) -> None:
    walk = ExchangeWalk(np.zeros(0, dtype), no_rows(dtype), no_constraints(), np.zeros(1, np.uint64))
    walk.anneal(0, WARM_LOSS_RATE)
