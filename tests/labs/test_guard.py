"""The guard against endless loops, which works one way in Python 3.11 and another from 3.12."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from bvns_helpers.labs import attempt, guard, lab1, lab2, lab3

ROOT = Path(__file__).parents[2]
CUT = "x @ W @ (1 - x)"
ENDLESS = {
    "one line": "while True: pass",
    "one line with work": "while True: W.sum()",
    "a generator": "import itertools; sum(1 for _ in itertools.count())",
    "except Exception": "while True:\n  try: print('again')\n  except Exception: continue",
    "a bare except": "while True:\n  try:\n    n = 1\n    n = 2\n    n = 3\n  except:\n    pass",
    "a bare except round a loop": "while True:\n  try:\n    while True: pass\n  except: pass",
    "two bare excepts": (
        "while True:\n  try:\n    while True:\n      try:\n        while x is not W: n = 1\n"
        "      except: pass\n  except: pass"
    ),
    "a bare except round a call": (
        "def inner():\n  while True: pass\nwhile True:\n  try: inner()\n  except BaseException: pass"
    ),
    "an except that answers": f"try:\n  while x is not W: n = 1\nexcept:\n  return {CUT}",
    "suppress": (
        "from contextlib import suppress\nwhile True:\n  with suppress(BaseException):\n    while True: pass"
    ),
}


def function(body, arguments="W, x", **notebook):
    lines = "".join(f"\n  {line}" for line in body.splitlines())
    exec(f"def answer({arguments}):{lines}", notebook)
    return notebook["answer"]


@pytest.mark.parametrize("allowance", range(1000, 1005))  # so that the work runs out on each line of a loop
@pytest.mark.parametrize("body", ENDLESS.values(), ids=ENDLESS)
def test_an_endless_loop_is_stopped(body, allowance, monkeypatch, capsys):
    monkeypatch.setattr(attempt, "ALLOWANCE", allowance)
    lab1.lab.check(1, function(body))
    said = capsys.readouterr().out
    assert said.startswith("✗") and "still running" in said and said.count("again") <= 10
    assert sys.gettrace() is None


def test_a_loop_of_descents_is_stopped_after_few_of_them(capsys):
    from bvns_helpers.labs.town import Town

    town = Town(5)
    lab1.lab.check(4, function("while True: town.descend([0] * 5)", town=town))
    assert "still running" in capsys.readouterr().out and len(town.found) <= 3000

    calls = []
    lab2.lab.check(3, function("while True: calls.append(town.descend(x) @ x)", "town, x, *_", calls=calls))
    assert capsys.readouterr().out.startswith("✗") and len(calls) <= 15_000


@pytest.mark.parametrize(
    ("has_numba", "limits", "fewest", "most"),
    [
        (True, "iterations=100", 3000, 4000),
        (False, "iterations=100", 120, 130),
        (False, "iterations=20", 550, 650),
        (True, "time_limit=1", 40, 60),
        (True, "", 80, 120),
        (True, "iterations=10**9, target=0", 4, 6),
    ],
)
def test_a_loop_of_solves_is_stopped(has_numba, limits, fewest, most, monkeypatch, capsys):
    from bvns_helpers import solver

    monkeypatch.setattr(solver, "HAS_NUMBA", has_numba)
    calls = []
    # A solve's cost is counted as it begins, so one that refuses its problem at once will do.
    body = f"while True:\n  calls.append(1)\n  try: solve(None, {limits})\n  except: pass"
    lab3.lab.check(6, function(body, "farm", solve=solver.solve, calls=calls))
    assert "still running" in capsys.readouterr().out and fewest <= len(calls) <= most


def test_each_function_that_has_a_cost_exists():
    from bvns_helpers import Problem
    from bvns_helpers.labs.farm import Farm
    from bvns_helpers.labs.scripted import ScriptedTown
    from bvns_helpers.labs.town import Town

    methods = [getattr(kind, name) for kind in (Farm, Problem, ScriptedTown, Town) for name in vars(kind)]
    methods += [ScriptedTown([], 1).watch("shake", print), np.array2string]
    assert set(guard.COST_PER_CALL) <= {getattr(method, "__qualname__", "") for method in methods}


def test_a_loop_that_prints_arrays_is_stopped_after_few_of_them(monkeypatch, capsys):
    monkeypatch.setattr(attempt, "ALLOWANCE", 10_000)
    calls = []
    lab1.lab.check(1, function("while True: calls.append(print(x))", calls=calls))
    assert "still running" in capsys.readouterr().out and len(calls) <= 100


def test_a_librarys_lines_are_not_counted(monkeypatch, capsys):
    monkeypatch.setattr(attempt, "ALLOWANCE", 10)
    lab1.lab.check(1, function(f"import random; random.shuffle([0] * 100); return {CUT}"))
    assert capsys.readouterr().out.startswith("✓")


def test_no_clock_is_read(monkeypatch, capsys):
    with monkeypatch.context() as patch:
        for clock in ["time", "monotonic", "perf_counter", "process_time"]:
            patch.delattr(time, clock)
        lab1.lab.check(1, function(f"return {CUT}"))
    assert capsys.readouterr().out.startswith("✓")


def test_a_debugger_that_is_running_sees_the_students_lines(capsys):
    answer = function(f"return {CUT}")
    lines = set()

    def debugger(frame, event, argument):
        if frame.f_code is answer.__code__ and event == "line":
            lines.add(frame.f_lineno)
        return debugger

    sys.settrace(debugger)
    try:
        lab1.lab.check(1, answer)
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(None)
    assert lines == {2} and capsys.readouterr().out.startswith("✓")


def test_a_loop_of_calls_is_stopped_under_a_debugger(monkeypatch, capsys):
    monkeypatch.setattr(attempt, "ALLOWANCE", 1000)
    sys.settrace(lambda *event: None)
    try:
        lab1.lab.check(1, function("while True: len(x)"))
    finally:
        sys.settrace(None)
    assert "still running" in capsys.readouterr().out


def debugged(statement, typed="", before=""):
    """Check a right answer that runs this statement, and then a plain one, in a Python of their own."""
    program = f"""import builtins, contextlib
