"""A page for each student. It holds nothing of anyone else's, and no solution."""

import re
from collections.abc import Iterable
from pathlib import Path

from jinja2 import Environment

from .marks import Marked

LONGEST_NAME = 100  # bytes of UTF-8
PAGE = Environment(autoescape=True).from_string(
    Path(__file__).with_name("feedback.html").read_text(encoding="utf-8")
)


def page_for(marked: Marked) -> bytes:
    return PAGE.render(marked=marked, submission=marked.submission).encode(errors="replace")


def page_names(files: Iterable[str]) -> list[str]:
    """Name each file's page as every system allows. No two names differ only in their case."""
    names: dict[str, str] = {}
    for file in files:
        words = re.sub(r"[^\w.-]+", "_", file.removesuffix(".ipynb")).replace(".", "_")
        stem = words.encode()[-LONGEST_NAME:].decode(errors="ignore")
        name, count = f"{stem}_feedback.html", 1
        while name.casefold() in names:
            count += 1
            name = f"{stem}_feedback_{count}.html"
        names[name.casefold()] = name
    return list(names.values())
