"""Take the labs in Chromium. test_lite_saving.py has the ways in which work could be lost."""

import re
import time
from pathlib import Path

import lite
import nbformat
import pyodide_files
import pytest
from lite_driver import LABS, PATIENCE, address_of, code_cells, run_all, solved, wait_for_python

import bvns_helpers as bv
from bvns_helpers.labs.town import Town
from tests import jupyter_lab
from tests.lite_site import FOLDER, MARKS, TEACHER, open_lab, student, text_of, type_over

pytest_plugins = ["tests.chromium", "tests.lite_site"]
pytestmark = MARKS


@pytest.mark.parametrize(("lab", "tasks"), list(zip(LABS, [5, 6, 6], strict=True)))
def test_a_lab_opens_from_its_button_and_its_worked_solutions_pass(browser, site, lab, tasks):
    with student(browser, site, TEACHER) as page:
        page.goto(f"notebooks/labs/{lab}.html")
        page.get_by_role("link", name="Run in your browser").click()
        wait_for_python(page)
        assert not page.locator(".jp-OutputArea-output").count()
        assert not re.search(r"\d", "".join(page.locator(".jp-InputPrompt").all_text_contents()))
        untouched = run_all(page)
        assert [cell.source for cell in untouched[1:]] == [cell.source for cell in code_cells(lab)[1:]]
        assert f"0 of {tasks} tasks passed" in text_of(untouched)

        worked = run_all(page, solved(lab))
        said = text_of(worked)
        assert f"✓ {tasks} of {tasks} tasks passed" in said and "✗" not in said and "○" not in said
        assert sum(cell.figures for cell in worked) >= 4

        heavy = "import sys; print([name for name in ('scipy', 'networkx', 'pandas') if name in sys.modules])"
        assert text_of(run_all(page, [heavy])).strip() == ("['scipy']" if lab == "lab3_rules" else "[]")


WRONG = [
    ("lab1", 1, "def answer(W, x):\n    return (W * (x[:, None] != x)).sum()"),
    ("lab1", 2, "def answer(W, x, i):\n    return W[i, len(x)]"),
    ("lab1", 4, "def answer(W, x):\n    while True: pass"),
    (
        "lab1",
        4,
        "def answer(W, x):\n    while True:\n        try:\n            x[0]\n        except:\n            0",
    ),
    ("lab2", 1, "def answer(x, k, rng):\n    y = x.copy()\n    y[rng.choice(len(x), k)] ^= 1\n    return y"),
    ("lab2", 2, "def answer(x, p, rng):\n    return x ^ (rng.integers(100, size=len(x)) <= 100 * p)"),
    ("lab3", 2, "def answer(n, k):\n    return np.ones((n, n)) - k * np.eye(n)"),
    ("lab3", 6, "def answer(farm):\n    return farm.greedy()"),
]


def test_the_solutions_run_wrong_answers_fail_and_the_solver_is_the_same(browser, site):
    with student(browser, site) as page:
        open_lab(page, "solutions")
        said = text_of(run_all(page))
        assert said.count("✓") >= 17 and "✗" not in said

        attempts = [f"{code}\n{lab}.lab.check({task}, answer)" for lab, task, code in WRONG]
        for cell in run_all(page, attempts):
            assert text_of([cell]).startswith("✗"), cell.source
            attempts.remove(cell.source)
        assert not attempts

        request = "bv.solve(bv.Problem.from_maxcut(Town(60).W), 'bvns', seed=1, iterations=5)"
        plain, hybrid = run_all(page, [f"print({request}.x.tolist())", "bv.solve(Town(5).problem)"])
        assert plain.text.strip() == str(eval(request, {"bv": bv, "Town": Town}).x.tolist())
        assert hybrid.error.startswith("This cell needs numba") and hybrid.error.count("\n") == 1


STORED = """async () => {
    const {path} = jupyterapp.shell.currentWidget.context;
    return JSON.stringify(await jupyterapp.serviceManager.contents.get(path, {content: true}));
}"""


def test_work_survives_a_reload_opens_in_jupyterlab_and_can_be_started_again(browser, site, tmp_path):
    answer = "return x @ W @ (1 - x)"
    with student(browser, site, TEACHER) as page:
        open_lab(page, "lab1_descent")
        task = page.locator(".jp-CodeCell", has_text="def cut_value")
        type_over(page, "def cut_value", "return ...", answer)
        assert answer in task.inner_text()
        deadline = time.monotonic() + PATIENCE / 1000
        while answer not in page.evaluate(STORED):  # nobody presses Save
            assert time.monotonic() < deadline
            page.wait_for_timeout(300)
        page.reload()
        wait_for_python(page)
        assert "1 of 5 tasks passed" in text_of(run_all(page))

        with page.expect_download() as download:
            page.get_by_role("button", name="Download my work").click()
        assert download.value.suggested_filename == "lab1_descent.ipynb"
        notebook = nbformat.read(download.value.path(), as_version=4)

        page.once("dialog", lambda question: question.dismiss())
        with page.expect_event("dialog"):
            page.get_by_role("button", name="Start again").click()
        assert answer in task.inner_text()
        page.on("dialog", lambda question: question.accept())
        with page.expect_navigation():
            page.get_by_role("button", name="Start again").click()
        assert "return ..." in task.inner_text()

    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"  # which JupyterLab has, unlike the browser's
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    with jupyter_lab.serving(notebook.cells, tmp_path) as address:
        page = jupyter_lab.opened(browser, address)
        jupyter_lab.run_all(page)
        assert page.get_by_text("1 of 5 tasks passed").count() == 1
        page.close()


