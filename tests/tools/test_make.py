"""make.py, the Makefile and the versions. The checks that need an index are in `python make.py pins`."""

import ast
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path
from types import SimpleNamespace

import pins
import pytest
import tasks
import yaml
from packaging.requirements import Requirement
from tasks import ROOT

from bvns_helpers.experiments.protocol import READINGS, STUDY_READING

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.fixture
def clone(tmp_path):
    top_level = ["make.py", "Makefile", "pyproject.toml", "constraints.txt"]
    tools = ["tools/tasks.py", "tools/pinned.py", "tools/build_hook.py"]
    for name in [*top_level, *tools, "bvns_helpers/__init__.py", "bvns_helpers/moved.py"]:
        (tmp_path / "a clone" / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / "a clone" / name)
    return tmp_path / "a clone"


@pytest.fixture
def shell(clone, monkeypatch):
    """The tasks, with their commands noted and not run. One that holds the word `failing` fails."""
    shell = SimpleNamespace(commands=[], environments=[], failing=None)

    def popen(command, cwd, env):
        shell.commands.append(" ".join(command[1:]))
        shell.environments.append(env)
        if "venv" in command:
            (clone / ".venv").mkdir(exist_ok=True)
        return SimpleNamespace(wait=lambda: 3 * (shell.failing in command))

    monkeypatch.setattr(tasks, "ROOT", clone)
    monkeypatch.setattr(tasks, "VENV", clone / ".venv")
    monkeypatch.setattr(tasks, "works", lambda *arguments: tasks.VENV.exists())
    monkeypatch.setattr(tasks, "subprocess", SimpleNamespace(Popen=popen))
    return shell


def installs(shell):
    return sum("pip install" in command for command in shell.commands)


def test_set_up_is_repeated_only_after_a_failure_or_a_change_to_the_pins(shell, clone):
    shell.failing = "pip"
    with pytest.raises(SystemExit, match="installation failed"):
        tasks.main(["data"])
    shell.failing = None
    tasks.main(["data"])
    tasks.main(["lab", "--no-browser"])
    assert installs(shell) == 2 and shell.commands[-1].endswith("00_tour.ipynb --no-browser")
    (clone / "constraints.txt").write_text("numpy==2.3.5")
    tasks.main(["data"])
    assert installs(shell) == 3


@pytest.mark.parametrize("options, reading", [([], "away"), (["--reading", "textbook"], "textbook")])
def test_the_study_gives_one_reading_to_the_runs_and_to_the_notebooks(shell, monkeypatch, options, reading):
    monkeypatch.delenv("BVNS_READING", raising=False)
    tasks.main(["study", *options])
    assert f"reproduce --reading {reading} " in shell.commands[-2]
    assert "book.py" in shell.commands[-1] and shell.environments[-1]["BVNS_READING"] == reading
    assert tasks.READINGS[0] == STUDY_READING and set(tasks.READINGS) == set(READINGS)


def test_set_up_is_repeated_for_a_new_version_and_not_for_another_edit(shell, clone):
    source = clone / "bvns_helpers/__init__.py"
    tasks.main(["data"])
    source.write_text(source.read_text() + "# an edit\n")
    tasks.main(["data"])
    assert installs(shell) == 1
    source.write_text(source.read_text().replace('__version__ = "', '__version__ = "1'))
    tasks.main(["data"])
    assert installs(shell) == 2


@pytest.mark.parametrize("name", ["bvns_helpers/__init__.py", *tasks.RECIPE])
def test_set_up_is_not_repeated_when_only_the_line_ends_change(name, shell, clone):
    text = (clone / name).read_text(encoding="utf-8")
    for line_end in "\n", "\r\n":
        (clone / name).write_text(text, encoding="utf-8", newline=line_end)
        tasks.main(["data"])
    assert installs(shell) == 1


def test_set_up_is_repeated_when_the_venv_has_lost_the_package(shell, monkeypatch):
    tasks.main(["data"])
    monkeypatch.setattr(tasks, "imports_the_clone", lambda: False)
    tasks.main(["data"])
    assert installs(shell) == 2


