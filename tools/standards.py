"""Check that stored notebooks read well as static pages. Nothing is executed.

python tools/standards.py notebooks
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import nbformat
from exercises import exercise_faults, unfolded
from file_safety import file_faults
from markup import formulas, linked_files, mathml
from nbformat import NotebookNode
from setup_cell import has_tag, slide_type

WIDGET = "application/vnd.jupyter.widget-view+json"
SUBFOLDERS = ("labs", "templates")  # Their notebooks have no number, and need no answered exercises.
MOST_BYTES = 1_500_000
MOST_LINES = 30  # in one cell
FEWEST_ANSWERS = 2
QUOTED_CHARACTERS = 120
UNWANTED = {
    "a warning": r"\b\w+Warning: ",
    "a progress bar": r"\r(?!\n)|\d+%\|",
    "a raw repr": r" at 0x[0-9a-f]+|^<Axes|^Text\(|^\[?<matplotlib",
    "an absolute path": r"(?<![\w./~<])/(?:home|Users|root|tmp|var|usr|opt|work|mnt)/|\b[A-Z]:\\\w",
}


def notebooks_in(paths: list[Path]) -> list[Path]:
    found = []
    for path in paths:
        here = [path]
        if path.is_dir():
            here = [file for folder in (".", *SUBFOLDERS) for file in sorted((path / folder).glob("*.ipynb"))]
        if not here or not here[0].is_file():
            raise SystemExit(f"no notebook at {path}")
        found += here
    return found


def read_notebook(path: Path) -> NotebookNode:
    """Read a notebook that the user has named, or stop and say why it cannot be read."""
    try:
        return nbformat.read(path, as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise SystemExit(f"{path} cannot be read as a notebook: {error}") from None


def faults(notebook: NotebookNode, path: Path) -> Iterator[str]:
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    size = len(nbformat.writes(notebook).encode())
    if size > MOST_BYTES:
        yield f"{size:,} bytes, over {MOST_BYTES:,}"
    is_chapter = path.resolve().parent.name not in SUBFOLDERS
    title = f"# {path.name[:2]} " if is_chapter else "# "
    if not notebook.cells or not notebook.cells[0].source.startswith(title):
        yield f"does not open with the title '{title}...'"
    if not code or not has_tag(code[0], "setup"):
        yield "lacks the set-up cell, which tools/execute.py adds"
    if [cell.execution_count for cell in code] != list(range(1, len(code) + 1)):
        yield "was not executed in order from a fresh kernel"
    answers = [cell for cell in code if has_tag(cell, "answer")]
    if is_chapter and len(answers) < FEWEST_ANSWERS:
        yield f"has fewer than {FEWEST_ANSWERS} answered exercises"
    if is_chapter:
        yield from exercise_faults(notebook)
    if any(map(slide_type, notebook.cells)):
        yield from slide_faults(notebook)
    if "widgets" in notebook.metadata:
        yield "stores widget state"
    for number, cell in enumerate(notebook.cells, start=1):
        found = code_faults(cell) if cell.cell_type == "code" else prose_faults(cell.source)
        if re.search(UNWANTED["an absolute path"], cell.source):
            yield f"cell {number} names an absolute path"
        yield from (f"cell {number} {fault}" for fault in found)


def slide_faults(notebook: NotebookNode) -> Iterator[str]:
    for number, cell in enumerate(notebook.cells[1:], start=2):
        if not slide_type(cell):
            yield f"cell {number} has no slide type, so it would spill onto the slide before it"
        elif slide_type(cell) == "slide" and not cell.metadata.slideshow.get("title"):
            yield f"cell {number} is a slide with no title"


def prose_faults(source: str) -> Iterator[str]:
    for tex in formulas(source):
        try:
            converted = "\\" not in mathml(tex)
        except Exception:  # the converter's errors share no base class
            converted = False
        if not converted:
            yield f"has mathematics that cannot be converted: {tex}"


def dead_links(notebook: NotebookNode, path: Path) -> list[str]:
    dead = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            dead += [link for link, file in linked_files(cell.source, path.parent) if not file.exists()]
    return dead


def code_faults(cell: NotebookNode) -> Iterator[str]:
    lines = len(cell.source.splitlines())
    if lines > MOST_LINES:
        yield f"has {lines} lines, over {MOST_LINES}"
    if not has_tag(cell, "setup"):
        yield from file_faults(cell.source)
    for output in unfolded(cell.outputs):
        yield from output_faults(output)


def output_faults(output: NotebookNode) -> Iterator[str]:
    if output.output_type == "error" or output.get("name") == "stderr":
        message = output.get("text") or output.get("ename", "")
        yield f"wrote an error or to stderr: {message[:QUOTED_CHARACTERS]!r}"
    if WIDGET in output.get("data", {}):
        yield "stores a widget, which is dead without its kernel"
    if "<script" in output.get("data", {}).get("text/html", ""):
        yield "stores a script, which neither GitHub nor a fresh clone will run"
    for name, pattern in UNWANTED.items():
        if any(re.search(pattern, text, re.MULTILINE) for text in shown_texts(output)):
            yield f"shows {name}"


def shown_texts(output: NotebookNode) -> list[str]:
    """What a reader sees of an output. Its plain text shows only where it has nothing richer."""
    data = output.get("data", {})
    rich = [data[kind] for kind in ("text/html", "text/markdown") if kind in data]
    if rich or any(kind.startswith("image/") for kind in data):
        return rich
    return [output.get("text") or data.get("text/plain", "")]


def report(notebook: NotebookNode, path: Path) -> int:
    """Print a notebook's faults and return how many there are."""
    found = list(faults(notebook, path))
    for fault in found:
        print(f"{path.name}: {fault}", file=sys.stderr)
    for link in dead_links(notebook, path):  # its target may be the next thing written; the book insists
        print(f"{path.name}: note: {link} does not exist yet", file=sys.stderr)
    return len(found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="notebooks, or folders of them")
    paths = notebooks_in(parser.parse_args().paths)
    total = sum(report(nbformat.read(path, as_version=4), path) for path in paths)
    print(f"{len(paths)} notebooks, {total} faults")
    return 1 if total else 0


if __name__ == "__main__":
    sys.exit(main())
