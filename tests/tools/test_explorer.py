"""The explorer's arithmetic, in Deno, against the package's. test_explorer_browser.py plays the page."""

import gzip
import hashlib
import io
from base64 import b64encode

import explorer
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bvns_helpers as bv
from bvns_helpers.experiments.digests import run_seed
from bvns_helpers.experiments.protocol import READINGS, paper_instances
from bvns_helpers.instances.catalogue import rows_by
from bvns_helpers.paper import tables
from bvns_helpers.stats.ranks import holm, mann_whitney
from bvns_helpers.support.splitmix import key_of
from tests.javascript import ScriptError, javascript

MODULES = "seeds statistics settings problems worker experiment instances edges exports verdicts"
CATALOGUE = explorer.catalogue()
# An experiment as the page makes it, with the workers' part done in place.
RUN = """(() => {
    const {settings} = settingsIn(it.query, catalogue.map(({name}) => name));
    const graph = it.edges && readEdges(it.edges);
    const instances = graph ? [{name: OWN_GRAPH, n: graph.problem.n, graph}]
        : catalogue.filter(({name}) => name in it.problems);
    const experiment = new Experiment(settings, instances);
    const problemOf = ({name}) => graph?.problem ?? it.problems[name];
    for (const {message, problem, report} of experiment.tasks(experiment.rows, problemOf, () => {})) {
        const model = modelOfProblem(problem());
        for (const run of message.runs) {
            report({...run, ...makeRun(model, run.method, message.options, run.seed)});
        }
    }
    return {
        csv: runsAsCsv(experiment),
        python: asPython(experiment, experiment.rows),
        graph: graph && JSON.stringify(edgesForPython(graph)),
        cut: graph && cutAsCsv(graph, experiment.rows[0].best.sides),
    };
})()"""
SAME_IN_BOTH = ["instance", "method", "run", "seed", "value", "shakes", "flips", "sense", "best_known"]


@pytest.fixture(scope="module")
def script():
    with javascript(*(explorer.SOURCES / f"{name}.js" for name in MODULES.split())) as evaluate:
        evaluate("void (globalThis.catalogue = it)", CATALOGUE)
        yield evaluate


def assert_python_makes_the_runs(code, csv):
    """Returns the names that the code defines."""
    names = {}
    exec(code, names)
    made, downloaded = (
        runs.sort_values(["instance", "method", "run"], ignore_index=True)
        for runs in (names["runs"], pd.read_csv(io.StringIO(csv)))
    )
    pd.testing.assert_frame_equal(
        *(runs[SAME_IN_BOTH].astype({"best_known": float}) for runs in (downloaded, made)),
        check_dtype=False,
        check_exact=True,
    )
    pd.testing.assert_frame_equal(bv.compare(downloaded), bv.compare(made))
    return names


@given(st.text(max_size=200))
@example("a" * 55)
@example("a" * 56)  # the first length whose padding needs a second block
@example("a" * 64)
def test_sha256_is_hashlibs(script, text):
    assert script("sha256(it)", text) == hashlib.sha256(text.encode()).hexdigest()


@given(st.integers(0, 10**18), st.sampled_from(["G1", "bqp50-1", "my graph"]), st.integers(0, 199))
def test_seeds_and_keys_are_the_packages(script, seed, instance, run):
    expected = run_seed(seed, instance, "bvns", run)
    assert script("runSeed(...it)", [str(seed), instance, "bvns", run]) == expected
    assert script("[it, 0].map((seed) => `${keyOf(seed)}`)", expected) == [
        str(key_of(expected)),
        str(key_of(0)),
    ]


@settings(max_examples=300)
@given(
    sizes=st.tuples(*[st.sampled_from([2, 3, 8, 30, 49, 50, 200])] * 2),
    distinct=st.sampled_from([1, 2, 10, 10**12]),
    shift=st.sampled_from([0, 0.1, 0.5, 2]),
    seed=st.integers(0, 10**6),
)
def test_the_test_is_the_packages(script, sizes, distinct, shift, seed):
    x, y = (np.random.default_rng([seed, at]).integers(distinct, size=size) for at, size in enumerate(sizes))
    samples = [(x + int(shift * distinct)).tolist(), y.tolist()]
    found, expected = script("mannWhitney(...it)", samples), mann_whitney(*samples)
    assert (found["test"], found["u"]) == (expected["test"], expected["u"])
    assert found["p"] == pytest.approx(expected["p"], rel=1e-9, abs=0)
    assert found["effect"] == pytest.approx(expected["effect"])


