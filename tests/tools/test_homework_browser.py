"""Set a homework, do it in JupyterLite with a mistake, download it and mark it."""

import csv
import subprocess
import sys

import pytest
import set_homework
from homework import homework_for
from homework.parts import Edition
from lite_driver import run_all, wait_for_python
from repository import ROOT

from tests.lite_site import FOLDER, MARKS, TEACHER, student, text_of, type_over

pytest_plugins = ["tests.chromium"]
pytestmark = MARKS

SEED = "plum-tree-41"
SET_CELL = """([old, replacement]) => {
    const cells = jupyterapp.shell.currentWidget.context.model.sharedModel.cells;
    const cell = cells.find((cell) => cell.getSource().includes(old));
    cell.setSource(cell.getSource().replace(old, () => replacement));
}"""


def write_the_answer(page, text):
    """Do as the cell itself says."""
    cell = page.locator(".jp-MarkdownCell", has_text="Your answer:")
    cell.locator("em").dblclick()
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(text)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    set_homework.write(SEED, folder)
    options = [part for path in sorted(folder.glob("handouts/*")) for part in ("--handout", path)]
    book = [sys.executable, ROOT / "tools/book.py", folder / "site", "--no-execute", "--pyodide", FOLDER]
    subprocess.run([*book, *options], check=True)
    return folder / "site"


def test_the_book_holds_no_solution_and_no_seed(site):
    homeworks = [homework_for(lab, Edition.from_seed(SEED)) for lab in (1, 2, 3)]
    secrets = [SEED, *(homework.good_answer[:40] for homework in homeworks)]
    files = [file for file in site.rglob("*") if file.is_file() and "pyodide" not in file.parts]
    assert [file for file in files if any(secret.encode() in file.read_bytes() for secret in secrets)] == []


@pytest.mark.parametrize("lab", [1, 2, 3])
def test_a_homework_done_in_the_browser_gets_the_marks_that_its_checks_showed(browser, site, tmp_path, lab):
    tasks = homework_for(lab, Edition.from_seed(SEED)).tasks
    with student(browser, site, TEACHER) as page:
        page.goto("index.html")
        page.get_by_role("link", name=f"Do homework {lab} in your browser").click()
        wait_for_python(page)
        type_over(page, "my_name", "my_name =", 'my_name = "Zoë"')
        for task in tasks:
            page.evaluate(SET_CELL, [task.source("return ..."), task.source(task.solution)])
        write_the_answer(page, "Ça dépend.")
        ran = run_all(page)
        assert f"✓ {len(tasks)} of {len(tasks)} tasks passed" in text_of(ran) and ran[-2].figures == 1

        last = tasks[-1]
        page.evaluate(SET_CELL, [last.source(last.solution), last.source([*last.mistakes.values()][-1])])
        page.locator("[data-saving=saved]").wait_for()
        page.reload()
        wait_for_python(page)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my work").click()
        download.value.save_as(tmp_path / "in" / "mine (1).ipynb")
    subprocess.run([sys.executable, ROOT / "tools/mark.py", "in"], cwd=tmp_path, check=True)
    with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
        [row] = csv.DictReader(file)
    wanted = {
        "name": "Zoë",
        "mark": str(len(tasks) - 1),
        last.name: "0",
        "written_answer": "Ça dépend.",
        "look_at": "",
    }
    assert {column: row[column] for column in wanted} == wanted
