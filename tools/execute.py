"""Execute notebooks in place, each from a fresh kernel, and check them against the page standards.

python tools/execute.py notebooks                    # all of them
python tools/execute.py notebooks/02_*.ipynb         # only these
"""

import argparse
import os
import sys
import time
from pathlib import Path

import nbformat
import zmq
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode
from standards import WIDGET, notebooks_in, report
from traitlets.config import Config

KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
KEPT_CELL_METADATA = ("tags", "jupyter")


def execute(path: Path) -> NotebookNode:
    """The notebook with fresh outputs. The file is left alone."""
    notebook, began = nbformat.read(path, as_version=4), time.perf_counter()
    print(f"{path.name} ...", end=" ", flush=True)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=None,
        record_timing=False,
        store_widget_state=False,
        # ipykernel warns at every start unless its connection is encrypted.
        config=Config(KernelManager={"transport_encryption": "auto" if zmq.has("curve") else "disabled"}),
        resources={"metadata": {"path": str(path.parent)}},
    )
    # A cell that runs `!bvns` must find this environment's command, whether or not it is activated.
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    try:
        client.execute(env=os.environ | {"PATH": search_path})
    except (CellExecutionError, DeadKernelError) as error:
        raise SystemExit(f"\n{path} failed:\n{error}") from None
    print(f"{time.perf_counter() - began:.0f} s")
    return tidy(notebook)


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop what belongs to one run on one machine, and widgets, which are dead without their kernel."""
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL, "language_info": {"name": "python"}})
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in KEPT_CELL_METADATA if key in cell.metadata}
        if cell.cell_type != "code":
            continue
        outputs: list[NotebookNode] = []
        for output in cell.outputs:
            if WIDGET in output.get("data", {}):
                del output.data[WIDGET]
                if "image/png" not in output.data:  # a slider leaves its still picture; a progress bar goes
                    continue
            if output.output_type == "stream" and outputs and outputs[-1].get("name") == output.name:
                outputs[-1].text += output.text  # where a stream is split depends on timing
            else:
                outputs.append(output)
        cell.outputs = outputs
    return notebook


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="notebooks, or folders of them")
    paths = notebooks_in(parser.parse_args().paths)
    faults = 0
    for path in paths:
        notebook = execute(path)
        nbformat.write(notebook, path)
        faults += report(notebook, path)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
