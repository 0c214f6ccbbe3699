"""Time to target of the hybrid and its peers, on one thread each.

Expected time = all the time spent / the runs that met the target, so failed runs count. A peer is credited
with its best setting on each problem, picked after the fact; the hybrid has only its defaults.
"""

import time

import numpy as np
import peers
from problems import FAMILIES, problem_named

import bvns_helpers as bv
from bvns_helpers.plots.race import expected_times, speed_ups

ROUNDS = 4
TURN_SECONDS = 0.5  # for each setting in each round; a peer's leading setting gets LEADER_TURNS of them
LEADER_TURNS = 4
HYBRID_LIMIT = 5.0


def targets_of(problem):
    """Hard: the best-known value, or within 0.2% of it above 1,000 variables. Easy: within 1%."""
    best = problem.best_known or bv.solve(problem, seed=10**6, time_limit=5, workers=2).value
    return {"hard": best * (1 - (0.002 if problem.n > 1000 else 1e-12)), "easy": best * 0.99}


def hybrid_turn(problem, target, seeds):
    tally = {"runs": 0, "hits": 0, "seconds": 0.0, "best": -np.inf}
    while tally["runs"] < 3 or tally["seconds"] < TURN_SECONDS:
        found = bv.solve(problem, seed=next(seeds), target=target, time_limit=HYBRID_LIMIT)
        value = problem.evaluate(found.x)
        tally["runs"] += 1
        tally["hits"] += value >= target
        tally["seconds"] += found.seconds
        tally["best"] = max(tally["best"], value)
    return tally


def race(problem, seeds):
    targets, grid = targets_of(problem), peers.grid(problem)
    bv.solve(problem, seed=0, iterations=1)
    values, seconds = {key: [] for key in grid}, dict.fromkeys(grid, 0.0)
    wall = dict.fromkeys(grid, 0.0)

    def promise(key):
        hits = sum(value >= targets["hard"] for value in values[key])
        return hits / seconds[key], max(values[key])

    allowed = dict.fromkeys(grid, 0.0)
    for turn in range(ROUNDS):
        for level, target in targets.items():
            about = {"level": level, "target": target, "solver": "hybrid", "setting": "default"}
            yield about | hybrid_turn(problem, target, seeds)
        names = {peer for peer, _ in grid} if turn else ()
        leaders = [max((key for key in grid if key[0] == peer), key=promise) for peer in names]
        for key, run in grid.items():
            allowed[key] += TURN_SECONDS * (LEADER_TURNS if key in leaders else 1)
            while wall[key] < allowed[key]:
                done = len(values[key])
                reads = max(1, min(10 * done, round((allowed[key] - wall[key]) * done / (wall[key] or 1))))
                began = time.perf_counter()
                found, took = run(reads, next(seeds))
                values[key] += peers.values(problem, found).tolist()
                wall[key] += time.perf_counter() - began
                seconds[key] += took
    for (peer, setting), found in values.items():
        for level, target in targets.items():
            about = {"level": level, "target": target, "solver": peer, "setting": setting, "runs": len(found)}
            hits = sum(value >= target for value in found)
            yield about | {"hits": hits, "seconds": seconds[peer, setting], "best": max(found)}


def measure(families=FAMILIES):
    seeds = iter(range(1, 10**6))
    for family, names in families.items():
        for name in names:
            problem = problem_named(name)
            for row in race(problem, seeds):
                yield {"family": family, "instance": name, "n": problem.n} | row


def report(rows):
    lines = []
    for level in ("hard", "easy"):
        times = expected_times(rows[rows.level == level])
        ratios = speed_ups(times)
        mean = np.exp(np.log(ratios.speed_up).mean())
        lines += [times.to_string(), ratios.to_string(), f"{level} target: geometric mean {mean:.1f}"]
    return "\n".join(lines)
