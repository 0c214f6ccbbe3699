"""The first code cell of every notebook, which installs the package if it is missing or too old."""

import nbformat
from nbformat import NotebookNode
from repository import archive_address

from bvns_helpers import __version__

# The package is not on PyPI, where its bare name could one day be a stranger's.
# The cell reads the version from the source: an import would call for a restart after the upgrade, and
# the metadata of an editable install is as old as the install.
SOURCE = """\
# Set-up: install the study's package if it is missing, as on Colab, or too old.
import glob
import importlib.metadata
import importlib.util
import os
import pathlib
import re
import subprocess
import sys


def _version(text):
    return [int(number) for number in re.findall(r"\\d+", text)[:3]]


def _source_file(name):
    found = importlib.util.find_spec(name)
    return found and found.origin  # a bare folder passes for a package, but has no such file


def _ready():
    in_browser = sys.platform == "emscripten"  # where only the labs run, and they need no extras
    extras = [] if in_browser else ["anywidget", "dimod", "networkx"]
    if not all(map(_source_file, ["bvns_helpers", *extras])):
        return False
    source = pathlib.Path(_source_file("bvns_helpers")).read_text(encoding="utf-8")
    return _version(source.partition("__version__ = ")[2]) >= _needed


if not _source_file("bvns_helpers"):
    sys.modules.pop("bvns_helpers", None)  # forget such a folder, if it was imported
    if any(importlib.metadata.distributions(name="bvns-helpers")):
        raise ImportError(
            f"bvns_helpers is only half installed: pip lists it in {{sys.prefix}}, but Python cannot find "
            "its code. Restart the kernel, in case it was installed just now. If that does not help: in a "
            'clone, start with `python make.py lab`, or repeat `pip install --editable ".[notebooks]"` and '
            "restart; elsewhere, run `%pip uninstall -y bvns-helpers` and then this cell."
        )
_needed = _version("{version}")
_wheels = sorted(glob.glob("bvns_helpers-*.whl"), key=_version, reverse=True)
_sources = [f"{{wheel}}[notebooks]" for wheel in _wheels if _version(wheel) >= _needed]{public}
if _sources and not _ready():
    print("Installing", _sources[0], flush=True)
    _command = [sys.executable, "-m", "pip", "install", _sources[0]]
    _pip = subprocess.run(_command, env=os.environ | {{"PYTHONIOENCODING": "utf-8"}}, capture_output=True)
    if _pip.returncode:
        raise RuntimeError("pip failed:\\n" + _pip.stderr.decode(errors="replace"))
    importlib.invalidate_caches()
if not _ready():
    raise ImportError(
        "This notebook needs bvns_helpers {version} or later, with its `notebooks` extra. Put the wheel "
        "(bvns_helpers-*.whl, from the book's front page) beside the notebook, or upload it to Colab, and "
        "run this cell again. In a clone, `git pull` and start with `python make.py lab`."
    )
_imported = sys.modules.get("bvns_helpers")
if _imported and _version(getattr(_imported, "__version__", "")) < _needed:
    raise ImportError("An older bvns_helpers is still loaded. Restart the kernel, then run this again.")"""
PUBLIC = """
_archive = "{archive}"
_sources.append(f"bvns-helpers[notebooks] @ {{_archive}}")"""


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    return any(tag in cell.metadata.get("tags", []) for tag in tags)


def setup_source(address: str | None) -> str:
    """The cell's code. It asks for this version, and can install from the repository at `address`."""
    public = PUBLIC.format(archive=archive_address(address)) if address else ""
    return SOURCE.format(version=__version__, public=public)


def stamp(notebook: NotebookNode, address: str | None) -> None:
    """Put the set-up cell before the first code cell, in place of any earlier one."""
    cells = [cell for cell in notebook.cells if not has_tag(cell, "setup")]
    first = next((at for at, cell in enumerate(cells) if cell.cell_type == "code"), len(cells))
    folded = {"tags": ["setup"], "jupyter": {"source_hidden": True}}
    setup = nbformat.v4.new_code_cell(setup_source(address), id="setup", metadata=folded, execution_count=1)
    notebook.cells = [*cells[:first], setup, *cells[first:]]
