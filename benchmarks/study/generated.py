"""Text and pictures that are made from the record and stored in the manual, where a test can check them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bvns_helpers.paper.claims import as_markdown

ROOT = Path(__file__).resolve().parents[2]
FIGURES = ROOT / "docs" / "figures"


def page_table(rows: dict[str, list[str]], first_heading: str, headings: list[str]) -> str:
    table = pd.DataFrame.from_dict(rows, orient="index", columns=headings)
    return as_markdown(table.rename_axis(first_heading).reset_index())


def with_blocks(page: str, blocks: dict[str, str]) -> str:
    """The page, with each block put between its <!-- name:start --> and <!-- name:end -->."""
    marked = re.findall(r"<!-- (\w+):(start|end) -->", page)
    if marked != [(name, mark) for name in blocks for mark in ("start", "end")]:
        raise ValueError(f"the page must mark the start and end of {', '.join(blocks)}, once and in order")
    for name, text in blocks.items():
        start, end = f"<!-- {name}:start -->", f"<!-- {name}:end -->"
        before, _, _ = page.partition(start)
        _, _, after = page.partition(end)
        page = f"{before}{start}\n\n{text}\n\n{end}{after}"
    return page


def rewrite(path: Path, blocks: dict[str, str]) -> None:
    path.write_text(with_blocks(path.read_text(encoding="utf-8"), blocks), encoding="utf-8", newline="\n")


def description(figure: Figure) -> str:
    """A figure's words and numbers. Its picture carries them, so a test need not compare pixels."""
    lines = [figure.get_suptitle(), figure.get_supxlabel()]
    for ax in figure.axes:
        lines += [ax.get_title(), ax.get_xlabel(), *ax.get_legend_handles_labels()[1]]
        ticks = [label.get_text() for label in ax.get_yticklabels()]
        lines += [text for text in ticks if any(map(str.isalpha, text))]  # numeric ticks vary with the style
        shapes = [line.get_xydata() for line in ax.lines]
        shapes += [path.vertices for whiskers in ax.collections for path in whiskers.get_paths()]
        shapes += [bar.get_patch_transform().transform(bar.get_path().vertices) for bar in ax.patches]
        lines += [" ".join(f"{x:z.4f}" for x in np.ravel(shape)) for shape in shapes]
    return "\n".join(lines)


def save(figure: Figure, name: str) -> None:
    figure.savefig(FIGURES / name, dpi=130, metadata={"Description": description(figure)})
