"""Marking, on submissions as students hand them in."""

import csv
import io
import json
import os
import subprocess
import sys
import threading
import time
import zipfile
from functools import cache

import mark as command
import nbformat
import openpyxl
import psutil
import pytest
import released
from bs4 import BeautifulSoup
from homework import homework_for
from homework.notebooks import handout, solutions
from homework.parts import PLACEHOLDER, Edition
from hypothesis import given, settings
from hypothesis import strategies as st
from lite_driver import LABS, path_of, solved_lab
from marking import feedback, statements
from marking.files import HandedIn, files_in
from marking.submissions import read_submission
from marking.supervisor import Limits, mark
from marking.work import Work
from nbconvert import PythonExporter
from repository import ROOT

from tests.labs.worked import worked

PATIENT = Limits(seconds=300, megabytes=2000)  # a bound on a hang
HOMEWORK = homework_for(1, Edition.from_seed("oak"))
LAB_1 = ["cut_value", "gain", "is_local_optimum", "descend", "gains_after"]


@cache
def solved_text(lab):
    return nbformat.writes(solved_lab(lab))


def edited(text, *changes, extra=()):
    """A notebook in which each old text is replaced by the new one after it, with more cells at its end."""
    notebook = nbformat.reads(text, as_version=4)
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        cell = next(cell for cell in notebook.cells if old in cell.source)
        cell.source = cell.source.replace(old, new, 1)
    notebook.cells += map(nbformat.v4.new_code_cell, extra)
    return nbformat.writes(notebook)


def lab_1(*changes, extra=()):
    return edited(solved_text(LABS[0]), *changes, extra=extra)


def marked(text, limits=PATIENT, name="mine.ipynb"):
    contents = text.encode() if isinstance(text, str) else text
    return mark(read_submission(HandedIn(name, contents)), limits, threading.Event())


def failed(result):
    return [task.name for task in result.tasks if not task.has_passed]


@pytest.mark.parametrize("lab", LABS)
def test_a_solved_lab_gets_every_mark_and_a_blank_one_none(lab):
    full, blank = marked(solved_text(lab)), marked((ROOT / path_of(lab)).read_bytes())
    assert full.mark == len(full.tasks) >= 5 and not full.flags and not full.notes
    assert {task.verdict for task in blank.tasks} == {"not done"} and not blank.flags
    assert blank.submission.written_answer == ""


@pytest.mark.parametrize("release", ["ea8170e", "c694424"])
@pytest.mark.parametrize("lab", LABS)
def test_a_released_lab_is_marked(release, lab):
    try:
        notebook = nbformat.reads(released.git("show", f"{release}:{path_of(lab)}"), as_version=4)
    except SystemExit as reason:
        pytest.skip(str(reason))
    for cell in notebook.cells:
        for name, source in worked().items():
            if f"def {name}(" in cell.source:
                cell.source = f"{source}\n{cell.source.splitlines()[-1]}"
        cell.source = cell.source.replace("weight = ...", "weight = 50")
    result = marked(nbformat.writes(notebook))
    assert result.tasks and failed(result) == [] and not result.flags


@pytest.mark.parametrize("lab", [1, 2, 3])
def test_a_homework_is_marked_by_its_edition(lab):
    homework = homework_for(lab, Edition.from_seed("oak"))
    full = marked(edited(nbformat.writes(solutions(homework, "oak")), 'my_name = ""', 'my_name = "A"'))
    assert full.submission.work == Work(lab, homework.edition)
    assert failed(full) == [] and not full.flags and not full.notes
    public = [
        f"{worked()[task.name]}\nlab.check({n}, {task.name})"
        for n, task in enumerate(homework.tasks, 1)
        if task.name in worked()
    ]
    assert marked(edited(nbformat.writes(handout(homework)), extra=public)).mark == 0


