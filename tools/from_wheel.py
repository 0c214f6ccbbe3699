"""Run notebooks as a reader without the clone would: alone in a folder, with only the wheel installed.

python tools/from_wheel.py notebooks     # installs into a temporary environment, so it needs the network
"""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

from execute import execute_all
from repository import ROOT, build_wheel
from standards import notebooks_in, report
from tasks import python_in


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="notebooks, or folders of them")
    paths = notebooks_in(parser.parse_args().paths)
    for name in ("PYTHONPATH", "BVNS_DATA", "BVNS_RUNS", "BVNS_READING"):
        os.environ.pop(name, None)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        wheel = build_wheel(Path(folder))
        venv.create(Path(folder, "venv"), with_pip=True, symlinks=os.name != "nt")
        python = python_in(Path(folder, "venv"))
        # Let pip compile the libraries, as it does for a reader. With --no-compile, the first notebook to
        # import one would show the compiler's warnings about its source, such as dimod's SyntaxWarning.
        install = [python, "-m", "pip", "install", "--quiet", "-c", ROOT / "constraints.txt"]
        subprocess.run([*map(str, install), f"{wheel}[notebooks]", "ipykernel"], check=True)
        executed = execute_all(paths, python)
    faults = sum(report(notebook, path) for path, notebook in executed.items())
    print(f"{len(paths)} notebooks ran from {wheel.name}, with {faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