@given(st.lists(st.floats(0, 1) | st.sampled_from([0.001, 0.01]), min_size=1, max_size=45))
def test_holms_correction_and_the_median_are_the_packages(script, p_values):
    assert script("holm(it)", p_values) == pytest.approx(holm(np.array(p_values)))
    assert script("median(it)", p_values) == pytest.approx(np.median(p_values))


@pytest.mark.parametrize("table", [1, 3])
def test_the_verdicts_on_our_recorded_runs_are_the_packages(script, table):
    runs = tables.recorded_runs(reading="going_on")  # which disagree with some of the paper's rows
    runs = runs[runs.instance.isin(paper_instances(table))].assign(passes=lambda runs: runs.flips)
    found = script(
        """(() => {
            const instances = catalogue.filter(({table}) => table === it.table);
            const {rows} = new Experiment({...USUAL, table: it.table}, instances);
            for (const run of it.runs) rows.find(({instance}) => instance.name === run.instance).add(run);
            const verdicts = rows.map((row) => Object.fromEntries(verdictsOnRow(row)));
            const z = rows.flatMap((row) => row.findings.z);
            return {z, verdicts, ...Object.fromEntries(verdictsOnTable(rows))};
        })()""",
        {
            "table": str(table),
            "runs": runs[["instance", "method", "run", "value", "seconds", "passes"]].to_dict("records"),
        },
    )
    cells = tables.distance_from_paper(runs)
    z = cells.pivot(index="instance", columns="method", values="z").loc[
        paper_instances(table), ["vns", "bvns"]
    ]
    np.testing.assert_allclose(np.array(found["z"], dtype=float), z.to_numpy().ravel(), atol=1e-9)
    tests = bv.compare(runs)
    winners = tests.method.where(tests.effect > 0, "vns").where(tests.p < 0.05)
    openings = {"bvns": "B-VNS tends", "vns": "VNS tends"}
    for verdict, winner, test in zip(found["verdicts"], winners, tests.test, strict=True):
        assert verdict["Answers"].startswith(
            openings.get(winner, "Every" if test == "all tied" else "The test finds no")
        )
    better, worse = ((winners == method).sum() or "none" for method in ("bvns", "vns"))
    assert f"B-VNS better on {better} and VNS better on {worse}." in found["Answers"]
    assert f"leaves {(tests.better != '').sum() or 'none'} of them" in found["Answers"]
    disagreeing = cells[cells.z.abs() > 3].instance.nunique()
    assert found["Beside the paper"].startswith(f"On {len(tests) - disagreeing} of {len(tests)} instances")


def test_the_settings_start_from_the_papers(script):
    for instance, found in zip(
        CATALOGUE, script("catalogue.map((one) => optionsFor(one, USUAL))"), strict=True
    ):
        expected = bv.paper_settings(instance["name"], "vns") | bv.paper_settings(instance["name"], "bvns")
        found["chunks"] = found["C"]
        assert all(found[name] == expected[name] for name in ("k_max", "p_max", "chunks", "iterations"))


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("k_max=51", "k_max comes to 51, but gka1a has only 50 bits"),
        ("k_max=2.5", "k_max must be a whole number"),
        ("k_max=100/n", "k_max must be a whole number"),
        ("C=0", "C must be a whole number from 1"),
        ("C=1,000", "not “1,000”"),
        ("C=10001", "the limit is 10,000"),
        ("iterations=n", "iterations must be"),
        ("p_max=0", "p_max must be above 0"),
        ("p_max=-0.1", "p_max must be above 0"),
        ("p_max=100/n", "p_max comes to 2 on gka1a, and the limit is 1"),
        ("seed=-1", "seed must be"),
        ("runs=1", "runs must be a whole number from 2 to 200"),
    ],
)
def test_a_bad_setting_is_refused_by_its_name(script, query, cause):
    with pytest.raises(ScriptError, match=cause):
        script("new Experiment(settingsIn(it, []).settings, catalogue.slice(0, 1))", query)


