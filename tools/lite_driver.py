"""For the tests and the benchmark: a notebook's code, and Playwright to run it in JupyterLite."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import lite
import nbformat
from repository import ROOT
from serve import listen
from setup_cell import has_tag

LABS = ["lab1_descent", "lab2_shakes", "lab3_rules"]
CHAPTERS = [path.stem for path in sorted(ROOT.glob("notebooks/*.ipynb")) if path.stem[:2] in lite.CHAPTERS]
PATIENCE = 600_000  # milliseconds: a bound on a hang
SET_CODE = """(sources) => {
    const notebook = jupyterapp.shell.currentWidget.context.model.sharedModel;
    notebook.deleteCellRange(0, notebook.cells.length);
    notebook.insertCells(0, sources.map((source) => ({cell_type: "code", source, metadata: {}})));
}"""
# It listens to the kernel, so that an output stored in the notebook cannot pass for a new one.
RUN_ALL = """async (patience) => {
    const session = jupyterapp.shell.currentWidget.sessionContext;
    const cells = new Map();
    function listen(_, {header, parent_header, content}) {
        const now = performance.now() / 1000;
        if (header.msg_type === "execute_input") {
            const blank = {text: "", markdown: "", error: "", figures: 0, first_output: null};
            cells.set(parent_header.msg_id, {source: content.code, began: now, ended: now, ...blank});
        }
        const cell = cells.get(parent_header.msg_id);
        if (!cell) return;
        cell.ended = now;
        if (content.text || content.data) cell.first_output ??= now;
        cell.markdown += content.data?.["text/markdown"] ?? "";
        if (content.name === "stdout") cell.text += content.text;
        if (content.name === "stderr") cell.error += content.text;
        if (content.traceback) cell.error += content.traceback.join("\\n");
        if (content.data?.["image/png"]) cell.figures += 1;
    }
    session.iopubMessage.connect(listen);
    const hung = new Promise((_, fail) => setTimeout(() => fail(new Error("Run All hangs")), patience));
    await Promise.race([jupyterapp.commands.execute("notebook:run-all-cells"), hung]);
    session.iopubMessage.disconnect(listen);
    return [...cells.values()];
}"""


class CellRun(NamedTuple):
    """Times are in seconds since the page was asked for."""

    source: str
    began: float
    first_output: float | None
    ended: float
    text: str
    markdown: str
    error: str
    figures: int


@contextmanager
def served(site: Path) -> Iterator[int]:
    """Serve a folder as `make.py serve` does, on a free port."""
    with listen(site, port=0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()


def path_of(name: str) -> str:
    """That of a lab or a chapter, in the repository."""
    return f"notebooks/{name}.ipynb" if name in CHAPTERS else f"notebooks/labs/{name}.ipynb"


def address_of(name: str) -> str:
    """From the top of the JupyterLite site."""
    return f"notebooks/index.html?path={path_of(name)}"


def wait_for_python(page: Any, state: str = "fresh") -> None:
    page.locator(f".lab-bar [data-state={state}]").wait_for(timeout=PATIENCE)


def run_all(page: Any, sources: list[str] | None = None) -> list[CellRun]:
    """Run the open notebook, or these cells in its place, up to the first error."""
    if sources is not None:
        page.evaluate(SET_CODE, sources)
    return [CellRun(**cell) for cell in page.evaluate(RUN_ALL, PATIENCE)]


def code_cells(name: str) -> list[nbformat.NotebookNode]:
    notebook = nbformat.read(ROOT / path_of(name), as_version=4)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def solved(lab: str) -> list[str]:
    """A lab's code, with the worked solutions in place of its starters."""
    worked = code_cells("solutions")
    start = next(at for at, cell in enumerate(worked) if f"lab = {lab[:4]}.lab" in cell.source)
    solutions = (cell.source for cell in worked[start:] if has_tag(cell, "solution"))
    return [next(solutions) if has_tag(cell, "starter") else cell.source for cell in code_cells(lab)]


def solved_lab(lab: str) -> nbformat.NotebookNode:
    notebook = nbformat.read(ROOT / path_of(lab), as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell, source in zip(code, solved(lab), strict=True):
        cell.source = source
    return notebook
