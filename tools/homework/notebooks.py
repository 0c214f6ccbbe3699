"""A homework as two notebooks: the students' handout, and the teacher's solutions."""

import inspect
import re
from collections.abc import Callable

import nbformat
from execute import KERNEL
from exercises import FOLDED
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from repository import public_address
from setup_cell import stamp

from bvns_helpers.labs import answers, attempt, comparing, shakes

from . import checks
from .parts import ANSWER_PROMPT, PLACEHOLDER, Homework, Task
from .tables import SEEDS_OF_HANDOUT, packed_tables

# What checks.py takes from the labs' checks, and what that needs in turn. A handout carries copies of these,
# because a name that a handout imports could never be changed again.
BORROWED: list[Callable[..., object]] = [
    answers.as_builtin,
    comparing.advice,
    comparing.as_array,
    comparing.as_plan,
    comparing.every_plan,
    comparing.is_close,
    comparing.is_plan,
    comparing.quoted,
    shakes.is_unlikely,
]
SOLUTIONS_WARNING = "These are the teacher's solutions. Do not hand them out."

HOW_IT_WORKS = """\
**How it works.** Run the cells in order, with Shift+Enter. In each task, replace the `...` with your code \
and run the cell: its last line checks your work. The lab's solutions will not pass, so read each task \
closely. After a reload or a restart, choose Run > Run All Cells.

Each task that passes earns one mark, and your teacher reads the written answer. Marking runs your code \
afresh, on these cases and on more of the same kind, so keep all that your functions need in this notebook."""
NAME_CELL = """\
import zlib

my_name = ""  # Write your name between the quotation marks.
my_seed = zlib.crc32(my_name.encode())  # The experiment at the end uses this, so its results are your own."""
CHECK_CELL = """\
# @title The checks of {label}. Run this cell, and leave it as it is.
_checks = {{"__name__": "homework_checks"}}  # Their names are kept apart from yours.
exec(r'''{source}''', _checks)
lab = _checks["lab_from"]("{tables}")"""


def handout(homework: Homework) -> NotebookNode:
    return notebook_of(homework, is_solved=False)


def solutions(homework: Homework, seed: str) -> NotebookNode:
    notebook = notebook_of(homework, is_solved=True)
    warning = f"**{SOLUTIONS_WARNING}** They were made from the seed `{seed}`."
    notebook.cells.insert(0, new_markdown_cell(warning, id="warning"))
    return notebook


def notebook_of(homework: Homework, is_solved: bool) -> NotebookNode:
    check_cell = CHECK_CELL.format(
        label=homework.label,
        source=source_of_checks(),
        tables=packed_tables(homework, SEEDS_OF_HANDOUT),
    )
    answer = f"What a good answer does. {homework.good_answer}" if is_solved else PLACEHOLDER
    cells = [
        new_markdown_cell(
            f"# {homework.label}: {homework.title}\n\n{homework.introduction}\n\n{HOW_IT_WORKS}"
        ),
        new_code_cell(check_cell, metadata={"tags": ["check"], **FOLDED}),
        new_code_cell(homework.given),
        new_code_cell(NAME_CELL),
    ]
    for number, task in enumerate(homework.tasks, start=1):
        cells += cells_of(task, number, is_solved)
    results, question, handing_in = homework.closing_texts()
    cells += [
        new_markdown_cell(results),
        new_code_cell(homework.experiment),
        new_markdown_cell(question),
        new_markdown_cell(f"{ANSWER_PROMPT} {answer}"),
        new_markdown_cell(handing_in),
        new_code_cell("lab.progress()"),
    ]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # in place of a random one, so that a seed always gives the same file
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata=metadata)
    stamp(notebook, public_address())
    notebook.cells[1].execution_count = None
    return notebook


def source_of_checks() -> str:
    own = re.sub(r"from bvns_helpers\.labs\.(comparing|shakes) import .*\n", "", inspect.getsource(checks))
    needs = f"from __future__ import annotations\n\nimport math\n\nLONGEST_QUOTE = {attempt.LONGEST_QUOTE}\n"
    return "\n\n".join([needs, *map(inspect.getsource, BORROWED), own])


def cells_of(task: Task, number: int, is_solved: bool) -> list[NotebookNode]:
    function = task.source(task.solution if is_solved else "return ...")
    tags = ["solution" if is_solved else "starter"]
    return [
        new_markdown_cell(f"## Task {number}: {task.title}\n\n{task.text}"),
        new_code_cell(f"{function}\n\n\nlab.check({number}, {task.name})", metadata={"tags": tags}),
        new_markdown_cell(f"<details>\n<summary>Hint</summary>\n\n{task.hint}\n\n</details>"),
    ]
