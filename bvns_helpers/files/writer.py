"""`write`: a file that reads back as the same problem, or no file."""

import gzip
import shutil
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..coefficients import Number
from ..problem import KINDS, Problem
from .reader import read

HOLDS = {"maxcut": ("maxcut", "max"), "mqlib": ("qubo", "max"), "qbsolv": ("qubo", "min")}


def write(problem: Problem, path: str | PathLike[str], format: str, *, renumber: bool = False) -> None:
    """Save as "maxcut", "mqlib" or "qbsolv", gzipped if the name ends in .gz.

    These formats number the variables, so labels other than 0, 1, ... or 1, 2, ... are refused, unless
    `renumber` lets each variable take its position in `problem.labels`. So is anything else that would
    not read back exactly. A refusal leaves an existing file as it was.
    """
    if format not in HOLDS:
        raise ValueError(f"can write {', '.join(map(repr, HOLDS))}, but not {format!r}")
    if (problem.kind, problem.sense) != HOLDS[format]:
        fitting = [name for name, held in HOLDS.items() if held == (problem.kind, problem.sense)]
        advice = f"use {fitting[0]!r}" if fitting else "no format that can be written does"
        raise ValueError(f"{format} cannot hold a {problem.sense} {KINDS[problem.kind]} problem; {advice}")
    if problem.offset:
        raise ValueError(f"{format} has no place for the offset {problem.offset}")
    if not renumber and problem.labels not in (tuple(range(problem.n)), tuple(range(1, problem.n + 1))):
        raise ValueError(f"{format} has no place for labels; pass renumber=True to number them by position")
    data = "".join(_lines(problem, format)).encode()
    path = Path(path).resolve()  # through a link, not over it
    if not path.parent.is_dir():
        raise FileNotFoundError(f"there is no folder {path.parent}")
    with TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
        if not _same_terms(read(draft, format), problem):
            raise ValueError(f"{format} cannot hold these coefficients exactly")
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)


def _lines(problem: Problem, format: str) -> list[str]:
    filled = np.flatnonzero(problem.linear)
    diagonal, weights = problem.linear[filled].tolist(), problem.weights.tolist()
    if format == "qbsolv":
        first, header = 0, f"p qubo 0 {problem.n} {len(diagonal)} {len(weights)}\n"
    else:
        first, header = 1, f"{problem.n} {len(diagonal) + len(weights)}\n"
    if format == "mqlib":
        weights = list(map(_half, weights))
    rows, cols = ((np.r_[filled, ends] + first).tolist() for ends in (problem.rows, problem.cols))
    return [
        header,
        *(f"{i} {j} {value}\n" for i, j, value in zip(rows, cols, diagonal + weights, strict=True)),
    ]


def _half(value: Number) -> Number:
    return value // 2 if isinstance(value, int) and value % 2 == 0 else value / 2


def _same_terms(one: Problem, other: Problem) -> bool:
    parts = ("linear", "rows", "cols", "weights")
    return all(getattr(one, part).tolist() == getattr(other, part).tolist() for part in parts)
