"""The live figures in Chromium, on a page opened from disk: they must do what the Python does."""

import json
import random
import re
from html import escape

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

import bvns_helpers as bv
from bvns_helpers import live
from bvns_helpers.live.embedding import joined_modules
from bvns_helpers.search import plain

pytestmark = pytest.mark.browser
pytest_plugins = ["tests.chromium"]


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page of figures. No page may raise an error, or ask for anything but its own two files."""
    pages = []
    errors = []
    requests = set()

    def show(*figures, **options):
        (tmp_path / "live.js").write_text(live.page_script(), encoding="utf-8")
        head = '<!doctype html><meta charset="utf-8"><script src="live.js"></script>'
        stored = json.loads(
            json.dumps([figure.output for figure in figures], sort_keys=True)
        )  # as nbformat does
        (tmp_path / "page.html").write_text(head + "".join(map(live.as_html, stored)), encoding="utf-8")
        pages.append(page := browser.new_page(**{"reduced_motion": "reduce"} | options))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.on("request", lambda request: requests.add(request.url))
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield show
    for page in pages:
        page.close()
    assert errors == []
    assert requests <= {(tmp_path / name).as_uri() for name in ("page.html", "live.js")}


def signed_graph(seed, n=14):
    graph = nx.gnp_random_graph(n, 0.35, seed=seed)
    rng = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(-3, 5) for edge in graph.edges}, "weight")
    return graph


def bits(part):
    return part.locator(".mast").evaluate_all("masts => masts.map(mast => Number(mast.dataset.bit))")


def marked(part, mark):
    marks = part.locator(".mast").evaluate_all("masts => masts.map(mast => mast.dataset.mark)")
    return [i for i, found in enumerate(marks) if found == mark]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def call(page, expression, argument):
    """Evaluate an expression in `it` among the modules' names."""
    return page.evaluate(f"it => {{ {joined_modules()} return {expression}; }}", argument)


@pytest.mark.parametrize("graph", [live.town(5, 4), signed_graph(1)])
def test_a_game_follows_the_python_move_for_move(show, graph):
    page = show(live.play(graph, seed=7))
    problem = bv.Problem.from_maxcut(graph)
    x = plain.Solution(problem, bits(page))
    stream = plain.Stream(7, 0)
    order = list(range(problem.n))
    values = [problem.evaluate(x.bits)]

    def check():
        value = problem.evaluate(x.bits)
        values.append(value)
        gains = [problem.evaluate(x.bits ^ flip) - value for flip in np.eye(problem.n, dtype=int)]
        assert bits(page) == x.bits
        assert [int(text.replace("−", "-")) for text in page.locator(".gain").all_text_contents()] == gains
        assert page.locator(".score").inner_text().startswith(f"Cut {value} · your best {max(values)} ")
        assert page.locator(".uncut").count() == sum(x.bits[u] == x.bits[v] for u, v in graph.edges)
        assert page.locator(".advice").inner_text().startswith(("Stuck", "Solved")) == (max(gains) <= 0)

    for mast, distance in (3, 1), (9, 4), (0, 7):
        page.locator(".mast").nth(mast).click()
        x.flip(mast)
        check()
        page.get_by_role("slider").fill(str(distance))
        press(page, "Shake")
        assert marked(page, "shake") == sorted(plain.shake(x, distance, order, stream))
        check()
        press(page, "Descend")
        plain.descend(x)
        check()
    press(page, "Shake")
    press(page, "Back to best")
    assert problem.evaluate(bits(page)) == max(values)


def test_the_game_can_be_won(show):
    page = show(live.play())
    best = bv.solve(bv.Problem.from_maxcut(live.town(5, 4)), "vns", seed=0, iterations=100)
    press(page, "Descend")
    assert page.locator(".advice").inner_text().startswith("Stuck")
    for mast in np.flatnonzero(best.x != bits(page)):
        page.locator(".mast").nth(int(mast)).click()
    assert page.locator(".advice").inner_text().startswith("Solved")


