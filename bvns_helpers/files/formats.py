"""Each format's parser and meaning, and how a file says which it is."""

from collections.abc import Callable
from typing import NamedTuple

from ..problem import Problem, inputs
from ..problem.coefficients import Number
from ..problem.given import Entries, Given, Note
from ..problem.review import review
from . import stated
from .options import OptionNeeded, Options
from .parsers import Parsed, dimacs, edges, libraries, matrix, mtx, terms
from .text import Text


class Format(NamedTuple):
    parse: Callable[[Text], Parsed]
    kind: str  # of the problem
    sense: str | None  # unless the caller or a comment gives one; None if the caller must
    meaning: str  # in the words of a hint
    keywords: tuple[str, ...] = ()  # of the comments that are part of the format; see stated.py
    takes: tuple[str, ...] = ("repeats",)  # which of the options in USES
    qubo_with_sense: bool = False  # a graph, which a sense from the caller turns into a QUBO


TWICE = "a QUBO whose off-diagonal entries count twice"
ONCE = "a QUBO whose entries count once"
QOBLIB_KEYWORDS = ("objectiveoffset",)
TERM_KEYWORDS = (*QOBLIB_KEYWORDS, "offset", "constanttermofobjective", "scale", "sense")
USES = {
    "index": "orlib files, workbooks and .npz files",
    "header": "edges, ising, coo and matrix",
    "repeats": "lists of pairs",
}

FORMATS = {
    "maxcut": Format(libraries.maxcut, "maxcut", "max", "maximum cut"),
    "mqlib": Format(libraries.mqlib, "qubo", "max", f"maximise {TWICE}", QOBLIB_KEYWORDS),
    "orlib": Format(
        libraries.orlib,
        "qubo",
        "max",
        f"one of several problems: maximise {TWICE}",
        takes=("index", "repeats"),
    ),
    "biqmac": Format(libraries.biqmac, "qubo", "min", f"minimise {TWICE}", QOBLIB_KEYWORDS),
    "matrix": Format(matrix.matrix, "qubo", None, "x'Qx for a square table", takes=("header",)),
    "edges": Format(
        edges.edges, "maxcut", "max", "maximum cut of a table of edges", takes=("header", "repeats")
    ),
    "ising": Format(
        terms.terms,
        "ising",
        "min",
        "minimise over spins; i i is a field",
        (*TERM_KEYWORDS, "labels"),
        takes=("header", "repeats"),
    ),
    "coo": Format(
        terms.coo, "qubo", "min", f"minimise {ONCE}", (*TERM_KEYWORDS, "labels"), takes=("header", "repeats")
    ),
    "qbsolv": Format(libraries.qbsolv, "qubo", "min", f"minimise {ONCE}", TERM_KEYWORDS),
    "qs": Format(libraries.biqmac, "qubo", "min", f"minimise {TWICE}", QOBLIB_KEYWORDS),
    "dimacs": Format(dimacs.dimacs, "maxcut", "max", "maximum cut", ("labels",)),
    "mtx": Format(mtx.mtx, "maxcut", "max", "maximum cut, or x'Qx if a sense is given", qubo_with_sense=True),
}


def declared(text: Text) -> list[str]:
    """The format that the file says it has, and then any that would read it the same way."""
    if mtx.find_banner(text):
        return ["mtx"]
    if libraries.is_qbsolv(text):
        return ["qbsolv"]
    if dimacs.is_dimacs(text):
        return ["dimacs"]
    if vartype := stated.vartype(text):
        return ["coo", "ising"] if vartype == "SPIN" else ["coo"]
    if stated.is_qoblib(text):
        return ["qs", "biqmac", "mqlib"]
    return []


def interpret(text: Text, name: str) -> tuple[Problem, list[Note]]:
    """The problem that the text means in this format, and what the user should hear."""
    format = FORMATS[name]
    check_options(name, text.options)
    check_sense(name, text.options.sense)

    parsed = format.parse(text)
    says, unapplied = stated.statements(parsed.text, format.keywords)
    sense = text.options.sense or says.sense or format.sense or ""
    kind = "ising" if parsed.spins else _kind(format, text.options.sense)
    given = Given(parsed.entries, parsed.layout, parsed.notes + unapplied)
    entries, notes = review(kind, given, text.options.repeats)
    entries, offset = _scaled(_relabelled(entries, says), says)

    if kind == "ising":
        diagonal = entries.rows == entries.cols
        problem = Problem(kind, sense, entries.select(~diagonal), offset, fields=entries.select(diagonal))
    else:
        problem = Problem(kind, sense, entries, offset)
    if parsed.weighted and any(note.self_loops for note in notes):
        lost = all(isinstance(label, int) for label in entries.labels)  # they may be another format's terms
        notes = [
            note._replace(lost=lost, left_out="self-loops") if note.self_loops else note for note in notes
        ]
    return problem, list(dict.fromkeys(notes))  # each only once


def check_options(name: str, options: Options) -> None:
    """Refuse an option that this format has no use for."""
    for option, use in USES.items():
        if getattr(options, option) is not None and option not in FORMATS[name].takes:
            raise ValueError(f"{option}= is for {use}, but this is {name}; leave it out")


def check_sense(name: str, sense: str | None) -> None:
    format = FORMATS[name]
    if sense == "min" and _kind(format, sense) == "maxcut":
        raise ValueError(f"{name} means a maximum cut, so the sense cannot be 'min'; leave it out")
    if sense is None and format.sense is None:
        advice = f"a {name} does not say whether to minimise; pass sense='min' or sense='max'"
        raise OptionNeeded(advice, "sense")


def _kind(format: Format, sense: str | None) -> str:
    return "qubo" if format.qubo_with_sense and sense else format.kind


def _relabelled(entries: Entries, says: stated.Stated) -> Entries:
    if not says.labels:
        return entries
    if not len(entries.labels) == len(says.labels) == len(set(says.labels)):
        fault = f"the labels do not match the {len(entries.labels)} variables"
        raise ValueError(f"{fault}; correct or remove the comment that lists them")
    return entries._replace(labels=says.labels)


def _scaled(entries: Entries, says: stated.Stated) -> tuple[Entries, Number]:
    """The entries and the offset by bqpjson's rule: scale * (value + offset)."""
    scale = says.scale
    if scale == 1:
        return entries, says.offset
    if scale == int(scale):
        scale = int(scale)  # so that integers stay exact
    values = entries.values.astype(object) * scale
    return inputs.checked(entries.labels, entries.rows, entries.cols, values), says.offset * scale
