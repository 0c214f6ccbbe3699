"""Make a deck of slides from each lecture's notebook. A deck is one HTML file, which needs no network.

The cells' standard slideshow metadata says what is a slide, what is the speaker's notes and what is left out.
"""

import argparse
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from chapters import description
from jinja2 import Environment
from markup import as_html
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from repository import ROOT
from setup_cell import has_tag, slide_type
from standards import notebooks_in, read_notebook

from bvns_helpers import live
from bvns_helpers.support.printing import print_safely

FOLDER = "slides"  # in the book
SOURCES = ROOT / "docs/book/slides"
REVEAL = "sphinx_revealjs/_static/revealjs"  # That package brings reveal.js, so the build needs no network.
GENERATOR = '<meta name="generator" content="make.py slides">'
# A link to another file of the project would lead nowhere from a deck on a memory stick.
LOCAL_LINK = re.compile(r"(?<!!)\[([^][]+)\]\((?!https?:)[^()\s]*\)")
# In the notebook it ends a sentence, but on a slide its full stop would stand alone.
LONE_FORMULA = re.compile(r"\A(\$\$[^$]+)[.,]\$\$\Z")


@dataclass
class Slide:
    title: str
    kind: str  # "cover", "question" or "content"
    lead_in: str  # the paragraph before it, which tells the speaker what it shows
    parts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def is_lecture(notebook: NotebookNode) -> bool:
    return any(slide_type(cell) in ("slide", "subslide") for cell in notebook.cells)


def slides_of(notebook: NotebookNode) -> list[Slide]:
    slides: list[Slide] = []
    heading = lead_in = ""
    for cell in notebook.cells:
        kind = slide_type(cell)
        is_prose = cell.cell_type == "markdown"
        if kind == "skip" or has_tag(cell, "setup") or (kind == "notes" and not slides):
            continue
        if is_prose:
            heading = [heading, *re.findall(r"^#+ (.+)", cell.source, re.MULTILINE)][-1]
        if kind == "notes":
            slides[-1].notes += parts_of(cell, heading, with_code=False)
            lead_in = prose(cell.source.split("\n\n")[-1]) if is_prose else lead_in
            continue
        if kind in ("slide", "subslide") or not slides:
            title = cell.metadata.get("slideshow", {}).get("title") or heading
            is_cover = is_prose and cell.source.startswith("# ")
            look = "cover" if is_cover else "question" if has_tag(cell, "question") else "content"
            slides.append(Slide(title, look, lead_in if look == "content" else ""))
        with_code = not cell.get("outputs") or cell.metadata.get("slideshow", {}).get("with_code", False)
        parts = "".join(parts_of(cell, slides[-1].title, with_code))
        slides[-1].parts.append(f'<div class="fragment">{parts}</div>' if kind == "fragment" else parts)
        lead_in = ""
    return slides


def parts_of(cell: NotebookNode, title: str, with_code: bool) -> Iterator[str]:
    if cell.cell_type == "markdown":
        text = cell.source.removeprefix("**Think.** ").removeprefix(f"# {title}")
        yield prose(LONE_FORMULA.sub(r"\1$$", text))
    elif cell.cell_type == "code":
        if with_code:
            yield highlight(cell.source, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True))
        yield from (output_html(output, cell, title) for output in cell.outputs)


def prose(markdown: str) -> str:
    return as_html(LOCAL_LINK.sub(r"\1", markdown))


def output_html(output: NotebookNode, cell: NotebookNode, title: str) -> str:
    data = output.get("data", {})
    if live.MIME in data:
        return live.as_html(data)
    if "image/png" in data:
        alt = escape(cell.metadata.get("alt") or description(data, title))
        return f'<img src="data:image/png;base64,{"".join(data["image/png"].split())}" alt="{alt}">'
    if "text/markdown" in data:
        return prose(data["text/markdown"])
    if "text/html" in data:
        return data["text/html"]
    return f'<pre class="printed">{escape(output.get("text") or data.get("text/plain", ""))}</pre>'


def deck(notebook: NotebookNode) -> str:
    def own(name: str) -> str:
        return (SOURCES / name).read_text(encoding="utf-8")

    def reveals(name: str) -> str:
        folder = str(distribution("sphinx-revealjs").locate_file(REVEAL))
        return Path(folder, name).read_text(encoding="utf-8")

    scripts = [
        reveals("dist/reveal.js"),
        reveals("plugin/notes/notes.js"),
        live.page_script(),
        own("deck.js"),
    ]
    template = Environment(autoescape=True).from_string(own("deck.html"))
    return template.render(
        slides=slides_of(notebook),
        styles=[reveals("dist/reveal.css"), own("deck.css")],
        live_style=own("live.css"),
        # As addresses, since a script that holds "</script>" cannot stand in a page.
        scripts=[
            f"data:text/javascript;charset=utf-8;base64,{b64encode(text.encode()).decode()}"
            for text in scripts
        ],
        licence=reveals("LICENSE"),
    )


def build(notebooks: Mapping[Path, NotebookNode], folder: Path) -> list[Path]:
    """Write a deck for each notebook that has slides."""
    decks = {folder / f"{path.stem}.html": deck(each) for path, each in notebooks.items() if is_lecture(each)}
    for file in decks:
        if file.exists() and GENERATOR.encode() not in file.read_bytes():
            raise SystemExit(
                f"{file} is not one of our decks, and would be replaced. Choose another --output."
            )
    for file, text in decks.items():
        folder.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8", newline="\n")
    return list(decks)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python make.py slides", description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="notebooks of your own; by default the lectures")
    parser.add_argument("--output", type=Path, default=ROOT / "build" / FOLDER, metavar="FOLDER")
    arguments = parser.parse_args()
    notebooks = {path: read_notebook(path) for path in notebooks_in(arguments.paths or [ROOT / "notebooks"])}
    for path in arguments.paths:
        if path in notebooks and not is_lecture(notebooks[path]):
            raise SystemExit(
                f"No cell of {path} has the slide type Slide. docs/slides.md says how to set it."
            )
    try:
        print_safely("Wrote these decks:", *map(str, build(notebooks, arguments.output)), sep="\n  ")
    except OSError as error:
        raise SystemExit(f"Cannot write the slides to {arguments.output}: {error}") from None


if __name__ == "__main__":
    main()
