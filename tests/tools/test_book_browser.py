"""Read the whole book in Chromium, on a phone and a desktop. BVNS_BOOK names a built one to read instead."""

import os
import subprocess
import sys
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import pytest
from lite_driver import served
from PIL import Image
from repository import ROOT

pytest_plugins = ["tests.chromium"]
pytestmark = pytest.mark.browser

PHONE, DESKTOP = 390, 1280
HEIGHT = 800
# The theme hides what sticks out of the article, so the page's own width would not tell.
STICKING_OUT = """() => {
    document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
    const page = document.documentElement, article = document.querySelector("article, .bd-search-container");
    const edge = Math.min(page.clientWidth, article.getBoundingClientRect().right) + 1;
    const scrolls = (box) => box !== article && (
        ["auto", "scroll"].includes(getComputedStyle(box).overflowX) || scrolls(box.parentElement));
    const wide = [...article.querySelectorAll("*")].filter(
        (box) => box.getBoundingClientRect().right > edge && !scrolls(box.parentElement));
    if (page.scrollWidth > page.clientWidth) wide.push(page);
    return wide.slice(0, 3).map((box) => box.outerHTML.slice(0, 120));
}"""
# A phone draws no scroll bar. A figure's cue is under it; code only fades; all else has words above it too.
CUT_OFF_WITHOUT_A_CUE = """async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const cues = [...document.querySelectorAll("article span")].filter(
        (span) => span.firstChild?.nodeValue?.startsWith("Slide sideways") && span.checkVisibility());
    const isAbove = (cue, box) =>
        Math.abs(box.getBoundingClientRect().top - cue.getBoundingClientRect().bottom) < 20;
    const isCutOff = (box) =>
        box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX !== "visible";
    function hasCue(box) {
        if (box.matches(".plot > *")) return /Slide/.test(getComputedStyle(box.parentNode, ":after").content);
        const needsWords = !box.matches("pre") || box.closest(".cell_output");
        const fades = getComputedStyle(box).maskImage !== "none";
        return fades && (!needsWords || cues.some((cue) => isAbove(cue, box)));
    }
    const boxes = [...document.querySelectorAll("article *")].filter(isCutOff);
    const needless = cues.filter((cue) => !boxes.some((box) => isAbove(cue, box)));
    return [...boxes.filter((box) => !hasCue(box)), ...needless].map((box) => box.outerHTML.slice(0, 120));
}"""
# For each piece of text in these elements: the text, the colour behind it, and its own colour.
COLOURS = """(boxes) => boxes.flatMap((box) => [box, ...box.querySelectorAll("*")]).flatMap((box) => {
    const text = [...box.childNodes].map((node) => node.nodeValue ?? "").join("").trim();
    if (!text || !box.checkVisibility({visibilityProperty: true})) return [];
    const layers = [];
    for (let at = box; at; at = at.parentElement) layers.unshift(getComputedStyle(at).backgroundColor);
    const canvas = new OffscreenCanvas(1, 1).getContext("2d");
    function paint(colours) {
        for (canvas.fillStyle of colours) canvas.fillRect(0, 0, 1, 1);
        return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)];
    }
    return [{text, paper: paint(["white", ...layers]), ink: paint([getComputedStyle(box).color])}];
})"""
UNREADY = """() => [
    ...[...document.querySelectorAll("article img")].filter((image) => !image.alt || !image.naturalWidth),
    ...[...document.querySelectorAll(".bvns-live")].filter((box) => !box.shadowRoot?.querySelector("svg")),
].map((box) => box.outerHTML.slice(0, 120))"""
# WCAG 2.5.3, which axe calls label-content-name-mismatch: a control's name holds the words on it.
MISNAMED = """() => [...document.querySelectorAll(":is(button, summary)[aria-label]")].filter((control) => {
    const letters = (text) => text.toLowerCase().replace(/[^a-z]/g, "");
    return control.checkVisibility() && !letters(control.ariaLabel).includes(letters(control.innerText));
}).map((control) => control.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if os.environ.get("BVNS_BOOK"):
        return Path(os.environ["BVNS_BOOK"]).resolve()
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, ROOT / "tools/book.py", folder, "--no-execute"], check=True)
    return folder


@pytest.fixture(scope="module")
def homes(site):
    """The book's address on disk and on a server."""
    with served(site) as port:
        yield {"file": site.as_uri(), "http": f"http://127.0.0.1:{port}"}


