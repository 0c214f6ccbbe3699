"""Each rule of an exercise's layout, by breaking it in a sound exercise."""

import nbformat
import pytest
from exercises import FOLDED, exercise_faults
from nbformat.v4 import new_code_cell, new_notebook, new_output
from repository import ROOT

from bvns_helpers.labs.folding import PARTS

CHECK = "# @title The check of exercise 1\ndef check_area(area):\n    expect(area, 12)"
STARTER = "area = ...\ncheck_area(area)"
ANSWER = """\
# @title The worked answer to exercise 1
fold_answer()
worked_area = width * height
check_area(worked_area)"""
CHECK_CELL, STARTER_CELL, ANSWER_CELL = range(3)


def printed(text):
    return new_output("stream", name="stdout", text=text)


def folded(*outputs):
    return new_output("display_data", {"text/markdown": "<details>"}, metadata={PARTS: list(outputs)})


def exercise():
    return [
        new_code_cell(CHECK, metadata={"tags": ["check"], **FOLDED}),
        new_code_cell(STARTER, metadata={"tags": ["starter"]}, outputs=[printed("○ Not done yet.")]),
        new_code_cell(ANSWER, metadata={"tags": ["answer"], **FOLDED}, outputs=[folded(printed("✓ Right."))]),
    ]


def faults_of(cells):
    return list(exercise_faults(new_notebook(cells=cells)))


def test_a_sound_exercise_has_no_fault():
    assert faults_of(exercise()) == []


def test_an_open_ended_exercise_needs_no_check():
    _, starter, answer = exercise()
    starter.update(source="%time solve(k_max=3)  # change me", outputs=[])
    answer.update(source=ANSWER.replace("check_area", "print"), outputs=[folded(printed("12"))])
    assert faults_of([starter, answer]) == []


@pytest.mark.parametrize(
    ("at", "change", "fault"),
    [
        (CHECK_CELL, {"source": CHECK.partition("\n")[2]}, "cell 1 does not open with '# @title The check"),
        (CHECK_CELL, {"metadata": {"tags": ["check"]}}, "cell 1 is not folded"),
        (CHECK_CELL, {"outputs": [printed("12")]}, "should show nothing"),
        (CHECK_CELL, {"source": CHECK.replace("12", "lambda area: area > 11")}, "no `like`"),
        (ANSWER_CELL, {"source": ANSWER.replace("worked_area", "area")}, "sets area, which a student"),
        (ANSWER_CELL, {"source": ANSWER.replace("worked_area", "areas")}, "sets areas, which a student"),
        (ANSWER_CELL, {"source": f"{ANSWER}\nfor area in 1, 2: pass"}, "sets area, which a student"),
        (ANSWER_CELL, {"source": f"{ANSWER}\ndef area(): pass"}, "sets area, which a student"),
        (STARTER_CELL, {"source": "area = ...\nexpect(area, 12)"}, "cell 2 is a starter, but calls expect"),
        (STARTER_CELL, {"source": "area = ...\nprint(area)"}, "calls no function of a cell tagged check"),
        (STARTER_CELL, {"outputs": [printed("✓ Right.")]}, "passes its check untouched"),
        (STARTER_CELL, {"source": f"{STARTER}  # try width * height"}, "holds its answer: width * height"),
        (ANSWER_CELL, {"source": ANSWER.partition("\n")[2]}, "cell 3 does not open with"),
        (ANSWER_CELL, {"metadata": {"tags": ["answer"], "cellView": "form"}}, "cell 3 is not folded"),
        (ANSWER_CELL, {"source": ANSWER.replace("fold_answer()", "print(12)")}, "does not begin with fold"),
        (ANSWER_CELL, {"outputs": [folded(printed("✓")), printed("12")]}, "something outside its fold"),
        (ANSWER_CELL, {"source": ANSWER.replace("check_area", "print")}, "which its worked answer does not"),
        (ANSWER_CELL, {"outputs": [folded(printed("✓ Right.\n✗ Not right yet."))]}, "does not pass"),
        (ANSWER_CELL, {"outputs": [folded(printed("○ Not done yet."))]}, "does not pass"),
        (ANSWER_CELL, {"metadata": {}}, "is a starter with no answer after it"),
    ],
)
def test_each_breach_is_named(at, change, fault):
    cells = exercise()
    cells[at].update(change)
    (found,) = faults_of(cells)
    assert fault in found


def test_a_function_to_fill_in_may_not_hold_its_answer():
    check, starter, answer = exercise()
    starter.source = "def area():\n    return ...  # as in size['wide']\ncheck_area(area)"
    answer.source = ANSWER.replace("worked_area = width * height", 'def worked_area(): return size["wide"]')
    check.source = CHECK.replace("12", "callable")
    assert faults_of([check, starter, answer]) == ["cell 2 is a starter that holds its answer: size['wide']"]


def test_a_check_of_a_function_must_make_sure_that_it_has_one():
    check, starter, answer = exercise()
    starter.source = "def area():\n    return ...\ncheck_area(area)"
    (fault,) = faults_of([check, starter, answer])
    assert "lacks expect(area, callable)" in fault


def test_an_answer_may_not_change_what_a_check_relies_on():
    check, starter, answer = exercise()
    check.source = CHECK.replace("12", "right_area()")
    lesson = new_code_cell("width = x = 3\ndef right_area():\n    return 4 * width")
    answer.source += "\nx = [area for area in range(3)]"  # neither name can reach the check
    assert faults_of([lesson, check, starter, answer]) == []
    answer.source += "\nwidth = 5"
    (fault,) = faults_of([lesson, check, starter, answer])
    assert "sets width" in fault


def test_a_check_must_be_tagged_and_come_first():
    check, starter, answer = exercise()
    assert "calls no function" in faults_of([starter, answer, check])[0]
    check.metadata = {}
    assert faults_of([check]) == ["cell 1 calls expect, but is not tagged check"]


def test_a_notebook_may_not_end_on_a_starter():
    assert faults_of(exercise()[:2]) == ["cell 2 is a starter with no answer after it"]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name[:2])
def test_the_courses_exercises_keep_their_secrets(path):
    assert list(exercise_faults(nbformat.read(path, as_version=4))) == []
