"""What a homework is made of, and how an edition chooses its tasks."""

import hashlib
import re
from collections.abc import Callable, Mapping, Sequence
from textwrap import indent
from typing import Any, NamedTuple, TypeVar

import numpy as np

Option = TypeVar("Option")
Case = dict[str, Any]  # the arguments of one call, by name and in order, as JSON can hold them
Solutions = dict[str, Any]  # the teacher's functions, by name
Chance = Callable[[np.ndarray, Any, np.ndarray], float]  # from x and a strength, that just these bits flip

NAME_LENGTH = 8
HOMEWORK_LABEL = re.compile(rf"Homework ([123]), edition ([0-9a-f]{{{NAME_LENGTH}}})")
# The cell for a written answer has these words, in the labs too.
ANSWER_PROMPT = "**Your answer:**"
# A double click alone leaves Jupyter taking each key for a command, such as X to cut the cell.
PLACEHOLDER = "*Double-click here, then click in the box that opens, and type over this sentence.*"
RESULTS_HEADING = "## Your own results"
QUESTION_HEADING = "## In your own words"
HOW_TO_ANSWER = """\
Write about five sentences, and quote your own numbers. If you have none because a task will not pass, say \
instead what you tried and what its check reports."""
HANDING_IN = """\
## Hand it in

Choose Run > Run All Cells, and see below which tasks pass. In a browser, press **Download my work**. In \
JupyterLab, save the notebook. Hand in that one file, under any name."""
AS_IN_THE_LAB = "it gives what the lab's task asks for, and this task asks for something else."


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Edition(NamedTuple):
    """The name is printed on the handouts, so it is not the teacher's seed itself."""

    name: str

    @classmethod
    def from_seed(cls, seed: str) -> "Edition":
        return cls(digest(seed)[:NAME_LENGTH])

    def pick(self, what: str, options: Sequence[Option]) -> Option:
        """Choose by a hash, which unlike a random generator is the same in every version of every library."""
        return options[int(digest(f"{self.name} {what}"), 16) % len(options)]


class Task(NamedTuple):
    """A function for the student to write. `solution` and each of the `mistakes` is a body for it."""

    title: str
    signature: str
    docstring: str
    text: str
    hint: str
    solution: str
    mistakes: Mapping[str, str]
    cases: Callable[[np.random.Generator, Solutions], list[Case]]
    kind: str = "result"  # how checks.py looks at the function
    # A shake has no one answer. So it has these in place of `mistakes`: its own chances, and the lab's.
    chances: tuple[Chance, Chance] | None = None

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    def source(self, body: str) -> str:
        return f'def {self.signature}:\n    """{self.docstring}"""\n{indent(body.strip(), "    ")}'


class Homework(NamedTuple):
    lab: int
    edition: Edition
    title: str
    introduction: str
    given: str  # code that comes before the tasks
    tasks: list[Task]
    experiment_text: str
    experiment: str  # code that makes the student's own results
    question: str
    good_answer: str  # for the teacher alone

    @property
    def label(self) -> str:
        """Marking and the book find these words in a notebook, with HOMEWORK_LABEL."""
        return f"Homework {self.lab}, edition {self.edition.name}"

    def closing_texts(self) -> list[str]:
        """The Markdown after the tasks. Marking takes whatever else stands there for the written answer."""
        question = f"{QUESTION_HEADING}\n\n{self.question} {HOW_TO_ANSWER}"
        return [f"{RESULTS_HEADING}\n\n{self.experiment_text}", question, HANDING_IN]
