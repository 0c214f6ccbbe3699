"""`read`: unwrap the file, settle its format, and pass on what the user should hear."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..problem import Problem, inputs
from ..problem.given import Note
from ..support.warning import warn
from . import binary, foreign, formats, hints, source, workbook
from .options import OptionNeeded, Options
from .rows import split_rows
from .text import Text


class Reading(NamedTuple):
    problem: Problem
    format: str  # that it was read in
    notes: list[Note]


def read(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    sense: str | None = None,
    index: int | None = None,
    header: bool | None = None,
    repeats: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Problem:
    r"""Read a problem from a file.

    :doc:`/docs/files` gives each format's layout and meaning. Nothing in a file is ever evaluated or
    unpickled.

    Parameters
    ----------
    path : str or path-like
        A text, CSV, .xlsx, .npy or .npz file, which may be packed with gzip, xz or bzip2. Its contents
        decide which, and not its name.
    format : str, optional
        ``"maxcut"``, ``"mqlib"``, ``"orlib"``, ``"biqmac"``, ``"ising"``, ``"matrix"`` and ``"edges"``
        look alike and mean different things, so they are never guessed: without ``format``, the error
        names those that read the file. Files in ``"dimacs"``, ``"qbsolv"``, ``"qs"``, ``"coo"``
        and ``"mtx"``, and NumPy's files, say what they are.
    sense : {"min", "max"}, optional
        A matrix needs it. It overrides a QUBO or Ising format's own sense, and leaves the coefficients as
        they are. It makes a Matrix Market file a QUBO instead of a graph.
    index : int, optional
        Which problem of an ``"orlib"`` file, sheet of a workbook or array of an .npz file, from 1. Needed
        if there are several.
    header : bool, optional
        Whether the first row of ``"edges"``, ``"ising"`` or ``"coo"`` holds names or counts rather than
        data, or whether a first row of numbers in a ``"matrix"`` holds labels. This option and those below
        are needed only when a message asks for them.
    repeats : {"add", "once"}, optional
        What to do with a pair that is listed again, in either direction. ``"once"`` refuses repeats whose
        values differ. A Matrix Market graph that is directed needs it.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a file that is not Unicode, such as ``"cp1251"``.

    Returns
    -------
    Problem
        Its ``name`` is the file's, without .gz, .xz or .bz2, and with any ``index`` in brackets.

    Raises
    ------
    ValueError
        If the file is faulty, too large or ambiguous, or an option does not suit it. The message gives the
        file, the line at fault, and what to do next.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        For whatever is left out, or may not mean what it seems.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "roads.csv")
    ...     _ = path.write_text("source,target,weight\nAyr,Bath,3\nBath,Cork,5\n")
    ...     problem = bv.read(path, "edges")
    >>> problem.name, problem.kind, problem.labels
    ('roads.csv', 'maxcut', ('Ayr', 'Bath', 'Cork'))
    >>> problem.weights.tolist()
    [3, 5]
    """
    options = Options(sense, index, header, repeats, decimal, encoding)
    reading = read_with_notes(Path(path), format, options)
    for note in reading.notes:
        warn(note.message)
    return reading.problem


def read_with_notes(path: Path, format: str | None, options: Options) -> Reading:
    """As `read`, but the warnings are returned and not given. Only here do messages get the file's name."""
    known = list(formats.FORMATS)
    if format is not None and format not in known:
        raise ValueError(f"format must be one of {', '.join(map(repr, known))}, not {format!r}")
    try:
        problem, format, notes = _read_file(path, format, options)
    except ValueError as error:
        raise ValueError(_in_file(path, str(error))) from None
    problem.name = _problem_name(path, options.index)
    return Reading(problem, format, [Note(_in_file(path, note.message)) for note in notes])


def _in_file(path: Path, message: str) -> str:
    return f"{path}, {message}" if message.startswith("line ") else f"{path}: {message}"


def _read_file(path: Path, format: str | None, options: Options) -> Reading:
    data = source.read_bytes(path)
    foreign.refuse_binary(data)
    container = binary.container(data)
    if container in ("npy", "npz"):
        return _read_array(data, container, format, options)
    if container == "xlsx":
        return _read_workbook(data, format, options)

    content, code_page_assumed = source.decode(data, options.encoding)
    sample = foreign.sample_of(content)
    foreign.refuse_text(sample, foreign.CERTAIN)
    text = split_rows(content, options)
    del content, data  # a large file should be in memory once
    try:
        reading = _read_text(text, format)
    except ValueError as error:
        foreign.refuse_text(sample, foreign.LIKELY)
        foreign.refuse_metis(text.rows, error)
        raise
    if code_page_assumed:
        return reading._replace(notes=reading.notes + _code_page_notes(reading.problem))
    return reading


def _read_array(data: bytes, container: str, format: str | None, options: Options) -> Reading:
    if format in hints.GRAPH_FORMATS:
        remedy = "for a graph's cut, pass Problem.from_maxcut what numpy.load or scipy.sparse.load_npz gives"
        raise ValueError(f"the file holds a matrix, which is read as x'Qx; {remedy}")
    if options.header is not None:
        raise ValueError("header= is for tables, but this is an array; leave it out")
    format = _agreed_format(format, ["matrix"])
    unused = replace(options, index=None) if container == "npz" else options  # there index picks the array
    formats.check_options(format, unused)
    matrix, notes = binary.array(data, options.index)
    formats.check_sense(format, options.sense)
    assert options.sense is not None  # a matrix needs one, as has just been checked
    return Reading(Problem("qubo", options.sense, inputs.from_matrix(matrix)), format, notes)


def _read_workbook(data: bytes, format: str | None, options: Options) -> Reading:
    unused = replace(options, index=None)  # index picks the sheet
    text = split_rows(workbook.sheet_as_text(data, options.index), unused, separator="\t")
    reading = _read_text(text, format)
    return reading._replace(notes=reading.notes + workbook.unsaved_formula_notes(data))


def _read_text(text: Text, format: str | None) -> Reading:
    declared = formats.declared(text)
    if format is None and not declared:
        raise hints.hint(text)
    format = _agreed_format(format, declared)
    try:
        problem, notes = formats.interpret(text, format)
    except ValueError as error:
        if declared or isinstance(error, OptionNeeded):
            raise
        raise ValueError(hints.explained(error, text, format)) from None
    return Reading(problem, format, [hints.with_advice(text, format, note) for note in notes])


def _agreed_format(format: str | None, declared: list[str]) -> str:
    if declared and format not in (None, *declared):
        raise ValueError(f"the file says that its format is {declared[0]}, not {format}; leave format= out")
    return format or declared[0]


def _code_page_notes(problem: Problem) -> list[Note]:
    """A wrong code page matters only if a label depends on it."""
    for label in problem.labels:
        if not str(label).isascii():
            advice = f"if {label!r} is wrong, pass encoding="
            return [Note(f"this is not UTF-8, so it was read as Windows-1252; {advice}")]
    return []


def _problem_name(path: Path, index: int | None) -> str:
    name = re.sub(r"\.(gz|xz|bz2)$", "", path.name)
    return f"{name}[{index}]" if index else name
