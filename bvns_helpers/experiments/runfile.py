"""The run file: a plain CSV that gains one row a finished run. runformat.py has its text."""

import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import pandas as pd

from ..support.machine import IN_BROWSER
from .runformat import HEADER, Run, format_row, parse_rows

EXACT_IN_FLOAT = 2**53  # a float holds every integer up to this


def read_runs(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read every finished run in a run file.

    Unlike ``pandas.read_csv``, it keeps labels such as ``007`` and ``NA`` as text and large integers exact,
    and removes the apostrophes that guard labels in a spreadsheet. It accepts a byte-order mark, CRLF and
    blank rows, and leaves out a last row that was cut short.

    Parameters
    ----------
    path : str or path-like
        A file that ``run_experiment`` wrote.

    Returns
    -------
    pandas.DataFrame
        The columns that ``run_experiment`` returns, with the runs in the order in which they finished.

    Raises
    ------
    ValueError
        If the file is damaged or is no run file. The message gives the line and the cause.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from tempfile import TemporaryDirectory
    >>> from bvns_helpers.experiments.runfile import read_runs
    >>> with TemporaryDirectory() as folder:
    ...     path = f"{folder}/runs.csv"
    ...     runs = bv.run_experiment("gka1a", {"007": "vns"}, runs=2, seed=0, path=path, progress=False)
    ...     saved = read_runs(path)
    >>> saved["method"].tolist()
    ['007', '007']
    """
    runs, _ = parse_rows(Path(path).read_bytes(), path)
    return as_frame(runs)


def as_frame(runs: Sequence[Run]) -> pd.DataFrame:
    columns = {}
    for place, name in enumerate(Run._fields):
        columns[name] = exact_column(run[place] for run in runs)
    return pd.DataFrame(columns)


def exact_column(cells: Iterable[object]) -> pd.Series:
    """A column of the usual type, unless that would round a large integer."""
    filled = [math.nan if cell is None else cell for cell in cells]
    would_round = any(type(cell) is int and abs(cell) > EXACT_IN_FLOAT for cell in filled)
    return pd.Series(filled, dtype=object if would_round else None)


class RunFile:
    """An open run file, rid of any torn last row. `runs` are the rows that it held when it was opened."""

    def __init__(self, file: io.FileIO) -> None:
        self._file = file
        file.seek(0)
        content = file.readall()
        self.runs, intact_bytes = parse_rows(content, file.name)
        file.truncate(intact_bytes)
        if intact_bytes == 0:
            self._write(HEADER)
        elif not content[:intact_bytes].endswith(b"\n"):
            self._write("\n")

    def append(self, run: Run) -> None:
        self._write(format_row(run))

    def _write(self, text: str) -> None:
        unwritten = text.encode()
        while unwritten:  # a filling disk takes part of a row, and only then raises
            count = self._file.write(unwritten)
            unwritten = unwritten[count:]


@contextmanager
def open_run_file(path: str | os.PathLike[str]) -> Iterator[RunFile]:
    """Open for appending, as the only writer. The system frees the lock if the process dies."""
    path = Path(path).expanduser().resolve()
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give the name of a CSV file")
    path.parent.mkdir(parents=True, exist_ok=True)
    with _lock(path), io.FileIO(os.fspath(path), "a+") as file:
        yield RunFile(file)


def _lock(path: Path) -> AbstractContextManager[object]:
    if IN_BROWSER:  # It has no locks, and a file in place of one would outlive a restart of the kernel.
        return nullcontext()
    from filelock import FileLock, Timeout

    try:
        return FileLock(path.with_name(f".{path.name}.lock")).acquire(blocking=False)
    except Timeout:
        raise BlockingIOError(
            f"another experiment is writing to {path}; wait for it to end, or use another path"
        ) from None
