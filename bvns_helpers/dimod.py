"""The solvers as a dimod sampler, for code written against D-Wave's Ocean tools."""

import secrets
import time
import warnings
from itertools import cycle
from typing import Any

import numpy as np

from .problem import Problem
from .search.options import check_count, check_number
from .search.result import Result
from .search.solver import METHODS, solve

try:
    import dimod
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("BVNSSampler needs dimod: pip install dimod", name="dimod") from error

__all__ = ["BVNSSampler"]

# What calls written for an annealer often pass. Any other unknown name is taken for a slip, and raises.
ANNEALER_PARAMETERS = frozenset({
    "anneal_schedule", "annealing_time", "answer_mode", "auto_scale", "beta_range", "beta_schedule",
    "beta_schedule_type", "chain_break_fraction", "chain_break_method", "chain_strength", "label",
    "num_spin_reversal_transforms", "num_sweeps", "num_sweeps_per_beta", "return_embedding",
})  # fmt: skip
SOLVE_PARAMETERS = (
    "iterations", "target", "workers", "progress", "k_max", "k_step", "levels", "p_max", "chunks",
    "empty_shakes", "revert", "without",
)  # fmt: skip


class BVNSSampler(dimod.Sampler):
    """Minimises a binary quadratic model. dimod derives `sample_qubo` and `sample_ising` from `sample`."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        names = ("num_reads", "seed", "time_limit", "initial_states", *SOLVE_PARAMETERS)
        return {"method": ["methods"]} | {name: [] for name in names}

    @property
    def properties(self) -> dict[str, Any]:
        return {"methods": METHODS}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int | None = None,
        seed: int | None = None,
        method: str = "hybrid",
        time_limit: float | None = None,
        initial_states: Any = None,
        **options: Any,
    ) -> dimod.SampleSet:
        """One row for each of `num_reads` independent searches: the best that it found.

        `time_limit` is in seconds for the whole call, and the reads share it equally. `initial_states`
        are used in turn; `num_reads` defaults to their number, or to 1. Other options go to `solve`, for
        each read. Ctrl-C returns the reads so far, with `info["interrupted"]` set.
        """
        if foreign := sorted(ANNEALER_PARAMETERS.intersection(options)):
            message = f"BVNSSampler is not an annealer, so it ignores {', '.join(foreign)}"
            warnings.warn(message, dimod.exceptions.SamplerUnknownArgWarning, stacklevel=2)
            options = {name: value for name, value in options.items() if name not in foreign}
        if "timeout" in options:
            raise ValueError("instead of timeout, pass time_limit: seconds for all the reads together")
        problem = Problem.from_dimod(bqm)
        starts = _starts(initial_states, bqm)
        reads = len(starts) if num_reads is None else check_count("num_reads", num_reads)
        seed = secrets.randbits(32) if seed is None else check_count("seed", seed, least=0, most=np.inf)
        left = None if time_limit is None else check_number("time_limit", time_limit, least=0)

        results: list[Result] = []
        interrupted = False
        try:
            for read_seed, start in zip(np.random.SeedSequence(seed).generate_state(reads), cycle(starts)):
                share = None if left is None else left / (reads - len(results))
                began = time.perf_counter()
                result = solve(
                    problem, method, seed=int(read_seed), time_limit=share, initial=start, **options
                )
                if left is not None:  # the first read may have had to compile, which no clock counts
                    left -= time.perf_counter() - began if results else result.seconds
                results.append(result)
                interrupted = result.stop_reason == "interrupted"
                if interrupted or (left is not None and left <= 0):
                    break
        except KeyboardInterrupt:  # between two searches
            if not results:
                raise
            interrupted = True
        if len(results) < reads and not interrupted:
            warnings.warn(f"time_limit ran out after {len(results)} of {reads} reads", stacklevel=2)
        info = {"seed": seed, "method": method, "interrupted": interrupted}
        samples = np.array([result.x for result in results], dtype=np.int8)
        return dimod.SampleSet.from_samples_bqm((samples, list(problem.labels)), bqm, info=info)


def _starts(initial_states: Any, bqm: dimod.BinaryQuadraticModel) -> list[Any]:
    if initial_states is None:
        return [None]
    if isinstance(initial_states, dimod.SampleSet):
        initial_states = initial_states.change_vartype(bqm.vartype, inplace=False)
    states, labels = dimod.as_samples(initial_states)
    return [dict(zip(labels, state, strict=True)) for state in states] or [None]
