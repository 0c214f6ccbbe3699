"""The lectures' slideshow metadata, and the decks made from it. test_slides_browser.py looks at them."""

import re

import nbformat
import pytest
import slides
from bs4 import BeautifulSoup
from execute import read, tidy
from nbconvert import SlidesExporter
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from repository import ROOT
from setup_cell import slide_type
from standards import slide_faults

LECTURES = [path for path in sorted(ROOT.glob("notebooks/*.ipynb")) if slides.is_lecture(read(path))]
each_lecture = pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)


def test_the_short_course_has_slides():
    assert [path.name[:2] for path in LECTURES] == ["00", "01", "02", "03", "07"]


@each_lecture
def test_nbconvert_makes_the_same_slides_and_running_the_notebook_keeps_them(path):
    html, _ = SlidesExporter(exclude_input=True).from_filename(str(path))
    shown = BeautifulSoup(html, "html.parser").select(".slides > section")
    assert len(shown) == len(slides.slides_of(tidy(read(path)))) >= 8
    assert not list(slide_faults(tidy(read(path))))


@each_lecture
def test_a_slide_shows_one_thing_and_all_the_prose_is_on_it_or_in_the_notes(path):
    notebook = read(path)
    page = BeautifulSoup(slides.deck(notebook), "html.parser")
    for matter in page.select("section:not(.cover) .matter"):
        assert len(matter.select("img, table, math[display=block]")) <= 1 and matter.find(True)
    titles = [title.text for title in page.select(".page > :first-child")]
    assert len(set(titles)) == len(titles)
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and slide_type(cell) != "skip":
            for phrase in re.findall(r"(?<= )[a-z]+(?: [a-z]+){3}", re.sub(r"\$.*?\$", "$", cell.source)):
                assert phrase in page.main.text
    assert "worked answer to" not in page.text


def test_each_question_of_the_guide_comes_before_its_answer_in_its_deck():
    guide = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    asked = re.findall(r"^\| (0[01237])(?:, live)? \| (.+?\?) \|", guide, re.MULTILINE)
    assert len(asked) >= 7
    for number, question in asked:
        [path] = [path for path in LECTURES if path.name.startswith(number)]
        deck = slides.slides_of(read(path))
        [at] = [at for at, slide in enumerate(deck) if question in "".join(slide.parts)]
        assert (deck[at].kind, deck[at + 1].kind) == ("question", "content")


def with_type(cell, kind, **more):
    cell.metadata.slideshow = {"slide_type": kind, **more}
    return cell


def test_a_teachers_own_notebook_needs_only_the_standard_metadata():
    cells = [
        with_type(new_markdown_cell("## Mine <b>"), "slide"),
        new_markdown_cell("With [a link](other.ipynb) and $x^2$"),
        with_type(new_markdown_cell("Later"), "fragment"),
        with_type(new_markdown_cell("Hidden"), "skip"),
        with_type(new_markdown_cell("Say this"), "notes"),
        with_type(new_code_cell("print('<i>')"), "subslide", title="<script>x</script>"),
    ]
    first, second = BeautifulSoup(slides.deck(new_notebook(cells=cells)), "html.parser").select("section")
    assert first.math and not first.a and "Hidden" not in first.text
    assert (first.select_one(".fragment").text.strip(), first.aside.text.strip()) == ("Later", "Say this")
    assert second.h2.text == "<script>x</script>" and second.pre.text.strip() == "print('<i>')"


def test_a_new_cell_without_a_slide_type_is_a_fault():
    notebook = read(LECTURES[0])
    notebook.cells.insert(3, nbformat.v4.new_markdown_cell("More"))
    assert list(slide_faults(notebook)) == [
        "cell 4 has no slide type, so it would spill onto the slide before it"
    ]


def test_a_deck_replaces_an_earlier_deck_but_no_other_file(tmp_path):
    notebooks = {LECTURES[0]: read(LECTURES[0])}
    [file] = slides.build(notebooks, tmp_path)
    assert slides.build(notebooks, tmp_path) == [file]
    file.write_text("My page")
    with pytest.raises(SystemExit, match="not one of our decks"):
        slides.build(notebooks, tmp_path)
    assert file.read_text() == "My page"
