"""The libraries that a Python in the browser fetches when a cell needs them, and those that it cannot have.

lite.py packs this file into a wheel, with lite_kernel.py.
"""

import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

# Pyodide fetches the libraries that a cell imports by name, but not those that the package imports for it.
# A download cannot be awaited in the middle of a cell, so the cell's text has to tell. The labs use only the
# parts of the package that are excepted here, and so they start sooner.
SOLVES = re.compile(r"\bbv\.(solve|Problem)\b")
GOES_BEYOND_THE_LABS = re.compile(
    r"""\b(import|from)\ (pandas|seaborn)\b
    | \b(import|from)\ bvns_helpers\b(?!\.labs|\.support|\.plots\ import|\ as\ bv\b)
    | \bbv\.(?!solve\b|Problem\b)\w""",
    re.VERBOSE,
)

# What an installation of the study has, and a browser has not. Any other missing name is probably mistyped.
LACKING = {"anywidget", "dimod", "ipywidgets", "numba", "openpyxl", "pingouin"}
IMPORT = re.compile(r"^\s*import (\w+)(?: as (\w+))?", re.MULTILINE)
NOTICE = "This cell needs {}, which this browser's Python does not have."
WHAT_NOW = (
    "The other cells still run. This notebook's page in the book shows what its own cells give. "
    "To run this one, press Download my work, and open the file in JupyterLab or Colab."
)


def libraries_for(code: str, course: Sequence[str]) -> Sequence[str]:
    if GOES_BEYOND_THE_LABS.search(code):
        return course
    return ["scipy"] if SOLVES.search(code) else []


def fetch_before_each_cell(shell: Any, course: Sequence[str]) -> None:
    """`course` has names in Pyodide's lock file, and addresses of wheels. Pyodide skips what it has."""
    import pyodide_js
    from pyodide.ffi import to_js

    async def fetch(lines: list[str]) -> list[str]:
        if libraries := libraries_for("".join(lines), course):
            await pyodide_js.loadPackage(to_js(list(libraries)), messageCallback=lambda message: None)
        return lines

    shell.kernel.lite_transform_manager.line_transforms.append(fetch)


class Notices:
    """Reports a lacking library as a notice, since an error would stop Run All."""

    def __init__(self) -> None:
        self.library_called: dict[str, str] = {}

    def read_cell(self, info: Any) -> None:
        for library, alias in IMPORT.findall(info.raw_cell):
            if library in LACKING:
                self.library_called[alias or library] = library

    def about(self, error: BaseException) -> str | None:
        name = getattr(error, "name", None) or ""
        if isinstance(error, ModuleNotFoundError) and name in LACKING:
            return NOTICE.format(name)
        if isinstance(error, NameError) and name in self.library_called:
            return NOTICE.format(self.library_called[name])
        if type(error).__name__ == "NeedsNumba":  # by name: to import it would take SciPy
            return NOTICE.format("numba for the hybrid") + ' The methods "vns" and "bvns" do without it.'
        return None

    def install(self, shell: Any) -> None:
        def report(
            shell: Any, kind: type, error: BaseException, traceback: Any, tb_offset: Any = None
        ) -> None:
            if notice := self.about(error):
                print(notice, WHAT_NOW, file=sys.stderr)
            else:
                shell.showtraceback((kind, error, traceback), running_compiled_code=True)

        shell.events.register("pre_run_cell", self.read_cell)
        shell.set_custom_exc((ModuleNotFoundError, NameError, RuntimeError), report)


def install(shell: Any, course: Sequence[str]) -> None:
    fetch_before_each_cell(shell, course)
    Notices().install(shell)
    # tqdm draws its bar in text, and has no thread to watch it with. The reader can mend neither.
    warnings.filterwarnings("ignore", "IProgress not found|tqdm:disabling monitor")
