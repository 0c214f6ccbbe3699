"""Play the explorer in Chromium. It is opened from disk, except where a test says otherwise."""

import shutil
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import explorer
import networkx as nx
import pytest
from lite_driver import PATIENCE
from repository import ROOT

import bvns_helpers as bv
from bvns_helpers.paper import tables
from tests.lite_site import TEACHER, student

from .test_book_browser import COLOURS, contrast
from .test_explorer import assert_python_makes_the_runs

pytestmark = pytest.mark.browser
pytest_plugins = ["tests.chromium"]

LONG_RUNS = "?instance=G11&iterations=400"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    site = tmp_path_factory.mktemp("explorer")
    explorer.build(site)
    shutil.copytree(ROOT / "docs/book/static", site / "_static")
    return site


@pytest.fixture
def visit(browser, folder):
    """Opens the page in a new profile. The test fails if it logs an error or asks for anything outside."""
    profiles, faults = [], []

    def visit(query="", script="", **options):
        profiles.append(profile := browser.new_context(offline=True, **options))
        profile.set_default_timeout(PATIENCE / 5)
        profile.add_init_script(script)
        page = profile.new_page()
        ours = (folder.as_uri(), "blob:")
        profile.on("request", lambda request: request.url.startswith(ours) or faults.append(request.url))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto((folder / explorer.PAGE).as_uri() + query)
        return page

    yield visit
    for profile in profiles:
        profile.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def run(page, button="Run"):
    press(page, button)
    page.get_by_text("That took").wait_for()


def downloaded(page, button="Download the runs"):
    with page.expect_download() as download:
        press(page, button)
    return Path(download.value.path()).read_text(encoding="utf-8")


def assert_its_python_agrees(page):
    return assert_python_makes_the_runs(page.locator("#python").inner_text(), downloaded(page))["runs"]


def cells_of(line):
    return line.locator("td").all_text_contents()


def paste(page, text):
    page.get_by_label("What to run").select_option(label="A graph of your own")
    page.get_by_label("Paste an edge list").fill(text)


def test_it_opens_on_one_button_which_reruns_a_row_of_table_3(visit):
    page = visit()
    assert page.locator(":is(button, input, textarea):visible").all_inner_texts() == ["Run"]
    page.get_by_text("These 60 runs will take about").wait_for()
    run(page)
    runs = assert_its_python_agrees(page)
    assert page.locator("circle").count() == 2 * len(runs) == 120

    paper = tables.published().set_index("instance").loc["G11"]
    shortfalls = (paper.best_known - runs.value).groupby(runs.method).mean()
    ours, printed = (
        cells_of(page.locator("tr", has_text=f"AvgDif, {source}")) for source in ("here", "paper")
    )
    expected = [shortfalls.vns, shortfalls.bvns, bv.compare(runs).p.item()]
    assert list(map(float, ours)) == pytest.approx(expected, abs=0.00051)
    assert list(map(float, printed[:2])) == [paper.vns_avg_dif, paper.bvns_avg_dif]


def test_table_1_is_the_packages_and_is_there_after_a_reload(visit):
    page = visit()
    page.get_by_role("link", name="the whole of Table 1").click()
    page.get_by_text("These 2,700 runs will take about").wait_for()
    run(page)
    runs = assert_its_python_agrees(page)
    page.reload()
    ours = tables.our_tables(runs).set_index("instance")
    assert len(ours) == 45
    for name, row in ours.iterrows():
        cells = cells_of(page.locator(f"[data-instance={name}] > .here"))
        expected = [row.vns_best_dif, row.vns_avg_dif, row.bvns_best_dif, row.bvns_avg_dif]
        assert [float(cells[at]) for at in (0, 1, 3, 4)] == pytest.approx(expected, abs=0.00051)
    press(page, "gka3a")
    assert page.locator("[data-instance=gka3a] circle").count() == 120


