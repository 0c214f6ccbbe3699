"""Run All on each chapter that runs in a browser: in JupyterLite, and in JupyterLab with numba.

It needs `chromium` on the PATH, and BVNS_PYODIDE to name a copy of Pyodide.
"""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import nbformat
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tools"))

import lite  # noqa: E402
from lite_driver import CHAPTERS, address_of, code_cells, path_of, run_all, served, wait_for_python  # noqa: E402
from repository import build_wheel  # noqa: E402

from tests import jupyter_lab  # noqa: E402

ROUNDS = 2
LAB, LITE = "JupyterLab", "JupyterLite"


def seconds_for_all(page: Any, name: str) -> float:
    """From the command to the last cell's end. So it counts the libraries that the first cells fetch."""
    began = page.evaluate("performance.now() / 1000")
    cells = run_all(page)
    if len(cells) < len(code_cells(name)):
        raise RuntimeError(f"{name} stopped: {cells[-1].error}")
    return cells[-1].ended - began


def in_lab(browser: Any, name: str) -> float:
    notebook = nbformat.reads(lite.not_yet_run((ROOT / path_of(name)).read_text(encoding="utf-8")), 4)
    with (
        TemporaryDirectory() as folder,
        patch.dict(os.environ, BVNS_DATA="", BVNS_CACHE=folder),  # A browser has no published files either.
        jupyter_lab.serving(notebook.cells, Path(folder)) as address,
    ):
        return seconds_for_all(jupyter_lab.opened(browser, address), name)


def in_lite(browser: Any, name: str, port: int) -> float:
    page = browser.new_page()
    page.goto(f"http://127.0.0.1:{port}/site/{address_of(name)}")
    wait_for_python(page)
    return seconds_for_all(page, name)


def measure() -> Iterator[dict[str, object]]:
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium")
    if not chromium or not os.environ.get("BVNS_PYODIDE"):
        sys.exit(__doc__)
    texts = {path_of(name): (ROOT / path_of(name)).read_text(encoding="utf-8") for name in CHAPTERS}
    with TemporaryDirectory() as folder, served(Path(folder)) as port, sync_playwright() as driver:
        lite.build(texts, [build_wheel(Path(folder))], Path(folder, "site"), Path(os.environ["BVNS_PYODIDE"]))
        for name in CHAPTERS:  # so that numba has compiled all that they use
            with driver.chromium.launch(executable_path=chromium) as browser:
                in_lab(browser, name)
        for repeat in range(ROUNDS):
            for name in CHAPTERS:
                for where in LAB, LITE:
                    # A new browser, so that no notebook reuses the WebAssembly compiled for another.
                    with driver.chromium.launch(executable_path=chromium) as browser:
                        seconds = in_lab(browser, name) if where == LAB else in_lite(browser, name, port)
                    print(f"{name}, {where}: {seconds:.1f} s", flush=True)
                    yield {"round": repeat, "notebook": name, "where": where, "seconds": seconds}


def report(rows: pd.DataFrame) -> str:
    seconds = rows.pivot(index=["notebook", "round"], columns="where", values="seconds")
    ratios = (seconds[LITE] / seconds[LAB]).groupby("notebook")
    table = seconds.groupby("notebook").median().assign(ratio=ratios.median(), worst_round=ratios.max())
    return table.round(1).to_string()
