"""Homework for each lab, in editions that differ in what they ask.

Students hold handouts, and marking makes their tasks again from the edition's name. So the lists that
`Edition.pick` chooses from must never change: tests/released/homework.json holds what they give.
"""

from . import descent, rules, shakes
from .parts import Edition, Homework

WRITERS = {1: descent.homework, 2: shakes.homework, 3: rules.homework}


def homework_for(lab: int, edition: Edition) -> Homework:
    return WRITERS[lab](edition)
