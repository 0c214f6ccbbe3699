"""A printed chapter loses no code and no chart."""

import re
import unicodedata
from io import BytesIO

import pytest

from .test_book_browser import DESKTOP, homes, reading, site  # noqa: F401 (these are fixtures)
from .test_slides import each_lecture

pytest_plugins = ["tests.chromium"]
pytestmark = pytest.mark.browser

CODE = ".cell:not(.tag_hide-cell) :is(.cell_input pre, .cell_output pre, .cell_output td)"
# This listens after the page's own scripts, so it sees what goes onto the paper.
WATCH_CHARTS = """addEventListener("beforeprint", () => {
    const figures = [...document.querySelectorAll(".bvns-live")].map((figure) => figure.shadowRoot);
    const charts = figures.flatMap((root) => [...root.querySelectorAll(".climbs .chart")]);
    window.printedPoints = charts.map((chart) => chart.querySelector("polyline").points.length);
})"""


def squeezed(text):
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


@each_lecture
def test_the_paper_has_every_line_of_code_and_whole_charts(reading, path):  # noqa: F811
    pypdf = pytest.importorskip("pypdf")
    with reading("file", DESKTOP) as page:
        page.goto(f"notebooks/{path.stem}.html")
        lines = "\n".join(page.locator(CODE).all_text_contents()).splitlines()
        page.evaluate(WATCH_CHARTS)
        paper = pypdf.PdfReader(
            BytesIO(page.pdf(format="A4", margin=dict.fromkeys(["left", "right"], "15mm")))
        )
        points = page.evaluate("printedPoints")
        assert page.locator("article details[open]").count() == 0
    printed = squeezed("".join(sheet.extract_text() for sheet in paper.pages))
    assert max(map(len, lines)) > 100
    assert [line for line in lines if squeezed(line) not in printed] == []
    assert len(points) == {"00": 4, "02": 2, "03": 4}.get(path.name[:2], 0) and all(
        count > 5 for count in points
    )
