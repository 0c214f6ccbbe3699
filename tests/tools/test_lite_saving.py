"""Code typed in a browser survives: two tabs, an upload, a reload, a lost network and an endless loop."""

import json
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pytest
from lite_driver import PATIENCE, address_of, run_all, wait_for_python

from tests import jupyter_lab
from tests.lite_site import MARKS, TEACHER, open_lab, student, text_of, type_over

pytest_plugins = ["tests.chromium", "tests.lite_site"]
pytestmark = MARKS

LAB = "lab2_shakes"
PATH = f"notebooks/labs/{LAB}.ipynb"
COPY = f"notebooks/labs/{LAB} (other version 1).ipynb"
SAVED = "Your work is saved in this browser"
# This reads the browser's database itself, so that it does not rely on the scripts under test.
STORED_FILES = """async () => {
    const finished = (request) => new Promise((done) => request.onsuccess = () => done(request.result));
    const {name} = (await indexedDB.databases()).find(({name}) => name.startsWith("JupyterLite Storage"));
    const database = await finished(indexedDB.open(name));
    const files = await finished(database.transaction("files").objectStore("files").getAll());
    database.close();
    const text = ({format, content}) => format === "base64" ? atob(content) : JSON.stringify(content);
    return Object.fromEntries(files.map((file) => [file.path, text(file)]));
}"""
FILL_STORAGE = """() => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = () => { throw new Error("The disk is full"); };
    window.makeRoom = () => { IDBObjectStore.prototype.put = put; };
}"""


@contextmanager
def typist(browser, site):
    """A student whose tabs load no Python, which these tests would only wait for."""
    with student(browser, site, TEACHER) as page:
        page.context.route("**/pyodide.mjs", lambda route: route.abort())
        yield page


def show(page, address=None):
    """Open a lab in this tab, and accept the browser's questions as a student in a hurry would."""
    page.on("dialog", lambda question: question.accept())
    page.goto(f"lite/{address or address_of(LAB)}")
    page.locator(".lab-bar").wait_for()
    page.locator(".jp-CodeCell", has_text="def interval").wait_for()
    return page


def answer(page, function, code):
    type_over(page, f"def {function}", "return ...", code)


def files_with(page, text):
    return sorted(path for path, content in page.evaluate(STORED_FILES).items() if text in content)


def wait_until_stored(page, text, path=PATH):
    deadline = time.monotonic() + PATIENCE / 1000
    while path not in files_with(page, text):
        assert time.monotonic() < deadline
        if page.locator(".jp-Dialog").count():  # A student who is typing answers any dialog by accident.
            page.keyboard.press("Enter")
        page.wait_for_timeout(200)


def bar(page):
    return page.locator(".lab-bar").inner_text()


def handed_in(site, folder, name, code, padding=0):
    """Lab 2 as a file, with this code in task 6."""
    notebook = nbformat.read(site / PATH, as_version=4)
    task = next(cell for cell in notebook.cells if "def interval" in cell.source)
    task.source = task.source.replace("return ...", code)
    notebook.metadata.padding = " " * padding
    nbformat.write(notebook, folder / name)
    return folder / name


def list_files(page, folder):
    page.goto("lite/tree/index.html")
    for name in Path(folder).parts:
        page.locator(".jp-DirListing-itemText", has_text=name).dblclick()
    page.locator(".jp-DirListing-item", has_text=LAB if folder else "notebooks").first.wait_for()


def upload(page, file, folder):
    """In a second tab, as File > Open does."""
    files = page.context.new_page()
    list_files(files, folder)
    with files.expect_file_chooser() as chooser:
        files.get_by_role("button", name="Upload").click()
    chooser.value.set_files(file)
    return files


def test_the_list_of_files_can_be_reloaded_in_a_subfolder(browser, site):
    with typist(browser, site) as page:
        list_files(page, Path(PATH).parent)
        assert page.reload().ok
        page.locator(".jp-DirListing-item").first.wait_for()


def test_a_second_tab_does_not_overwrite_the_first(browser, site):
    with typist(browser, site) as page:
        first, second = show(page), show(page.context.new_page())
        answer(second, "interval", "return 'task six'")
        wait_until_stored(second, "task six")
        second.close()
        answer(first, "exact_shake", "return 'task one'")
        first.keyboard.type(" \n ", delay=700)
        wait_until_stored(first, "task one")
        (place,) = files_with(first, "task six")
        assert place == PATH or place == COPY and Path(COPY).name in bar(first)


def test_an_idle_tab_follows_the_other_and_cannot_undo_it(browser, site):
    with typist(browser, site) as page:
        first, second = show(page), show(page.context.new_page())
        answer(second, "interval", "return 'task six'")
        first.get_by_text("task six").click()
        first.keyboard.press("ControlOrMeta+z")
        second.keyboard.press("Escape")
        second.keyboard.press("b")  # A new cell changes the notebook's shape as well.
        second.keyboard.press("Enter")
        second.keyboard.insert_text("'a new cell'")
        first.get_by_text("a new cell").wait_for()
        answer(first, "exact_shake", "return 'task one'")
        second.get_by_text("task one").wait_for()
        assert [files_with(first, text) for text in ("task one", "task six", "a new cell")] == [[PATH]] * 3


