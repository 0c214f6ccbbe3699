"""The work that can be handed in: a lab or a homework, made of cells."""

from functools import cache
from typing import NamedTuple

from homework import homework_for
from homework.parts import Edition

from bvns_helpers.labs import lab1, lab2, lab3

LABS = {1: lab1.lab, 2: lab2.lab, 3: lab3.lab}


class Cell(NamedTuple):
    is_code: bool
    source: str


class Work(NamedTuple):
    """A lab, or an edition of its homework."""

    lab: int
    edition: Edition | None = None

    def __str__(self) -> str:
        return f"homework {self.lab}, edition {self.edition.name}" if self.edition else f"lab {self.lab}"

    def sort_key(self) -> tuple[int, str]:
        return self.lab, str(self)


@cache
def tasks_of(work: Work) -> list[str]:
    if work.edition:
        return [task.name for task in homework_for(work.lab, work.edition).tasks]
    return [task.name for task in LABS[work.lab].tasks.values()]
