"""The teacher's handouts that a book offers, to run in the browser or to download."""

import re
from pathlib import Path
from urllib.parse import quote

import lite
import nbformat
from homework.notebooks import SOLUTIONS_WARNING
from homework.parts import HOMEWORK_LABEL
from setup_cell import has_tag
from standards import read_notebook

FOLDER = "notebooks/homework"  # in the book, and in JupyterLite


def read_handouts(paths: list[Path]) -> dict[str, str]:
    """Map their names in the book to their contents. Anything that may hold answers is refused."""
    handouts = {}
    for path in paths:
        notebook = read_notebook(path)
        text = nbformat.writes(notebook)
        label = HOMEWORK_LABEL.search(text)
        if not label:
            raise SystemExit(f"{path} is not a handout. `python make.py homework SEED` writes them.")
        if SOLUTIONS_WARNING in text or any(map(is_answered, notebook.cells)):
            raise SystemExit(f"{path} holds solutions, so it was not put in the book. Name a blank handout.")
        handouts[f"{FOLDER}/homework{label[1]}_{label[2]}.ipynb"] = text
    return handouts


def is_answered(cell: nbformat.NotebookNode) -> bool:
    is_task = cell.cell_type == "code" and re.search(r"^lab\.check\(", cell.source, re.MULTILINE)
    return has_tag(cell, "solution") or bool(is_task and "return ..." not in cell.source)


def links_to(handouts: dict[str, str]) -> str:
    """For the book's front page."""
    rows = []
    for name, text in handouts.items():
        lab, _ = HOMEWORK_LABEL.findall(text)[0]
        rows.append(
            f'<div class="buttons"><a href="{lite.page_of(name)}">Do homework {lab} in your browser</a> '
            f'<a download href="{quote(name)}">Download it</a></div>'
        )
    return "\n".join(rows)
