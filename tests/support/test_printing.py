"""Printing where the output has a narrow encoding, as a pipe or a file has on Windows."""

import io
import os
import subprocess
import sys

import pytest

from bvns_helpers import cli
from bvns_helpers.labs import expect
from bvns_helpers.labs.attempt import NotRight
from bvns_helpers.labs.checking import Lab


def printed(monkeypatch, encoding, action):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n", write_through=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        action()
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "right", "wrong", "to_do", "hint"),
    [
        ("utf-8", "✓", "✗", "○", "Is n² ≤ 9?"),
        ("cp1252", "+", "x", "o", r"Is n² \u2264 9?"),
        ("cp932", "+", "x", "○", r"Is n\xb2 \u2264 9?"),
        ("ascii", "+", "x", "o", r"Is n\xb2 \u2264 9?"),
    ],
)
def test_expect_gives_every_verdict_with_what_the_output_has(
    monkeypatch, encoding, right, wrong, to_do, hint
):
    def verdict(answer, right_answer):
        return printed(monkeypatch, encoding, lambda: expect(answer, right_answer, hint="Is n² ≤ 9?"))

    assert verdict(3, 3) == f"{right} Right.\n"
    assert verdict(4, 3) == f"{wrong} Not right yet. {hint}\n"
    assert verdict(..., 3) == f"{to_do} Not done yet.\n"
    failed = verdict(3, lambda answer: answer[0])
    assert failed.startswith(f"{wrong} That answer, a number, could not be checked")
    assert failed.endswith(f"{hint}\n")


def test_a_lab_says_all_that_it_has_to_say_in_cp1252(monkeypatch):
    def check_name(attempt):
        if attempt.answer != "José":
            raise NotRight(f"It gave {attempt.answer}.")

    def take_the_lab():
        lab = Lab(name=check_name)
        lab.check(1, ...)
        lab.check(1, "李")
        lab.ready(1)
        lab.progress()
        lab.check(1, "José")
        lab.progress()

    assert printed(monkeypatch, "cp1252", take_the_lab).splitlines() == [
        "o Task 1, name: not done yet. Replace the `...`, here or in a function that this calls.",
        "x Task 1, name: not right yet.",
        r"  It gave \u674e.",
        "o Run this cell again when you have passed task 1 (name).",
        "o 0 of 1 tasks passed. Left to do: task 1 (name).",
        "+ Task 1, name: right.",
        "+ 1 of 1 tasks passed.",
    ]


def test_a_stream_with_no_encoding_gets_the_marks_and_no_stream_gets_nothing(monkeypatch):
    stream = io.StringIO()
    monkeypatch.setattr(sys, "stdout", stream)
    expect(1, 1)
    monkeypatch.setattr(sys, "stdout", None)  # as under pythonw
    expect(1, 2)
    assert stream.getvalue() == "✓ Right.\n"


def test_any_command_can_print_a_path_outside_the_code_page(monkeypatch):
    def run(arguments):
        print("fetched José/李明")
        return cli.Status.DONE

    monkeypatch.setattr(cli.fetch, "run", run)
    assert printed(monkeypatch, "cp1252", lambda: cli.main(["fetch"])) == "fetched José/\\u674e\\u660e\n"


def test_a_notebooks_cells_run_as_a_script_whose_output_is_cp1252():
    script = r"""
from bvns_helpers.labs import expect, fold_answer
from bvns_helpers.plots.display import say
fold_answer()
say("\u2264")
expect(1, 1)"""
    settings = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-c", script], env=settings, capture_output=True, encoding="cp1252"
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("+ Right.\n")
