"""Take the notebooks' real cells, make the edits that their text asks for, and run them twice."""

import ast
import os
import random
import re
import subprocess
from contextlib import ExitStack
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest

pytestmark = pytest.mark.slow

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
NODES = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus"]


@pytest.fixture(autouse=True)
def in_a_readers_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("bvns_helpers.plots.display.display", lambda markdown: print(markdown.data))
    plt.switch_backend("agg")
    with plt.rc_context():
        yield
    plt.close("all")


@pytest.fixture(autouse=True)
def temporary_folders_removed(monkeypatch):
    """A kernel removes them when it ends. Left to the garbage collector, they would warn in a later test."""
    with ExitStack() as cleanups:

        def new_folder(*arguments, **options):
            folder = TemporaryDirectory(*arguments, **options)
            cleanups.callback(folder.cleanup)
            return folder

        monkeypatch.setattr("tempfile.TemporaryDirectory", new_folder)
        yield


def cells_of(number):
    (path,) = NOTEBOOKS.glob(f"{number}_*.ipynb")
    cells = nbformat.read(path, as_version=4).cells
    return [cell for cell in cells if "setup" not in cell.metadata.get("tags", [])]


def code_of(cells):
    return [cell.source for cell in cells if cell.cell_type == "code"]


def run(sources, names):
    """Run the cells as a kernel would, and print the value of each one's last line."""
    for source in sources:
        *statements, last = ast.parse(source).body
        exec(compile(ast.Module(statements, []), "cell", "exec"), names)
        exec(compile(ast.Interactive([last]), "cell", "single"), names)
    return names


def edited(sources, pattern, replacement):
    changes = [re.subn(pattern, replacement, source, flags=re.MULTILINE) for source in sources]
    assert sum(count for _, count in changes) == 1
    return [source for source, _ in changes]


def section_3():
    cells = cells_of("12")
    start = next(at for at, cell in enumerate(cells) if "## 3. From a file" in cell.source)
    end = next(at for at, cell in enumerate(cells) if cell.source.startswith("## Exercises"))
    return cells[start:end]


def template(name, reading='format="edges"'):
    """Notebook 12's imports and its section 3, for the file of this name, with fewer and shorter runs."""
    sources = [code_of(cells_of("12"))[0], *code_of(section_3())]
    sources = edited(sources, r"^path = .*", f"path = Path({name!r})")
    sources = edited(sources, 'format="edges"', reading)
    return edited(sources, "30, 0.05", "8, 0.01")


def advice(pattern):
    """The code that the text of section 3 gives."""
    text = "\n".join(cell.source for cell in section_3() if cell.cell_type == "markdown")
    return re.search(pattern, text, re.DOTALL)[1]


def files_here():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def write_graph(name, unit):
    """Write a random graph whose weights are multiples of `unit`, and return its exact weights."""
    rng = random.Random(0)
    weights = {pair: rng.randint(1, 30) * Fraction(unit) for pair in combinations(NODES, 2)}
    number = int if Fraction(unit).denominator == 1 else float
    rows = [f"{u},{v},{number(weight)}\n" for (u, v), weight in weights.items()]
    Path(name).write_text("from,to,weight\n" + "".join(rows), encoding="utf-8")
    return weights


def cut(weights, sides):
    return sum(weight for (u, v), weight in weights.items() if sides[u] != sides[v])


def largest_cut(weights):
    return max(cut(weights, dict(zip(NODES, bits, strict=True))) for bits in product([0, 1], repeat=7))


def sides_shown(text):
    lines = re.findall(r"^Side (\S+): (.*)", text, re.MULTILINE)
    return {node: int(side) for side, nodes in lines for node in nodes.split(", ") if node != "(none)"}


def values_shown(text):
    """The value of the solution, and the hybrid's best in the table of runs."""
    patterns = r"^Best value found: (\S+)", r"^hybrid +8 +(\S+)"
    return [Fraction(re.search(pattern, text, re.MULTILINE)[1]) for pattern in patterns]