def test_a_link_repeats_the_experiment_in_a_classroom_without_https(browser, folder, visit):
    page = visit()
    page.get_by_label("What to run").select_option(label="gka1e")
    page.get_by_text("Settings: the paper's").click()
    first = [page.locator(f"#{name}").input_value() for name in ("k_max", "p_max", "C", "iterations")]
    assert first == ["4", "0.02", "4", "40"]
    for name, text in {"k_max": "9", "p_max": "8/n", "C": "0.03n", "iterations": "7", "seed": "5"}.items():
        page.locator(f"#{name}").fill(text)
    page.get_by_label("reading").select_option(label="textbook")
    page.get_by_label("sideways moves").check()
    run(page)
    assert '"p_max": 0.04, "chunks": 6, "iterations": 7, "revert": True, "sideways": True' in page.inner_text(
        "#python"
    )
    assert_its_python_agrees(page)
    with student(browser, folder, host=TEACHER) as other:
        other.goto(f"{explorer.PAGE}?{urlsplit(page.url).query}")
        assert not other.evaluate("isSecureContext")
        run(other)
        assert_python_makes_the_runs(page.inner_text("#python"), downloaded(other))


def test_stop_and_a_reload_keep_the_finished_runs_and_continue_makes_the_rest(visit):
    page = visit(f"{LONG_RUNS}&runs=12")
    press(page, "Run")
    page.get_by_text("so this may yet change").wait_for()
    press(page, "Stop")
    finished = downloaded(page).splitlines()
    assert f"Stopped after {len(finished) - 1} of 24 runs" in page.inner_text("#status")
    assert len(finished) < 25
    page.reload()
    assert downloaded(page).splitlines() == finished
    run(page, "Continue")
    assert set(finished) < set(downloaded(page).splitlines())
    assert_its_python_agrees(page)


def test_a_question_sets_the_controls_and_the_earlier_runs_can_be_had_again(visit):
    page = visit(LONG_RUNS)
    press(page, "Run")
    page.locator("circle").first.wait_for()
    page.get_by_role("link", name="as many levels as VNS").click()  # in the middle of the runs
    assert page.locator("#C").input_value() == "100" and page.locator("#C").is_visible()
    assert parse_qs(urlsplit(page.url).query)["C"] == ["100"]
    assert page.locator("circle").count() == 0 and page.locator("#run:focus").inner_text() == "Run"
    page.get_by_role("link", name="G11, with iterations = 400").click()
    assert page.locator("circle").count() > 0 and page.inner_text("#run") == "Continue"
    page.go_back()
    assert "Here both have 100" in page.inner_text("#question")
    press(page, "Reset the settings")
    assert page.locator("#C").input_value() == "90"


def test_every_question_can_be_run(visit):
    page = visit()
    for question in page.locator("#questions a[data-hint]").all():
        question.click()
        page.get_by_text("runs will take about").wait_for()
        assert page.locator("#question").is_visible() and page.locator(".fault:visible").count() == 0


def test_a_long_table_does_not_start_before_its_estimate_is_seen(visit):
    page = visit(
        "?iterations=5000", script="Object.defineProperty(navigator, 'hardwareConcurrency', {value: 2})"
    )
    page.evaluate("""() => {
        Object.assign(choice, {value: "table=3"}).dispatchEvent(new Event("input", {bubbles: true}));
        run.click();
    }""")
    page.get_by_text("once more to start").wait_for()
    assert "1,320 runs will take about" in page.inner_text("#status")
    press(page, "Run")
    press(page, "Stop")


def test_bad_settings_are_named_and_left_for_mending(visit):
    page = visit("?instance=<b>G99</b>&k_max=801")
    assert "“instance=<b>G99</b>”" in page.inner_text("#notice") and page.locator("b").count() == 0
    assert "G11 has only 800 bits" in page.inner_text("#fault")
    page.locator("#run").press("Enter")
    assert page.locator("#k_max:focus").input_value() == "801"
    page.keyboard.press("End")
    page.keyboard.press("Backspace")
    page.get_by_text("runs will take about").wait_for()
    assert not page.locator("#fault").is_visible()


def test_a_pasted_graph_is_cut_and_its_labels_stay_text(visit):
    labels = [
        "<img src=x onerror=alert(1)>",
        '=HYPERLINK("x")',
        "@a",
        "+1",
        "-2",
        "東京",
        "a,b",
        "c",
        "d",
        "e",
    ]
    graph = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate(labels)))
    text = nx.to_pandas_edgelist(graph).to_csv(index=False)
    page = visit()
    paste(page, text)
    run(page)
    assert "The best cut found is 12." in page.inner_text(".cut")
    assert sorted(page.locator(".cut li").all_inner_texts()) == sorted(labels)
    assert page.locator("img").count() == 0
    assert_its_python_agrees(page)
    cut = downloaded(page, "Download the cut")
    assert "\n\"'=HYPERLINK(" in cut and all(f"\n'{label}," in cut for label in ("@a", "+1", "-2"))

    page.reload()
    assert downloaded(page, "Download the cut") == cut
    other = visit(page.url[page.url.index("?") :])
    run(other)
    assert downloaded(other, "Download the cut") == cut