@pytest.fixture
def reading(browser, homes):
    """Opens a tab, which fails the test if it asks for anything outside the book or logs an error."""

    @contextmanager
    def tab(scheme, width, **options):
        home, faults = homes[scheme], []
        context = browser.new_context(
            viewport={"width": width, "height": HEIGHT}, base_url=f"{home}/", **options
        )
        context.set_default_timeout(60_000)  # a bound on a hang
        page = context.new_page()

        def refuse(route):
            faults.append(f"{page.url} asks for {route.request.url}")
            route.abort()

        context.route(lambda url: not url.startswith(f"{home}/"), refuse)
        page.on("console", lambda line: line.type == "error" and faults.append(f"{page.url}: {line.text}"))
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        yield page
        context.close()
        assert not faults

    return tab


@pytest.mark.parametrize(("scheme", "width"), [("file", PHONE), ("http", DESKTOP)])
def test_every_page_is_whole_and_fits(site, reading, scheme, width):
    names = [path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html"))]
    names = [name for name in names if not name.startswith(("_", "lite/", "explore", "slides/"))]
    assert sum(name.startswith("notebooks/") for name in names) >= 10
    found = {}
    with reading(scheme, width) as page:
        for name in names:
            page.goto(name)
            kinds = STICKING_OUT, CUT_OFF_WITHOUT_A_CUE, UNREADY, MISNAMED
            found[name] = [fault for kind in kinds for fault in page.evaluate(kind)]
    assert not {name: faults for name, faults in found.items() if faults}


@pytest.mark.parametrize(("scheme", "width"), [("file", PHONE), ("http", DESKTOP)])
def test_search_leads_to_a_chapter_whose_mathematics_is_drawn(reading, scheme, width):
    with reading(scheme, width) as page:
        page.goto("index.html")
        page.locator(".search-button__button:visible").first.click()
        page.keyboard.type("binomial")
        page.keyboard.press("Enter")
        page.wait_for_url("**/search.html*")
        page.locator("ul.search a[href*='03_binomial']").first.click()
        page.wait_for_url("**/03_binomial*")
        above, below = (
            part.bounding_box() for part in page.locator("mfrac:visible").first.locator("> *").all()
        )
        assert above["y"] + above["height"] <= below["y"] + 1


def contrast(*colours):
    """As WCAG defines it."""

    def luminance(colour):
        shares = [value / 255 for value in colour]
        linear = [share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_words_that_a_search_marks_and_the_entry_that_it_leads_to_can_be_read(reading, scheme):
    with reading("http", DESKTOP, color_scheme=scheme) as page:
        page.goto("search.html?q=solve")
        page.locator("ul.search .highlighted").first.wait_for()
        pieces = page.locator("ul.search .highlighted").evaluate_all(COLOURS)
        page.locator("ul.search a[href$='#bvns_helpers.solve']").click()
        page.wait_for_url("**/api.html*")
        pieces += page.locator("dt:target").evaluate_all(COLOURS)
    assert {"solve", "Result"} <= {piece["text"] for piece in pieces}
    ratios = {(piece["text"], contrast(piece["ink"], piece["paper"])) for piece in pieces}
    assert not {(text, ratio) for text, ratio in ratios if ratio < 4.5}


def test_the_cue_to_slide_follows_the_reader_and_the_width(reading):
    with reading("file", PHONE) as page:
        page.goto("notebooks/03_binomial_neighbourhood.html")
        output = page.locator(".output.stream", has_text="exactly 4").first
        printed, cue = output.locator("pre"), output.get_by_text("Slide sideways")
        assert printed.evaluate("box => box.scrollWidth > box.clientWidth")
        cue.wait_for()
        printed.evaluate("box => box.scrollTo({left: box.scrollWidth, behavior: 'instant'})")
        page.wait_for_function(
            "box => getComputedStyle(box).maskImage === 'none'", arg=printed.element_handle()
        )
        page.set_viewport_size({"width": DESKTOP, "height": HEIGHT})
        cue.wait_for(state="detached")


def test_a_tap_in_a_drawer_closes_it_and_shows_the_section(reading):
    with reading("file", PHONE, has_touch=True) as page:
        page.goto("notebooks/02_local_search_and_vns.html")
        drawer = page.locator("dialog[open]")
        for number in 3, 1:
            page.locator(".secondary-toggle:visible").tap()
            link = drawer.locator(".toc-h2 > a").nth(number)
            section = page.locator(link.get_attribute("href")).element_handle()
            link.tap()
            assert drawer.count() == 0
            is_at_top = "section => Math.abs(section.getBoundingClientRect().top) < innerHeight / 4"
            page.wait_for_function(is_at_top, arg=section)
        page.locator(".primary-toggle:visible").tap()
        drawer.locator("a.current").tap()
        assert drawer.count() == 0


def test_a_data_page_gives_its_files(reading):
    with reading("http", DESKTOP) as page:
        page.goto("data/claims/README.html")
        with page.expect_download() as download:
            page.get_by_role("link", name="cells.csv").click()
        assert download.value.path().read_bytes() == (ROOT / "data/claims/cells.csv").read_bytes()


def test_a_figure_enlarges_by_touch_and_by_keyboard(reading):
    with reading("file", PHONE, has_touch=True) as page:
        page.goto("docs/report.html")
        figure, enlarged = page.locator("button.enlarge").first, page.locator("dialog.enlarged img")
        figure.tap()
        assert enlarged.bounding_box()["width"] > 2 * PHONE
        page.get_by_role("button", name="Close", exact=True).tap()
        enlarged.wait_for(state="detached")
        figure.press("Enter")
        assert enlarged.is_visible()
        page.keyboard.press("Escape")
        enlarged.wait_for(state="detached")


def test_a_figure_of_several_panels_keeps_its_size_on_a_phone_and_slides(reading):
    with reading("file", PHONE) as page:
        page.goto("notebooks/07_comparing_solvers.html")
        three_panels, one_panel = page.get_by_alt_text("bell curve"), page.get_by_alt_text("30 runs detect")
        assert one_panel.bounding_box()["width"] < PHONE
        assert three_panels.evaluate("figure => figure.width / figure.naturalWidth") > 0.75
        three_panels.evaluate("figure => figure.scrollIntoView({inline: 'end', behavior: 'instant'})")
        box = three_panels.bounding_box()
        assert box["x"] < 0 and box["x"] + box["width"] <= PHONE


@pytest.mark.parametrize(
    ("name", "scheme", "shade"),
    [
        ("07_comparing_solvers", "light", 255),
        ("07_comparing_solvers", "dark", 18),
        ("01_qubo_and_maxcut", "dark", 255),  # its prose tells white masts from black
    ],
)
def test_a_figure_is_never_a_grey_slab(reading, name, scheme, shade):
    with reading("file", DESKTOP, color_scheme=scheme) as page:
        page.goto(f"notebooks/{name}.html")
        picture = Image.open(BytesIO(page.locator("button.enlarge img").first.screenshot())).convert("L")
        _, commonest = max(picture.getcolors())
        assert commonest == pytest.approx(shade, abs=2)


def test_the_reports_claims_are_cards_on_a_phone_and_columns_on_a_desktop(reading):
    for width in PHONE, DESKTOP:
        with reading("file", width) as page:
            page.goto("docs/report.html")
            table = page.locator("article table", has_text="The paper says")
            boxes = [cell.bounding_box() for cell in table.locator("tbody tr").first.locator("td").all()]
            assert len(boxes) == 4 and all(box["x"] + box["width"] <= width for box in boxes)
            assert len({box["x"] for box in boxes}) == (1 if width == PHONE else len(boxes))
            label = table.locator("td").last.evaluate("cell => getComputedStyle(cell, ':before').content")
            assert (table.locator("th").last.text_content().strip() in label) == (width == PHONE)


def test_the_tour_opens_on_its_whole_puzzle(reading):
    with reading("file", DESKTOP) as page:
        page.goto("notebooks/00_tour.html")
        boxes = [part.bounding_box() for part in page.locator(".play :is(.network, button, input)").all()]
        assert len(boxes) == 6 and all(box["y"] + box["height"] <= HEIGHT for box in boxes)


@pytest.mark.parametrize("scheme", ["file", "http"])
def test_a_phone_reaches_a_chapter_from_the_menu_and_downloads_it(site, reading, scheme):
    with reading(scheme, PHONE, has_touch=True) as page:
        page.goto("index.html")
        page.locator(".primary-toggle:visible").tap()
        page.locator(".bd-links a[href*='01_qubo']").tap()
        for link, pattern in [
            ("Download this notebook", "notebooks/01_*.ipynb"),
            ("Download the package", "*.whl"),
        ]:
            with page.expect_download() as download:
                page.get_by_role("link", name=link).tap()
            (file,) = site.glob(pattern)
            assert download.value.suggested_filename == file.name
            assert download.value.path().read_bytes() == file.read_bytes()


def test_the_front_page_plays_and_leaves_a_still_without_scripts(reading):
    with reading("file", DESKTOP) as page:
        page.goto("index.html")
        before = page.locator(".bvns-live .mast").all_text_contents()
        page.locator(".bvns-live .mast").first.click()
        assert page.locator(".bvns-live .mast").all_text_contents() != before
    with reading("file", DESKTOP, java_script_enabled=False) as page:
        page.goto("index.html")
        assert page.locator(".bvns-live img").is_visible()
