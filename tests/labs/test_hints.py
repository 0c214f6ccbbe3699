"""A double click opens the source of a Markdown cell, so each hint or answer needs a cell of its own."""

from pathlib import Path

import nbformat
import pytest
from lite_driver import LABS

from tests.jupyter_lab import opened, serving

pytest_plugins = ["tests.chromium"]


def cells_of(lab):
    return nbformat.read(Path(__file__).parents[2] / f"notebooks/labs/{lab}.ipynb", as_version=4).cells


@pytest.mark.parametrize("lab", LABS)
def test_each_fold_is_alone_in_its_cell(lab):
    folds = [cell.source for cell in cells_of(lab) if "<details>" in cell.source]
    assert folds
    for source in folds:
        assert source.startswith("<details>") and source.endswith("</details>")
        assert source.count("<details>") == 1


@pytest.mark.browser
def test_a_double_click_in_jupyterlab_gives_away_no_other_hint_and_no_answer(browser, tmp_path):
    with serving(cells_of(LABS[0]), tmp_path) as address:
        page = opened(browser, address)
        # A cell's hidden editor may hold the same words, once it has been drawn.
        page.locator(".jp-RenderedMarkdown").get_by_text("Why half?").first.dblclick()
        page.locator("summary", has_text="Hint 1 of 3").first.dblclick()
        page.locator(".cm-line:visible", has_text="with two loops").wait_for()
        shown = page.locator(".jp-Notebook").inner_text()
        assert "Why half?" in shown and "Hint 3 of 3" in shown
        for secret in ["to a total whenever", "Meet each pair only once", "the town has triangles"]:
            assert secret not in shown
        page.close()