@pytest.mark.parametrize(
    ("name", "unit"),
    [("mine.csv", "0.001"), ("masts.csv", "1e-11"), ("my café.csv", "1234567"), ("G1.csv", "1234567.891")],
)
def test_the_template_solves_a_readers_graph_and_leaves_the_file_alone(name, unit, capsys):
    weights = write_graph(name, unit)
    before, names = files_here(), {}
    for _ in range(2):
        run(template(name), names)
        assert files_here() == before
        shown = capsys.readouterr().out
        assert cut(weights, sides_shown(shown)) == largest_cut(weights)
        assert values_shown(shown) == [largest_cut(weights)] * 2


@pytest.mark.parametrize("Q", [[[-3, 2, 1], [2, -4, -1], [1, -1, 0.5]], [[1, 2, 3], [2, 4, 5], [3, 5, 6]]])
def test_the_template_minimises_a_readers_matrix_even_if_its_optimum_is_zero(Q, capsys):
    labels = NODES[:3]
    pd.DataFrame(Q, labels, labels).to_csv("q.csv")
    before = files_here()
    run(template("q.csv", 'format="matrix", sense="min"'), {})
    assert files_here() == before

    def value(x):
        return sum(Q[i][j] * x[i] * x[j] for i, j in product(range(3), repeat=2))

    shown = capsys.readouterr().out
    least = min(map(value, product([0, 1], repeat=3)))
    assert values_shown(shown) == [least] * 2
    assert value([sides_shown(shown)[label] for label in labels]) == least


def test_the_example_is_refused_a_path_where_a_file_exists():
    write_graph("mine.csv", "1")
    before = files_here()
    with pytest.raises(FileExistsError):
        run(edited(template("mine.csv"), r"^example = .*", 'example = Path("mine.csv")'), {})
    assert files_here() == before


def test_the_advice_on_saving_the_sides_works_once_and_then_keeps_that_file():
    weights = write_graph("mine.csv", "1")
    names = run([*template("mine.csv"), saving := advice(r"`(pd\.Series.*?)`")], {})
    assert cut(weights, pd.read_csv("sides.csv", index_col=0).side) == largest_cut(weights)
    with pytest.raises(FileExistsError):
        run([saving], names)


def test_the_command_works_in_a_shell_that_does_not_know_the_environment(capsys):
    weights = write_graph("my graph.csv", "1")
    before = files_here()
    run([*template("my graph.csv"), advice(r"```python\n(.*?)```")], {})
    command = capsys.readouterr().out.splitlines()[-1].replace("--time-limit 5", "--iterations 20 --seed 0")
    bare = os.environ | {"PATH": os.defpath}
    printed = subprocess.check_output(command, shell=True, env=bare, cwd=Path.cwd().parent, encoding="utf-8")
    assert re.search(rf"value\W+{largest_cut(weights)}\b", printed, re.IGNORECASE)
    assert files_here() == before


def test_a_plan_of_the_readers_own_is_scored_in_notebook_01():
    sources = code_of(cells_of("01"))
    end = next(at for at, source in enumerate(sources) if "my_plan = " in source)
    names = run(sources[:end], {})
    for plan in [1, 0, 0, 1, 0, 1, 0, 1], [0] * 8:
        run(edited([sources[end]], r"^my_plan = .*", f"my_plan = {plan}"), names)
        weights = {(u, v): weight for u, v, weight in names["masts"].edges(data="weight")}
        assert f"cuts {cut(weights, dict(zip('ABCDEFGH', plan, strict=True)))} of" in plt.gca().get_title()


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("empty_shakes = 0.58", "✓ Right."),
        ("empty_shake = 99", "○ Not done yet."),
        ('empty_shakes = "0.58"', "✗ Your answer has text where a number should be. Leave out the quotes."),
        ("empty_shakes = 0,58", "✗ Your answer has a list where a number should be."),
    ],
)
def test_an_exercise_judges_the_students_own_answer_after_run_all(line, verdict, capsys):
    sources = code_of(cells_of("03"))
    at = next(at for at, source in enumerate(sources) if source.startswith("empty_shakes = ..."))
    ladder = next(source for source in sources if "def probabilities" in source)
    names = run([sources[0], ladder, *sources[at - 1 : at + 2]], {})
    assert "✓ Right." in capsys.readouterr().out
    run(edited([sources[at]], r"^empty_shakes = .*", line), names)
    assert capsys.readouterr().out.startswith(verdict)
