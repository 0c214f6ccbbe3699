"""Advice for a file that does not say what it means. A format is named only after it has read the file."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..problem.given import Note
from ..problem.tables import is_numeric
from ..problem.tables.edges import named_ends
from .formats import FORMATS, interpret
from .options import OptionNeeded
from .parsers import TERM_WIDTH
from .text import SAMPLED_ROWS, Text

LOOK_ALIKE = ("maxcut", "mqlib", "biqmac", "orlib", "matrix", "edges", "ising", "coo")
GRAPH_FORMATS = ("maxcut", "edges")
AS_A_GRAPH = (
    "If it is a graph's adjacency matrix, no format gives its cut; pass Problem.from_maxcut the table from "
    "pandas.read_csv or read_excel, with header=None if it has no labels and index_col=0 if it has"
)
MAX_ROWS_FOR_SECOND_GUESS = 20_000  # in a larger file, a fault should not wait for every format to be tried


class Tryout(NamedTuple):
    """How reading a file in one format went."""

    needs: str  # the options that it took, as the user would type them
    fault: str = ""  # what went wrong or was lost
    left_out: str = ""  # the columns without which it fits


def hint(text: Text) -> ValueError:
    """An error with the formats that read the file, or else with why the nearest does not."""
    tryouts = _try_each(text, LOOK_ALIKE)
    if offers := _offers(tryouts):
        message = f"the file does not say what it means; pass format= as {offers}"
        if _fitting(tryouts["matrix"]):
            message += f". {AS_A_GRAPH}"
        return OptionNeeded(message, "format", *LOOK_ALIKE)
    if triangle := _triangle(text):
        return ValueError(f"no format fits the whole file. On {triangle}")
    nearest = _nearest_format(text)
    fault = tryouts[nearest][0].fault
    return ValueError(f"no format fits the whole file. It looks most like {nearest}, but {fault}")


def explained(error: ValueError, text: Text, failed: str) -> str:
    """The error of the format that the caller chose, and then any other way to read the file."""
    if len(text) > MAX_ROWS_FOR_SECOND_GUESS:
        return str(error)
    tryouts = _try_each(text, [name for name in LOOK_ALIKE if name != failed])
    could_be_graph = failed in GRAPH_FORMATS and _fitting(tryouts.pop("matrix"))
    if failed == "matrix":  # Nearly any matrix passes for a list of terms once some columns are left out.
        tryouts = {name: [one for one in tried if not one.left_out] for name, tried in tryouts.items()}
    sentences = [str(error)]
    if offers := _offers(tryouts):
        sentences.append(f"Or pass format= as {offers}")
    elif triangle := _triangle(text):
        return triangle if failed == "matrix" else f"{error}. On {triangle}"
    return ". ".join([*sentences, AS_A_GRAPH] if could_be_graph else sentences)


def _triangle(text: Text) -> str:
    """Advice, if each row has one number more than the last, or one fewer."""
    sampled = range(min(len(text), MAX_ROWS_FOR_SECOND_GUESS))
    counts = [sum(map(is_numeric, text.cells(row))) for row in sampled]
    first = next((row for row, count in enumerate(counts) if count), 0)
    # The size may stand above it, and without a diagonal its first row has no number.
    for start in (first, first + 1, max(first - 1, 0)):
        rows = counts[start:]
        if len(rows) > 2 and min(rows) <= 2 and {b - a for a, b in pairwise(rows)} in ({1}, {-1}):
            return (
                f"{text.where(max(start, first))}: this seems to begin one triangle of a matrix; "
                "fill the other with its mirror image, or with 0 if each pair counts once, "
                "and pass format='matrix'"
            )
    return ""


def with_advice(text: Text, format: str, note: Note) -> Note:
    """The note, which also says how to keep the self-loops that it tells of, if there is a way."""
    if note.self_loops and FORMATS[format].qubo_with_sense:
        return note._replace(message=f"{note.message}; pass sense= to read a QUBO")
    if note.self_loops and format in LOOK_ALIKE and next(_tryouts(text, "ising")) == Tryout(needs=""):
        advice = "if they are the fields of an Ising problem, pass format='ising'"
        return note._replace(message=f"{note.message}; {advice}")
    return note


def _try_each(text: Text, names: Iterable[str]) -> dict[str, list[Tryout]]:
    tryouts: dict[str, list[Tryout]] = {}
    for name in names:
        if name == "edges" and _fitting(tryouts.get("maxcut", [])):
            continue  # the same graph
        tryouts[name] = list(_tryouts(text, name))
    return tryouts


def _fitting(tried: list[Tryout]) -> list[Tryout]:
    return [tryout for tryout in tried if not tryout.fault]


def _offers(tryouts: dict[str, list[Tryout]]) -> str:
    offers = {}
    for name, tried in tryouts.items():
        fits = _fitting(tried)
        if not fits:
            continue
        terms = [FORMATS[name].meaning]
        if fits[0].left_out:
            terms.append(f"which leaves out {fits[0].left_out}")
        if fits[0].needs:
            terms.append(f"with {' or '.join(tryout.needs for tryout in fits)}")
        offers[name] = f"{name!r} ({', '.join(terms)})"
    return " or ".join(offers.values())


def _tryouts(text: Text, name: str, needs: str = "") -> Iterator[Tryout]:
    """Try the format once for each value of any option that it needs."""
    try:
        _, notes = interpret(text, name)
    except OptionNeeded as needed:
        for value in needed.values:
            settled = text.with_options(**{needed.option: value})
            yield from _tryouts(settled, name, f"{needs} {needed.option}={value!r}".strip())
    except ValueError as error:
        yield Tryout(needs, fault=str(error))
    else:
        if loss := next((note for note in notes if note.lost), None):
            yield Tryout(needs, fault=f"{loss.message}; pass format={name!r} to read it all the same")
        else:
            yield Tryout(needs, left_out=" and ".join(note.left_out for note in notes if note.left_out))


def _nearest_format(text: Text) -> str:
    """Judged by any heads, or else by how many numbers the first rows hold."""
    if named_ends(text.cells(0)):
        return "edges"
    rows = [text.words(row) for row in range(min(len(text), SAMPLED_ROWS))]
    widths = [len(words) for words in rows if all(map(is_numeric, words))]
    block = [2, TERM_WIDTH]  # `n m`, and then `i j value`
    if widths == [2] or _begins(widths, block):
        return "maxcut"
    if _begins(widths, [1, *block]):
        return "orlib"
    if _begins(widths, [1]):
        return "biqmac"
    last = rows[-1]
    numbers = len(list(filter(is_numeric, last)))
    wide_and_mostly_numbers = TERM_WIDTH < len(last) < 2 * numbers and len(text) < 2 * numbers
    square_under_a_header = numbers > 1 and numbers == len(text) - 1
    return "matrix" if wide_and_mostly_numbers or square_under_a_header else "edges"


def _begins(widths: list[int], first: list[int]) -> bool:
    return widths[: len(first)] == first
