from os import PathLike
from pathlib import Path

from ..problem import Problem
from . import counted
from .source import decode, read_bytes
from .text import Text


def read(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    sense: str | None = None,
    index: int | None = None,
) -> Problem:
    path = Path(path)
    text = Text(path, decode(path, read_bytes(path), None)[0])
    if format == "maxcut":
        return Problem("maxcut", "max", counted.maxcut(text))
    if format == "orlib":
        return Problem("qubo", sense or "max", counted.orlib(text, index))
    if format == "biqmac":
        return Problem("qubo", sense or "min", counted.biqmac(text))
    raise ValueError(f"unknown format {format!r}")
