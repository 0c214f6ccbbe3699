"""A notebook, a Markdown file or a source file as the body of a web page."""

import re
from base64 import b64encode
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup
from markup import highlighted, markdown, parse
from nbformat import NotebookNode
from standards import is_answer

COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")


def notebook_body(notebook: NotebookNode) -> BeautifulSoup:
    return parse("\n".join(map(cell_html, notebook.cells)))


def file_body(path: Path) -> BeautifulSoup:
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return markdown(text)
    return parse(f"<h1>{escape(path.name)}</h1>{highlighted(text, 'python')}")


def cell_html(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return str(markdown(cell.source))
    code = highlighted(cell.source, "ipython3")
    outputs = "".join(f'<div class="output">{output_html(output)}</div>' for output in cell.outputs)
    if is_answer(cell):
        return f"<details><summary>Answer</summary>{code}{outputs}</details>"
    return code + outputs


def output_html(output: NotebookNode) -> str:
    data = output.get("data", {})
    description = escape(data.get("text/plain", "Figure"))
    if "image/svg+xml" in data:
        picture = b64encode(data["image/svg+xml"].encode()).decode()
        return f'<img alt="{description}" src="data:image/svg+xml;base64,{picture}">'
    for kind in ("image/png", "image/jpeg"):
        if kind in data:
            width = output.metadata.get(kind, {}).get("width")
            size = f' width="{int(width)}"' if width else ""
            return f'<img alt="{description}"{size} src="data:{kind};base64,{data[kind].strip()}">'
    if "text/html" in data:
        return data["text/html"]
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return str(markdown(data[kind]))
    text = output.get("text") or data.get("text/plain") or "\n".join(output.get("traceback", []))
    return f"<pre>{escape(COLOUR_CODE.sub('', text))}</pre>" if text else ""
