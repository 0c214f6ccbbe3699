"""Read a file as a student's work: its code, its written answer, and which lab or homework it is."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from homework.parts import HOMEWORK_LABEL, Edition

from .files import HandedIn
from .work import LABS, Cell, Work, tasks_of
from .written import written_answer

STUDENT_NAME = re.compile(r"""^my_name *= *(?P<quote>["']+)(?P<name>.*?)(?P=quote) *(#.*)?$""", re.MULTILINE)
LINE_END = re.compile(r"\r\n?")  # as Windows and old Macs write it
START_OF_CELL = re.compile(r'\{\s*"(attachments|cell_type|execution_count|id|metadata|source)"')


@dataclass
class Submission:
    file: str
    work: Work | None = None
    code: list[str] = field(default_factory=list)
    name: str = ""
    written_answer: str = ""
    flags: list[str] = field(default_factory=list)  # what the teacher should look at


def read_submission(handed_in: HandedIn) -> Submission:
    submission = Submission(handed_in.name)
    if handed_in.fault:
        submission.flags.append(handed_in.fault)
        return submission
    cells, flaw = cells_in(handed_in)
    submission.code = [cell.source for cell in cells if cell.is_code]
    submission.work = recognise(cells)
    submission.name = student_name(submission.code)
    if flaw:
        submission.flags.append(flaw)
    elif not submission.work:
        submission.flags.append("It is none of the labs or homeworks.")
    if submission.work:
        submission.written_answer = written_answer(cells, submission.work)
    if submission.work and submission.work.edition:
        wanted = {"name in `my_name`": submission.name, "written answer": submission.written_answer}
        submission.flags += [f"We found no {what}." for what, text in wanted.items() if not text]
    return submission


def student_name(code: list[str]) -> str:
    """Some students leave the blank line as it is, and write their own before or after it."""
    names = [found["name"].strip() for found in STUDENT_NAME.finditer("\n".join(code))]
    return next(filter(None, reversed(names)), "")


def cells_in(handed_in: HandedIn) -> tuple[list[Cell], str]:
    """The cells, and what is wrong with the file. Whatever it is called, it may be a notebook."""
    with suppress(ValueError, RecursionError, KeyError, TypeError):
        return [as_cell(cell) for cell in json.loads(handed_in.contents)["cells"]], ""
    text = handed_in.contents.decode("utf-8-sig", errors="replace")
    if cells := whole_cells_in(text):
        return cells, f"The file is damaged. We marked the {len(cells)} cells that could still be read."
    if not text.strip():
        return [], "The file is empty."
    if handed_in.name.lower().endswith(".py"):
        return [as_cell({"cell_type": "code", "source": text})], ""
    return [], "It is not a notebook, or is too damaged to read."


def as_cell(cell: dict[str, Any]) -> Cell:
    return Cell(cell["cell_type"] == "code", LINE_END.sub("\n", "".join(cell["source"])))


def whole_cells_in(text: str) -> list[Cell]:
    """Those of a notebook that was cut short, or spoilt in some places."""
    decoder = json.JSONDecoder(strict=False)
    cells = []
    for start in START_OF_CELL.finditer(text):
        with suppress(ValueError, RecursionError, KeyError, TypeError):
            cells.append(as_cell(decoder.raw_decode(text, start.start())[0]))
    return cells


def recognise(cells: list[Cell]) -> Work | None:
    """Students rename their files, so only the contents count."""
    for cell in cells:
        if label := HOMEWORK_LABEL.search(cell.source):
            return Work(int(label[1]), Edition(label[2]))
    code = "\n".join(cell.source for cell in cells if cell.is_code)

    def signs_of(lab: int) -> int:
        defined = [rf"^def {name}\b" for name in tasks_of(Work(lab))]
        return sum(bool(re.search(sign, code, re.MULTILINE)) for sign in [rf"labs\.lab{lab}\b", *defined])

    likeliest = max(LABS, key=signs_of)
    return Work(likeliest) if signs_of(likeliest) else None