def test_only_the_clones_own_package_counts_as_installed(clone, monkeypatch):
    monkeypatch.setattr(tasks, "ROOT", clone)
    monkeypatch.setattr(tasks, "VENV", clone / ".venv")
    monkeypatch.chdir(clone)  # where any Python would find it
    venv.create(tasks.VENV, symlinks=os.name != "nt")
    site_packages = Path(sysconfig.get_path("purelib", "venv", {"base": tasks.VENV}))
    assert not tasks.imports_the_clone()
    (site_packages / "bvns_helpers/data").mkdir(parents=True)
    assert not tasks.imports_the_clone()
    (site_packages / "clone.pth").write_text(f"import sys; sys.path.append({str(clone)!a})")
    assert tasks.imports_the_clone()
    (site_packages / "bvns_helpers/__init__.py").touch()  # another copy
    assert not tasks.imports_the_clone()


def test_a_folder_outside_the_code_page_is_printed_with_escapes(shell, clone, monkeypatch):
    monkeypatch.setattr(tasks, "VENV", clone / "José 李明")
    tasks.VENV.mkdir()
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", pipe)
    tasks.main(["data"])
    assert r"José \u674e\u660e" in pipe.buffer.getvalue().decode("cp1252")


def test_a_probe_that_prints_the_users_name_still_works(monkeypatch):
    """As `pip --version` does."""
    monkeypatch.setattr(tasks, "python_in", lambda venv: sys.executable)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert tasks.works("-c", f"print({'Łukasz'!a})")


def test_quick_takes_up_a_new_test_at_the_top_and_leaves_out_the_slow(shell, clone):
    (clone / "tests").mkdir()
    (clone / "tests/test_new.py").touch()
    tasks.main(["quick", "-x"])
    assert shell.commands[-2] == "-m mypy"
    assert shell.commands[-1].startswith("-m pytest -m not slow and not browser tests/")
    assert shell.commands[-1].endswith("tests/test_new.py bvns_helpers -x")


@pytest.mark.parametrize("path", sorted({*tasks.QUICK_FOLDERS, *pins.SHORT_RUN, pins.WIDGET_MESSAGES}))
def test_listed_tests_exist(path):
    assert (ROOT / path).exists()


def test_the_hooks_are_the_linters_of_the_tasks(shell):
    [repository] = yaml.safe_load((ROOT / ".pre-commit-config.yaml").read_text())["repos"]
    assert repository["repo"] == "local"
    tasks.lint()
    for hook, command in zip(repository["hooks"], shell.commands, strict=True):
        assert hook["entry"].startswith(f"python tools/pinned.py {hook['name']}")
        assert command.startswith(f"-m {hook['name']}")


def test_a_hook_without_the_venv_says_how_to_make_it(clone):
    done = subprocess.run([sys.executable, clone / "tools/pinned.py", "mypy"], capture_output=True, text=True)
    assert done.returncode == 1 and "python make.py quick" in done.stderr


def test_a_failing_step_ends_the_task_with_its_status(shell):
    shell.failing = "mypy"
    with pytest.raises(SystemExit) as stop:
        tasks.main(["test"])
    assert stop.value.code == 3 and shell.commands[-1] == "-m mypy"


