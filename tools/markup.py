"""Markdown and code as HTML that needs no script and no network: mathematics becomes MathML."""

import re
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound


class Renderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{mathml(body, "block")}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def block_code(self, code: str, info: str | None = None) -> str:
        return highlighted(code, info or "text")

    def heading(self, text: str, level: int, **attributes: object) -> str:
        return f"<h{level}>{text}</h{level}>\n"


def mathml(tex: str, display: str) -> str:
    # The converter knows no `aligned`, and would number the rows of an `align`.
    formula = convert(tex.replace("{aligned}", "{align*}"), display=display)
    # It takes these two operators for letters, which get no space around them.
    return formula.replace("<mi>&#x0007E;</mi>", "<mo>∼</mo>").replace("<mi>:</mi>", "<mo>:</mo>")


def highlighted(code: str, language: str) -> str:
    try:
        return highlight(code, get_lexer_by_name(language), HtmlFormatter())
    except ClassNotFound:
        return f'<div class="highlight"><pre>{escape(code)}</pre></div>'


def parse(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def markdown(source: str) -> BeautifulSoup:
    return parse(MarkdownWithMath(renderer=Renderer(escape=False)).render(source))


def slug(heading: str) -> str:
    """GitHub's anchor for a heading. Jupyter's anchor for the same heading gives the same slug."""
    return re.sub(r"[^\w\- ]", "", unquote(heading).strip().lower()).replace(" ", "-")


def local_target(link: str, folder: Path) -> Path | None:
    """The file that a link in `folder` names; None for the web or a place on the same page."""
    parts = urlsplit(link)
    return (
        None if parts.scheme or parts.netloc or not parts.path else (folder / unquote(parts.path)).resolve()
    )