from bvns_helpers.labs.lab1 import lab
{before}
calls = []
def cut_value(W, x):
    calls.append(x)
    if len(calls) == 2:
        {statement}
    value = {CUT}
    return value
usual_input = input
lab.check(1, cut_value)
assert input is usual_input
lab.check(1, lambda W, x: {CUT})"""
    command = [sys.executable, "-X", "utf8", "-c", program]
    done = subprocess.run(command, input=typed, capture_output=True, encoding="utf-8", cwd=ROOT)
    said, _, afterwards = done.stdout.rpartition("✓")
    assert not done.stderr and afterwards == " Task 1, cut_value: right.\n"
    return said


@pytest.mark.parametrize(
    ("last_commands", "verdict"),
    [
        ("continue\n", "right."),
        ("quit\n", "left the debugger"),
        ("quit\ny\n", "left the debugger"),  # Python 3.14 asks whether we mean it.
        ("", "left the debugger"),
    ],
)
def test_breakpoint_opens_a_debugger_that_can_be_seen(last_commands, verdict):
    said = debugged("breakpoint()", typed=f"p 'x is', x.tolist()\n{last_commands}")
    assert "(Pdb) ('x is', [1, 0])" in said and verdict in said and "✗" not in said


@pytest.mark.parametrize("failure", ["return None", "raise RuntimeError", "raise NotImplementedError"])
@pytest.mark.parametrize(
    "statement",
    [
        "breakpoint()",
        "input('Go on?').strip()",
        "with contextlib.suppress(BaseException): breakpoint(); x = 0",
    ],
)
def test_an_answer_is_not_blamed_where_nothing_can_be_typed(statement, failure):
    said = debugged(statement, before=f"def no_input(prompt): {failure}\nbuiltins.input = no_input")
    assert "breakpoint() and input() do not work here" in said and "print()" in said and "✗" not in said