def test_a_relative_data_folder_is_the_callers(shell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BVNS_DATA", "files")
    tasks.main(["pages"])
    assert shell.environments[-1]["BVNS_DATA"] == os.path.join(os.getcwd(), "files")


@pytest.mark.parametrize("name", tasks.TASKS)
def test_a_task_names_only_files_and_extras_that_exist(name, shell):
    tasks.main([name])
    commands = " ".join(shell.commands[1:]).replace(f"{tasks.ROOT}{os.sep}", "")
    assert all((ROOT / file).exists() for file in re.findall(r"\S+\.(?:py|ipynb)\b", commands))
    assert set(",".join(re.findall(r"\.\[(\S+)]", commands)).split(",")) <= set(
        PROJECT["optional-dependencies"]
    )


@pytest.mark.parametrize(
    "arguments, status", [([], 0), (["lab", "-h"], 0), (["tset"], 2), (["data", "x"], 2)]
)
def test_help_and_mistakes_build_nothing(arguments, status, clone):
    done = subprocess.run([sys.executable, clone / "make.py", *arguments], capture_output=True, text=True)
    assert done.returncode == status and "TASK" in done.stdout + done.stderr
    assert not (clone / ".venv").exists()


@pytest.mark.parametrize(
    "pretence, message",
    [
        ("sys.version_info = (3, 9, 6)", "needs Python 3.11 to 3.14"),
        ("sys.version_info = (3, 15, 0)", "and this is 3.15"),
        (
            "sys.version_info = (3, 14, 0); system('macosx-10.15-universal2', 'x86_64')",
            "3.13 on an Intel Mac",
        ),
        ("system('win-arm64', 'ARM64')", "needs the x64 Python"),
        ("sys.maxsize = 2**31 - 1", "32-bit"),
    ],
)
def test_another_python_is_told_so_before_anything_is_built(pretence, message, clone):
    code = f"""import platform, runpy, sys, sysconfig
def system(name, machine): sysconfig.get_platform, platform.machine = lambda: name, lambda: machine
{pretence}
runpy.run_path("make.py", run_name="__main__")"""
    done = subprocess.run([sys.executable, "-c", code, "lab"], cwd=clone, capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert done.returncode == 1 and message in line and not (clone / ".venv").exists()


def test_make_py_has_no_syntax_that_python_2_lacks():
    tree = ast.parse((ROOT / "make.py").read_text(encoding="ascii"), feature_version=(3, 7))
    newer = ast.JoinedStr, ast.AnnAssign, ast.FunctionDef, ast.Starred
    assert not any(isinstance(node, newer) for node in ast.walk(tree))


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_every_task_is_a_make_target(clone):
    def make(*arguments):
        command = ["make", "--silent", "--no-print-directory", "PYTHON=echo", *arguments]
        return subprocess.check_output(command, cwd=clone, text=True).splitlines()

    assert make(*tasks.TASKS) == [f"make.py {name}" for name in tasks.TASKS]
    assert make() + make("lab", "LAB_OPTIONS=--port 9") == ["make.py study", "make.py lab --port 9"]


def requirements(lines, **machine):
    parsed = [Requirement(line) for line in lines if line and not line.startswith("#")]
    return [each for each in parsed if not each.marker or each.marker.evaluate(machine)]


def test_numba_is_bounded_below_the_minor_release_after_its_pin():
    machine = {"sys_platform": "linux", "platform_machine": "x86_64"}
    pinned = requirements((ROOT / "constraints.txt").read_text().splitlines(), **machine)
    [[pin]] = [each.specifier for each in pinned if each.name == "numba"]
    [numba] = [each for each in requirements(PROJECT["dependencies"], **machine) if each.name == "numba"]
    major, minor, _ = pin.version.split(".")
    assert f"{major}.{int(minor) + 1}.0" not in numba.specifier


def test_colabs_versions_are_within_the_bounds():
    [pingouin] = [each for each in requirements(PROJECT["dependencies"]) if each.name == "pingouin"]
    assert "0.7.0" not in pingouin.specifier  # its own bounds shut them out
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["notebooks"]
    for each in requirements(wanted, sys_platform="linux", platform_machine="x86_64"):
        assert each.name in ("dimod", "pingouin") or pins.COLAB[each.name] in each.specifier, each


@pytest.mark.parametrize("version", ["3.11", "3.13"])
@pytest.mark.parametrize("system", ["linux x86_64", "win32 AMD64", "darwin arm64", "darwin x86_64"])
def test_each_requirement_has_one_pin_within_its_bounds(system, version):
    machine = dict(
        zip(["sys_platform", "platform_machine"], system.split(), strict=True), python_version=version
    )
    pinned = requirements((ROOT / "constraints.txt").read_text().splitlines(), **machine)
    for each in requirements(
        sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"]), **machine
    ):
        [[pin]] = [other.specifier for other in pinned if other.name == each.name]
        assert pin.version in each.specifier, each
