"""Find a student's written answer. They type it in many places, so we take all that is not our own text."""

import json
import re
from functools import cache

from homework import homework_for
from homework.parts import ANSWER_PROMPT, PLACEHOLDER, QUESTION_HEADING, RESULTS_HEADING
from repository import ROOT

from .work import Cell, Work

LAB_FILES = {1: "lab1_descent.ipynb", 2: "lab2_shakes.ipynb", 3: "lab3_rules.ipynb"}
START = re.compile("|".join(map(re.escape, [RESULTS_HEADING, QUESTION_HEADING, ANSWER_PROMPT])))
USES_THE_CHECKS = re.compile(r"^(if )?lab\.(ready|progress|check)\(", re.MULTILINE)  # a code cell of ours
CELL_MARK = re.compile(r"# ?(%%|In\[)")


def written_answer(cells: list[Cell], work: Work) -> str:
    start = next((at for at, cell in enumerate(cells) if START.search(cell.source)), len(cells))
    parts = []
    for cell in cells[start:]:
        text = comments_of(cell.source) if len(cells) == 1 and cell.is_code else cell.source
        if cell.is_code and USES_THE_CHECKS.search(text):
            continue
        for ours in our_paragraphs(work):
            text = text.replace(ours, "")
        parts.append(re.sub(r"\n{3,}", "\n\n", text).strip())
    return "\n\n".join(part for part in parts if part)


def comments_of(script: str) -> str:
    """In a notebook that was exported as a script, the prose has become comments."""
    lines = script.splitlines()
    start = next(at for at, line in enumerate(lines) if START.search(line))
    comments = [line[2:] for line in lines[start:] if line.startswith("#") and not CELL_MARK.match(line)]
    return "\n".join(comments)


@cache
def our_paragraphs(work: Work) -> list[str]:
    if work.edition:
        texts = homework_for(work.lab, work.edition).closing_texts()
    else:
        cells = json.loads((ROOT / "notebooks/labs" / LAB_FILES[work.lab]).read_bytes())["cells"]
        texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        texts = texts[next(at for at, text in enumerate(texts) if QUESTION_HEADING in text) :]
    return [*(paragraph for text in texts for paragraph in text.split("\n\n")), ANSWER_PROMPT, PLACEHOLDER]