def test_a_large_list_is_kept_through_a_fault_and_a_reload(visit, tmp_path, monkeypatch):
    text = "\n".join(nx.generate_edgelist(nx.gnm_random_graph(200, 600, seed=0), data=False))
    page = visit()
    paste(page, f"{text}\n1 2 3 4")
    page.get_by_text("Line 601 has 4 entries").wait_for()
    page.reload()
    assert page.input_value("#edges") == f"{text}\n1 2 3 4"
    paste(page, text)
    run(page)
    assert "a link will not hold it" in page.inner_text("#edge-notes")
    monkeypatch.chdir(tmp_path)
    Path("my_graph.json").write_text(downloaded(page, "Download the graph, for Python"))
    assert_its_python_agrees(page)
    page.locator("#edges").evaluate("""box => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "a b\\n".repeat(600_000));
        box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
    }""")
    assert "limit is 2,000,000" in page.inner_text("#fault") and page.input_value("#edges") == text


def test_an_instance_that_is_not_shipped_runs_once_its_file_is_dropped(visit, published_files):
    page = visit("?table=2&runs=5")
    assert page.locator("option:checked").first.inner_text().endswith("(needs a file)")
    assert page.locator(".mark", has_text="needs a file").count() == 35
    page.get_by_label("Published files").set_input_files(ROOT / "LICENSE")
    page.get_by_text("“LICENSE” was not used").wait_for()
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "renamed.txt"));
            return transfer;
        }""",
        next(published_files.rglob("bqp50.txt")).read_text(),
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    page.get_by_text("“renamed.txt” has 10 instances").wait_for()
    run(page)
    page.reload()
    page.get_by_label("Published files").set_input_files(next(published_files.rglob("bqp500.gz")))
    run(page, "Continue")
    assert assert_its_python_agrees(page).instance.nunique() == 15
    assert page.locator(".mark", has_text="needs a file").count() == 20


def test_an_instance_that_fails_to_load_is_named_and_can_be_tried_again(browser, folder):
    with student(browser, folder) as page:
        page.route("**/gka2a.js", lambda route: route.abort())
        page.goto(f"{explorer.PAGE}?instance=gka2a")
        page.get_by_text("gka2a could not be loaded").wait_for()
        page.unroute("**/gka2a.js")
        run(page)


def test_without_storage_it_runs_and_warns(visit):
    page = visit("?instance=gka1a", script="Storage.prototype.setItem = () => { throw new Error('full'); }")
    run(page)
    assert page.get_by_text("a reload would lose some").is_visible()
    assert_its_python_agrees(page)


def test_the_keyboard_alone_runs_stops_and_changes_a_setting(visit):
    page = visit(viewport={"width": 390, "height": 700})

    def tab_to(selector):
        for _ in range(25):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        raise AssertionError(f"Tab does not reach {selector}")

    for target in "#run", "#stop":
        tab_to(target)
        page.keyboard.press("Enter")
    assert page.locator("#run:focus").count() == 1
    tab_to("summary")
    page.keyboard.press("Enter")
    tab_to("#iterations")
    page.keyboard.type("2\n")
    page.get_by_text("That took").wait_for()
    tab_to("#download-runs")
    assert '"iterations": 2,' in page.inner_text("#python")


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("query", ["?table=1&runs=2", "?table=4", f"?instance=my+graph#edges={'x' * 200}+y"])
def test_on_a_phone_it_fits_and_can_be_read(visit, scheme, query):
    page = visit(query, viewport={"width": 390, "height": 700}, color_scheme=scheme)
    if "table=4" not in query:
        run(page)
    for name in page.locator(".whole button").all()[-1:]:
        name.click()
    page.locator("#settings").evaluate("fold => fold.open = true")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    texts = page.locator("body").evaluate_all(COLOURS)
    assert (sum(texts[0]["paper"]) < 3 * 128) == (scheme == "dark")
    assert [text for text in texts if contrast(text["ink"], text["paper"]) < 4.5] == []