def test_what_an_address_cannot_mean_is_reported(script):
    found = script(
        "settingsIn(it, ['G1'])", "?instance=g1&table=2&reading=other&colour=red&constructor=1&C=7"
    )
    assert found["leftOut"] == ["table=2", "reading=other", "colour=red", "constructor=1"]
    assert (
        script("queryOf(it)", found["settings"]) == "?instance=G1&C=7&reading=away&sideways=no&seed=0&runs=30"
    )


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize(
    ("names", "query"),
    [
        (["gka2d"], "instance=gka2d"),
        (["G14"], "instance=G14&iterations=2&sideways=yes&C=7&p_max=33/n&seed=123456789012345678"),
        (["gka1b", "gka1e"], "table=1&k_max=5"),
        (
            ["gka1b", "gka1d"],
            "table=1&k_max=0.29n&p_max=3/n&C=0.01n&iterations=3&seed=007",
        ),  # 0.29 * 100 < 29
    ],
)
def test_the_python_on_the_page_makes_its_runs(script, names, query, reading):
    problems = {name: explorer.packed(bv.load(name)) for name in names}
    found = script(RUN, {"query": f"{query}&runs=4&reading={reading}", "problems": problems})
    assert_python_makes_the_runs(found["python"], found["csv"])


@pytest.mark.parametrize("edge_count", [3, 25, 120])
@pytest.mark.parametrize("decimals", [0, 2])
@pytest.mark.parametrize("labels", ["{}", "-{}7", '={} \\ "東京" 😀'])
def test_the_python_makes_the_runs_on_a_visitors_graph(
    script, labels, decimals, edge_count, tmp_path, monkeypatch
):
    rng = np.random.default_rng(edge_count)
    pairs = [
        [labels.format(node + 1) for node in rng.choice(40, 2, replace=False)] for _ in range(edge_count)
    ]
    edges = pd.DataFrame(pairs).assign(weight=rng.integers(-200, 500, edge_count) / 10**decimals)
    found = script(
        RUN, {"query": "instance=my graph&runs=4", "edges": edges.to_csv(header=False, index=False)}
    )
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_graph.json").write_text(found["graph"], encoding="utf-8")
    runs = assert_python_makes_the_runs(found["python"], found["csv"])["runs"]

    cut = pd.read_csv(io.StringIO(found["cut"]), dtype=str)
    assert not cut.node.str.startswith("=").any()
    sides = cut.side.set_axis(cut.node.str.removeprefix("'"))
    assert edges.weight[edges[0].map(sides) != edges[1].map(sides)].sum() == pytest.approx(runs.value.max())


def test_the_book_holds_no_instance_that_it_may_not_ship(tmp_path):
    explorer.build(tmp_path)
    assert {file.stem for file in tmp_path.glob("explore/instances/*")} == set(paper_instances(1, 3))


def test_the_fingerprints_are_those_of_the_published_files(published_files):
    stored = {name: row["sha256"] for name, row in rows_by("instance", explorer.FINGERPRINTS).items()}
    assert stored == {name: explorer.fingerprint(bv.load(name)) for name in paper_instances(2, 4)}


def recognised(script, content):
    file = "new Blob([Uint8Array.from(atob(it), (letter) => letter.charCodeAt(0))])"
    return script(
        f"Object.fromEntries(recognise(await textOf({file}), catalogue))", b64encode(content).decode()
    )


def test_every_published_file_gives_the_packages_problem(script, published_files):
    found = {}
    for file in {instance["file"] for instance in CATALOGUE} - {None}:
        found |= recognised(script, next(published_files.rglob(file)).read_bytes())
    assert found == {name: explorer.packed(bv.load(name)) for name in paper_instances(2, 4)}


def test_a_copy_is_known_by_its_numbers(script, published_files):
    text = next(published_files.rglob("sg3dl052000.mc")).read_text()
    counts, *edges = text.splitlines()
    for content in (
        text.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode("utf-8-sig")),
        "\n".join(["# a title", counts, *reversed(edges)]).encode(),
    ):
        assert list(recognised(script, content)) == ["sg3dl052000"]
    for content, cause in (
        ("\n".join([counts, *edges[1:]]).encode(), "not those of any instance"),
        (b"", "not those of any instance"),
        (gzip.compress(text.encode())[:-30], "damaged"),
        (gzip.compress(b" " * 11_000_000), "limit of 10 MB"),
    ):
        with pytest.raises(ScriptError, match=cause):
            recognised(script, content)
