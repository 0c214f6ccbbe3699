"""What every Python in the browser runs as it starts. lite.py packs this file into a wheel.

It limits a cell's output, since the page would freeze under a loop that prints for ever. It also makes
`input()` say when it cannot work.
"""

import builtins
import sys
from collections import deque
from collections.abc import Callable
from typing import Any

# A cell's output is measured in lines. A longer line counts as several, and so does a figure or a table.
LINE_LENGTH = 200
LINES_PER_DISPLAY = 10
MOST_LINES_SHOWN = 1_000
LAST_LINES_SHOWN = 20
LINES_BEFORE_STOPPING = 1_000_000
HIDING = (
    "\n[This cell has a great deal of output, so only its last lines will follow. "
    "If it never ends, choose Kernel > Restart Kernel.]\n"
)
NO_INPUT = (
    "input() and breakpoint() do not work in this browser tab. They need an https address or localhost, "
    "and some private windows lack them too. Use print() to look at a value."
)


class OutputLimit:
    """Passes a cell's first lines to `send`, which takes a stream's name and text, and then its last few."""

    def __init__(self, send: Callable[[str, str], None]) -> None:
        self.send = send
        self.stream = "stdout"
        self.unfinished_line = ""
        self.lines = 0
        self.last_lines: deque[tuple[str, str]] = deque(maxlen=LAST_LINES_SHOWN)

    def write(self, stream: str, text: str) -> int:
        """Send whole lines, since each message costs the page time and `print` writes word by word."""
        if stream != self.stream:
            self.flush()
            self.stream = stream
        for piece in text.splitlines(keepends=True):
            self.unfinished_line += piece
            if piece.endswith("\n") or len(self.unfinished_line) >= LINE_LENGTH:
                self.flush()
        return len(text)

    def flush(self) -> None:
        text, self.unfinished_line = self.unfinished_line, ""
        for start in range(0, len(text), LINE_LENGTH):
            line = (self.stream, text[start : start + LINE_LENGTH])
            if self.admits(1):
                self.send(*line)
            else:
                self.last_lines.append(line)

    def admits(self, lines: int) -> bool:
        """Count this much more output, and say whether it is to be shown."""
        before, self.lines = self.lines, self.lines + lines
        if before <= MOST_LINES_SHOWN < self.lines:
            self.send("stderr", HIDING)
        if before <= LINES_BEFORE_STOPPING < self.lines:  # IPython keeps it all, and would run out of memory.
            raise KeyboardInterrupt(f"Stopped after {LINES_BEFORE_STOPPING:,} lines. Does the loop ever end?")
        return self.lines <= MOST_LINES_SHOWN

    def end_cell(self) -> None:
        self.flush()
        while self.last_lines:
            self.send(*self.last_lines.popleft())
        self.lines = 0


def limit_output(shell: Any) -> OutputLimit:
    kernel = sys.modules["pyodide_kernel"]
    streams = {"stdout": kernel.stdout_stream, "stderr": kernel.stderr_stream}
    stream_class = type(kernel.stdout_stream)
    write = stream_class.write
    limit = OutputLimit(lambda name, text: write(streams[name], text))
    stream_class.write = lambda stream, text: limit.write(stream.name, text)
    stream_class.flush = lambda stream: limit.flush()

    def limited(show: Callable[..., None], lines: int) -> Callable[..., None]:
        def show_if_admitted(*arguments: Any, **options: Any) -> None:
            limit.flush()
            if limit.admits(lines):
                show(*arguments, **options)

        return show_if_admitted

    shell.display_pub.publish = limited(shell.display_pub.publish, LINES_PER_DISPLAY)
    shell.display_pub.clear_output = limited(shell.display_pub.clear_output, 1)
    shell.events.register("post_run_cell", lambda result: limit.end_cell())
    return limit


def explain_missing_input(limit: OutputLimit) -> None:
    """The kernel's `input`, which it sets anew for each cell, returns None without a service worker."""
    from IPython.core.error import StdinNotImplementedError

    ask = builtins.input

    def ask_or_explain(prompt: object = "") -> str:
        limit.flush()
        answer = ask(str(prompt))
        if answer is None:
            raise StdinNotImplementedError(NO_INPUT)
        return answer

    builtins.input = ask_or_explain


def install(shell: Any) -> None:
    limit = limit_output(shell)
    shell.events.register("pre_run_cell", lambda info: explain_missing_input(limit))
