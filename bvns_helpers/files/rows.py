"""Which of a file's lines are rows of data, and what separates their cells."""

import re
from dataclasses import replace

import numpy as np

from ..problem.given import Note
from ..problem.tables import SPREADSHEET_ERROR, TRANSLATED_ERROR, is_numeric
from . import source
from .options import Options
from .text import SAMPLED_ROWS, Text, quoted

COMMENT_MARKS = ("#", "%", "//")
PADDING = ' \t,;"\xa0\x0c\x1a\ufeff'  # all that a blank row holds, as editors and spreadsheets save it
SEPARATORS = "\t;,|"  # in the order in which they are tried
SAMPLED_LENGTH = 1000  # of a row: enough to show its separator
MAX_TITLES = 100
STATED_SEPARATOR = re.compile(r'"?sep=([^"])"?')  # a first line that Excel understands
# A spreadsheet's error is no comment, at the start of a line or later.
ERROR_FIRST = re.compile(rf"{SPREADSHEET_ERROR}|(?:{TRANSLATED_ERROR}|###+)(?=[,;\t]-?\d)")
COMMENT_AFTER_NUMBERS = re.compile(rf"(?!{SPREADSHEET_ERROR}|(?<=[,;]){TRANSLATED_ERROR})#")
COMMENT_AFTER_LABELS = re.compile(" # ")
OPENS_CELL = re.compile(r'(^|[,;\t]) *"[^"]')
CLOSES_CELL = re.compile(r'"($|[,;\t])')
COMMA_NUMBER = re.compile(r"[-+]?(\d+(,\d+)?([eE][-+]?\d+)?|\d{1,3}(\.\d{3})+,\d+|\d{1,3}(,\d{3})+\.\d+)")


def split_rows(content: str, options: Options, separator: str | None = None) -> Text:
    """The rows as every format sees them. A search of `content` spares most files most of the steps."""
    lines = _lines(content)
    comments = {}
    if any(mark in content for mark in COMMENT_MARKS):
        comments = _comment_lines(lines)
        for line, comment in comments.items():
            if error := ERROR_FIRST.match(comment):
                raise ValueError(f"line {line}: {error[0]} is a spreadsheet's error; correct that cell")
            lines[line - 1] = ""
    if '"' in content:
        lines = _with_wrapped_cells_joined(lines)
    text = _without_blank_rows(Text(options, lines, np.arange(1, len(lines) + 1), comments))

    if stated := STATED_SEPARATOR.fullmatch(text.rows[0]):
        separator = stated[1]
        text = text.keeping([row > 0 for row in range(len(text))])
    separator = separator or find_separator(text.rows)
    text = _with_head_for_row_names(replace(text, separator=separator))
    if separator:
        return replace(text, rows=_without_empty_first_columns(text.rows, separator))
    if "#" in content:
        return _without_trailing_comments(text, COMMENT_AFTER_LABELS)
    return text


def as_bare_numbers(text: Text) -> Text:
    """For a format without labels: there # starts a comment or an error, and tabs and spaces can mix."""
    if "#" in "".join(text.rows):
        text = _without_blank_rows(_without_trailing_comments(text, COMMENT_AFTER_NUMBERS))
    separator = find_separator(text.rows)
    return replace(text, separator=None if separator == "\t" else separator)


def without_c_comments(text: Text) -> Text:
    """For DIMACS and qbsolv, where a line that begins with c is a comment."""
    wanted = [not row.lstrip(' \t"').startswith(("c", "C")) for row in text.rows]
    comments = dict(text.comments)
    for row in np.flatnonzero(np.logical_not(wanted)):
        comments.setdefault(text.line_numbers[row], text.rows[row].strip())
    return replace(text, comments=comments).keeping(wanted)


def skip_titles(text: Text, stop: int, width: int = 0) -> tuple[Text, list[Note]]:
    """The rows above `stop` stay in place, but count as comments. One that looks like data gets a note."""
    comments = dict(text.comments)
    notes = []
    numbered = [row for row in range(stop) if any(map(is_numeric, text.words(row)[:1]))]
    for row in range(stop):
        title = text.rows[row].strip()
        comments[text.line_numbers[row]] = title
        if _looks_like_data(text, row, width) or row in numbered[1:]:  # one title may begin with a number
            message = f"{quoted(title)} looks like data, but was skipped as a title"
            notes.append(text.note(row, message, lost=True))
    return replace(text, comments=comments), notes


