"""The book's builder, on a project of one notebook."""

import re
from base64 import b64encode
from io import BytesIO

import lite
import nbformat
import pytest
from book import build
from bs4 import BeautifulSoup
from buttons import buttons, exercises_note
from chapters import chapter, fold
from execute import read, tidy
from front_page import findings
from markup import linked_files
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from reference import PAGE, public_names
from repository import ROOT

from bvns_helpers.labs.folding import PARTS

PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
FIGURE = new_output("display_data", {"image/png": PIXEL, "text/plain": "Cut against time."})
FILES = {
    "README.md": "**Not this.**\n<!-- findings:start -->\n**The finding.** More.<!-- findings:end -->",
    "docs/book/index.md": "# Front\n\n$findings\n\n$play\n\n$idea\n\n$contents",
    "docs/guide.md": "# Guide\n\n## The `run` file\n\n[notes](../data/README.md), [a folder](../data)",
    "data/README.md": "# Data\n\n[runs](runs.csv)",
    "data/runs.csv": "a,b\n",
    "code/source.py": "print('<b>')\n",
}


def built(root, prose, *more_cells):
    for name, text in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    said = new_output("display_data", {"text/markdown": "See [the source](../code/source.py)."})
    cells = [
        new_markdown_cell(f"# 01 One\n\n## A Part\n\n{prose}"),
        new_code_cell("plot()", outputs=[FIGURE]),
        new_code_cell("say('See')", outputs=[said]),
        *more_cells,
    ]
    path = root / "notebooks/01_one.ipynb"
    path.parent.mkdir()
    nbformat.write(new_notebook(cells=cells), path)
    return build({path: tidy(read(path))}, root / "site", root)


def test_a_book_has_its_links_mathematics_figures_and_downloads(tmp_path, monkeypatch):
    monkeypatch.delenv("BVNS_REPOSITORY", raising=False)
    site = tmp_path / "site"
    site.mkdir()
    for name in ("index.html", "site.css", "stale.html"):
        (site / name).touch()
    assert built(tmp_path, "[file](../docs/guide.md#the-run-file), [part](#A-Part), $x^2$.")
    assert not (site / "stale.html").exists()

    def page(name):
        return BeautifulSoup((site / name).read_text(encoding="utf-8"), "html.parser").article

    one = page("notebooks/01_one.html")
    links = {link.get_text(): link["href"] for link in one.select("a")}
    assert (links["file"], links["part"]) == ("../docs/guide.html#the-run-file", "#a-part")
    assert "print('<b>')" in page(f"notebooks/{links['the source']}").get_text()
    assert (site / "data" / page("data/README.html").select_one("a.download")["href"]).read_text() == "a,b\n"
    assert one.select(".unbroken math msup") and one.img["alt"] == "Cut against time."
    assert len(one.select("details .cell_input")) == len(one.select(".cell_input")) == 2
    assert "The finding." in page("index.html").get_text()
    assert (site / "notebooks" / links["Download the package"]).is_file() and "Open in Colab" not in links
    download = nbformat.read(site / "notebooks" / links["Download this notebook"], as_version=4)
    assert download == tidy(read(tmp_path / "notebooks/01_one.ipynb"))


def chapter_of(root):
    page = (root / "site/notebooks/01_one.html").read_text(encoding="utf-8")
    return BeautifulSoup(page, "html.parser").article


def test_a_check_is_left_out_and_an_answer_is_whole_inside_one_closed_fold(tmp_path):
    parts = [
        new_output("stream", name="stdout", text="secret printed"),
        new_output("display_data", {"text/markdown": r"secret said, $\frac{1}{17}$"}),
        new_output("display_data", {"text/html": "<table><tr><td>secret tabled</td></tr></table>"}),
        FIGURE,
    ]
    own_fold = new_output("display_data", {"text/markdown": "<details>"}, metadata={PARTS: parts})
    source = "# @title The worked answer\nfold_answer()\nsecret = 17"
    answer = new_code_cell(source, metadata={"tags": ["answer"]}, outputs=[own_fold])
    check = new_code_cell("# @title The check\nsecret = 17", metadata={"tags": ["check"]})
    assert built(tmp_path, "", check, answer)
    page = chapter_of(tmp_path)
    (shut,) = page.select(".tag_hide-cell details")
    assert not shut.has_attr("open") and not shut.summary.has_attr("aria-label")
    assert all(shut.select(part) for part in ("pre", "mfrac", "table", "img"))
    assert shut.text.count("secret") == page.text.count("secret") == 4
    assert "fold_answer" not in page.text and "@title" not in page.text


def drawn(inches, dpi):
    file = BytesIO()
    Figure(figsize=(inches, 1)).savefig(file, dpi=dpi)
    output = new_output("display_data", {"image/png": b64encode(file.getvalue()).decode()})
    return new_code_cell("plot()", outputs=[output])


