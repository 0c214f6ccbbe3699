"""Joining JavaScript modules, since neither a notebook nor a page on disk may import a file."""

import re
from collections.abc import Iterable
from pathlib import Path


def as_one_script(modules: Iterable[Path]) -> str:
    """The modules' code in one scope, so their top-level names must differ."""
    source = "\n".join(module.read_text(encoding="utf-8") for module in modules)
    return re.sub(r"^import [^;]*;|^export ", "", source, flags=re.MULTILINE)
