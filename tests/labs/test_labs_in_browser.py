"""What a check says in JupyterLite, served over plain http as it is to a class."""

import pytest
from lite_driver import run_all

from tests.lite_site import MARKS, TEACHER, open_lab, student

pytest_plugins = ["tests.chromium", "tests.lite_site"]
pytestmark = MARKS

WITH_BREAKPOINT = """from bvns_helpers.labs.lab1 import lab
def cut_value(W, x):
    breakpoint()
    return x @ W @ (1 - x)
lab.check(1, cut_value)"""


@pytest.fixture(scope="module")
def page(browser, site):
    with student(browser, site, TEACHER) as page:
        open_lab(page, "lab1_descent")
        yield page


def run_cell(page, words):
    """Run the cell that holds these words as a student does, and return the area of its outputs."""
    cell = page.locator(".jp-CodeCell", has_text=words)
    cell.locator(".cm-line").last.click()
    page.keyboard.press("Shift+Enter")
    outputs = cell.locator(".jp-OutputArea")
    outputs.get_by_text("○").wait_for()
    return outputs


def test_a_student_who_starts_in_the_middle_is_told_what_to_run(page):
    outputs = run_cell(page, "Town(36)")
    outputs.get_by_text("choose Run > Run All Above Selected Cell").wait_for(timeout=30_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    assert page.locator(".lm-Menu").get_by_text("Run All Above Selected Cell").is_visible()
    page.keyboard.press("Escape")


def test_a_breakpoint_is_not_held_against_the_answer(page):
    first, again, without = run_all(
        page, [*[WITH_BREAKPOINT] * 2, WITH_BREAKPOINT.replace("breakpoint()", "")]
    )
    for run in (first, again):
        assert "breakpoint() and input() do not work here" in run.text and "✗" not in run.text + run.error
    assert without.text.startswith("✓")
