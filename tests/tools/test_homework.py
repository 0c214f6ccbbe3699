"""Homework: its words agree with its checks, and the public solutions do not pass it."""

import io
import json
import re
from contextlib import redirect_stdout
from functools import cache

import handouts
import matplotlib.pyplot as plt
import nbformat
import pytest
import set_homework
from homework import WRITERS, homework_for
from homework.checks import lab_from
from homework.notebooks import handout, solutions, source_of_checks
from homework.parts import AS_IN_THE_LAB, Edition, digest
from homework.tables import SEEDS_OF_MARKING, packed_tables
from markup import as_html
from repository import ROOT

from tests.labs.worked import advice_in, notebook_with, worked
from tests.test_released import names_reached_by, released_names

from .homework_oracle import answers_to

SEEDS = [str(seed) for seed in range(24)]


def homework_of(lab, seed):
    return homework_for(lab, Edition.from_seed(seed))


@cache
def checks_of(lab, seed, is_marking=False):
    """Those that marking makes, or those in the handout's own cell."""
    if is_marking:
        return lab_from(packed_tables(homework_of(lab, seed), SEEDS_OF_MARKING))
    [cell] = [cell for cell in handout(homework_of(lab, seed)).cells if "lab_from" in cell.source]
    exec(cell.source, scope := {})
    return scope["lab"]


def verdict(checks, number, answer):
    with redirect_stdout(io.StringIO()) as said:
        checks.check(number, answer)
    return said.getvalue()