def test_versions_that_conflict_are_both_kept_and_every_tab_says_where(browser, site):
    with typist(browser, site) as page:
        first, second = show(page), show(page.context.new_page())
        first.evaluate(FILL_STORAGE)  # It holds this tab's change back until the other has saved its own.
        answer(first, "exact_shake", "return 'task one'")
        answer(second, "interval", "return 'task six'")
        wait_until_stored(second, "task six")
        first.evaluate("makeRoom()")
        wait_until_stored(first, "task one")
        assert files_with(first, "task six") == [COPY]
        second.get_by_role("link", name=Path(COPY).name).wait_for()
        first.reload()
        with first.context.expect_page() as opened:
            first.get_by_role("link", name=Path(COPY).name).click()
        opened.value.get_by_text("task six").wait_for()


def test_two_tabs_that_change_at_once_lose_nothing(browser, site):
    type_on = """(tab) => { window.typing = (async () => {
        for (let word = 0; word < 15; word++) {
            const cell = jupyterapp.shell.currentWidget.context.model.sharedModel.cells[2];
            cell.setSource(`${cell.getSource()}\\n# <${tab} ${word}>`);
            await new Promise((resume) => setTimeout(resume, 100 + 37 * word));
        }
    })(); }"""
    with typist(browser, site) as page:
        tabs = {"first": show(page), "second": show(page.context.new_page())}
        for name, tab in tabs.items():
            tab.evaluate(type_on, name)
        for tab in tabs.values():
            tab.evaluate("typing")
            tab.get_by_text(SAVED).wait_for()
        stored = "".join(page.evaluate(STORED_FILES).values())
        assert [(name, word) for name in tabs for word in range(15) if f"<{name} {word}>" not in stored] == []


@pytest.mark.parametrize("padding", [0, 3_000_000], ids=["small", "sent in pieces"])
def test_an_upload_and_the_work_that_it_replaces_are_both_kept(browser, site, tmp_path, padding):
    file = handed_in(site, tmp_path, f"{LAB}.ipynb", "return 'from home'", padding)
    with typist(browser, site) as page:
        answer(show(page), "exact_shake", "return 'in class'")
        wait_until_stored(page, "in class")
        files = upload(page, file, "notebooks/labs")
        wait_until_stored(files, "from home")
        assert files_with(page, "in class") == [COPY]
        files.get_by_role("link", name=Path(COPY).name).wait_for()

        page.get_by_text("from home").wait_for()
        answer(page, "coin_shake", "return 'afterwards'")
        wait_until_stored(page, "afterwards")
        assert files_with(page, "from home") == [PATH] and Path(COPY).name in bar(page)


@pytest.mark.parametrize("text", ["not a notebook", "", '{"cells": [1]}'])
def test_a_broken_upload_does_not_cost_the_open_lab(browser, site, tmp_path, text):
    (tmp_path / f"{LAB}.ipynb").write_text(text, encoding="utf-8")
    with typist(browser, site) as page:
        answer(show(page), "exact_shake", "return 'in class'")
        wait_until_stored(page, "in class")
        wait_until_stored(upload(page, tmp_path / f"{LAB}.ipynb", "notebooks/labs"), "in class", COPY)
        wait_until_stored(page, "in class")


def test_an_upload_under_another_name_in_the_top_folder_has_its_links_and_its_blank(browser, site, tmp_path):
    name = f"{LAB} (1).ipynb"
    with typist(browser, site) as page:
        files = upload(page, handed_in(site, tmp_path, name, "return 'from home'"), "")
        wait_until_stored(files, "from home", name)
        show(page, f"notebooks/index.html?path={name}")
        for words, title in {"notebook 03": "binomial", "lab 1": "Lab 1"}.items():
            with page.context.expect_page() as opened:
                page.get_by_role("link", name=words, exact=True).first.click()
            opened.value.locator("h1:visible", has_text=title).first.wait_for()
            opened.value.close()
        with page.expect_navigation():
            page.get_by_role("button", name="Start again").click()
        page.get_by_role("link", name=f"{LAB} (1) (other version 1).ipynb").wait_for()
        assert "return ..." in page.locator(".jp-CodeCell", has_text="def interval").inner_text()
        assert files_with(page, "from home") == [f"{LAB} (1) (other version 1).ipynb"]


