"""Time to target of the hybrid and its peers, on one thread each.

Expected time = all the time spent / the runs that met the target, so failed runs count. A peer is credited
with its best setting on each problem, picked after the fact; the hybrid has only its defaults.
"""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import bvns_helpers as bv
from bvns_helpers.stats.race import expected_times, mean_speed_up, speed_ups

from . import peers
from .problems import FAMILIES, FRESH, problem_named, targets_of

ROUNDS = 4
TRIAL_SECONDS = 0.15  # for every setting, in the first round
TURN_SECONDS = {"hard": 1.2, "easy": 0.2}  # in each later round, for each peer's leading setting
LONGEST_RUN = 3.0


def hybrid_turn(problem: bv.Problem, target: float, seeds: Iterator[int]) -> dict[str, float]:
    tally = {"runs": 0, "hits": 0, "seconds": 0.0, "best": -np.inf}
    while tally["runs"] < 2 or tally["seconds"] < 0.3:
        found = bv.solve(problem, seed=next(seeds), target=target, time_limit=LONGEST_RUN)
        value = problem.evaluate(found.x)
        tally["runs"] += 1
        tally["hits"] += value >= target
        tally["seconds"] += found.seconds
        tally["best"] = max(tally["best"], value)
    return tally


def race(problem: bv.Problem, seeds: Iterator[int]) -> Iterator[dict[str, object]]:
    targets, grid = targets_of(problem), peers.grid(problem)
    bv.solve(problem, seed=0, iterations=1)
    values: dict[peers.Key, list[float]] = {key: [] for key in grid}
    seconds = dict.fromkeys(grid, 0.0)
    wall = dict.fromkeys(grid, 0.0)

    def promise(key: peers.Key, level: str) -> tuple[float, float]:
        hits = sum(value >= targets[level] for value in values[key])
        return hits / seconds[key], max(values[key])

    def give(key: peers.Key, allowed: float) -> None:
        allowed += wall[key]
        while wall[key] < allowed:
            done = len(values[key])
            reads = max(1, min(10 * done, round((allowed - wall[key]) * done / (wall[key] or 1))))
            began = time.perf_counter()
            found, took = grid[key](reads, next(seeds))
            values[key] += peers.values(problem, found).tolist()
            wall[key] += time.perf_counter() - began
            seconds[key] += took

    last_run = 0.0
    for key in list(grid):  # an annealer's sweeps go up until a run would take too long
        if key[1].startswith(f"{peers.SWEEPS[-1]} ") and last_run > LONGEST_RUN / 8:
            del values[key]
            continue
        give(key, TRIAL_SECONDS)
        last_run = seconds[key] / len(values[key])
    for turn in range(ROUNDS):
        for level, target in targets.items():
            about = {"level": level, "target": target, "solver": "hybrid", "setting": "default"}
            yield about | hybrid_turn(problem, target, seeds)
            for peer in dict.fromkeys(peer for peer, _ in values) if turn else ():
                own = [key for key in values if key[0] == peer]
                give(max(own, key=lambda key: promise(key, level)), TURN_SECONDS[level])
    for (peer, setting), found in values.items():
        for level, target in targets.items():
            about = {"level": level, "target": target, "solver": peer, "setting": setting, "runs": len(found)}
            hits = sum(value >= target for value in found)
            yield about | {"hits": hits, "seconds": seconds[peer, setting], "best": max(found)}


def measure(families: dict[str, list[str]] = FAMILIES) -> Iterator[dict[str, object]]:
    seeds = iter(range(1, 10**6))
    for family, names in families.items():
        for name in names:
            problem = problem_named(name)
            for row in race(problem, seeds):
                yield {"family": family, "instance": name, "n": problem.n, "fresh": name in FRESH} | row


def report(rows: pd.DataFrame) -> str:
    lines = []
    for level in ("hard", "easy"):
        times = expected_times(rows[rows.level == level])
        ratios = speed_ups(times)
        parts = {"all": ratios, "fresh": ratios.loc[FRESH], "5 peer hits": ratios[ratios.peer_hits >= 5]}
        means = {name: np.round(mean_speed_up(part.speed_up), 1).tolist() for name, part in parts.items()}
        lines += [ratios.to_string(), f"{level} target: {means}"]
    return "\n".join(lines)
