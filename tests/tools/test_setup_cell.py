"""The set-up cell, run in a Python of its own that holds a mock of the package."""

import os
import subprocess
import venv
import zipfile
from pathlib import Path

import pytest
from setup_cell import setup_source
from tasks import python_in

from bvns_helpers import __version__
from bvns_helpers.support import installation

ADDRESS = "https://github.com/a/b"
FIRST_VERSION = "0.1.0"  # which states no __version__
EXTRA = {f"{name}.py": "" for name in installation.NOTEBOOK_LIBRARIES}
CHECK = {"bvns_helpers/support/installation.py": Path(installation.__file__).read_text(encoding="utf-8")}


def package_files(version):
    if version == FIRST_VERSION:
        return EXTRA | {"bvns_helpers/__init__.py": ""}
    return EXTRA | CHECK | {"bvns_helpers/__init__.py": f'__version__ = "{version}"\n'}


def metadata_files(version):
    about = f"Metadata-Version: 2.1\nName: bvns-helpers\nVersion: {version}\nProvides-Extra: notebooks\n"
    folder = f"bvns_helpers-{version}.dist-info"
    return {
        f"{folder}/METADATA": about,
        f"{folder}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{folder}/RECORD": "",
    }


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def put_wheel(folder, version):
    path = folder / f"bvns_helpers-{version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, text in (package_files(version) | metadata_files(version)).items():
            wheel.writestr(name, text)
    return path


def run(folder, *arguments):
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    settings |= {"PIP_NO_INDEX": "1", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    return subprocess.run(arguments, cwd=folder, env=settings, capture_output=True, text=True)


def run_cell(folder, address=None, before="", pip="raise SystemExit(f'asked for {sys.argv[2:]}')"):
    """Run the cell in a Python that sees only what is in `folder`, with a mock of pip."""
    put(folder, {"pip.py": f"import sys\n{pip}"})
    venv.create(folder / "empty", symlinks=os.name != "nt")
    return run(folder, python_in(folder / "empty"), "-c", f"{before}\n{setup_source(address)}")


@pytest.mark.parametrize("address", [None, ADDRESS])
def test_the_cell_has_at_most_twenty_lines(address):
    assert len(setup_source(address).splitlines()) <= 20


def test_in_a_browser_the_cell_starts_no_process_and_needs_no_extra(tmp_path):
    put(tmp_path, CHECK | {"bvns_helpers/__init__.py": f'__version__ = "{__version__}"'})
    ran = run_cell(
        tmp_path, ADDRESS, "import subprocess, sys; sys.platform = 'emscripten'; del subprocess.run"
    )
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")


@pytest.mark.parametrize("version", [__version__, "0.100.0", "10.0.0.dev1"])
@pytest.mark.parametrize("before", ["", "import bvns_helpers"])
def test_a_new_enough_package_is_left_alone_whatever_its_metadata_says(tmp_path, version, before):
    put(tmp_path, package_files(version) | metadata_files(FIRST_VERSION))
    put_wheel(tmp_path, "99.0.0")
    ran = run_cell(tmp_path, ADDRESS, before)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "", "")


@pytest.mark.parametrize(
    "files",
    [
        pytest.param({}, id="missing"),
        pytest.param(package_files(FIRST_VERSION), id="no version"),
        pytest.param(package_files("0.1.9"), id="old"),
        pytest.param(CHECK | {"bvns_helpers/__init__.py": f'__version__ = "{__version__}"'}, id="no extra"),
        pytest.param(EXTRA | {"bvns_helpers/kernel-1": ""}, id="what uninstalling leaves"),
    ],
)
def test_with_only_an_old_wheel_at_hand_the_cell_says_what_to_do(tmp_path, files):
    put(tmp_path, files)
    put_wheel(tmp_path, FIRST_VERSION)
    ran = run_cell(tmp_path)
    assert ran.returncode and not ran.stdout
    message = ran.stderr.splitlines()[-1].lower()
    assert all(part in message for part in ("this notebook needs", "put the wheel", "python make.py lab"))


