"""`expect`, the check of the notebooks' exercises."""

import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from bvns_helpers.labs import expect


@pytest.mark.parametrize(
    ("answer", "right", "mark"),
    [
        (..., 3, "○"),
        (None, lambda answer: True, "○"),
        ({"a": 1, "b": ...}, {"a": 1, "b": 2}, "○"),
        (np.array([[1, ...]]), [[1, 2]], "○"),
        (0, 0, "✓"),
        (0.1 + 0.2, 0.3, "✓"),
        (0.37, 1 / math.e, "✓"),
        (0.4, 1 / math.e, "✗"),
        (0.36, 1 / math.e, "✗"),
        (11623, 11624, "✗"),
        (math.nan, 1, "✗"),
        (((1, 2), (3, 4)), np.array([[1.0, 2], [3, 4]]), "✓"),
        ([1, 2], [1, 2, 3], "✗"),
        (pd.Series({"b": 2, "a": 1}), {"a": 1, "b": 2}, "✓"),
        ({"a": 1}, {"a": 1, "b": 2}, "✗"),
        ([2, 1], {1, 2}, "✓"),
        ("b-vns ", "B-VNS", "✓"),
        (np.True_, True, "✓"),
        (4, lambda answer: answer % 2 == 0, "✓"),
        (5, lambda answer: answer % 2 == 0, "✗"),
        (5, lambda answer: answer[0], "✗"),
    ],
)
def test_expect(answer, right, mark, capsys):
    expect(answer, right, hint="Think again.")
    said = capsys.readouterr().out
    assert said.startswith(mark)
    assert ("Think again." in said) == (mark == "✗")


def is_near(answer):
    return np.allclose(answer, 0.58)


@pytest.mark.parametrize(
    ("answer", "right", "like", "words"),
    [
        ("0.58", 0.58, None, "text where a number should be. Leave out the quotes."),
        ("0.58", is_near, 0, "text where a number should be. Leave out the quotes."),
        ((0, 58), is_near, 0, "a list where a number should be"),
        (np.array([1, 1]), 1, None, "a list where a number should be"),
        ([1, "2"], [1, 2], None, "text where a number should be"),
        ([[1], [2, "3"]], is_near, [[0]], "text where a number should be"),
        ([1, 2], is_near, [[0]], "a number where a list should be"),
        (3, "k_max", None, "a number where text should be"),
        (3, callable, None, "a number where a function should be"),
        (np.ndarray, is_near, 0, "a function where a number should be"),
        ([1], lambda plan: plan.values(), {}, "a list where a dict should be"),
        (3, lambda number: number.real > 5, 1j, "a number where a value of type complex should be"),
        ("0.58", is_near, None, "That answer, text, could not be checked."),
        ([[1], [2, 3]], is_near, [[0]], "That answer, a list, could not be checked."),
        (True, 3, None, "Not right yet."),
        ([1], {1, 2}, None, "Not right yet."),
    ],
)
def test_an_answer_of_the_wrong_form_is_told_so_in_plain_words(answer, right, like, words, capsys):
    expect(answer, right, like=like)
    said = capsys.readouterr().out
    assert said.startswith("✗") and words in said and "Error" not in said


def test_a_right_answer_passes_whatever_its_type(capsys):
    expect("bd", lambda letters: set(letters) == {"b", "d"}, like=[""])
    assert capsys.readouterr().out == "✓ Right.\n"


def test_the_import_is_light():
    code = "import sys, bvns_helpers.labs; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