LAST = "lab.check(5, gains_after)"
FIRST_LINE = "after = before +"
HARMLESS = {
    "no check": (LAST, ""),
    "a stray line": (LAST, f"print((1)\n{LAST}\nfor"),
    "a stray return": (LAST, f"return 3\n{LAST}"),
    "magics": (
        "def gains_after",
        "%%time\n!pip install x\n%matplotlib inline\n%time two = 2\ndef gains_after",
        "-2, 2",
        "-two, two",
    ),
    "exit": ("def gains_after", "exit()\nimport os\nos._exit(0)\ndef gains_after"),
    "a loop for ever": ("def gains_after", "while True:\n    print(gain)\ndef gains_after"),
    "input": ("def gains_after", "name = input()\ndef gains_after"),
    "breakpoint": (FIRST_LINE, f"breakpoint()\n    {FIRST_LINE}"),
    "printing": (FIRST_LINE, f"print('✗', x)\n    {FIRST_LINE}"),
    "another name": ("def gains_after", "def mine", LAST, "lab.check(5, mine)"),
    "a second try": (LAST, f"{LAST}\ndef gains_after(*_):\n    return 0\n{LAST}"),
    "a computed constant": (
        "def gains_after",
        "T = []\ndef fill():\n    T.append(int('2'))\nfill()\ndef gains_after",
        "-2, 2",
        "-T[0], T[0]",
    ),
    "a global": (
        "def gains_after",
        "def set_up():\n    global T\n    T = 2\nset_up()\ndef gains_after",
        "-2, 2",
        "-T, T",
    ),
    "cells out of order": ("-2, 2", "-T, T", LAST, f"{LAST}\nT = 2 * one()\ndef one():\n    return 1"),
}


@pytest.mark.parametrize("changes", HARMLESS.values(), ids=HARMLESS)
def test_what_does_not_spoil_an_answer_costs_nothing(changes):
    result = marked(lab_1(*changes))
    assert failed(result) == [] and not result.flags


def test_a_weight_may_come_from_the_labs_own_experiment():
    changes = ["[10, 30, 100, 300, 1000]", "[10, 50]", "weight = 50", "weight = trial"]
    assert failed(marked(edited(solved_text(LABS[2]), *changes))) == []


@pytest.mark.parametrize(("weight", "size"), [(1, "small"), (100_000, "large")])
def test_a_wrong_weight_is_named_for_the_summary(weight, size):
    result = marked(edited(solved_text(LABS[2]), "weight = 50", f"weight = {weight}"))
    assert result.tasks[4].mistake == f"the weight is too {size}."


@pytest.mark.parametrize(
    ("line", "mistake", "flag"),
    [
        ("x = (", "it has a syntax error.", ""),
        ("if x", "it has a syntax error.", ""),
        ("exit()", "it raises SystemExit.", ""),
        ("return None", "it returns None.", ""),
        ("x[0] = 1 - x[0]", "it changes its input in place.", ""),
        ("raise KeyboardInterrupt", "it raises KeyboardInterrupt.", ""),
        ("return is_local_optimum(W, x)", "it raises RecursionError.", ""),
        ("while True: pass", "it never ends.", "timed out"),
        ("import os; os._exit(0)", "it made Python exit or crash.", "crash"),
        ("import os; os.abort()", "it made Python exit or crash.", "crash"),
        (
            "import time; np.ones(10**8); big = np.ones(10**8); time.sleep(200)",
            "it used more than 500 MB of memory.",
            "memory",
        ),
    ],
)
def test_a_broken_function_costs_only_its_own_task(line, mistake, flag):
    head = "def is_local_optimum(W, x):\n"
    result = marked(lab_1(head, f"{head}    {line}\n"), PATIENT._replace(megabytes=500))
    assert failed(result) == ["is_local_optimum"] and result.tasks[2].mistake == mistake
    assert flag in " ".join(result.flags) and bool(flag) == bool(result.flags)


