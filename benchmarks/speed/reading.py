"""CPU time and memory of `read` on random graphs, each ten times the size of the last.

Sizes are read in turn, twice over, and the shorter time is shown. Memory is the peak that Python and
NumPy allocate in one further read. Tracing is slow, so it is not timed, and covers only some layouts.
"""

import bz2
import gzip
import lzma
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import sparse

from bvns_helpers import read

Edges = np.ndarray  # three rows: u, v and the weight
Saver = Callable[[Path, Edges], None]

EDGES_PER_NODE = 10
MAX_WEIGHT = 99
DRAWS_PER_EDGE = 3  # about half of the drawn pairs have u < v, so this leaves enough
ROUNDS = 2


def as_text(header: str, row: str, pack: Callable[[bytes], bytes] = bytes) -> Saver:
    def save(path: Path, edges: Edges) -> None:
        lines = [header.format(n=edges[:2].max(), m=edges.shape[1]), *map(row.format, *edges.tolist()), ""]
        path.write_bytes(pack("\n".join(lines).encode()))

    return save


def as_npz(path: Path, edges: Edges) -> None:
    ends = edges[:2]
    n = ends.max()
    with path.open("wb") as file:
        sparse.save_npz(file, sparse.csr_array((edges[2], ends - 1), shape=(n, n)))


COUNTED = ("{n} {m}", "{} {} {}")
LAYOUTS = {  # how to save it, and its format
    "maxcut": (as_text(*COUNTED), "maxcut"),
    "maxcut, decimal commas": (as_text("{n};{m}", "{};{};{},5"), "maxcut"),
    "maxcut, gzip": (as_text(*COUNTED, partial(gzip.compress, compresslevel=1)), "maxcut"),
    "maxcut, bzip2": (as_text(*COUNTED, bz2.compress), "maxcut"),
    "qs, xz": (as_text("# ObjectiveOffset 1\n{n} {m}", "{} {} {}", partial(lzma.compress, preset=0)), "qs"),
    "mtx": (as_text("%%MatrixMarket matrix coordinate integer symmetric\n{n} {n} {m}", "{} {} {}"), "mtx"),
    "dimacs": (as_text("p edge {n} {m}", "e {} {}"), "dimacs"),
    "coo": (as_text("# vartype=BINARY", "{} {} {}.500000"), "coo"),
    "ising": (as_text(*COUNTED), "ising"),
    "ising, heads and notes": (as_text("i,j,value,note", "{},{},{},seen"), "ising"),
    "edges, named nodes": (as_text("source,target,weight", "n{},n{},{}"), "edges"),
    "edges, quoted names": (as_text('"source","target","weight"', '"n {}","n {}",{}'), "edges"),
    "edges, networkx": (as_text("", "{} {} {{'weight': {}}}"), "edges"),
    "SciPy's npz": (as_npz, "matrix"),
}
TRACED = ("maxcut", "qs, xz", "dimacs", "ising", "edges, named nodes", "edges, networkx", "SciPy's npz")


def random_edges(m: int) -> Edges:
    """m different edges, in no order."""
    rng = np.random.default_rng(0)
    n = m // EDGES_PER_NODE
    u, v = np.divmod(rng.choice(n * n, DRAWS_PER_EDGE * m, replace=False), n)
    kept = np.flatnonzero(u < v)[:m]
    weights = rng.integers(-MAX_WEIGHT, MAX_WEIGHT + 1, m)
    return np.array([u[kept] + 1, v[kept] + 1, weights])


def read_quietly(path: Path, format: str) -> None:
    with warnings.catch_warnings(action="ignore"):  # that a column of notes is left out
        read(path, format, sense="max")


def seconds_to_read(path: Path, format: str) -> float:
    start = time.process_time()
    read_quietly(path, format)
    return time.process_time() - start


def megabytes_to_read(path: Path, format: str) -> float:
    tracemalloc.start()
    read_quietly(path, format)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def measure(layout: str, graphs: list[Edges]) -> tuple[list[float], list[float]]:
    """The seconds for each graph, and the megabytes if this layout is traced."""
    save, format = LAYOUTS[layout]
    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(number)) for number in range(len(graphs))]
        for path, edges in zip(paths, graphs, strict=True):
            save(path, edges)
        rounds = [[seconds_to_read(path, format) for path in paths] for _ in range(ROUNDS)]
        seconds = [min(times) for times in zip(*rounds, strict=True)]
        megabytes = [megabytes_to_read(path, format) for path in paths] if layout in TRACED else []
    return seconds, megabytes


def growth(costs: list[float], k: int) -> str:
    """The cost at size k over that at the size before, if both were measured."""
    return f"{costs[k] / costs[k - 1]:.1f}" if costs and k > 0 else ""


def main(sizes: tuple[int, ...] = (100_000, 1_000_000)) -> None:
    print("| File | Edges | Seconds | Peak MB | Time ratio | Memory ratio |\n|---|--:|--:|--:|--:|--:|")
    graphs = [random_edges(m) for m in sizes]
    for layout in LAYOUTS:
        seconds, megabytes = measure(layout, graphs)
        for k, m in enumerate(sizes):
            peak = f"{megabytes[k]:.0f}" if megabytes else ""
            cells = [layout, f"{m:,}", f"{seconds[k]:.2f}", peak, growth(seconds, k), growth(megabytes, k)]
            print(f"| {' | '.join(cells)} |", flush=True)
