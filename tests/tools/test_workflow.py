"""What the GitHub workflow relies on: Pyodide's download, line ends, no skipped test and a quiet install."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import zipfile

import from_wheel
import nbformat
import pyodide_files
import pytest
import yaml
from pyodide_files import AT_START, LOCK, ON_IMPORT, RUNTIME, VERSION, lock_for_labs
from tasks import ROOT

from tests.instances.faulty_server import FaultyServer, status, with_length

NEEDED = [*RUNTIME, LOCK, *(f"{name}.whl" for name in [*AT_START, *ON_IMPORT])]


def content_of(name):
    return f'{name} of "{VERSION}"'.encode()


def lock_file(**file_names):
    packages = {}
    for name in [*AT_START, *ON_IMPORT, "unused"]:
        file = file_names.get(name, f"{name}.whl")
        sha256 = hashlib.sha256(content_of(file)).hexdigest()
        packages[name] = {"file_name": file, "depends": [], "sha256": sha256}
    return json.dumps({"packages": packages}).encode()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "build/pyodide"


@pytest.fixture
def server(folder, monkeypatch):
    """Stands in for Pyodide's address. It gives each file once, unless a test changes its answers."""
    with FaultyServer() as server:
        server.answers = {f"/{name}": [with_length(content_of(name))] for name in NEEDED}
        server.answers[f"/{LOCK}"] = [with_length(lock_file())]
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(pyodide_files, "ADDRESS", f"{server.address}/")
        monkeypatch.setattr(sys, "argv", ["pyodide_files.py", str(folder)])
        yield server


def test_what_the_labs_need_is_downloaded_once_even_from_a_busy_server(server, folder):
    server.answers["/numpy.whl"].insert(0, status(503))
    pyodide_files.main()
    pyodide_files.main()
    assert sorted(server.asked) == sorted(f"/{name}" for name in [*NEEDED, "numpy.whl"])
    assert sorted(path.name for path in folder.iterdir()) == sorted(NEEDED)
    assert set(lock_for_labs(folder)["packages"]) == {*AT_START, *ON_IMPORT}


@pytest.mark.parametrize(
    ("name", "answer", "cause"),
    [
        ("numpy.whl", with_length(b"another"), "numpy.whl does not have the SHA-256"),
        ("numpy.whl", status(404), "404.*numpy.whl"),
        ("python_stdlib.zip", with_length(b"cut short")[:-3], "Could not download"),
    ],
    ids=["wrong", "absent", "cut short"],
)
def test_a_bad_download_is_not_kept_and_the_next_try_carries_on(server, folder, name, answer, cause):
    server.answers[f"/{name}"].insert(0, answer)
    with pytest.raises(SystemExit, match=cause):
        pyodide_files.main()
    assert not (folder / name).exists()
    pyodide_files.main()
    assert (folder / name).read_bytes() == content_of(name) and len(server.asked) == len(NEEDED) + 1


@pytest.mark.parametrize(("name", "cause"), [("numpy.whl", "SHA-256"), (RUNTIME[0], "another version")])
def test_a_wrong_file_in_the_folder_is_refused_and_left_alone(server, folder, name, cause):
    pyodide_files.main()
    (folder / name).write_bytes(b"mine")
    with pytest.raises(SystemExit, match=cause):
        pyodide_files.main()
    assert (folder / name).read_bytes() == b"mine"


def test_the_lock_file_cannot_name_a_file_outside_the_folder(server, folder):
    server.answers[f"/{LOCK}"] = [with_length(lock_file(numpy="../numpy.whl"))]
    with pytest.raises(SystemExit, match="outside its folder"):
        pyodide_files.main()
    assert list(folder.parent.iterdir()) == [folder]


def test_the_workflow_gives_the_browser_tests_pyodide_and_lets_none_skip():
    workflow = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text(encoding="utf-8"))
    steps = [step for step in workflow["jobs"]["book"]["steps"] if "run" in step]
    [at] = [at for at, step in enumerate(steps) if "browser-test" in step["run"]]
    assert steps[at]["run"].endswith("-p tests.no_skips")
    assert steps[at - 1]["run"].endswith(f"tools/pyodide_files.py {steps[at]['env']['BVNS_PYODIDE']}")


def test_git_on_windows_checks_out_the_line_ends_that_denos_formatter_insists_on(tmp_path):
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    names = ["a.js", "a.css", "a.py", "run"]
    for name in names:
        (tmp_path / name).write_bytes(b"one\ntwo\n")
    for command in "init -q", "add .", "checkout-index --all --prefix=copy/":
        settings = ["-c", "core.autocrlf=true", "-c", "core.safecrlf=false"]
        subprocess.run(["git", *settings, *command.split()], cwd=tmp_path, check=True)
    assert {(tmp_path / "copy" / name).read_bytes() for name in names} == {b"one\ntwo\n"}


@pytest.mark.parametrize(
    ("source", "passes"),
    [
        ("def test(): pass", True),
        ("@pytest.mark.xfail\ndef test(): assert False", True),
        ("def test(): pytest.skip('no Chromium')", False),
        ("@pytest.mark.skipif(True, reason='no Chromium')\ndef test(): pass", False),
        ("pytest.skip('no Chromium', allow_module_level=True)", False),
    ],
)
def test_with_the_plugin_a_skip_fails_and_gives_its_reason(source, passes, tmp_path):
    (tmp_path / "test_it.py").write_text(f"import pytest\n{source}\n")
    settings = os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-p", "tests.no_skips"]
    done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert (done.returncode == 0) == passes
    assert ("No test may skip here. Skipped: no Chromium" in done.stdout) != passes


@pytest.mark.slow
def test_a_compilers_warning_about_a_library_does_not_reach_the_notebooks(tmp_path, monkeypatch):
    """The real pip installs two small wheels from a folder, in place of ours and of ipykernel."""

    def wheel_of(name, source):
        path = tmp_path / f"{name}-1-py3-none-any.whl"
        with zipfile.ZipFile(path, "w") as wheel:
            wheel.writestr(f"{name}.py", source)
            about = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\nProvides-Extra: notebooks\n"
            wheel.writestr(f"{name}-1.dist-info/METADATA", about)
            wheel.writestr(f"{name}-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"{name}-1.dist-info/RECORD", "")
        return path

    imports = []

    def import_the_library(paths, python):
        imports.append(subprocess.run([python, "-c", "import library"], capture_output=True, text=True))
        return {}

    wheel_of("ipykernel", "")
    (tmp_path / "constraints.txt").touch()
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "01.ipynb")
    # The tool removes these, and this restores them.
    for name in ("PYTHONPATH", "BVNS_DATA", "BVNS_RUNS", "BVNS_READING"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_DISABLE_PIP_VERSION_CHECK", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    monkeypatch.setattr(sys, "argv", ["from_wheel.py", str(tmp_path)])
    monkeypatch.setattr(from_wheel, "ROOT", tmp_path)
    monkeypatch.setattr(from_wheel, "build_wheel", lambda folder: wheel_of("library", "one = 1\none is 1\n"))
    monkeypatch.setattr(from_wheel, "execute_all", import_the_library)
    from_wheel.main()
    assert [(done.returncode, done.stderr) for done in imports] == [(0, "")]