def solved(homework, source=""):
    return notebook_with(
        "\n".join([homework.given, *(task.source(task.solution) for task in homework.tasks), source])
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("lab", WRITERS)
def test_the_teachers_solutions_pass_and_so_do_answers_written_from_the_words_alone(lab, seed):
    homework = homework_of(lab, seed)
    teachers = solved(homework)
    for number, (task, independent) in enumerate(zip(homework.tasks, answers_to(homework), strict=True), 1):
        for answer, is_marking in [(teachers[task.name], True), (independent, False)]:
            said = verdict(checks_of(lab, seed, is_marking), number, answer)
            assert said.startswith("✓"), f"{task.text}\n{said}"


# Three tasks have other names than the lab's. These let the public solutions answer to them.
RENAMED = {
    "vns_ladder": "def vns_ladder(k_max):\n  return range(1, k_max + 1)",
    "bvns_ladder": "def bvns_ladder(p_max, C):\n  return [c * p_max / C for c in range(1, C + 1)]",
    "pair_penalty": "pair_penalty = spacing_penalty",
    "least_weight": "def least_weight(farm):\n  return 50",
    "model": worked()["model"].replace("spacing_penalty", "pair_penalty"),
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("lab", WRITERS)
def test_each_public_solution_fails_among_the_public_ones_and_among_the_teachers(lab, seed):
    homework = homework_of(lab, seed)
    public = notebook_with("\n".join(RENAMED.values()))
    for number, task in enumerate(homework.tasks, start=1):
        alone = solved(homework, RENAMED.get(task.name) or worked()[task.name])
        for notebook in public, alone:
            assert verdict(checks_of(lab, seed), number, notebook[task.name]).startswith("✗"), task.text


def kinds_of_task(lab, seeds):
    """What the tasks ask, apart from their numbers."""
    texts = [[re.sub(r"\d+", "", task.text) for task in homework_of(lab, seed).tasks] for seed in seeds]
    return [
        {words for text in column for words in re.findall(r"\*\*.+?\*\*", text)}
        for column in zip(*texts, strict=True)
    ]


@pytest.mark.parametrize("lab", WRITERS)
def test_those_seeds_cover_every_kind_of_task(lab):
    assert kinds_of_task(lab, SEEDS) == kinds_of_task(lab, map(str, range(500)))


@pytest.mark.parametrize("lab", WRITERS)
def test_another_editions_solution_fails_wherever_its_task_differs(lab):
    for seed, other_seed in zip(SEEDS[:8], SEEDS[8:], strict=False):
        homework = homework_of(lab, seed)
        for number, (task, other) in enumerate(
            zip(homework.tasks, homework_of(lab, other_seed).tasks, strict=True), 1
        ):
            if task.text != other.text:
                answer = solved(homework, other.source(other.solution))[task.name]
                assert verdict(checks_of(lab, seed), number, answer).startswith("✗"), (task.text, other.text)


@pytest.mark.parametrize("lab", WRITERS)
def test_a_known_mistake_is_named(lab):
    homework = homework_of(lab, "1")
    named = set()
    for number, task in enumerate(homework.tasks, start=1):
        mistakes = [task.source(body) for body in task.mistakes.values()] or [worked()[task.name]]
        for source in mistakes:
            said = verdict(checks_of(lab, "1"), number, solved(homework, source)[task.name])
            if said.startswith("✗"):
                assert advice_in(said) in [AS_IN_THE_LAB, *task.mistakes], said
                named.add(advice_in(said))
    assert len(named) >= 8


@pytest.mark.parametrize("lab", WRITERS)
@pytest.mark.parametrize(
    "result", ["'text'", "[[1], [2, 3]]", "float('nan')", "{}", "[]", "print", "10**400"]
)
def test_a_strange_result_is_refused_and_does_not_break_the_check(lab, result):
    checks = checks_of(lab, "0")
    for number in checks.tasks:
        assert verdict(checks, number, lambda *_: eval(result)).startswith("✗")


@pytest.mark.parametrize("lab", WRITERS)
@pytest.mark.parametrize("is_solved", [False, True], ids=["handout", "solutions"])
def test_the_notebooks_run_to_their_end(lab, is_solved, capsys):
    plt.switch_backend("Agg")
    homework = homework_of(lab, "2")
    notebook = solutions(homework, "2") if is_solved else handout(homework)
    nbformat.validate(notebook)
    scope = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, scope)
        else:
            assert "**" not in re.sub(r"<code>.*?</code>", "", as_html(cell.source))
    plt.close("all")
    said, tasks = capsys.readouterr().out, len(homework.tasks)
    assert "✗" not in said and f"{tasks * is_solved} of {tasks} tasks passed" in said
    assert said.count("not done yet") == tasks * (not is_solved)


@pytest.mark.parametrize("lab", WRITERS)
def test_a_handout_holds_neither_the_seed_nor_a_solution(lab):
    homework = homework_of(lab, "plum-tree-41")
    text = "\n".join(cell.source for cell in handout(homework).cells)
    assert "plum-tree" not in text and homework.good_answer not in text
    for task in homework.tasks:
        assert max(task.solution.splitlines(), key=len).strip() not in text


@pytest.mark.parametrize("lab", WRITERS)
def test_a_handout_imports_only_names_that_are_kept_for_ever(lab):
    notebook = handout(homework_of(lab, "0"))
    notebook.cells.append(nbformat.v4.new_code_cell(source_of_checks()))
    listed = {f"{entry.values[0]}.{entry.values[1]}" for entry in released_names()}
    assert set(names_reached_by(notebook)) - listed == set()


def test_an_edition_asks_for_ever_what_it_asked_when_it_was_handed_out():
    """Marking makes a handout's tasks again from its edition. If only words have changed, renew the file."""
    recorded = json.loads((ROOT / "tests/released/homework.json").read_text(encoding="utf-8"))
    now = {
        seed: digest(
            "".join(task.signature + task.text for lab in WRITERS for task in homework_of(lab, seed).tasks)
        )[:12]
        for seed in SEEDS
    }
    assert now == recorded


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("homework")
    set_homework.write("oak", folder)
    return folder


def test_a_second_run_gives_the_same_files_and_keeps_the_teachers_edits(folder, capsys):
    files = sorted(folder.rglob("*.ipynb"))
    assert [path.parent.name for path in files] == ["handouts"] * 3 + ["solutions"] * 3
    edited = files[2].read_text(encoding="utf-8").replace("Another village", "Our village")
    files[2].write_text(edited, encoding="utf-8")
    set_homework.write("oak", folder)
    assert files[2].read_text(encoding="utf-8") == edited
    [notice] = capsys.readouterr().out.splitlines()
    assert files[2].name in notice


@pytest.mark.parametrize("place", ["notebooks/labs", "docs/book/static", "data/x", "build/served/x"])
def test_solutions_are_not_written_where_the_book_could_take_them(place):
    with pytest.raises(SystemExit, match="could reach the book"):
        set_homework.write("oak", ROOT / place)


def test_the_book_takes_blank_handouts_and_nothing_that_holds_an_answer(folder, tmp_path):
    blank = sorted(folder.glob("handouts/*"))
    assert [name.rpartition("/")[2] for name in handouts.read_handouts(blank)] == [
        path.name for path in blank
    ]
    tried = tmp_path / "tried.ipynb"
    tried.write_text(
        blank[0].read_text(encoding="utf-8").replace("return ...", "return 0", 1), encoding="utf-8"
    )
    for path in [*folder.glob("solutions/*"), tried]:
        with pytest.raises(SystemExit, match="holds solutions"):
            handouts.read_handouts([path])
    for path in folder, ROOT / "README.md":
        with pytest.raises(SystemExit, match="cannot be read as a notebook"):
            handouts.read_handouts([path])
    with pytest.raises(SystemExit, match="is not a handout"):
        handouts.read_handouts([ROOT / "notebooks/labs/solutions.ipynb"])


def test_the_command_names_the_files_to_give_out_and_those_to_keep(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["homework", "oak", "--output", str(tmp_path)])
    set_homework.main()
    give, keep = capsys.readouterr().out.split("Keep these")
    assert (give.count("handouts"), give.count("solutions"), keep.count(".ipynb")) == (3, 0, 3)