@pytest.mark.parametrize(("prose", "invertible"), [("Blackboards.", True), ("Black masts are 1.", False)])
def test_figures_are_classed_by_their_inches_and_by_the_prose(tmp_path, prose, invertible):
    assert built(tmp_path, prose, drawn(inches=7.5, dpi=200), drawn(inches=9, dpi=50))
    classes = [figure.get("class", []) for figure in chapter_of(tmp_path).select("img")]
    assert ["wide" in each for each in classes] == [False, False, True]
    assert ["invertible" in each for each in classes] == [invertible] * 3


def test_broken_links_and_anchors_fail_the_build(tmp_path, capsys):
    links = ["../docs/gone.md", "../docs/guide.md#nowhere", "#absent", "../data/lost.csv"]
    assert not built(tmp_path, " ".join(f"[link]({link})" for link in links) + " ![x](unseen.png)")
    reported = capsys.readouterr().err
    assert all(word in reported for word in ("gone", "nowhere", "absent", "lost", "unseen"))


def test_the_api_page_ends_with_every_public_name_and_its_types(tmp_path):
    (tmp_path / "docs").mkdir()
    for manual_page in ROOT.glob("docs/*.md"):  # a docstring may link to any of them
        (tmp_path / "docs" / manual_page.name).write_text("# A page\n")
    (tmp_path / PAGE).write_text("# API\n\nAn introduction.\n")
    assert built(tmp_path, "[solve](../docs/api.md#solve)")
    page = BeautifulSoup((tmp_path / "site/docs/api.html").read_text(encoding="utf-8"), "html.parser").article
    signatures = {entry["id"]: entry.get_text() for entry in page.select("dt.sig[id]")}
    assert set(signatures) == {f"bvns_helpers.{name}" for name in public_names()}
    assert "problem: Problem" in signatures["bvns_helpers.solve"]
    assert "→ Result" in signatures["bvns_helpers.solve"]
    assert "An introduction." in page.get_text() and " -- " not in page.get_text()


def test_a_folder_of_other_things_is_never_replaced(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(SystemExit, match="something other than the book"):
        build({}, tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("source", "tags", "outputs", "added"),
    [
        ("x = 1", [], [], []),
        ("%time x = 1", [], [], []),
        ("print('say(1)')", [], [], []),
        ("say('a')", [], [], ["hide-input"]),
        ("plt.plot(x)", [], [FIGURE], ["hide-input"]),
        ("plt.plot(bv.solve(p).x)", [], [FIGURE], []),
        ("plt.plot(x)", ["show-input"], [FIGURE], []),
        ("plt.plot(...)", ["starter"], [FIGURE], []),
        ("x = 1", ["answer"], [], ["hide-cell"]),
        ("say('a')", ["answer"], [], ["hide-cell", "remove-input"]),
    ],
)
def test_what_is_folded(source, tags, outputs, added):
    cell = new_code_cell(source, metadata={"tags": list(tags)}, outputs=outputs)
    fold(cell, is_lab=False)
    assert sorted(cell.metadata.tags) == sorted(tags + added)


def test_an_open_answer_shows_its_sentence_once():
    cell = new_code_cell('x = 1\nsay(f"""It is\n{x}.""")\ny = 2', metadata={"tags": ["answer"]})
    fold(cell, is_lab=False)
    assert cell.source == "x = 1\ny = 2"


def test_launch_buttons_need_an_address():
    name = "notebooks/labs/a.ipynb"
    assert "http" not in buttons(name, "w.whl", None) and '"../../w.whl"' in buttons(name, "w.whl", None)
    github, gitlab = (buttons(name, "w.whl", f"https://{host}.com/me/it") for host in ("github", "gitlab"))
    assert '"https://colab.research.google.com/github/me/it/blob/main/notebooks/labs/a.ipynb"' in github
    assert '"https://mybinder.org/v2/gh/me/it/main?labpath=notebooks%2Flabs%2Fa.ipynb"' in github
    assert "/v2/gl/me%2Fit/main" in gitlab and "colab" not in gitlab


def test_each_file_of_data_is_linked_from_the_page_of_its_folder():
    files = list(ROOT.glob("data/[!.]*/[!.]*"))
    assert files
    unlinked = []
    for file in files:
        pages = [folder / "README.md" for folder in file.parents]
        page = next(page for page in pages if page != file and page.exists())
        if file not in dict(linked_files(page.read_text(encoding="utf-8"), page.parent)).values():
            unlinked.append(file.relative_to(ROOT).as_posix())
    assert unlinked == []


def test_a_readme_without_a_finding_is_refused():
    with pytest.raises(SystemExit, match="has no findings"):
        findings("**Bold**, but no findings")


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_page_says_where_its_exercises_can_be_done_and_asks_for_no_typing(path):
    name = path.relative_to(ROOT).as_posix()
    in_browser = path.stem[:2] in ["00", "01", "02", "03", "05", "07", "08", "09"]
    assert lite.runs_in_browser(name) == in_browser
    page = nbformat.writes(chapter(read(path), path, "", exercises_note(name, in_browser)))
    assert page.count("open it in your browser" if in_browser else "download it and") == 1
    assert ("lite/notebooks" in page) == in_browser
    assert not re.search("Not done yet|folded check|cell for you", page)