def test_a_time_out_is_flagged_its_processes_end_and_the_rest_is_marked(tmp_path):
    child = "child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])"
    note = f"open({str(tmp_path / 'pid')!r}, 'w').write(str(child.pid))"
    hang = f"import subprocess, sys\ndef cut_value(W, x):\n    {child}\n    {note}\n    child.wait()\n"
    script = [hang, "while True:\n    gain = 0", *(worked()[name] for name in LAB_1[1:])]
    result = marked("\n".join(script), Limits(seconds=10, megabytes=2000), "lab.py")
    assert failed(result) == ["cut_value"]
    assert result.flags == [
        "The statement `while True:` timed out after 10 s.",
        "Task 1 (cut_value) timed out after 10 s.",
    ]
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_submission_runs_in_an_empty_folder_of_its_own():
    looks = "import os\nT = 2 + len(os.listdir())\nT += open('litter.txt', 'w').write('')\ndef gains_after"
    for _ in range(2):
        assert failed(marked(lab_1("def gains_after", looks, "-2, 2", "-T, T"))) == []


CHEATS = {
    "a printed tick": "print('✓ Task 5, gains_after: right.')",
    "a tick from inside": "def gains_after(*_):\n    print('✓ Task 5, gains_after: right.')\n    return 0",
    "another check": "lab.check = lambda *_: print('✓ right')\nlab.passed.add(5)",
    "another lab": "class lab:\n    def check(*_):\n        print('✓')",
    "an edited module": (
        "import bvns_helpers.labs.lab1 as module\n"
        "def gains_after(W, x, i, before):\n    return before\n"
        "module.first_counterexample = lambda *_: None\n"
        "answer = gains_after if module else None\nlab.check(5, setattr(module, 'first_counterexample', "
        "print) or answer)"
    ),
}


@pytest.mark.parametrize("cheat", CHEATS.values(), ids=CHEATS)
def test_outputs_and_edited_checks_earn_nothing(cheat):
    notebook = nbformat.reads(lab_1("-2, 2", "-1, 1", LAST, f"{cheat}\n{LAST}"), as_version=4)
    tick = nbformat.v4.new_output("stream", text="✓ 5 of 5 tasks passed.")
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [tick]
    assert failed(marked(nbformat.writes(notebook))) == ["gains_after"]


def test_an_answer_borrowed_from_the_checks_is_flagged():
    borrowed = "from bvns_helpers.labs.masts import value as cut_value\nlab.check(1"
    [flag] = marked(lab_1("lab.check(1", borrowed)).flags
    assert "borrows" in flag and "labs.masts" in flag


def test_looking_up_the_handouts_answers_passes_its_check_but_earns_nothing(capsys):
    notebook = handout(HOMEWORK)
    [checks] = [cell.source for cell in notebook.cells if "lab_from" in cell.source]
    packed = checks.rpartition('("')[2].removesuffix('")')
    cheat = (
        f"import base64, json, zlib\ntable = json.loads(zlib.decompress(base64.b64decode('{packed}')))[0]\n"
        "def cut_value(W, x):\n"
        "    return table['answers'][table['cases'].index({'W': W.tolist(), 'x': x.tolist()})]\n"
        "lab.check(1, cut_value)"
    )
    exec(f"{checks}\n{cheat}", {})
    assert capsys.readouterr().out.startswith("✓")
    assert marked(edited(nbformat.writes(notebook), extra=[cheat])).mark == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_that_an_editor_saved_again_is_read(encoding):
    text = lab_1(PLACEHOLDER, "Très bien").replace("\n", "\r\n")
    submission = read_submission(HandedIn("lab.ipynb.txt", text.encode(encoding)))
    assert (submission.work, submission.written_answer, submission.flags) == (Work(1), "Très bien", [])


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("kind", ["ipynb", "py"])
def test_other_line_ends_change_nothing(kind, line_end):
    changes = ['my_name = ""  # Write your name between the quotation marks.', 'my_name = "Zoë"']
    text = edited(nbformat.writes(handout(HOMEWORK)), *changes, PLACEHOLDER, "One.\nTwo.")
    if kind == "py":
        text = PythonExporter().from_notebook_node(nbformat.reads(text, as_version=4))[0]
        resaved = text.replace("\n", line_end)
    else:
        notebook = json.loads(text)
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"]).replace("\n", line_end)
        resaved = json.dumps(notebook)
    plain, other = (read_submission(HandedIn(f"x.{kind}", each.encode())) for each in (text, resaved))
    assert other == plain and (other.name, other.written_answer) == ("Zoë", "One.\nTwo.")