def test_a_descent_goes_flip_by_flip_until_the_player_moves(show):
    page = show(live.play(), reduced_motion="no-preference")
    flips = plain.descend(plain.Solution(bv.Problem.from_maxcut(live.town(5, 4)), bits(page)))
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    press(page, "Descend")
    for flip in flips[:3]:
        assert marked(page, "descent") == [flip]
        page.clock.run_for(450)
    page.locator(".mast").first.click()
    held = bits(page)
    page.clock.run_for(5000)
    assert len(flips) > 4 and bits(page) == held


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("vns", {"k_max": 7}),
        ("vns", {"k_max": 14, "levels": 4, "revert": True}),
        ("vns", {"k_max": 14, "away_from_incumbent": True}),
        ("jump_vns", {"k_max": 7}),
        ("vns", {"k_max": 7, "sideways": True}),
        ("bvns", {"p_max": 0.6, "chunks": 9, "away_from_incumbent": True}),
        ("bvns", {"p_max": 0.4, "chunks": 9}),
        ("bvns", {"p_max": 1, "chunks": 5, "revert": True}),
        ("bvns", {"p_max": 0.1, "chunks": 6, "empty_shakes": False}),
    ],
)
def test_climbs_make_the_moves_of_the_python(show, method, options):
    graph = signed_graph(2)
    fields = ("level", "start", "shaken", "descended", "bits", "value", "improved")
    data = live.climbs(graph, seed=3, **{method: options}).output[live.MIME]
    climbs = "range(20).flatMap(i => climb(cutModel(14, it.graph.edges), it.methods[0], it.key, i))"
    wanted = plain.steps(bv.Problem.from_maxcut(graph), method, seed=3, iterations=20, **options)
    assert [[step[field] for field in fields] for step in call(show(), climbs, data)] == [
        [getattr(step, field) for field in fields] for step in wanted
    ]


def test_the_scrubber_shows_each_shake_and_descent(show):
    graph = live.town(4, 3)
    page = show(live.climbs(graph))
    problem = bv.Problem.from_maxcut(graph)
    press(page, "New climb")
    scrubber = page.get_by_role("slider")
    for method, column in zip(["vns", "bvns"], page.locator("section").all(), strict=True):
        steps = [step for step in plain.steps(problem, method, seed=0, iterations=2) if step.iteration == 1]
        for number, step in enumerate(steps):
            shaken = [bit ^ (i in step.shaken) for i, bit in enumerate(step.start)]
            for moment, before, x, mark in (
                (1, step.start, shaken, "shake"),
                (2, shaken, step.bits, "descent"),
            ):
                scrubber.fill(str(2 * number + moment))
                readings = [int(text) for text in column.locator("dd").all_text_contents()]
                assert readings == [step.level, len(step.shaken), problem.evaluate(x)]
                assert bits(column) == x
                assert marked(column, mark) == np.flatnonzero(np.not_equal(before, x)).tolist()
        scrubber.press("End")
        assert problem.evaluate(bits(column)) == max(step.value for step in steps)


@pytest.mark.parametrize(
    ("control", "choice", "vns", "bvns"),
    [
        ("k_max", "9", {"k_max": 9}, {}),
        ("p_max", "0.55", {}, {"p_max": 0.55}),
        ("chunks", "11", {}, {"chunks": 11}),
        ("reading", "textbook", {"revert": True}, {"revert": True}),
        ("reading", "away from", {"away_from_incumbent": True}, {"away_from_incumbent": True}),
        ("sideways", "takes ties", {"sideways": True}, {"sideways": True}),
    ],
)
def test_a_control_gives_the_climbs_that_python_makes_with_its_setting(show, control, choice, vns, bvns):
    graph = signed_graph(3, n=24)
    first = {"vns": {"k_max": 4}, "bvns": {"p_max": 0.2, "chunks": 4}}
    page = show(live.climbs(graph, seed=5, controls=control, **first))
    if choice[0].isdigit():
        page.get_by_role("slider").first.fill(choice)
    else:
        page.get_by_role("radio", name=choice).check()
    problem = bv.Problem.from_maxcut(graph)
    for method, change, column in zip(first, (vns, bvns), page.locator("section").all(), strict=True):
        steps = list(plain.steps(problem, method, seed=5, iterations=200, **first[method] | change))
        values = [max(step.value for step in steps if step.iteration == climb) for climb in range(200)]
        means = [float(number) for number in re.findall(r"\d+\.\d", column.locator(".mean").inner_text())]
        assert means == pytest.approx([np.mean(values), len(steps) / 200], abs=0.051)
        assert problem.evaluate(bits(column)) == values[0]
        assert f"after {sum(step.iteration == 0 for step in steps)} steps" in column.inner_text()


def test_play_pause_and_step(show):
    page = show(live.climbs(live.town(4, 3)))
    scrubber = page.get_by_role("slider")
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    for button, moment in ("Back", 0), ("Step", 1), ("Play", 4), ("Pause", 4), ("Back", 3):
        press(page, button)
        page.clock.run_for(1300)
        assert scrubber.input_value() == str(moment)
    press(page, "Play")
    page.clock.run_for(100_000)
    assert scrubber.get_attribute("aria-valuetext") == "end"
    press(page, "Play")
    assert scrubber.input_value() == "0"


