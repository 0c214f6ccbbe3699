"""A notebook as a chapter of the book: what is folded, and what figures are called."""

import ast
import re
from copy import deepcopy
from pathlib import Path

from exercises import called, calls_in, parse, unfolded
from markup import portable_links
from nbformat import NotebookNode
from setup_cell import has_tag

from bvns_helpers import live
from bvns_helpers.labs.answers import TO_DO

WORTH_READING = {"solve", "run_experiment"}  # a cell that calls these does more than draw
EXERCISES = re.compile(r"^## Exercises\n\n(Each .*\n\n)?", re.MULTILINE)


def chapter(notebook: NotebookNode, path: Path, buttons: str, exercises_note: str = "") -> NotebookNode:
    """A copy of the notebook at `path`, marked up for MyST-NB, with `buttons` under its title.

    Nobody can type on a page. So `exercises_note` replaces the notebook's word on how its exercises work.
    """
    page = deepcopy(notebook)
    page.metadata.language_info.pygments_lexer = "ipython3"
    page.cells = [cell for cell in page.cells if not has_tag(cell, "setup", "check")]
    heading = path.stem
    for cell in page.cells:
        if cell.cell_type == "markdown":
            cell.source = portable_links(cell.source, path.parent)
            cell.source = EXERCISES.sub(lambda _: f"## Exercises\n\n{exercises_note}\n\n", cell.source)
            headings = re.findall(r"^#+ (.+)", cell.source, re.MULTILINE)
            if headings:
                heading = headings[-1]
        elif cell.cell_type == "code":
            if has_tag(cell, "answer"):
                unpack(cell)
            if has_tag(cell, "starter"):
                cell.outputs = [output for output in cell.outputs if not is_unanswered(output)]
            fold(cell, is_lab=path.parent.name == "labs")
            for output in cell.outputs:
                present(output, cell, heading, path.parent)
    title, _, rest = page.cells[0].source.partition("\n")
    page.cells[0].source = f"{title}\n\n{buttons}\n\n{rest}"
    return page


def is_unanswered(output: NotebookNode) -> bool:
    return set(output.get("text", "").splitlines()) == {f"{TO_DO} Not done yet."}


def unpack(answer: NotebookNode) -> None:
    """Take away an answer's own fold, since the book folds its code and its outputs as one."""
    answer.source = re.sub(r"\A# @title .*\nfold_answer\(\)\n+", "", answer.source)
    answer.outputs = unfolded(answer.outputs)


def fold(cell: NotebookNode, is_lab: bool) -> None:
    """Fold answers whole, and the code of cells that only draw or `say`."""
    calls = calls_in(cell)
    draws = any(kind.startswith("image/") for output in cell.outputs for kind in output.get("data", {}))
    only_draws = draws and not is_lab and not calls & WORTH_READING
    if has_tag(cell, "answer"):
        hide(cell, "hide-cell", "the answer")
    elif has_tag(cell, "hint"):
        hide(cell, "hide-cell", "a hint")
    elif has_tag(cell, "show-input", "starter", "solution"):
        pass
    elif has_tag(cell, "hide-input") or only_draws or "say" in calls:
        hide(cell, "hide-input", "the code")
    elif "use_style" in calls and not cell.outputs and not is_lab:
        hide(cell, "hide-input", "the imports")
    if "say" in calls and not has_tag(cell, "hide-input", "starter"):
        cell.source = without_say(cell.source)
        if not cell.source:
            cell.metadata.tags.append("remove-input")


def hide(cell: NotebookNode, tag: str, what: str) -> None:
    cell.metadata["tags"] = sorted({*cell.metadata.get("tags", []), tag})
    cell.metadata["mystnb"] = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}


def without_say(source: str) -> str:
    """Code that stays in sight, less the sentences that its output shows anyway."""
    lines = source.split("\n")
    for statement in reversed(parse(source).body):
        if isinstance(statement, ast.Expr) and called(statement.value) == "say":
            del lines[statement.lineno - 1 : statement.end_lineno]
    return "\n".join(lines).strip()


def present(output: NotebookNode, cell: NotebookNode, heading: str, folder: Path) -> None:
    data = output.get("data", {})
    if live.MIME in data:
        output.data = {"text/html": live.as_html(data)}
    elif "text/markdown" in data:
        data["text/markdown"] = portable_links(data["text/markdown"], folder)
    elif any(kind.startswith("image/") for kind in data):
        alt = cell.metadata.get("alt") or description(data, heading)
        image = cell.metadata.setdefault("mystnb", {}).setdefault("image", {"alt": ""})
        if alt not in image["alt"]:  # MyST-NB has one text for all the figures of a cell
            image["alt"] = f"{image['alt']} {alt}".strip()


def description(figure: NotebookNode, heading: str) -> str:
    """The figure's own text, unless that is a mere repr."""
    text = figure.get("text/plain")
    if text is None or text.startswith("<"):
        return f"A figure for “{heading}”"
    return text
