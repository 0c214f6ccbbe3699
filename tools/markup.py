"""Links and mathematics in Markdown, as the checks and the book both read them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

PARSER = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True)


def tokens(markdown: str) -> Iterator[Token]:
    for block in PARSER.parse(markdown):
        yield from block.children or [block]


def linked_files(markdown: str, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each link or picture that is neither on the web nor on the same page, and the file it names."""
    for token in tokens(markdown):
        link = str(token.attrs.get("href") or token.attrs.get("src", ""))
        parts = urlsplit(link)
        if parts.path and not parts.scheme and not parts.netloc:
            yield link, (folder / unquote(parts.path)).resolve()


def formulas(markdown: str) -> list[str]:
    return [token.content for token in tokens(markdown) if token.type.startswith("math_")]


def mathml(tex: str, display: str = "inline") -> str:
    """A formula as MathML, which browsers draw with no script."""
    # The converter knows no `aligned`, and would number the rows of an `align`.
    formula = convert(tex.replace("{aligned}", "{align*}"), display=display)
    # It takes these two operators for letters, which get no space around them.
    return formula.replace("<mi>&#x0007E;</mi>", "<mo>∼</mo>").replace("<mi>:</mi>", "<mo>:</mo>")


def as_html(markdown: str) -> str:
    def render(tex: str, options: dict[str, Any]) -> str:
        return mathml(tex, "block" if options["display_mode"] else "inline")

    parser = MarkdownIt().enable("table").use(dollarmath_plugin, double_inline=True, renderer=render)
    return parser.render(markdown)


def portable_links(markdown: str, folder: Path) -> str:
    """Respell Jupyter's anchors as GitHub's, which MyST knows, and unlink folders, which have no page."""

    def respell(link: re.Match[str]) -> str:
        text, file, anchor = link.groups()
        if file and (folder / unquote(file)).is_dir():
            return text
        slug = re.sub(r"[^\w\-]", "", unquote(anchor or "").lower())
        return f"[{text}]({file}#{slug})" if anchor else link[0]

    return re.sub(r"\[([^][]+)\]\(([^\s:#()]*)(?:#([^\s()]+))?\)", respell, markdown)