def test_binomial_probabilities_are_scipys(show):
    page = show()
    for n, p in (50, 0.00005), (50, 0.2), (500, 0.02), (1000, 0.2):
        found = call(page, "binomial(...it)", [n, p, 256])
        np.testing.assert_allclose(found, binom.pmf(np.arange(min(n, 256) + 1), n, p), rtol=1e-9, atol=1e-290)


@pytest.mark.parametrize(("n", "p_max", "C"), [(50, 0.005, 1), (500, 0.02, 10), (1000, 0.2, 100)])
def test_dragging_draws_the_binomial(show, n, p_max, C):
    page = show(live.neighbourhoods())
    for name, value in {"n": n, "p_max": p_max, "C": C}.items():
        page.get_by_role("slider", name=name, exact=True).fill(str(value))
    summary = page.get_by_role("status").inner_text()
    assert f"flips {n * p_max:g} bits on average, give or take {binom.std(n, p_max):.1f}." in summary
    assert f" {binom.pmf(0, n, p_max / C):.0%} flip nothing" in summary

    assert page.locator(".level").count() == C
    points = page.locator(".level").last.evaluate("line => [...line.points].map(point => point.y)")
    assert np.corrcoef(points, binom.pmf(np.arange(len(points)), n, p_max))[0, 1] < -0.99

    reach = len(points) - 1
    rings = page.locator(".rings")
    for panel, mean in (rings.first, n * p_max), (rings.last, max(1, round(n * p_max))):
        dots = panel.locator(".dots").last.get_attribute("d").replace("h0", "").split("M")[1:]
        distances = np.hypot(*np.array([dot.split(",") for dot in dots], dtype=float).T) * reach / 96
        assert distances.mean() == pytest.approx(mean, rel=0.02)


def test_on_a_phone_everything_fits_and_takes_a_tap(show):
    figures = live.play(), live.climbs(controls=["p_max", "reading"]), live.neighbourhoods()
    page = show(*figures, viewport={"width": 390, "height": 800}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for target in page.locator("button, input[type=range], .choice label, .play .mast").all():
        assert min(target.bounding_box()[side] for side in ("width", "height")) >= 40
    before = bits(page)
    page.locator(".mast").first.tap()
    assert bits(page) == [1 - before[0], *before[1:]]


def test_the_keyboard_reaches_every_mast_with_one_tab_stop(show):
    page = show(live.play())
    before = bits(page)
    page.keyboard.press("Tab")
    for _ in before:
        page.keyboard.press("Enter")
        page.keyboard.press("ArrowRight")
    assert bits(page) == [1 - bit for bit in before]
    page.locator(".mast").nth(7).click()
    page.keyboard.press("Tab")
    assert page.locator("button:focus").inner_text() == "Descend"


def test_the_still_shows_only_where_scripts_do_not_run(show):
    assert show(live.play(), java_script_enabled=False).get_by_role("img", name="Radio masts").is_visible()
    assert not show(live.play()).locator("img").is_visible()


def test_labels_stay_text(show):
    labels = ["<b>bold</b>", '"quoted" & </script>', "$x^$ 東京"]
    page = show(live.play(nx.cycle_graph(labels)))
    assert page.locator(".mast title").all_text_contents() == [f"Mast {label}" for label in labels]
    assert page.locator("b").count() == 0


def test_a_notebooks_output_plays_in_a_frame_of_its_own_as_on_colab(show):
    labels = ["</script>", "<!--", "a"]
    outputs = [figure._repr_mimebundle_() for figure in (live.play(nx.cycle_graph(labels)), live.climbs())]
    frames = [
        f'<iframe sandbox="allow-scripts" srcdoc="{escape(each["text/html"])}"></iframe>' for each in outputs
    ]
    page = show()
    page.set_content("".join(frames))
    puzzle, climbs = (frame.content_frame for frame in page.locator("iframe").all())
    puzzle.locator(".mast").first.wait_for()
    before = bits(puzzle)
    puzzle.locator(".mast").first.click()
    assert bits(puzzle) == [1 - before[0], *before[1:]]
    press(climbs, "Step")
    assert climbs.get_by_role("slider").input_value() == "1"


def test_figures_with_and_without_their_own_script_share_a_page_and_mount_once(show):
    page = show()
    untrusted = '<div class="bvns-live">A still</div>'
    output = live.play()._repr_mimebundle_()["text/html"]
    page.set_content(f"{output}{untrusted}{output}{live.play().html()}<script>{live.page_script()}</script>")
    assert page.locator(".play").count() == 3
    assert page.get_by_text("A still").is_visible()