def _looks_like_data(text: Text, row: int, width: int) -> bool:
    cells = text.cells(row)
    if len(cells) == width > 2 and is_numeric(cells[-1]):
        return True
    words = text.words(row)
    numbers = list(filter(is_numeric, words))
    if len(numbers) == len(words) and text.rows[row].strip() != str(width):  # a matrix may state its size
        return True
    return len(numbers) >= 2 and 2 * len(numbers) >= len(words)


def _lines(content: str) -> list[str]:
    content = content.replace("\r\n", "\n").replace("\r", "\n")
    if content.count("\n") > source.MAX_LINES:
        fault = f"the file has more than the limit of {source.MAX_LINES:,} lines"
        raise ValueError(f"{fault}; {source.IN_MEMORY}")
    return content.split("\n")


def _comment_lines(lines: list[str]) -> dict[int, str]:
    numbered = enumerate(map(str.lstrip, lines), 1)
    return {number: line for number, line in numbered if line.startswith(COMMENT_MARKS)}


def _with_wrapped_cells_joined(lines: list[str]) -> list[str]:
    """A quoted cell can run over several lines. Its line breaks become spaces, and blank lines follow it."""
    joined = list(lines)
    unbalanced = [at for at, line in enumerate(lines) if line.count('"') % 2]
    for first, last in zip(unbalanced[::2], unbalanced[1::2], strict=False):
        if OPENS_CELL.search(lines[first]) and CLOSES_CELL.search(lines[last]):
            joined[first] = " ".join(lines[first : last + 1])
            joined[first + 1 : last + 1] = [""] * (last - first)
    return joined


def _without_blank_rows(text: Text) -> Text:
    return text.keeping([bool(row.strip(PADDING)) and not row.isspace() for row in text.rows])


def _without_trailing_comments(text: Text, mark: re.Pattern[str]) -> Text:
    numbered = zip(text.line_numbers.tolist(), text.rows, strict=True)
    comments = {line: row for line, row in numbered if "#" in row and mark.search(row)}
    rows = [mark.split(row)[0] if "#" in row else row for row in text.rows]
    return replace(text, rows=rows, comments=text.comments | comments)


def _with_head_for_row_names(text: Text) -> Text:
    """R's write.table numbers the rows "1", "2" and so on, and gives that column no head."""
    below = text.rows[1:SAMPLED_ROWS]
    if not below or not all(row.startswith(f'"{number}"') for number, row in enumerate(below, 1)):
        return text
    heads = text.cells(0)
    if len(heads) + 1 != len(text.cells(1)) or not text.rows[0].startswith('"') or is_numeric(heads[0]):
        return text
    return replace(text, rows=[f'""{text.separator or " "}{text.rows[0]}', *text.rows[1:]])


def _without_empty_first_columns(rows: list[str], separator: str) -> list[str]:
    if not all(row[0] == separator for row in rows):
        return rows
    empty = min(len(row) - len(row.lstrip(separator)) for row in rows)
    return [row[empty:] for row in rows]


def find_separator(rows: list[str]) -> str | None:
    """What stands between the cells of most of the last rows, as titles come first. None for white space."""
    unquoted = [re.sub(r'"[^"]*"', "q", row[:SAMPLED_LENGTH]).strip() for row in rows[-SAMPLED_ROWS:]]
    for mark in SEPARATORS:
        if _separates(mark, unquoted):
            return mark
    return None


def _separates(mark: str, rows: list[str]) -> bool:
    marked = [row for row in rows if mark in row]
    in_most = 2 * len(marked) > len(rows)
    in_later_half = 2 * len(marked) == len(rows) and mark in rows[-1]  # the last row breaks a tie
    if not (in_most or in_later_half):
        return False
    if mark == "\t":  # tabs may only pad another separator, or be mixed with spaces as in `1 2<tab>5`
        return not all(re.search(r"[,;]\t|\t[,;]|^\d+ +\d+\t[-+.\d]+$", row) for row in marked)
    if mark == ",":
        return not all(map(_has_decimal_commas, marked))
    return True


def _has_decimal_commas(row: str) -> bool:
    """True for `a b 0,5`, and false for `New York,Boston,5` and `1, 2, 5`."""
    words = row.split()
    numbers = list(filter(COMMA_NUMBER.fullmatch, words))
    enough = len(words) > 2 or len(numbers) == 2
    return enough and all(word in numbers for word in words if "," in word)
