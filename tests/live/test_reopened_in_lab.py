"""A notebook that is run, saved, shut down and reopened in JupyterLab.

Run with `python make.py browser-test`.
"""

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from tests.jupyter_lab import SETTINGS, choose, opened, reopened, run_all, serving
from tests.live.course import NOTEBOOKS, PREPARATION, SLIDERS, live_sources

pytestmark = pytest.mark.browser
pytest_plugins = ["tests.chromium"]

WINDOW = {"width": 1280, "height": 800}
# As a reader has it: cells that are out of sight are not drawn until they are scrolled to.
WINDOWED = {name: values for name, values in SETTINGS.items() if name != "notebook-extension/tracker"}


def scrolled_to(page, target):
    """Scroll down the notebook from its top, as a reader would, until the target shows."""
    notebook = page.locator(".jp-Notebook .jp-WindowedPanel-outer")
    notebook.evaluate("panel => panel.scrollTop = 0")
    for _ in range(200):
        page.wait_for_timeout(100)
        if target.is_visible():
            return target
        notebook.evaluate("panel => panel.scrollTop += 200")
    pytest.fail(f"{target} never showed")


def flips_at_a_click(figure):
    mast = figure.locator(".mast").first
    before = mast.get_attribute("data-bit")
    mast.click()
    return mast.get_attribute("data-bit") != before


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    sources = [f"{PREPARATION}\n{source}\n# Cell {at}." for at, source in enumerate(live_sources())]
    cells = list(map(new_code_cell, [*sources, SLIDERS]))
    with serving(cells, tmp_path_factory.mktemp("lab"), WINDOWED) as address:
        page = opened(browser, address, viewport=WINDOW)
        run_all(page)
        sliders = page.locator(".jp-Cell", has_text="Sliders")
        scrolled_to(page, sliders.get_by_role("slider"))
        assert sliders.locator("img:visible").count() == 1
        yield reopened(page)
        page.close()


def test_the_puzzle_still_plays(page):
    assert flips_at_a_click(scrolled_to(page, page.locator(".play")))


def test_keys_pressed_in_a_figure_leave_the_cells_alone(page):
    figure = scrolled_to(page, page.locator(".play"))
    for control in figure.locator(".mast").first, figure.get_by_role("button", name="Shake"):
        control.click()
        for key in "d", "d", "x", "m", "a", "b", "j", "ArrowDown":
            page.keyboard.press(key)
        assert page.locator(".jp-CodeCell.jp-mod-active .play").is_visible()
    assert page.locator(".lm-TabBar-tab.jp-mod-dirty").count() == 0


@pytest.mark.parametrize("at", range(1, len(live_sources())))
def test_each_figure_further_down_still_answers_its_slider(page, at):
    figure = scrolled_to(page, page.locator(".jp-Cell", has_text=f"# Cell {at}.").locator(".figure"))
    before = figure.locator(".columns").inner_html()
    figure.get_by_role("slider").first.press("ArrowUp")
    assert figure.locator(".columns").inner_html() != before


def test_sliders_leave_their_picture_and_no_error(page):
    sliders = page.locator(".jp-Cell", has_text="Sliders")
    scrolled_to(page, sliders.locator("img:visible"))
    assert "widget" not in sliders.locator(".jp-OutputArea").inner_text()


def test_a_second_view_of_an_output_plays_too(page):
    scrolled_to(page, page.locator(".play")).locator(".score").click(button="right")
    page.locator(".lm-Menu [data-command='notebook:create-output-view']").click()
    assert flips_at_a_click(page.locator(".jp-LinkedOutputView .play"))
    assert flips_at_a_click(page.locator(".jp-Notebook .play"))


def test_a_fresh_clone_shows_the_still_and_so_does_one_that_was_saved_half_run(browser, tmp_path):
    cells = nbformat.read(NOTEBOOKS / "00_tour.ipynb", as_version=4).cells
    with serving(cells, tmp_path) as address:
        page = opened(browser, address, viewport=WINDOW)
        puzzle = page.locator(".jp-CodeCell").nth(1).locator(".jp-OutputArea")
        puzzle.locator("img").click()
        choose(page, "Run", "runmenu:run")
        assert flips_at_a_click(puzzle)
        reopened(page)
        puzzle.get_by_role("img", name="Radio masts").wait_for()
        assert puzzle.locator("img").evaluate("image => image.naturalWidth") > 0
        assert puzzle.locator(".jp-OutputArea-output").inner_text().strip() == ""
        page.close()
