"""Execute copies of the notebooks, and build them and the manual into a book.

python tools/book.py build/site [--no-execute] [--pyodide FOLDER] [--handout FILE]

It needs no network, except that a notebook run in the browser fetches Python, unless --pyodide supplies it.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import explorer
import handouts
import lite
import nbformat
import slides
from buttons import buttons, exercises_note, run_button, run_elsewhere, to_top
from chapters import chapter
from execute import execute_all, read, tidy
from front_page import front_page
from markup import linked_files, portable_links
from nbformat import NotebookNode
from pyodide_files import ADVICE, FOR_CHAPTERS, for_chapters, lock_for_labs
from reference import PAGE, reference
from repository import ROOT, build_wheel, public_address
from standards import notebooks_in, report
from tasks import writing_utf8

from bvns_helpers import live
from bvns_helpers.support.printing import print_safely

# The explorer and the slides exist only in a built book, so the manual links to them as served.
SERVED_PAGE = re.compile(r"\[([^][]+)\]\(http://localhost:8000/([\w/]+\.html)\)")
PYODIDE_HELP = "take the browser's Python from this copy of Pyodide, so that it needs no internet"
HANDOUT_HELP = "also offer this handout from `make.py homework`; repeat the option for several"


def save(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def offer(path: Path, notebook: str) -> None:
    """Save a notebook for download. A book that is opened from disk needs the script: see book.js."""
    save(path, notebook)
    save(path.with_name(f"{path.name}.js"), f"saveNotebook(...{json.dumps([path.name, notebook])});")


def prose(notebook: NotebookNode) -> str:
    written = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    return "\n\n".join([*written, *(data.get("text/markdown", "") for data in shown)])


def bring(file: Path, root: Path, source: Path) -> None:
    """Copy a file of the project, and all that it links to, to the same place under `source`."""
    if not file.is_file() or not file.is_relative_to(root):
        return  # Sphinx reports the link
    copy = source / file.relative_to(root)
    if copy.exists():
        return
    if file.suffix == ".md":
        text = portable_links(file.read_text(encoding="utf-8"), file.parent)
        top = to_top(file.relative_to(root).as_posix())
        text = SERVED_PAGE.sub(rf'<a href="{top}\2">\1</a>', text)
        save(copy, text)
        for _, linked in linked_files(text, file.parent):
            bring(linked, root, source)
    else:
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def lacking_for_chapters(pyodide: Path | None) -> list[str]:
    return sorted(set(FOR_CHAPTERS) - set(for_chapters(pyodide)))


def gather(
    notebooks: dict[Path, NotebookNode],
    root: Path,
    source: Path,
    pyodide: Path | None,
    homework: dict[str, str],
) -> None:
    """Lay out Sphinx's sources as the project is laid out, so that a link means the same in both."""
    shutil.copytree(ROOT / "docs/book", source)
    save(source / "static/live.js", live.page_script())
    save(source / "_extra/.nojekyll", "")  # or GitHub Pages drops the folders that start with _
    wheel = build_wheel(source / "_extra")
    explorer.build(source / "_extra")
    slides.build(notebooks, source / "_extra" / slides.FOLDER)
    address = public_address(root)
    names = {path: path.relative_to(root).as_posix() for path in notebooks}
    index = front_page(root, list(names.values()), wheel.name, handouts.links_to(homework))
    save(source / "index.md", index)
    linked = [*root.glob("docs/*.md"), *(file for _, file in linked_files(index, root))]
    has_chapters = not lacking_for_chapters(pyodide)
    in_lite = {}
    for path, notebook in notebooks.items():
        name, text = names[path], nbformat.writes(notebook)
        offer(source / "_extra" / name, text)
        deck = f"{slides.FOLDER}/{path.stem}.html" if slides.is_lecture(notebook) else ""
        links = buttons(name, wheel.name, address, deck)
        if lite.is_lab(name) or (lite.runs_in_browser(name) and has_chapters):
            in_lite[name] = text
            links = run_button(name, is_local=pyodide is not None) + links
        elif not lite.runs_in_browser(name):
            links = run_elsewhere(name) + links
        page = chapter(notebook, path, links, exercises_note(name, name in in_lite))
        save(source / name, nbformat.writes(page))
        linked += [file for _, file in linked_files(prose(page), path.parent)]
    for name, text in homework.items():
        offer(source / "_extra" / name, text)
        in_lite[name] = text
    if in_lite:
        lite.build(in_lite, [wheel], source / "_extra" / lite.FOLDER, pyodide)
    for file in linked:
        bring(file, root, source)
    api = source / PAGE
    if api.exists():
        introduction = api.read_text(encoding="utf-8")
        save(api, f"{introduction}\n{reference()}\n")


