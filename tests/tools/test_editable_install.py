"""The editable install and the wheel, built from a clone in a folder with someone's name."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest
from repository import build_wheel
from tasks import ROOT, python_in

NAMES = ["José", "Łukasz", "李明", "Ann O'Neill"]
FILES = ["pyproject.toml", "README.md", "LICENSE", "tools/build_hook.py"]
FILES += ["bvns_helpers/__init__.py", "bvns_helpers/moved.py", "bvns_helpers/records.py"]


def clone_in(folder):
    for name in FILES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    (folder / "data").mkdir()
    (folder / "data/runs.csv").touch()
    return folder


def editable_wheel(clone):
    """What pip asks the backend for, and then unpacks."""
    code = "import hatchling.build; hatchling.build.build_editable('dist')"
    subprocess.run([sys.executable, "-c", code], cwd=clone, check=True)
    [wheel] = clone.glob("dist/*.whl")
    return ZipFile(wheel)


@pytest.fixture(scope="module")
def like_windows(tmp_path_factory):
    """Settings in which file names are Unicode, and the locale's encoding is CP1252."""
    if sys.platform == "win32":
        return os.environ
    folder = tmp_path_factory.mktemp("locales")
    command = ["localedef", "--inputfile=en_US", "--charmap=CP1252", folder / "en_US.CP1252"]
    if not shutil.which("localedef") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("localedef cannot make a CP1252 locale here")
    settings = os.environ | {"LOCPATH": str(folder), "LC_ALL": "en_US.CP1252", "PYTHONUTF8": "1"}
    code = "import locale; print(locale.getencoding())"
    assert subprocess.check_output([sys.executable, "-c", code], env=settings).strip() == b"CP1252"
    return settings


@pytest.mark.parametrize("name", NAMES)
def test_python_finds_the_clone_whatever_its_code_page(name, like_windows, tmp_path):
    clone = clone_in(tmp_path / name)
    venv.create(clone / ".venv", symlinks=os.name != "nt")
    with editable_wheel(clone) as wheel:
        wheel.extractall(sysconfig.get_path("purelib", "venv", {"base": clone / ".venv"}))
    code = "from bvns_helpers.records import RECORDS; print(RECORDS)"
    command = [python_in(clone / ".venv"), "-I", "-X", "utf8", "-c", code]
    done = subprocess.run(command, env=like_windows, capture_output=True, encoding="utf-8")
    assert done.stderr == ""
    assert Path(done.stdout.strip()).samefile(clone / "data")


def test_an_editable_install_is_one_line_of_ascii_and_no_folder_that_could_pass_for_the_package(tmp_path):
    with editable_wheel(clone_in(tmp_path / "李明")) as wheel:
        names = [name for name in wheel.namelist() if ".dist-info/" not in name]
        [name] = [name for name in names if wheel.read(name)]  # editables 0.3 adds an empty .pth file
        [line] = wheel.read(name).splitlines()
    assert name.endswith(".pth") and line.isascii()


def test_the_wheel_holds_the_package_and_its_data_and_nothing_else(tmp_path, monkeypatch):
    clone = clone_in(tmp_path / "李明")
    (clone / "bvns_helpers/__pycache__").mkdir()
    (clone / "bvns_helpers/__pycache__/kernel-1").touch()
    monkeypatch.setattr("repository.ROOT", clone)
    with ZipFile(build_wheel(clone / "dist")) as wheel:
        names = {name for name in wheel.namelist() if ".dist-info/" not in name}
    package = {name for name in FILES if name.startswith("bvns_helpers/")}
    assert names == package | {"bvns_helpers/data/runs.csv"}


def test_a_failed_build_names_its_path_whatever_the_encoding_of_pipes(tmp_path, monkeypatch):
    clone = clone_in(tmp_path / "José Łukasz")
    shutil.rmtree(clone / "data")
    monkeypatch.setattr("repository.ROOT", clone)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with pytest.raises(SystemExit, match="José Łukasz"):
        build_wheel(clone / "dist")
