"""Execute notebooks, each from a fresh kernel in an empty folder; store the outputs, and check them.

python tools/execute.py notebooks                    # all of them, labs included
python tools/execute.py notebooks/02_*.ipynb         # only these
"""

import argparse
import os
import re
import shutil
import sys
import time
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import zmq
from exercises import FOLDED
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode
from repository import ROOT, public_address
from setup_cell import has_tag, stamp
from standards import WIDGET, notebooks_in, report
from tasks import absolute_paths
from traitlets.config import Config

from bvns_helpers import live
from bvns_helpers.support.printing import print_safely

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
KEPT_CELL_METADATA = ("tags", "jupyter", "cellView", "alt", "slideshow")
DESCRIBE = str(Path(__file__).resolve().with_name("describe_figures.py"))
KERNEL_START_SECONDS = 300  # a bound on a hang, even for a busy machine
# What a first run on a machine says, and no later one.
FIRST_RUN_NOTICE = re.compile(r"(bvns: compiling|Matplotlib is building) .*\n?")


class NotebookError(Exception):
    """A cell raised, or the kernel died."""


def read(path: Path) -> NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    stamp(notebook, public_address())
    return notebook


def execute(path: Path, python: str = sys.executable) -> NotebookNode:
    """The notebook, with its set-up cell renewed and fresh outputs."""
    notebook = read(path)
    run_cells(notebook, path.name, python)
    return tidy(notebook)


def run_cells(
    notebook: NotebookNode, label: str, python: str = sys.executable, in_a_clone: bool = False
) -> None:
    """Run the notebook as it is, in an empty folder, as a downloaded copy would run.

    With `in_a_clone`, that folder has a copy of data/ beside it.
    """
    began = time.perf_counter()
    # A cell that runs `!bvns` must find this environment's command, whether or not it is activated.
    settings = {"PATH": os.pathsep.join([str(Path(python).parent), os.environ.get("PATH", "")])}
    settings |= absolute_paths()
    settings["BVNS_QUIET"] = "1"  # or a folded answer would gather the notice about compiling
    # ipykernel warns at every start unless its connection is encrypted.
    encryption = "auto" if zmq.has("curve") else "disabled"
    with TemporaryDirectory(ignore_cleanup_errors=True) as parent:
        folder = Path(parent, "notebooks")
        folder.mkdir()
        if in_a_clone:
            shutil.copytree(ROOT / "data", Path(parent, "data"))
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            timeout=None,
            startup_timeout=KERNEL_START_SECONDS,
            record_timing=False,
            extra_arguments=[f"--IPKernelApp.exec_lines=__import__('runpy').run_path({DESCRIBE!r});"],
            store_widget_state=False,
            config=Config(KernelManager={"transport_encryption": encryption}),
            resources={"metadata": {"path": str(folder)}},
        )
        client.create_kernel_manager().kernel_spec.argv[0] = python  # type: ignore[union-attr]
        try:
            client.execute(env=os.environ | settings)
        except (CellExecutionError, DeadKernelError) as error:
            raise NotebookError(f"{label} failed:\n{error}") from None
    print_safely(f"{label}: {time.perf_counter() - began:.0f} s")
    sys.stdout.flush()


def execute_all(paths: list[Path], python: str = sys.executable) -> dict[Path, NotebookNode]:
    """Two notebooks at a time, then one by one those that have a cell tagged `timed`."""
    alone = [path for path in paths if any(has_tag(cell, "timed") for cell in read(path).cells)]
    paired = [path for path in paths if path not in alone]
    try:
        with ThreadPool(min(2, os.cpu_count() or 1)) as pool:
            done = dict(pool.imap_unordered(lambda path: (path, execute(path, python)), paired))
        done |= {path: execute(path, python) for path in alone}
    except NotebookError as error:
        raise SystemExit(str(error)) from None
    return {path: done[path] for path in paths}


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop what belongs to one run on one machine, and the widgets and scripts that need a rerun."""
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL, "language_info": {"name": "python"}})
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in KEPT_CELL_METADATA if key in cell.metadata}
        if has_tag(cell, "answer", "check"):
            cell.metadata.update(FOLDED)
        if cell.cell_type == "code":
            cell.outputs = lasting(cell.outputs)
    return notebook


def lasting(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        if WIDGET in output.get("data", {}):
            del output.data[WIDGET]
            if "image/png" not in output.data:  # sliders leave their still picture; a progress bar goes
                continue
        if live.MIME in output.get("data", {}):
            output.data.pop("text/html", None)  # its script may not run in a fresh clone or on GitHub
        if output.output_type == "stream":
            output.text = FIRST_RUN_NOTICE.sub("", output.text)
            if not output.text:
                continue
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text  # where a stream is split depends on timing
        else:
            kept.append(output)
    return [output for output in kept if output.get("name") != "stderr" or output.text.strip()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="notebooks, or folders of them")
    parser.add_argument("--no-execute", action="store_true", help="only renew the set-up cell")
    arguments = parser.parse_args()
    faults = 0
    for path in notebooks_in(arguments.paths):
        try:
            notebook = read(path) if arguments.no_execute else execute(path)
        except NotebookError as error:
            raise SystemExit(str(error)) from None
        path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
        faults += report(notebook, path)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
