"""A student may start at any cell of a lab. It then works, or says what to run first."""

import subprocess
import sys
from pathlib import Path

import pytest
from lite_driver import LABS, code_cells

ROOT = Path(__file__).parents[2]
ADVICE = "Run All Above Selected Cell"
# Before each cell, the shell forgets its variables and all that the labs' modules have done to it.
RUN_EACH_ALONE = """
import sys
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
for source in sys.stdin.read().split("\\f"):
    shell.reset()
    shell.events.callbacks["post_run_cell"].clear()
    for name in [name for name in sys.modules if name.startswith("bvns_helpers.labs")]:
        del sys.modules[name]
    shell.run_cell(source)
    print("\\f", end="")
"""


def outputs_alone(sources, folder):
    """Return what each cell prints if it is the first to run in IPython."""
    settings = f"import os; os.environ.update(MPLBACKEND='Agg', IPYTHONDIR={str(folder)!r})"
    command = [sys.executable, "-X", "utf8", "-c", settings + RUN_EACH_ALONE]
    done = subprocess.run(command, input="\f".join(sources), capture_output=True, encoding="utf-8", cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\f")[:-1]


@pytest.mark.parametrize("lab", LABS)
def test_each_cell_works_alone_or_says_what_to_run(lab, tmp_path):
    _, *cells = code_cells(lab)
    first, *others = outputs_alone([cell.source for cell in cells], tmp_path)
    assert "Error" not in first
    for cell, said in zip(cells[1:], others, strict=True):
        if "lab.check(" in cell.source:
            assert "not done yet" in said and "Error" not in said, cell.source
        else:
            assert ADVICE in said, cell.source


def test_an_answer_passes_alone_or_is_told_where_its_missing_name_comes_from(tmp_path):
    starter = next(cell.source for cell in code_cells(LABS[0]) if "def cut_value" in cell.source)
    answers = [starter.replace("...", body) for body in ["x @ W @ (1 - x)", "np.dot(x @ W, 1 - x)"]]
    right, with_numpy, other_error = outputs_alone([*answers, f"{starter}\n1 / 0"], tmp_path)
    assert right.startswith("✓")
    assert "`np`" in with_numpy and with_numpy.count(ADVICE) == 1
    assert "ZeroDivisionError" in other_error and ADVICE not in other_error


@pytest.mark.parametrize("lab", LABS)
def test_without_the_package_the_line_that_fails_says_what_to_run(lab):
    _, *cells = code_cells(lab)
    for cell in cells:
        first_use = next(line for line in cell.source.splitlines() if "bvns_helpers" in line)
        assert first_use.endswith("# If this fails, run the cells above.")
