"""Execute the notebooks and labs of earlier releases, unchanged, against the present package.

python tools/released.py                    # all of them
python tools/released.py 03 lab1            # those whose names start so, in each release
python tools/released.py c06b0b8 ea8170e/03 # all of one release, and one notebook of another
"""

import argparse
import subprocess
import sys
from pathlib import PurePosixPath
from typing import NamedTuple

import nbformat
from execute import NotebookError, run_cells
from nbformat import NotebookNode
from repository import ROOT

RELEASES = ["c06b0b8", "ea8170e", "c694424"]
NEED_A_CLONE = ["c06b0b8"]  # whose notebooks read ../data


class ReleasedNotebook(NamedTuple):
    release: str
    path: PurePosixPath

    @property
    def label(self) -> str:
        return f"{self.release}/{self.path.name}"

    def answers_to(self, name: str) -> bool:
        return self.path.name.startswith(name) or self.label.startswith(name)

    def read(self) -> NotebookNode:
        return nbformat.reads(git("show", f"{self.release}:{self.path}"), as_version=4)


def git(*arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, encoding="utf-8")
    except FileNotFoundError:
        raise SystemExit("The released notebooks are in git's history, and git is not installed.") from None
    if done.returncode:
        raise SystemExit(
            f"{done.stderr}The released notebooks are in commits {', '.join(RELEASES)}, and that history "
            "is missing here. Use a full clone, not a download; in a shallow one, `git fetch --unshallow`."
        )
    return done.stdout


def notebooks_of(release: str) -> list[ReleasedNotebook]:
    files = git("ls-tree", "-r", "--name-only", release, "notebooks").splitlines()
    return [ReleasedNotebook(release, PurePosixPath(file)) for file in files if file.endswith(".ipynb")]


def select(names: list[str]) -> list[ReleasedNotebook]:
    """The notebooks that answer to any of these names, or with no names all of them."""
    notebooks = [notebook for release in RELEASES for notebook in notebooks_of(release)]
    if not names:
        return notebooks
    for name in names:
        if not any(notebook.answers_to(name) for notebook in notebooks):
            labels = "\n".join(notebook.label for notebook in notebooks)
            raise SystemExit(f"No released notebook's name starts with {name!r}. They are:\n{labels}")
    return [notebook for notebook in notebooks if any(map(notebook.answers_to, names))]


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="how the names of the notebooks to run start")
    notebooks = select(parser.parse_args(arguments).names)
    failed = []
    for notebook in notebooks:
        try:
            run_cells(notebook.read(), notebook.label, in_a_clone=notebook.release in NEED_A_CLONE)
        except NotebookError as error:
            print(error, file=sys.stderr)
            failed.append(notebook.label)
    print(f"{len(notebooks)} released notebooks, {len(failed)} failed", *failed, sep="\n")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
