"""Run the numbered notebooks in Chromium, and the package's own functions there."""

import json
import re
from pathlib import Path

import lite
import pyodide_files
import pytest
from lite_driver import CHAPTERS, code_cells, path_of, run_all, wait_for_python
from repository import ROOT
from setup_cell import has_tag

from tests.lite_site import FOLDER, MARKS, TEACHER, open_lab, student, text_of, type_over

pytest_plugins = ["tests.chromium", "tests.lite_site"]
pytestmark = MARKS

NOTICES = {"00_tour": ["numba"], "07_comparing_solvers": ["pingouin"] * 5}
IS_THERE = "async (address) => (await fetch(address)).ok"
LINKS = """() => {
    const opened = [];
    window.open = (address) => opened.push(address);
    const links = [...document.querySelectorAll(".jp-RenderedMarkdown a[href]")].filter(
        (link) => link.origin === location.origin && !link.getAttribute("href").startsWith("#"));
    addEventListener("click", (event) => event.preventDefault());
    links.forEach((link) => link.click());
    return [links.length, opened];
}"""


def printed_with_numba(cell):
    """What the cell printed when its stored outputs were made."""
    return "".join(output.text for output in cell.outputs if output.output_type == "stream")


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_opens_from_its_button_and_runs_to_its_end(browser, site, name):
    stored = code_cells(name)
    with student(browser, site, TEACHER) as page:
        page.goto(f"notebooks/{name}.html")
        page.get_by_role("link", name="Run in your browser").click()
        wait_for_python(page)
        ran = run_all(page)
        assert [cell.source for cell in ran[1:]] == [cell.source for cell in stored[1:]]
        complaints = [re.sub(r"This cell needs (\w+).*\n", r"\1", cell.error) for cell in ran if cell.error]
        assert complaints == NOTICES.get(name, [])

        for here, there in zip(ran[1:], stored[1:], strict=True):
            if has_tag(there, "answer"):
                assert "Show the answer" in here.markdown and not re.search("[✗○]", here.markdown)
                assert here.markdown.count("✓") == there.outputs[-1].data["text/markdown"].count("✓")
            else:
                assert here.text == printed_with_numba(there)
        live_figures = sum("\nlive." in f"\n{cell.source}" for cell in stored)
        assert page.locator(".jp-OutputArea .figure:has(svg, canvas)").count() == live_figures

        count, addresses = page.evaluate(LINKS)
        assert len(addresses) == count > 0
        assert [address for address in addresses if not page.evaluate(IS_THERE, address)] == []


ANSWERS = {
    "empty_shakes = ...": ("empty_shakes = ...", "empty_shakes = np.exp(-np.arange(1, 101)).sum()"),
    "def chance_shorter": (
        "return ...",
        "return binom.pmf(np.arange(801), 800, p) @ binom.cdf(np.arange(801) - 1, 800, next_p)",
    ),
    "That is one shake": ("after = ", "after = fast_descent(G1, exact_shake(before.x, 250))"),
}


def test_answers_typed_into_a_chapter_survive_a_reload_and_pass(browser, site):
    with student(browser, site, TEACHER) as page:
        open_lab(page, "03_binomial_neighbourhood")
        for cell_text, (line_text, code) in ANSWERS.items():
            type_over(page, cell_text, line_text, code)
        page.reload()  # at once, and nobody presses Save
        wait_for_python(page)
        ran = run_all(page)
        answered = [cell for cell in ran if any(code in cell.source for _, code in ANSWERS.values())]
        assert [cell.text[:1] for cell in answered] == ["✓", "✓", ""]

        page.locator("[data-saving=saved]").wait_for()
        page.reload()
        wait_for_python(page)
        assert page.locator(".jp-OutputArea", has_text="✓ ").first.is_visible()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download my work").click()
        saved = Path(download.value.path()).read_text(encoding="utf-8")
        assert all(code in saved for _, code in ANSWERS.values())

        page.on("dialog", lambda question: question.accept())
        with page.expect_navigation():
            page.get_by_role("button", name="Start again").click()
        page.get_by_text("03_binomial_neighbourhood (other version 1).ipynb").wait_for()
        assert page.locator(".jp-CodeCell", has_text="empty_shakes = ...").count() == 1


PROGRAM = """\
import json
import bvns_helpers as bv

def outcome(problem, **options):
    result = bv.solve(problem, "vns", seed=3, iterations=2, **options)
    return [str(result.value), result.x.tolist(), result.shakes, result.flips]

def first_bits(k, state, rng):
    return list(range(k))

methods = {"vns": "vns", "bvns": ("bvns", {"away_from_incumbent": True, "sideways": True})}
runs = bv.run_experiment(["gka1d", "gka2e"], methods, runs=8, seed=1, workers=4, progress=False)
ring = lambda weight: bv.Problem.from_maxcut([(i, (i + 1) % 9, weight + i) for i in range(9)])
found = {
    "runs": runs[["seed", "value", "shakes", "flips"]].to_numpy().tolist(),
    "p": bv.compare(runs, "flips").p_holm.round(9).tolist(),
    "G11": outcome(bv.load("G11"), revert=True, workers=2),
    "beyond JavaScript's integers": outcome(ring(2**54 + 1)),
    "floats": outcome(ring(0.1)),
    "a shake in Python": outcome(ring(1), shake=first_bits),
}
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def online_site(site, tmp_path_factory):
    """The tour as it is built by default, with Python from Pyodide's own address."""
    folder = tmp_path_factory.mktemp("online")
    tour = {path_of("00_tour"): (ROOT / path_of("00_tour")).read_text(encoding="utf-8")}
    lite.build(tour, list(site.glob("*.whl")), folder / "lite", pyodide=None)
    return folder


def test_a_readers_own_cell_gives_numbas_answers_for_the_size_announced(browser, online_site):
    fetched = {}

    def stand_in(route):
        file = Path(FOLDER, route.request.url.removeprefix(pyodide_files.ADDRESS))
        fetched[file.name] = file.stat().st_size / 1e6
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    with student(browser, online_site, TEACHER) as page:
        page.context.route(f"{pyodide_files.ADDRESS}*", stand_in)
        open_lab(page, "00_tour")
        in_browser = json.loads(text_of(run_all(page, [PROGRAM])))

        saving = "bv.run_experiment('gka1d', ['vns'], runs={}, path='runs.csv')"
        bar, resumed = run_all(page, [f"first = {saving.format(3)}", f"print(len({saving.format(5)}))"])
        assert resumed.text == "5\n" and "Warning" not in bar.error + resumed.error

        cells = ["import numba as nb", "nb.njit", "print('on')", "import nmupy", "print('not reached')"]
        lacking, its_name, after, mistyped = run_all(page, cells)
        assert lacking.error == its_name.error and lacking.error.startswith("This cell needs numba")
        assert after.text == "on\n" and "ModuleNotFoundError" in mistyped.error
    names = {}
    exec(PROGRAM, names)
    assert in_browser == names["found"]
    assert sum(fetched.values()) == pytest.approx(pyodide_files.CHAPTER_MEGABYTES, rel=0.1)