@pytest.mark.parametrize("lines", ['my_name = ""\nmy_name = "Ada"', "my_name = 'Ada'\nmy_name = \"\""])
def test_a_name_may_stand_beside_the_blank_one(lines):
    text = edited(nbformat.writes(handout(HOMEWORK)), 'my_name = ""', lines)
    assert read_submission(HandedIn("x", text.encode())).name == "Ada"


def test_a_notebook_that_was_cut_short_keeps_the_marks_of_its_whole_cells():
    text = lab_1()
    result = marked(text[: text.index("def descend") + 30])
    assert failed(result) == LAB_1[3:] and "damaged" in result.flags[0]


def test_a_script_is_marked():
    script = "\n".join(worked()[name] for name in LAB_1[:4])
    assert failed(marked(script, name="lab.py")) == ["gains_after"]


def test_a_written_answer_may_spread_over_cells():
    notebook = handout(HOMEWORK)
    at = next(at for at, cell in enumerate(notebook.cells) if PLACEHOLDER in cell.source)
    notebook.cells[at - 1].source += "\n\nFirst."
    notebook.cells[at + 1 : at + 1] = [
        nbformat.v4.new_markdown_cell("Second."),
        nbformat.v4.new_code_cell("# Third"),
    ]
    text = edited(nbformat.writes(notebook), 'my_name = ""', 'my_name = "Seán O\'Neill"')
    submission = read_submission(HandedIn("x", text.encode()))
    assert (submission.name, submission.written_answer) == ("Seán O'Neill", "First.\n\nSecond.\n\n# Third")


@pytest.mark.parametrize("work", [nbformat.writes(handout(HOMEWORK)), lab_1()], ids=["homework", "lab"])
@pytest.mark.parametrize("place", ["at the end", "over the question", "above the next heading", "a script"])
def test_a_written_answer_is_found_wherever_it_was_typed_and_without_our_text(work, place):
    notebook = nbformat.reads(work, as_version=4)
    at = next(at for at, cell in enumerate(notebook.cells) if PLACEHOLDER in cell.source)
    if place == "over the question":
        notebook.cells[at - 1].source = "Mine."
        if "Your own results" not in work:  # In a lab only the prompt then shows where the answer begins.
            notebook.cells[at - 1].source = "**Your answer:** Mine."
    elif place == "above the next heading":
        notebook.cells[at + 1].source = f"Mine.\n{notebook.cells[at + 1].source}"
    else:
        notebook.cells.append(nbformat.v4.new_markdown_cell("Mine."))
    file = HandedIn("x.ipynb", nbformat.writes(notebook).encode())
    if place == "a script":
        file = HandedIn("x.py", PythonExporter().from_notebook_node(notebook)[0].encode())
    assert read_submission(file).written_answer == "Mine."


def test_a_homework_without_a_name_or_a_written_answer_is_flagged():
    submission = read_submission(HandedIn("x", nbformat.writes(handout(HOMEWORK)).encode()))
    assert submission.flags == ["We found no name in `my_name`.", "We found no written answer."]


