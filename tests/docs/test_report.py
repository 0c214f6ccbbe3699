"""The README and the report show the record, say no more than it supports, and quote the paper truly."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from matplotlib.figure import Figure
from PIL import Image

from benchmarks.study import confirmation, generated, readme, report
from bvns_helpers.experiments.protocol import READINGS
from bvns_helpers.paper import findings, sensitivity, tables, verdict_tables
from bvns_helpers.paper.agreement import agreement
from bvns_helpers.paper.cells import COSTS, estimate, members, pool, read_cells
from bvns_helpers.paper.criteria import CLAIMS
from bvns_helpers.plots.sensitivity import plot_margins

REMEDY = "run: python benchmarks/run.py readme report"
NOTEBOOKS = sorted((generated.ROOT / "notebooks").glob("0*.ipynb"))


def text_of(path):
    if path.suffix != ".ipynb":
        return path.read_text(encoding="utf-8")
    cells = nbformat.read(path, as_version=4).cells
    written = [cell.source for cell in cells if cell.cell_type == "markdown"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    return "\n".join([*written, *(data.get("text/markdown", "") for data in outputs)])


@pytest.mark.parametrize("part", [readme, report], ids=["readme", "report"])
def test_the_page_shows_the_record(part):
    page = text_of(part.PAGE)
    assert page == generated.with_blocks(page, part.blocks()), REMEDY


def test_the_figures_show_the_record():
    for name, figure in report.figures().items():
        with Image.open(generated.FIGURES / name) as picture:
            assert picture.info["Description"] == generated.description(figure), REMEDY


def test_a_figures_description_notices_a_bar_or_a_dot_that_moves():
    figure = Figure()
    plot_margins(figure.subplots(3))
    seen = {generated.description(figure)}
    figure.axes[1].patches[0].set_width(0.123)
    seen.add(generated.description(figure))
    figure.axes[1].lines[0].set_xdata([0.456])
    assert generated.description(figure) not in seen and len(seen) == 2


@pytest.mark.parametrize("page", ["", "<!-- a:start -->", "<!-- a:end --><!-- a:start -->"])
def test_a_page_without_its_marks_is_refused(page):
    with pytest.raises(ValueError, match="must mark the start and end of a"):
        generated.with_blocks(page, {"a": "text"})


@pytest.mark.parametrize("number", ["00", "08"])
def test_the_notebooks_give_the_findings_in_the_same_words(number):
    (path,) = (path for path in NOTEBOOKS if path.name.startswith(number))
    assert findings.findings(reading="away") in text_of(path), f"run: python tools/execute.py {path.name}"


def sections_of_the_paper():
    """By number, or as "Abstract", from a plain-text copy in which each heading has a line of its own."""
    if not os.environ.get("BVNS_PAPER"):
        pytest.skip("BVNS_PAPER is not set, so the paper's text is not at hand")
    text = Path(os.environ["BVNS_PAPER"]).read_text(encoding="utf-8").partition("\nReferences\n")[0]
    _, *parts = re.split(r"^(Abstract|\d(?:\.\d)?(?=\. [A-Z])).*$", text, flags=re.MULTILINE)
    return {name: " ".join(body.split()) for name, body in zip(parts[::2], parts[1::2], strict=True)}


def test_every_quotation_is_in_the_section_that_it_names():
    sections = sections_of_the_paper()
    text = " ".join(" ".join(map(text_of, [readme.PAGE, report.PAGE, *NOTEBOOKS])).split())
    quotations = re.findall(r"“([^”]+)” \((?:Section )?([\w.]+)\)", text)
    assert len(quotations) == text.count("“") > 20
    assert [(words, name) for words, name in quotations if words not in sections[name]] == []


def test_the_report_is_short():
    body = text_of(report.PAGE).partition("## References")[0]
    words = re.sub(r"<!--.*-->|\]\(\S*\)", " ", body).split()
    assert 1000 < sum(any(map(str.isalnum, word)) for word in words) < 1600


@pytest.mark.parametrize("reading", READINGS)
def test_each_finding_has_one_or_two_numbers(reading):
    counts = [len(re.findall(r"\d[\d.]*", line)) for line in findings.findings(reading=reading).splitlines()]
    assert len(counts) == 4 and set(counts) <= {1, 2}


def test_a_released_notebook_gets_the_findings_of_the_runs_that_it_shows():
    agreeing = agreement(tables.distance_from_paper(tables.recorded_runs())).agrees.sum()
    assert f"on {agreeing} of its 112" in findings.findings() and "*going on*" in findings.findings()


# The prose around the computed numbers says the following in words. If one fails, that prose needs rewriting.


@pytest.fixture(scope="module")
def pooled():
    return pool(read_cells(reading="away"))


def test_the_claims_come_out_as_the_prose_says():
    table = verdict_tables.claims_under_all_readings("away")
    differing = table.index[~table.verdict.str.startswith(("holds", "as above"))]
    assert list(differing) == ["misses in Table 1", "misses in Table 2"]
    assert set(table["all three readings"]) == {"same"}
    by_margin = verdict_tables.margin_table(reading="away").verdict
    assert list(by_margin.index[by_margin != "holds"]) == ["good on QUBO", "good on lattices"]


def test_the_causes_of_the_saving_and_of_the_loss_are_those_that_the_prose_names(pooled):
    assert estimate(pooled, "bvns_no_empty", "passes", "QUBO with n < 500").low > 1
    for cost in COSTS:
        whole, by_levels = (
            1 - estimate(pooled, name, cost, "max-cut").mean for name in ("bvns", "vns_few_levels")
        )
        assert by_levels > whole / 2
    loss, at_equal_work = (
        estimate(pooled, name, "loss", "all instances") for name in ("bvns", "bvns_equal_work")
    )
    assert 0.4 < at_equal_work.mean / loss.mean < 0.6
    assert abs(estimate(pooled, "bvns", "loss", sensitivity.without_gka_b("QUBO")).mean) < 0.01


@pytest.mark.parametrize("yardstick, parts_them", [("percent", True), ("units", False), ("sd", False)])
def test_only_percent_passes_the_g_set_and_fails_the_lattices(pooled, yardstick, parts_them):
    checks = [CLAIMS[key].checks[0] for key in ("good on graphs", "good on lattices")]
    graphs, lattices = (sensitivity.loss_in(yardstick, pooled, c, members(c.group)) for c in checks)
    assert (graphs.high < lattices.low) == (graphs.mean < lattices.mean) == parts_them


def test_each_reading_fits_the_shapes_that_the_prose_says():
    cells = confirmation.read_confirmation().query("instance != 'G47'")
    gaps = cells.groupby(["reading", cells.instance.map(tables.kind_of)]).gap.mean()
    assert abs(gaps["textbook", "torus"]) < 1 < abs(gaps["textbook", "planar"]) < 3
    assert min(gaps["textbook", "random"], gaps["textbook", "large lattice"]) > 5
    assert abs(gaps["going_on", "random"]) < 1
    assert (gaps["going_on"][["torus", "planar", "large lattice"]] < -4).all()
    assert (gaps["away"][["random", "torus", "planar", "large lattice"]].abs() < 1).all()


def test_the_rows_that_the_prose_names():
    z = agreement(tables.distance_from_paper(tables.recorded_runs(reading="away"))).z
    assert list(z.index[z.abs() > 4]) == ["G47"]

    paper = tables.published().set_index("instance").loc[members("max-cut")]
    assert list(paper.index[paper.bvns_seconds > paper.vns_seconds]) == ["G8"]
    assert list(paper.index[paper.p_dif < 0.05 / 30]) == ["G1", "G11"]  # they survive Holm's correction