def test_jupyters_own_commands_keep_what_they_replace(browser, site):
    other = "notebooks/labs/other.ipynb"

    def save_as_other():
        page.evaluate("() => { window.prompt = () => 'other'; }")
        with page.expect_navigation(url="**/*other.ipynb"):
            jupyter_lab.choose(page, "File", "docmanager:save-as")
        page.goto(f"lite/{address_of(LAB)}")
        page.locator(".lab-bar").wait_for()

    with typist(browser, site) as page:
        answer(show(page), "exact_shake", "return 'version A'")
        page.keyboard.press("ControlOrMeta+s")
        save_as_other()
        assert files_with(page, "version A") == [PATH, other]
        type_over(page, "def exact_shake", "version A", "return 'version B'")
        save_as_other()
        assert files_with(page, "version B") == [PATH, other]
        assert files_with(page, "version A") == ["notebooks/labs/other (other version 1).ipynb"]

        type_over(page, "def exact_shake", "version B", "return 'version C'")
        wait_until_stored(page, "version C")
        page.evaluate("(path) => jupyterapp.serviceManager.contents.restoreCheckpoint(path, '0')", PATH)
        assert files_with(page, "version C") == [COPY]
        page.evaluate("(paths) => jupyterapp.serviceManager.contents.rename(...paths)", [COPY, other])
        assert files_with(page, "version C") == [other] and files_with(page, "version B")


def test_the_last_keystroke_survives_an_immediate_reload(browser, site):
    with typist(browser, site) as page:
        show(page).evaluate(FILL_STORAGE)  # So that no save can win the race.
        answer(page, "interval", "return 'just typed'")
        page.reload()
        page.get_by_text("just typed").wait_for()
        wait_until_stored(page, "just typed")
        assert page.evaluate(STORED_FILES).keys() == {PATH}


def test_the_bar_says_saved_only_when_that_is_true(browser, site):
    with student(browser, site, TEACHER) as page:
        open_lab(page, LAB)
        run_all(page)
        page.get_by_text(SAVED).wait_for()
        page.evaluate(FILL_STORAGE)
        answer(page, "interval", "return 'task six'")
        assert "saved" not in bar(page)
        page.get_by_text("cannot store your work (The disk is full)").wait_for()
        assert "saved" not in bar(page) and not page.locator(".jp-Dialog").count()
        page.evaluate("makeRoom()")
        page.get_by_text(SAVED).wait_for()
        assert files_with(page, "task six") == [PATH]


def test_a_lab_opens_on_a_disk_that_is_full_already(browser, site):
    with typist(browser, site) as page:
        page.add_init_script(f"({FILL_STORAGE})()")
        show(page).get_by_text("cannot store your work (The disk is full)").wait_for()
        answer(page, "interval", "return 'task six'")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my work").click()
        assert "task six" in download.value.path().read_text(encoding="utf-8")
        assert not page.locator(".jp-Dialog").count()


def test_without_a_network_work_is_still_saved_shared_and_downloaded(browser, site):
    with typist(browser, site) as page:
        first, second = show(page), show(page.context.new_page())
        first.get_by_text(SAVED).wait_for()
        page.context.set_offline(True)
        answer(second, "interval", "return 'task six'")
        first.get_by_text("task six").wait_for()
        answer(first, "exact_shake", "return 'task one'")
        first.keyboard.press("ControlOrMeta+s")
        wait_until_stored(first, "task one")
        with first.expect_event("dialog") as refusal:
            first.get_by_role("button", name="Start again").click()
        assert "Check your connection" in refusal.value.message
        with first.expect_download() as download:
            first.get_by_role("button", name="Download my work").click()
        text = download.value.path().read_text(encoding="utf-8")
        assert "task one" in text and "task six" in text and files_with(first, "task six") == [PATH]


@pytest.mark.parametrize("loop", ["while True: print(1)", "while True: display(1)"])
def test_a_loop_that_prints_for_ever_leaves_the_page_usable(browser, site, loop):
    with student(browser, site, TEACHER) as page:
        open_lab(page, LAB)
        type_over(page, "def interval", "lab.check", f"{loop}  # the last edit")
        page.keyboard.press("Shift+Enter")
        page.get_by_text("only its last lines will follow").wait_for()
        wait_until_stored(page, "the last edit")
        jupyter_lab.choose(page, "Kernel", "kernelmenu:restart")
        page.locator(".jp-Dialog .jp-mod-accept").click()
        wait_for_python(page)
        (counting,) = run_all(page, ["for number in range(5000): print(number)"])
        assert counting.text.split() == [str(number) for number in [*range(1000), *range(4980, 5000)]]


def test_work_saved_by_the_release_c694424_opens_and_runs(browser, site):
    """The file holds what that release left in the browser after task 1 of lab 1."""
    record = Path(__file__).parents[1] / "released/c694424_browser.json"
    record = json.loads(record.read_text(encoding="utf-8"))
    restore = """async ({database, files}) => {
        const opening = indexedDB.open(database);
        opening.onupgradeneeded = () => {
            const store = opening.result.createObjectStore("files");
            files.forEach((file) => store.put(file, file.path));
        };
        await new Promise((done) => opening.onsuccess = done);
        opening.result.close();
    }"""
    with student(browser, site, TEACHER) as page:
        page.goto("lite/labs.css")
        page.evaluate(restore, record)
        open_lab(page, "lab1_descent")
        assert "1 of 5 tasks passed" in text_of(run_all(page))
        assert "other version" not in bar(page)
