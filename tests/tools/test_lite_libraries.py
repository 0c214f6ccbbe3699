"""Which libraries a cell makes a browser fetch. test_lite_chapters.py runs the real thing."""

import pytest
from lite_driver import CHAPTERS, LABS, code_cells, solved
from lite_libraries import libraries_for

import bvns_helpers as bv

COURSE = ["all of them"]


@pytest.mark.parametrize("lab", LABS)
def test_a_lab_does_not_wait_for_the_chapters_libraries(lab):
    sources = [*solved(lab), *(cell.source for cell in code_cells(lab))]
    fetched = {name for source in sources for name in libraries_for(source, COURSE)}
    assert fetched == ({"scipy"} if lab == "lab3_rules" else set())


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_fetches_them_for_its_first_cell_after_the_set_up(chapter):
    set_up, first = code_cells(chapter)[:2]
    assert [libraries_for(cell.source, COURSE) for cell in (set_up, first)] == [[], COURSE]


@pytest.mark.parametrize("name", bv.__all__)
def test_every_public_name_gets_its_libraries_however_it_is_imported(name):
    assert libraries_for(f"bv.{name}(x)", COURSE) == (["scipy"] if name in ("solve", "Problem") else COURSE)
    for code in [f"from bvns_helpers import {name}", "import bvns_helpers", "import bvns_helpers as bvns"]:
        assert libraries_for(code, COURSE) == COURSE
