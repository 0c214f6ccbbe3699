"""Play the notebooks' live figures in a real JupyterLab. Run with `python make.py browser-test`."""

import nbformat
import pytest

from tests.jupyter_lab import choose, opened, run_all, serving
from tests.live.course import NOTEBOOKS, PREPARATION, live_sources

pytestmark = pytest.mark.browser
pytest_plugins = ["tests.chromium"]


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    """The notebook, run, and then left with no kernel."""
    cells = list(map(nbformat.v4.new_code_cell, [PREPARATION, *live_sources()]))
    with serving(cells, tmp_path_factory.mktemp("lab")) as address:
        page = opened(browser, address, viewport={"width": 1300, "height": 1100}, has_touch=True)
        run_all(page)
        page.locator(".figure").nth(len(cells) - 2).wait_for()
        choose(page, "Kernel", "kernelmenu:shutdown")
        page.get_by_text("No Kernel").first.wait_for()
        yield page


def test_the_tour_opens_on_its_whole_puzzle(browser, tmp_path):
    from playwright.sync_api import expect

    cells = nbformat.read(NOTEBOOKS / "00_tour.ipynb", as_version=4).cells
    puzzle = next(at for at, cell in enumerate(cells) if cell.get("outputs"))
    with serving(cells[: puzzle + 1], tmp_path) as address:
        page = opened(browser, address, viewport={"width": 1280, "height": 800})
        run_all(page)
        page.locator(".play .mast").first.wait_for()
        page.get_by_role("heading", name="00 Tour").scroll_into_view_if_needed()
        assert page.locator(".jp-Cell:not(:last-child) .cm-line:visible").count() == 0
        for part in page.locator(".play :is(.network, button, input)").all():
            expect(part).to_be_in_viewport(ratio=1)
        page.close()


def test_masts_answer_to_mouse_touch_and_keys(page):
    masts = page.locator(".play .mast")

    def bits():
        return masts.evaluate_all("masts => masts.map(mast => Number(mast.dataset.bit))")

    before = bits()
    masts.nth(0).click()
    masts.nth(1).tap()
    for key in "ArrowDown", "Enter", "ArrowRight", "Space":  # each is also one of JupyterLab's own
        page.keyboard.press(key)
    assert [i for i, bit in enumerate(bits()) if bit != before[i]] == [0, 1, 6, 7]
    page.get_by_role("button", name="Descend").click()
    page.locator(".play .gains").first.wait_for(state="detached")


def test_every_slider_redraws_its_figure(page):
    figures = page.locator(".climbs, .neighbourhoods").all()
    assert len(figures) >= 3
    for figure in figures:
        for slider in figure.get_by_role("slider").all():
            if slider.get_attribute("aria-label") == "step":
                slider.press("Home")  # A change of setting has taken the climb to its end.
            pictures = set()
            for _ in range(4):
                slider.press("ArrowUp")
                pictures.add(figure.locator(".columns").inner_html())
            assert len(pictures) == 4


def test_shift_enter_still_goes_on_to_the_next_cell(page):
    """This comes last, because with no kernel it clears the game's output."""
    page.locator(".play .mast").first.click()
    page.keyboard.press("Shift+Enter")
    page.locator(".jp-Cell.jp-mod-active .climbs").wait_for()