def is_book(site: Path) -> bool:
    marks = ["_static/live.js", "site.css"]  # the second is that of the first release's book
    return (site / "index.html").exists() and any((site / mark).exists() for mark in marks)


def check_folders(site: Path, pyodide: Path | None) -> None:
    if pyodide:
        if pyodide.resolve().is_relative_to(site.resolve()):
            raise SystemExit(f"{pyodide} lies in {site}, which would be replaced: move it out")
        lock_for_labs(pyodide)
    if not site.exists() or is_book(site):
        return
    if site.is_file() or any(site.iterdir()):
        raise SystemExit(
            f"{site} holds something other than the book, and would be replaced: name a new folder"
        )


def build(
    notebooks: dict[Path, NotebookNode],
    site: Path,
    root: Path = ROOT,
    pyodide: Path | None = None,
    homework: dict[str, str] | None = None,
) -> bool:
    """Write the book to `site`. False if Sphinx found a fault, such as a broken link or anchor."""
    check_folders(site, pyodide)
    with TemporaryDirectory() as folder:
        source = Path(folder).resolve() / "source"
        pages = Path(folder, "build/html")
        gather(notebooks, root, source, pyodide, homework or {})
        # Run from tools/, where it finds sphinx_additions.
        options = ["--quiet", "--fail-on-warning", "-d", Path(folder, "build/trees")]
        command = [sys.executable, "-X", "utf8", "-m", "sphinx", *options, source, pages]
        sphinx = subprocess.run(
            list(map(str, command)),
            cwd=ROOT / "tools",
            env=writing_utf8(),
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        print(sphinx.stderr.replace(str(source), "."), end="", file=sys.stderr)
        if not (pages / "searchindex.js").exists():
            raise SystemExit("Sphinx stopped before the book was written")
        shutil.rmtree(site, ignore_errors=True)
        shutil.copytree(pages, site, dirs_exist_ok=True)
    return sphinx.returncode == 0


def read_all(paths: list[Path]) -> dict[Path, NotebookNode]:
    return {path: tidy(read(path)) for path in paths}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of every command that builds the book."""
    parser.add_argument("--pyodide", type=Path, metavar="FOLDER", help=PYODIDE_HELP)
    parser.add_argument(
        "--handout", type=Path, action="append", default=[], metavar="FILE", help=HANDOUT_HELP
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("site", type=Path, help="the folder to write")
    parser.add_argument("--no-execute", action="store_true", help="use the outputs stored in the notebooks")
    add_options(parser)
    arguments = parser.parse_args()
    homework = handouts.read_handouts(arguments.handout)
    check_folders(arguments.site, arguments.pyodide)  # before minutes are spent
    if lacking := ", ".join(lacking_for_chapters(arguments.pyodide)):
        print_safely(f"{arguments.pyodide} lacks {lacking}, so only the labs will run in a browser. {ADVICE}")
    paths = notebooks_in([ROOT / "notebooks"])
    notebooks = read_all(paths) if arguments.no_execute else execute_all(paths)
    for path, notebook in notebooks.items():
        report(notebook, path)  # a stray warning on someone's machine should not cost them the study
    sound = build(notebooks, arguments.site, pyodide=arguments.pyodide, homework=homework)
    caveat = "" if sound else ", with the faults above"
    print_safely(f"Wrote the book{caveat}. Open {arguments.site / 'index.html'}")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