def test_links_lead_to_the_book_or_to_another_lab_and_a_stuck_cell_can_be_left(browser, site):
    with student(browser, site) as page:
        open_lab(page, "lab3_rules")
        targets = {
            "notebook 01": "notebooks/01_qubo_and_maxcut.html$",
            "table of penalties": "docs/penalties.html$",
            "lab 2": "lite/notebooks/.*lab2_shakes",
        }
        for words, target in targets.items():
            with page.context.expect_page() as opened:
                page.get_by_role("link", name=words, exact=True).click()
            opened.value.wait_for_url(re.compile(target))
            assert opened.value.locator("h1:visible").first.inner_text()
            opened.value.close()

        page.locator(".jp-CodeCell", has_text="use_style()").locator(".cm-line").last.click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text("while True: pass")
        page.keyboard.press("Shift+Enter")
        wait_for_python(page, "busy")
        jupyter_lab.choose(page, "Kernel", "kernelmenu:restart")
        page.locator(".jp-Dialog .jp-mod-accept").click()
        wait_for_python(page)
        assert text_of(run_all(page, ["print(6 * 7)"])) == "42\n"


def test_a_lab_opened_from_disk_says_how_to_serve_it(browser, site):
    page = browser.new_page()
    page.goto((site / "notebooks/labs/lab1_descent.html").as_uri())
    page.get_by_role("link", name="Run in your browser").click()
    advice = page.locator("main.lab-from-disk").inner_text()
    assert "python make.py serve" in advice and f'--directory "{site.as_posix()}"' in advice
    assert f"http://localhost:8000/lite/{address_of('lab1_descent')}" in advice
    page.close()


@pytest.fixture(scope="module")
def online_site(site, tmp_path_factory):
    """Lab 1 as it is built by default, with Python from Pyodide's own address."""
    folder = tmp_path_factory.mktemp("online")
    name = "notebooks/labs/lab1_descent.ipynb"
    lab = {name: (site / name).read_text(encoding="utf-8")}
    lite.build(lab, list(site.glob("*.whl")), folder / "lite", pyodide=None)
    return folder


def test_by_default_only_pyodides_address_is_asked_and_for_the_size_announced(browser, online_site):
    fetched = {}

    def stand_in(route):
        file = Path(FOLDER, route.request.url.removeprefix(pyodide_files.ADDRESS))
        fetched[file.name] = file.stat().st_size / 1e6
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    with student(browser, online_site, TEACHER) as page:
        page.context.route(f"{pyodide_files.ADDRESS}*", stand_in)
        open_lab(page, "lab1_descent")
        assert "0 of 5 tasks passed" in text_of(run_all(page))
        at_start = sum(fetched.values())
        run_all(page, ["import scipy"])
    assert at_start == pytest.approx(pyodide_files.MEGABYTES, rel=0.1)
    assert sum(fetched.values()) - at_start == pytest.approx(pyodide_files.SCIPY_MEGABYTES, rel=0.1)


def test_a_python_that_cannot_be_reached_is_reported(browser, online_site):
    with student(browser, online_site, may_ask_for=[f"{pyodide_files.HOST}:443"]) as page:
        page.goto(f"lite/{address_of('lab1_descent')}")
        wait_for_python(page, "failed")
        assert f"could not be loaded from {pyodide_files.HOST}" in page.locator(".lab-bar").inner_text()


def test_a_dropped_download_or_a_restart_without_a_network_is_reported(browser, site):
    with student(browser, site, TEACHER) as page:
        page.context.route("**/bvns_helpers-*.whl", lambda route: route.abort())
        page.goto(f"lite/{address_of('lab1_descent')}")
        page.locator(".lab-bar :is([data-state=failed], [data-state=fresh])").wait_for()
        assert "When your connection is back, reload" in page.locator(".lab-bar").inner_text()

        page.context.unroute("**/bvns_helpers-*.whl")
        page.reload()
        wait_for_python(page)
        page.context.route("**/scipy-*.whl", lambda route: route.abort())
        run_all(page, ["import scipy"])
        wait_for_python(page, "incomplete")
        page.context.unroute("**/scipy-*.whl")
        assert text_of(run_all(page, ["import scipy; print('there')"])) == "there\n"
        wait_for_python(page, "idle")

        page.context.route("**/*", lambda route: route.abort())
        jupyter_lab.choose(page, "Kernel", "kernelmenu:restart")
        page.locator(".jp-Dialog .jp-mod-accept").click()
        wait_for_python(page, "failed")


def test_input_works_on_localhost_and_says_why_not_on_plain_http(browser, site):
    with student(browser, site, TEACHER) as page:
        open_lab(page, "lab1_descent")
        for code in ["print(input('Name?'))", "breakpoint()\nprint(1)"]:
            assert "do not work in this browser tab" in run_all(page, [code])[0].error
    with student(browser, site) as page:
        open_lab(page, "lab1_descent")
        type_over(page, "use_style()", "import matplotlib", "print(input('Name?') * 2)")
        page.keyboard.press("Shift+Enter")
        page.locator(".jp-Stdin-input").fill("Ada")
        page.keyboard.press("Enter")
        page.get_by_text("AdaAda").wait_for()
