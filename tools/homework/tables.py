"""Run the teacher's solutions and the known mistakes, to make the tables that checks.py reads."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from bvns_helpers.labs.comparing import every_plan

from .checks import KINDS, Table
from .parts import AS_IN_THE_LAB, Case, Chance, Homework, Solutions, Task

# Marking tries a second lot of cases, so that code which looks up the handout's answers earns nothing.
SEEDS_OF_HANDOUT = [0]
SEEDS_OF_MARKING = [0, 1]


def packed_tables(homework: Homework, seeds: list[int]) -> str:
    text = json.dumps(tables(homework, seeds), separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), level=9)).decode()


def tables(homework: Homework, seeds: list[int]) -> list[Table]:
    solutions: Solutions = {"np": np}
    for source in [homework.given, *(task.source(task.solution) for task in homework.tasks)]:
        exec(source, solutions)
    return [table_of(task, solutions, seeds) for task in homework.tasks]


def table_of(task: Task, solutions: Solutions, seeds: list[int]) -> Table:
    cases = [case for seed in seeds for case in task.cases(np.random.default_rng(seed), solutions)]
    if task.chances:
        answers, as_in_the_lab = (chances_on(cases, chance) for chance in task.chances)
        mistakes = {AS_IN_THE_LAB: as_in_the_lab}
    else:
        answers = answers_of(task, task.solution, solutions, cases)
        mistakes = {text: answers_of(task, body, solutions, cases) for text, body in task.mistakes.items()}
    # In some editions a slip makes no difference, and is then no mistake.
    mistakes = {text: wrong for text, wrong in mistakes.items() if wrong != answers}
    return {"name": task.name, "kind": task.kind, "cases": cases, "answers": answers, "mistakes": mistakes}


def answers_of(task: Task, body: str, solutions: Solutions, cases: list[Case]) -> list[Any]:
    namespace = dict(solutions)
    exec(task.source(body), namespace)
    observe, _ = KINDS[task.kind]
    return [observe(namespace[task.name], case) for case in cases]


def chances_on(cases: list[Case], chance: Chance) -> list[Any]:
    answers = []
    for case in cases:
        x, strength = case.values()
        answers.append([float(chance(np.array(x), strength, flipped)) for flipped in every_plan(len(x))])
    return answers
