"""Other QUBO solvers behind one call, with a grid of settings for each.

`run(reads, seed)` returns the samples and the seconds spent searching. Converting the model and wrapping
the answers is left off their clocks, as reading the scale is left off the hybrid's.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import dimod
import numpy as np
import openjij
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from bvns_helpers import Problem
from bvns_helpers.hybrid.scale import measure_scale

SWEEPS = (2, 5, 12, 40, 300, 2500, 20_000, 160_000)

Betas = tuple[float, float] | None  # the first and last inverse temperatures, or None for the peer's own
Outcome = tuple[dimod.SampleSet, float]
Key = tuple[str, str]  # a peer and one of its settings


def as_bqm(problem: Problem) -> dimod.BQM:
    """Spins, to be minimised. Energy differences are the problem's own."""
    model, upper = problem.model, problem.model.coupling.tocoo()
    unit, keep = -abs(float(model.unit)), upper.row < upper.col
    pairs = upper.row[keep], upper.col[keep], unit * upper.data[keep]
    bqm = dimod.BQM.from_numpy_vectors(unit * model.linear, pairs, 0.0, dimod.BINARY)
    return bqm.change_vartype(dimod.SPIN, inplace=False)


def annealing(bqm: dimod.BQM, sweeps: int, betas: Betas, reads: int, seed: int) -> Outcome:
    found = SimulatedAnnealingSampler().sample(bqm, betas, num_sweeps=sweeps, num_reads=reads, seed=seed)
    return found, found.info["timing"]["sampling_ns"] / 1e9


def jij_annealing(model: Any, sweeps: int, betas: Betas, reads: int, seed: int) -> Outcome:
    found = openjij.SASampler().sample(model, *betas or (), num_sweeps=sweeps, num_reads=reads, seed=seed)
    return found, found.info["list_exec_times"].sum() / 1e6


def tabu(bqm: dimod.BQM, milliseconds: int, tenure: int, reads: int, seed: int) -> Outcome:
    began = time.perf_counter()
    found = TabuSampler().sample(bqm, tenure=tenure, timeout=milliseconds, num_reads=reads, seed=seed)
    return found, min(time.perf_counter() - began, reads * milliseconds / 1000)


def grid(problem: Problem) -> dict[Key, Callable[[int, int], Outcome]]:
    """{(peer, setting): run}. The annealers also get to try the hybrid's temperatures."""
    bqm, scale = as_bqm(problem), measure_scale(problem.model)
    jij_model = openjij.BinaryQuadraticModel(dict(bqm.linear), dict(bqm.quadratic), 0.0, "SPIN", sparse=True)
    unit = abs(float(problem.model.unit)) * scale.unit
    ranges = {"own range": None, "hybrid's range": (1 / (unit * scale.hot), 1 / (unit * scale.cold))}
    runs: dict[Key, Callable[[int, int], Outcome]] = {}
    for label, betas in ranges.items():
        for peer, run, model in ("dwave annealing", annealing, bqm), ("OpenJij", jij_annealing, jij_model):
            for sweeps in SWEEPS:
                runs[peer, f"{sweeps} sweeps, {label}"] = partial(run, model, sweeps, betas)
    for milliseconds, tenure in (1, 20), (5, 20), (50, 20), (50, problem.n // 15), (500, problem.n // 15):
        runs["dwave tabu", f"{milliseconds} ms, tenure {tenure}"] = partial(tabu, bqm, milliseconds, tenure)
    return runs


def values(problem: Problem, found: dimod.SampleSet) -> np.ndarray:
    """Every sample's value, worked out again by the problem itself."""
    bits = found.record.sample[:, np.argsort(list(found.variables))] > 0
    return np.repeat([problem.evaluate(problem.from_bits(row)) for row in bits], found.record.num_occurrences)