@pytest.mark.parametrize(
    "before", ["", "import contextlib\nwith contextlib.suppress(ImportError): import bvns_helpers"]
)
@pytest.mark.parametrize("left", [{}, {"bvns_helpers/runs.csv": ""}], ids=["no folder", "a folder of data"])
def test_a_package_that_pip_lists_and_python_cannot_find_is_called_half_installed(tmp_path, left, before):
    put(tmp_path, EXTRA | metadata_files(__version__) | left)
    put_wheel(tmp_path, __version__)
    ran = run_cell(tmp_path, ADDRESS, before, pip="pass")  # pip finds nothing to do
    assert "it is only half installed: see docs/setup.md" in ran.stderr.splitlines()[-1]


def test_a_folder_that_was_imported_as_an_empty_package_calls_for_a_restart(tmp_path):
    put(tmp_path, EXTRA | CHECK)
    install = f"open('bvns_helpers/__init__.py', 'w').write('__version__ = \"{__version__}\"')"
    ran = run_cell(tmp_path, ADDRESS, "import bvns_helpers", pip=install)
    assert "Restart the kernel" in ran.stderr.splitlines()[-1]
    restarted = run_cell(tmp_path, ADDRESS)
    assert (restarted.returncode, restarted.stdout, restarted.stderr) == (0, "", "")


def test_pips_complaint_keeps_the_users_name(tmp_path, monkeypatch):
    for name, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(name, value)
    report = "import builtins; print = lambda *words: builtins.print(ascii(words))"
    ran = run_cell(tmp_path, ADDRESS, report, pip=f"sys.exit({ascii('José 李明')})")
    assert ascii("José 李明").strip("'") in ran.stdout


@pytest.mark.parametrize("files", [{}, package_files(FIRST_VERSION)], ids=["missing", "old"])
def test_the_cell_asks_pip_for_the_public_source_and_shows_its_failure(tmp_path, files):
    put(tmp_path, files)
    put_wheel(tmp_path, FIRST_VERSION)
    ran = run_cell(tmp_path, ADDRESS)
    assert f"asked for ['bvns-helpers[notebooks] @ {ADDRESS}/archive/main.zip']" in ran.stdout


def test_the_newest_wheel_comes_before_the_public_source(tmp_path):
    for version in (FIRST_VERSION, __version__, "9.9.0", "9.10.0"):
        put_wheel(tmp_path, version)
    put(tmp_path, {"bvns_helpers-9.10.0-py3-none-any (1).whl": ""})  # Colab's name for a second upload
    ran = run_cell(tmp_path, ADDRESS)
    assert "asked for ['bvns_helpers-9.10.0-py3-none-any.whl[notebooks]']" in ran.stdout


def test_an_install_that_leaves_the_old_package_in_use_is_noticed(tmp_path):
    put(tmp_path, package_files(FIRST_VERSION))
    ran = run_cell(tmp_path, ADDRESS, pip="pass")
    assert "Ran pip install" in ran.stdout and "python make.py lab" in ran.stderr.splitlines()[-1]


def test_pip_installs_a_wheel_and_upgrades_it_and_a_loaded_package_needs_a_restart(tmp_path):
    venv.create(tmp_path / "venv", with_pip=True, symlinks=os.name != "nt")
    python = python_in(tmp_path / "venv")
    cell = f"{setup_source(None)}\nimport bvns_helpers\nprint(bvns_helpers.__version__)"
    old_wheel = put_wheel(tmp_path, FIRST_VERSION)
    put_wheel(tmp_path, __version__)

    def install_old_wheel():
        run(tmp_path, python, "-m", "pip", "install", old_wheel).check_returncode()

    installed = run(tmp_path, python, "-c", cell)
    assert installed.stdout.endswith(f"\n{__version__}\n"), installed.stderr

    install_old_wheel()
    upgraded = run(tmp_path, python, "-c", cell)
    assert upgraded.stdout == installed.stdout, upgraded.stderr

    install_old_wheel()
    loaded = run(tmp_path, python, "-c", f"import bvns_helpers\n{cell}")
    assert "Restart the kernel" in loaded.stderr.splitlines()[-1]
    restarted = run(tmp_path, python, "-c", cell)
    assert restarted.stdout == f"{__version__}\n", restarted.stderr

    next((tmp_path / "venv").rglob("bvns_helpers/__init__.py")).unlink()
    assert "half installed" in run(tmp_path, python, "-c", cell).stderr.splitlines()[-1]
    run(
        tmp_path, python, "-m", "pip", "uninstall", "-y", "bvns-helpers"
    ).check_returncode()  # as the manual advises
    repaired = run(tmp_path, python, "-c", cell)
    assert repaired.stdout == installed.stdout, repaired.stderr
