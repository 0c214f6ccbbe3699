"""What a file's comments state about its problem: an offset, a scale, a sense, a variable type, labels."""

import json
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from ..problem.coefficients import Number
from ..problem.given import Note
from ..problem.tables import is_numeric
from .numerals import to_numbers
from .rows import MAX_TITLES, PADDING
from .text import Text, quoted

COMMENT_MARK = re.compile(r'[\s"]*([#%/]+|[cC]\b)?[\s,;"]*')
STATEMENT = re.compile(
    r"(objective ?offset|offset|constant term of objective|scale|sense)[\s,;:=\"]+([^\s:=]+)", re.IGNORECASE
)
MENTION = re.compile(
    r"(?<![a-z])(?:objective)?(offset|constant|scal(?:e|ed|ing))"
    r"(?:[ _](?:term|factor|value|of|objective|is|by))*"
    r"[\s,;:=\"]+(?<!:= )([-+−]?\.?\d[\d.,]*)",
    re.IGNORECASE,
)
ZERO = re.compile(r"[-+]?[0.,]+")
ONE = re.compile(r"1([.,]0*)?")
VARTYPE = re.compile(r"\bvartype\s*[:=][\s,;\"]*(?:vartype\.)?(\w+)", re.IGNORECASE)
VARTYPE_ROWS = 5  # it stands at the top
QOBLIB_COMMENT = re.compile(r'[\s"]*#[\s,;"]*(ObjectiveOffset\b|Vars[\s,;"]+Non-zeros)', re.IGNORECASE)
LABELS = "labels=["


class Stated(NamedTuple):
    """The defaults are those of a file that states nothing."""

    offset: Number = 0
    scale: Number = 1
    sense: str | None = None
    labels: tuple[Hashable, ...] = ()


def vartype(text: Text) -> str | None:
    """dimod's `# vartype=SPIN`. A spreadsheet may have put it in quotes, and so among the rows."""
    found = set()
    for line in [*text.comments.values(), *text.rows[:VARTYPE_ROWS]]:
        match = VARTYPE.search(line)
        if match and LABELS not in line:
            found.add(match[1].upper())
    if len(found) > 1 or found - {"SPIN", "BINARY"}:
        fault = f"vartype must be SPIN or BINARY, not {' and '.join(sorted(found))}"
        raise ValueError(f"{fault}; keep one line that says which")
    return found.pop() if found else None


def is_qoblib(text: Text) -> bool:
    return any(map(QOBLIB_COMMENT.match, [*text.comments.values(), *text.rows[:MAX_TITLES]]))


def statements(text: Text, keywords: tuple[str, ...]) -> tuple[Stated, list[Note]]:
    """What the comments with these keywords state. Any other offset, scale or sense gets a note."""
    found: dict[str, Any] = {}
    notes = []
    for line, comment in sorted(text.comments.items()):
        where = f"line {line}"
        body = COMMENT_MARK.sub("", comment, count=1).rstrip(PADDING)
        try:
            statement = _statement(text, body, keywords)
        except (ValueError, TypeError, RecursionError):
            raise ValueError(f"{where}: cannot read the value in {quoted(comment)}; correct it") from None
        if statement:
            field, value = statement
            if found.setdefault(field, value) != value:
                raise ValueError(f"{where}: the file has already stated another {field}; keep one")
        elif _would_matter(text, body):
            message = f"{where}: {quoted(comment)} is not applied; the value leaves it out"
            notes.append(Note(message, lost=True))
    return Stated(**found), notes


def _statement(text: Text, body: str, keywords: tuple[str, ...]) -> tuple[str, object] | None:
    """The field of `Stated` that a comment sets, and its value."""
    if body.startswith(LABELS) and "labels" in keywords:
        return "labels", _as_label(json.loads(body.removeprefix("labels=")))
    keyword, value = _keyword_and_value(body)
    if keyword == "sense" and keyword in keywords:
        for sense in ("min", "max"):
            if value.lower().startswith(sense):
                return "sense", sense
    elif keyword in keywords and re.match(r"[-+−.]*\d", value):
        field = "scale" if keyword == "scale" else "offset"
        return field, _stated_number(text, value)
    if body.lower().startswith("objectiveoffset") and "objectiveoffset" in keywords:
        raise ValueError("no number")
    return None


def _keyword_and_value(body: str) -> tuple[str, str]:
    """The keyword is in lower case and without spaces. Both are empty if the comment has no such form."""
    match = STATEMENT.fullmatch(body)
    if not match:
        return "", ""
    return match[1].lower().replace(" ", ""), match[2]


def _stated_number(text: Text, cell: str) -> Number:
    if not is_numeric(cell):
        raise ValueError(cell)
    return to_numbers(text, np.array([[cell]], dtype=object), 0).item()


def _would_matter(text: Text, body: str) -> bool:
    """It mentions an offset other than 0, a scale other than 1, or a sense that the caller has not given."""
    for word, number in MENTION.findall(body):
        harmless = ONE if word.lower().startswith("s") else ZERO  # scale, scaled or scaling
        if not harmless.fullmatch(number):
            return True
    keyword, _ = _keyword_and_value(body)
    return keyword == "sense" and not text.options.sense


def _as_label(value: Any) -> Hashable:
    """JSON's lists as tuples."""
    label = tuple(map(_as_label, value)) if isinstance(value, list) else value
    hash(label)  # raises a TypeError for a JSON object
    return label
