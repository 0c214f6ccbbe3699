"""Page through every deck in Chromium, from disk and with no network."""

import pytest
import slides
from execute import read

from .test_slides import LECTURES, each_lecture

pytest_plugins = ["tests.chromium"]
pytestmark = pytest.mark.browser

SMALLEST_TEXT = 16  # pixels
FAULTS = """async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const slide = Reveal.getCurrentSlide(), stage = slide.querySelector(".stage").getBoundingClientRect();
    const roots = [slide.querySelector(".stage"), slide.querySelector(".bvns-live")?.shadowRoot];
    const outside = roots.flatMap((root) => [...(root?.querySelectorAll("*") ?? [])]).filter((part) => {
        const box = part.getBoundingClientRect();
        return box.width && !part.closest("svg *") && (box.left < 0 || box.right > innerWidth ||
            box.top < stage.top - 1 || box.bottom > stage.bottom + 1);
    });
    const size = parseFloat(getComputedStyle(slide.querySelector(".matter")).fontSize);
    return {outside: outside.map((part) => part.outerHTML.slice(0, 80)), size, bottom: stage.bottom};
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    slides.build({path: read(path) for path in LECTURES}, folder)
    return folder


@pytest.fixture
def show(browser, folder):
    context = browser.new_context(viewport={"width": 1280, "height": 720}, offline=True)
    context.set_default_timeout(60_000)
    faults = []
    context.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
    context.on("weberror", lambda error: faults.append(error.error))

    def open_deck(path):
        page = context.new_page()
        page.goto((folder / f"{path.stem}.html").as_uri())
        page.locator(".reveal.ready").wait_for()
        return page

    yield open_deck
    context.close()
    assert not faults


def place(page):
    return page.evaluate("Reveal.getIndices().h")


@each_lecture
def test_every_slide_fits_and_every_live_figure_works(show, path):
    page = show(path)
    played = 0
    for number, slide in enumerate(slides.slides_of(read(path))):
        assert place(page) == number
        figure = page.locator(".present .bvns-live .figure")
        if figure.count():
            before = figure.inner_html()
            if figure.get_by_role("button").count():
                figure.get_by_role("button", name="Descend").or_(
                    figure.get_by_role("button", name="Step")
                ).click()
            else:
                figure.get_by_role("slider").last.press("ArrowRight")
            assert figure.inner_html() != before and place(page) == number
            played += 1
        found = page.evaluate(FAULTS)
        assert not found["outside"] and found["bottom"] <= 720 and found["size"] >= SMALLEST_TEXT, slide.title
        page.keyboard.press("PageDown")  # as a presenter's clicker does, wherever the focus is
    assert played == {"00": 2, "02": 1, "03": 2}.get(path.name[:2], 0)


def test_a_reload_keeps_the_place_and_the_speaker_sees_its_notes(show):
    page = show(LECTURES[2])
    page.keyboard.press("ArrowRight")
    page.wait_for_url("**/*#/1")
    page.reload()
    page.locator(".reveal.ready").wait_for()
    assert place(page) == 1
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    opened.value.get_by_text("far beyond any brute force").wait_for()
