"""Keep an exercise's answer out of sight, even after Run All.

An exercise in a notebook is its question in Markdown, and then three tagged cells::

    # @title The check of exercise 1                     <- tagged `check`
    def check_share(share):
        expect(share, 0.5, hint="Of the four ways to colour an edge's ends, how many cut it?")

    share = ...  # a number between 0 and 1              <- tagged `starter`
    check_share(share)

    # @title The worked answer to exercise 1             <- tagged `answer`
    fold_answer()
    worked_share = 2 / 4
    check_share(worked_share)
    say("The two ends of an edge differ half the time.")

The code of the first and last is folded, and a folded cell shows only its first line. `# @title` is how
Colab names one. Whatever knows the right answer goes in the check, so a starter never calls `expect`.
A hint asks a question or names a tool, and does not finish the job. A check of a function first
makes sure that it has one, and returns `expect(function, callable)` if not.

The worked answer calls the starter's checks, and must pass them. It sets no name that a starter uses, or
after Run All a student who mistypes that name would pass with the worked answer. It shows its results with
`print`, `say`, `display` or a figure, since the value of a cell's last line would land outside the fold.
An open-ended exercise has no `...` and needs no check. tools/execute.py folds the cells, and reports a
breach of all this.
"""

import sys
from base64 import b64encode
from collections.abc import Mapping
from html import escape
from io import TextIOBase
from typing import Any

SUMMARY = "Show the answer"
PARTS = "answer_parts"  # the key, in the fold's metadata, of the outputs that it holds; the book unpacks them
WIDGET = "application/vnd.jupyter.widget-view+json"


def fold_answer() -> None:
    """Gather all that the rest of this cell shows into one closed fold. Errors and warnings stay in sight.

    Marking the outputs as hidden is not enough, because JupyterLab unfolds them whenever the cell runs.
    """
    from IPython.core.getipython import get_ipython  # here, to keep the package's import light

    shell = get_ipython()
    if shell is not None and not isinstance(sys.stdout, Fold):
        Fold(shell).start()


class Fold(TextIOBase):
    """Stands in for `print`'s stream and `display`'s publisher until the running cell ends."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.real_stdout = sys.stdout
        self.real_publish = shell.display_pub.publish
        self.parts: list[dict[str, Any]] = []  # outputs, in the form in which a notebook stores them

    def start(self) -> None:
        sys.stdout = self
        self.shell.display_pub.publish = self.publish
        # This event comes after Matplotlib has shown the cell's figures, and comes even if the cell fails.
        self.shell.events.register("post_run_cell", self.finish)

    def write(self, text: str) -> int:
        if not self.parts or self.parts[-1]["output_type"] != "stream":
            self.parts.append({"output_type": "stream", "name": "stdout", "text": ""})
        self.parts[-1]["text"] += text
        return len(text)

    def publish(self, data: dict[str, Any], metadata: Any = None, **options: Any) -> None:
        is_progress_bar = WIDGET in data and "image/png" not in data
        if is_progress_bar:
            self.real_publish(data, metadata, **options)
        else:
            self.parts.append({"output_type": "display_data", "data": data, "metadata": metadata or {}})

    def finish(self, result: object) -> None:
        self.shell.events.unregister("post_run_cell", self.finish)
        self.shell.display_pub.publish = self.real_publish
        sys.stdout = self.real_stdout
        if self.parts:
            body = "\n\n".join(map(as_markdown, self.parts))
            fold = f"<details><summary>{SUMMARY}</summary>\n\n{body}\n\n</details>"
            self.real_publish({"text/markdown": fold, "text/plain": "A folded answer"}, {PARTS: self.parts})


def as_markdown(output: Mapping[str, Any]) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        description = escape(data.get("text/plain", ""))
        return f'<img src="data:image/png;base64,{as_base64(data["image/png"])}" alt="{description}">'
    if "text/markdown" in data:
        return data["text/markdown"]
    if "text/html" in data:  # a blank line would end the HTML, and Markdown would take the rest for code
        return "\n".join(line for line in data["text/html"].splitlines() if line.strip())
    text = output.get("text") or data.get("text/plain", "")
    fence = "```"
    while fence in text:
        fence += "`"
    return f"{fence}text\n{text.rstrip()}\n{fence}"


def as_base64(picture: bytes | str) -> str:
    if isinstance(picture, bytes):
        return b64encode(picture).decode()
    return picture.strip()