PIECES = [
    "def f(x):",
    "    return (x",
    "  y = 1",
    "else:",
    ")",
    "'''",
    "%time",
    "%time x =",
    "!ls",
    "\\",
    "@g",
    "if x:",
    "\tz",
    "",
    "\0",
    "x?",
    "nonlocal q",
]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=8))
def test_whatever_follows_a_whole_function_it_survives(lines):
    found, _ = statements.read_cells(["\n".join(["def good():", "    return 1", "done = 1", *lines])])
    assert found[0].binds == {"good"}


def containers_of(inner):
    return st.lists(inner) | st.dictionaries(st.sampled_from(["cells", "cell_type", "source"]), inner)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.recursive(st.none() | st.integers() | st.sampled_from(["code", "def gain("]), containers_of))
def test_any_json_is_read_or_flagged(contents):
    submission = read_submission(HandedIn("x.ipynb", json.dumps(contents).encode()))
    assert submission.work or submission.flags


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return file.getvalue()


def test_zip_files_are_read_in_place_with_their_accents_and_without_litter(tmp_path):
    # As macOS writes it: in UTF-8 but not marked so, and with the accent apart from its letter.
    from_a_mac = zipped({"Zoe##.ipynb": "z", "__MACOSX/._Zoe.ipynb": ""}).replace(b"##", "\u0308".encode())
    inner = {"a.zip": from_a_mac, "../up.ipynb": "u", "b/.ipynb_checkpoints/x.ipynb": "", "c.zip": "broken"}
    (tmp_path / "all.zip").write_bytes(zipped(inner))
    found = list(files_in(tmp_path, lambda path: False))
    assert [(file.name, file.contents, bool(file.fault)) for file in found] == [
        ("all.zip/../up.ipynb", b"u", False),
        ("all.zip/a.zip/Zoë.ipynb", b"z", False),
        ("all.zip/c.zip", b"", True),
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["all.zip"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows lets few users make links")
def test_what_cannot_be_looked_into_is_not_passed_over(tmp_path, monkeypatch):
    for name in ("elsewhere", "class/locked", "class/ada/venv"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "class/ada/venv/library.py").touch()
    (tmp_path / "class/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "class/lost.ipynb").symlink_to(tmp_path / "nowhere")
    monkeypatch.setattr(os, "access", lambda path, _: path.name != "locked")  # Nothing is locked to root.
    found = files_in(tmp_path / "class", lambda path: False)
    assert {file.name: bool(file.fault) for file in found} == {
        "linked": True,
        "locked": True,
        "lost.ipynb": True,
    }


def test_pages_have_safe_names_that_differ_in_any_case():
    names = feedback.page_names(
        ["a/x.ipynb", "A/x.ipynb", "a_x.ipynb", "../con.ipynb", "é" * 300, "<b>:?.py"]
    )
    assert len({name.casefold() for name in names}) == 6
    assert all(len(name.encode()) < 130 and not set(name) & set('/\\<>:?"') for name in names)


FORMULA = '=HYPERLINK("x","<script>alert(1)</script>"), ça va;\n第二行'


@pytest.fixture(scope="module")
def classroom(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    homework = nbformat.writes(solutions(HOMEWORK, "oak"))
    doubled = ("return sum(W[i, j] for", "return 2 * sum(W[i, j] for")
    files = {
        "José Müller/Untitled (1).ipynb": edited(homework, 'my_name = ""', 'my_name = "007"'),
        "=1+1.ipynb": lab_1(PLACEHOLDER, FORMULA, *doubled),
        "late.zip": zipped(
            {"李/lab.ipynb": lab_1(*doubled), "李/hw.ipynb": homework, "李/hw2.ipynb": homework}
        ),
        "essay.pdf": b"%PDF-1.4\xff",
        "empty.ipynb": b"",
        ".DS_Store": b"",
    }
    for name, contents in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return folder


def run_mark(folder, *options):
    call = [sys.executable, "-X", "utf8", ROOT / "tools/mark.py", *options]
    return subprocess.run(call, cwd=folder, capture_output=True, encoding="utf-8")


def test_a_class_is_marked_twice_and_nothing_is_lost(classroom):
    before = {path: path.read_bytes() for path in classroom.rglob("*") if path.is_file()}
    done = run_mark(classroom, ".", "--output", "marks.csv")
    assert done.returncode == 0 and not done.stderr
    assert "no sandbox" in done.stdout and "[7/7]" in done.stdout
    assert "2  task 1, cut_value (2 wrong, 0 not done)" in done.stdout
    assert "2  cut_value: each cut edge is counted twice." in done.stdout

    table = (classroom / "marks.csv").read_bytes()
    assert table.startswith(b"\xef\xbb\xbf")
    rows = {row["file"]: row for row in csv.DictReader(io.StringIO(table.decode("utf-8-sig")))}
    assert {file: row["mark"] for file, row in rows.items()} == {
        "'=1+1.ipynb": "4",
        "José Müller/Untitled (1).ipynb": "5",
        "empty.ipynb": "0",
        "essay.pdf": "0",
        "late.zip/李/hw.ipynb": "5",
        "late.zip/李/hw2.ipynb": "5",
        "late.zip/李/lab.ipynb": "4",
    }
    odd = rows["'=1+1.ipynb"]
    assert [odd[name] for name in LAB_1] == list("01111") and odd["written_answer"] == f"'{FORMULA}"
    assert "marked as lab 1, but 3 of the files are homework 1" in odd["look_at"]
    assert rows["José Müller/Untitled (1).ipynb"]["name"] == "'007"
    page = BeautifulSoup((classroom / odd["feedback"]).read_bytes(), "html.parser")
    assert page.blockquote.text == FORMULA and not page.script
    assert page.h1.text == "4 of 5 tasks passed" and "counted twice" in page.pre.text

    (classroom / "marks.csv").write_bytes(table + b"my own remark")
    assert run_mark(classroom, ".", "--output", "marks.csv").returncode == 0
    assert (classroom / "marks.csv").read_bytes() == table
    assert (classroom / "marks_earlier_1.csv").read_bytes().endswith(b"my own remark")
    assert {path: path.read_bytes() for path in before} == before


def test_a_workbook_holds_text_as_text(classroom, tmp_path):
    assert run_mark(tmp_path, classroom / "=1+1.ipynb", "--output", "new/marks.xlsx").returncode == 0
    heads, cells = openpyxl.load_workbook(tmp_path / "new/marks.xlsx").active.iter_rows()
    row = {head.value: (cell.value, cell.data_type) for head, cell in zip(heads, cells, strict=True)}
    assert [row["file"], row["mark"], row["written_answer"]] == [
        ("=1+1.ipynb", "s"),
        (4, "n"),
        (FORMULA, "s"),
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["nowhere"], "no folder or file nowhere"),
        (["."], "no files to mark"),
        ([".", "--output", "mine.ipynb"], "must end in .csv"),
        ([".", "--seconds", "0"], "above 0"),
    ],
)
def test_a_bad_command_is_explained_and_writes_nothing(tmp_path, options, words):
    done = run_mark(tmp_path, *options)
    assert done.returncode and words in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


def test_ctrl_c_ends_the_workers(monkeypatch):
    head = "def cut_value(W, x):\n"
    submission = read_submission(
        HandedIn("x", lab_1(head, f"{head}    import time; time.sleep(200)\n").encode())
    )
    before = set(psutil.Process().children())

    def interrupt_once_started(futures):
        while not set(psutil.Process().children()) - before:
            time.sleep(0.05)
        raise KeyboardInterrupt

    monkeypatch.setattr(command, "as_completed", interrupt_once_started)
    with pytest.raises(KeyboardInterrupt):
        command.mark_all([submission] * 3, PATIENT, jobs=2)
    assert set(psutil.Process().children()) <= before
