"""The first code cell of every notebook, which installs the package if it is missing or too old."""

import nbformat
from nbformat import NotebookNode
from repository import archive_address

from bvns_helpers import __version__

# The package is not on PyPI, where its bare name could one day be a stranger's.
# The cell first checks in another process, since to import an old package would call for a restart after
# the upgrade. It does not ask pip for the version: an editable install's metadata is as old as the install.
SOURCE = """\
# Set-up: install the study's package if it is missing, as on Colab, or too old.
import glob
import re
import subprocess
import sys

_wheels = {{tuple(map(int, re.findall(r"\\d+", name))): name for name in glob.glob("bvns_helpers-*-any.whl")}}
_source = f"{{_wheels[max(_wheels)]}}[notebooks]" if max(_wheels, default=()) >= {numbers} else None{public}
_check = "from bvns_helpers.support.installation import require; require('{version}')"
if _source and subprocess.run([sys.executable, "-c", _check], capture_output=True).returncode:
    _pip = subprocess.run([sys.executable, "-Xutf8", "-m", "pip", "install", _source], capture_output=True)
    print(f"Ran pip install {{_source}}.", _pip.stderr.decode(errors="replace") if _pip.returncode else "")
try:
    exec(_check, {{}})
except ModuleNotFoundError:
    _advice = "Put the wheel from the book's front page beside it, or upload that to Colab. In a clone, run "
    _advice += "`python make.py lab`. If pip lists that version, it is only half installed: see docs/setup.md"
    raise ImportError(f"This notebook needs bvns_helpers {version} or later. {{_advice}}.") from None"""
PUBLIC = """
if not _source and sys.platform != "emscripten":  # A browser has no pip.
    _source = "bvns-helpers[notebooks] @ {archive}\""""


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    return any(tag in cell.metadata.get("tags", []) for tag in tags)


def slide_type(cell: NotebookNode) -> str:
    """As RISE and nbconvert read it. A cell with none goes on the slide before it."""
    return cell.metadata.get("slideshow", {}).get("slide_type", "")


def setup_source(address: str | None) -> str:
    """The cell's code. It asks for this version, and can install from the repository at `address`."""
    public = PUBLIC.format(archive=archive_address(address)) if address else ""
    numbers = tuple(map(int, __version__.split(".")[:3]))
    return SOURCE.format(version=__version__, numbers=numbers, public=public)


def stamp(notebook: NotebookNode, address: str | None) -> None:
    """Put the set-up cell before the first code cell, in place of any earlier one."""
    cells = [cell for cell in notebook.cells if not has_tag(cell, "setup")]
    first = next((at for at, cell in enumerate(cells) if cell.cell_type == "code"), len(cells))
    folded: dict[str, object] = {"tags": ["setup"], "jupyter": {"source_hidden": True}}
    if any(map(slide_type, cells)):
        folded["slideshow"] = {"slide_type": "skip"}
    setup = nbformat.v4.new_code_cell(setup_source(address), id="setup", metadata=folded, execution_count=1)
    notebook.cells = [*cells[:first], setup, *cells[first:]]
