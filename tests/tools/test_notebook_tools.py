"""Executing and checking notebooks, and the wheel that they run from."""

import subprocess
import zipfile

import nbformat
import pytest
from execute import execute, execute_all, lasting
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from repository import ROOT, build_wheel, public_address
from setup_cell import setup_source, stamp
from standards import WIDGET, faults, report

import bvns_helpers
from bvns_helpers import live
from bvns_helpers.jit.compiling import NOTICE


def written(path, *sources, tags=()):
    cells = [new_code_cell(source, metadata={"tags": list(tags)}) for source in sources]
    nbformat.write(new_notebook(cells=[new_markdown_cell("# 01 Title"), *cells]), path)
    return path


def test_a_notebook_runs_in_an_empty_folder_and_its_file_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BVNS_RUNS", "runs.csv")
    look = "import os; print(os.listdir(), os.environ['BVNS_RUNS'])"
    draw = "import matplotlib.pyplot as plt; plt.gca().set(title='Why?', xlabel='time', ylabel='cut');"
    path = written(tmp_path / "01_a.ipynb", look, draw)
    before = path.read_bytes()
    _, setup, looked, drawn = execute(path).cells
    assert setup.metadata["tags"] == ["setup"] and not setup.outputs
    assert looked.outputs[0].text == f"[] {tmp_path.resolve() / 'runs.csv'}\n"
    assert drawn.outputs[0].data["text/plain"] == "Why? cut against time."
    assert path.read_bytes() == before


def test_a_failing_notebook_is_named_with_its_error(tmp_path):
    with pytest.raises(SystemExit, match=r"(?s)01_a\.ipynb failed.*ZeroDivisionError"):
        execute_all([written(tmp_path / "01_a.ipynb", "1 / 0")])


def test_the_kernel_is_the_python_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError):
        execute(written(tmp_path / "01_a.ipynb", "1"), python=str(tmp_path / "absent"))


def test_timed_notebooks_run_after_the_others_and_keep_their_place(tmp_path, monkeypatch):
    paths = [written(tmp_path / f"{n}.ipynb", "", tags=["timed"] * (n == 0)) for n in range(3)]
    order = []
    monkeypatch.setattr("execute.execute", lambda path, python: order.append(path) or path.stem)
    assert list(execute_all(paths).values()) == ["0", "1", "2"]
    assert order[-1] == paths[0]


def test_only_what_a_rerun_would_show_is_stored():
    outputs = [
        new_output("stream", name="stdout", text="a\n"),
        new_output("stream", name="stderr", text="bvns: compiling the solver, once\n"),
        new_output("display_data", {WIDGET: {}, "text/plain": "a progress bar"}),
        new_output("stream", name="stdout", text="b\n"),
        new_output("stream", name="stderr", text="Matplotlib is building the font cache\nreal trouble\n"),
        new_output("display_data", {WIDGET: {}, "image/png": "still"}),
    ]
    kept = [output.get("text") or output.data for output in lasting(outputs)]
    assert kept == ["a\nb\n", "real trouble\n", {"image/png": "still"}]


def test_the_notice_about_compiling_is_not_stored_from_stdout_either():
    texts = ["a\n", f"{NOTICE}\n", "\n", f"Compiling took 2 s\n{NOTICE}\nb\n"]
    (kept,) = lasting([new_output("stream", name="stdout", text=text) for text in texts])
    assert kept.text == "a\n\nCompiling took 2 s\nb\n"
    assert lasting([new_output("stream", name="stdout", text=f"{NOTICE}\n")]) == []


def test_a_live_figure_is_stored_as_its_still_and_its_data():
    figure = live.play(live.town(3, 2))
    (kept,) = lasting([new_output("display_data", figure._repr_mimebundle_())])
    assert kept.data == figure.output


def lab(prose="", code="1", outputs=()):
    cell = new_code_cell(code, execution_count=2, outputs=list(outputs))
    notebook = new_notebook(cells=[new_markdown_cell(f"# A lab\n\n{prose}"), cell])
    stamp(notebook, None)
    return notebook


@pytest.mark.parametrize(
    ("notebook", "fault"),
    [
        (lab(r"$\nosuchcommand x$"), "cannot be converted"),
        (lab("$x^$"), "cannot be converted"),
        (lab(code="1\n" * 31), "31 lines"),
        (lab(code="open('/home/me/x')"), "absolute path"),
        (lab(outputs=[new_output("stream", name="stderr", text="oh")]), "stderr"),
        (lab(outputs=[new_output("display_data", {"text/html": "<script></script>"})]), "stores a script"),
    ],
)
def test_faults_are_found(notebook, fault, tmp_path):
    (found,) = faults(notebook, tmp_path / "labs/lab.ipynb")
    assert fault in found


def test_a_lab_needs_no_number_or_answers_and_a_link_may_come_before_its_target(tmp_path, capsys):
    notebook = lab(r"[next](later.ipynb), $\sum_i x_i$")
    assert report(notebook, tmp_path / "labs/lab.ipynb") == 0
    assert "later.ipynb does not exist" in capsys.readouterr().err
    assert report(notebook, tmp_path / "01_a.ipynb") == 2


def test_stamping_again_replaces_the_cell():
    notebook = lab()
    stamp(notebook, "https://github.com/a/b")
    assert [cell.source for cell in notebook.cells[1:]] == [setup_source("https://github.com/a/b"), "1"]


def test_the_wheel_has_the_packages_version_and_files_and_the_records(tmp_path):
    wanted = {
        (prefix + path.relative_to(ROOT).as_posix())
        for prefix, folder in [("", "bvns_helpers"), ("bvns_helpers/", "data")]
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".js", ".css", ".csv", ".json")
        and "/." not in path.relative_to(ROOT).as_posix()
    }
    assert {"bvns_helpers/data/paper/runs.csv", "bvns_helpers/live/play.js"} <= wanted
    path = build_wheel(tmp_path)
    assert path.name.startswith(f"bvns_helpers-{bvns_helpers.__version__}-")
    with zipfile.ZipFile(path) as wheel:
        assert not wanted - set(wheel.namelist())


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("https://github.com/a/b.git", "https://github.com/a/b"),
        ("https://me:se@cret@github.com/a/b.c/", "https://github.com/a/b.c"),
        ("git@github.com:a/b.git", "https://github.com/a/b"),
        ("ssh://git@gitlab.com:22/a/group/b.git", "https://gitlab.com/a/group/b"),
        ("https://github.com/a/b?token=secret", None),
        ("https://github.com.example.org/a/b", None),
        ("https://git.example.org/a/b", None),
        ("../github.com/a/b", None),
        ("", None),
    ],
)
def test_the_address_comes_from_a_public_remote_and_keeps_no_secret(remote, address, monkeypatch):
    monkeypatch.delenv("BVNS_REPOSITORY", raising=False)
    monkeypatch.setattr("repository.origin", lambda root: remote)
    assert public_address() == address


def test_the_setting_overrules_the_remote(tmp_path, monkeypatch):
    for command in (["init", "-q"], ["remote", "add", "origin", "git@github.com:a/b.git"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True)
    monkeypatch.delenv("BVNS_REPOSITORY", raising=False)
    assert public_address(tmp_path) == "https://github.com/a/b"
    for setting, address in [("https://github.com/c/d", "https://github.com/c/d"), ("", None)]:
        monkeypatch.setenv("BVNS_REPOSITORY", setting)
        assert public_address(tmp_path) == address
    monkeypatch.setenv("BVNS_REPOSITORY", "c/d")
    with pytest.raises(SystemExit, match="BVNS_REPOSITORY must be"):
        public_address(tmp_path)
