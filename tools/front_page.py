"""Fill in docs/book/index.md: the live max-cut, the idea as a picture, the findings and the contents."""

import re
from pathlib import Path
from string import Template

import numpy as np

from bvns_helpers import live
from bvns_helpers.plots import COLOURS

# The picture of the idea has a row for each shake, and a square for each bit.
BITS = 16
SHAKES = 6
FLIPS = 3
COLUMN_WIDTH = 20
ROW_HEIGHT = 24
SQUARE = 'width="17" height="17" rx="3"'
# The count of flips stands after its row.
COUNT_WIDTH = 24
COUNT_INDENT = 8
COUNT_BASELINE = 14


def front_page(root: Path, notebooks: list[str], wheel: str, homework_links: str) -> str:
    readme = (root / "README.md").read_text(encoding="utf-8")
    manual = [path.relative_to(root).as_posix() for path in sorted(root.glob("docs/*.md"))]
    manual.sort(key=lambda name: (name not in readme, readme.rfind(name)))  # as in the README's table
    parts = {
        "The course": [name for name in notebooks if name.count("/") == 1],
        "Labs": [name for name in notebooks if "/labs/" in name],
        "Your own project": [name for name in notebooks if "/templates/" in name],
        "Manual": manual,
    }
    contents = [toctree(caption, names) for caption, names in parts.items() if names]
    return Template((root / "docs/book/index.md").read_text(encoding="utf-8")).substitute(
        play=live.play().html(),
        idea=idea(),
        findings=findings(readme),
        wheel=wheel,
        homework=homework_links,
        contents="\n\n".join(contents),
    )


def toctree(caption: str, names: list[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *names, "```"])


def findings(readme: str) -> str:
    """The README's findings, word for word."""
    block = re.search(r"<!-- findings:start -->(.+)<!-- findings:end -->", readme, re.DOTALL)
    if not block:
        raise SystemExit(
            "README.md has no findings between <!-- findings:start --> and <!-- findings:end -->"
        )
    return block[1].strip()


def idea() -> str:
    """A few shakes of each kind, side by side."""
    draws = np.random.default_rng(0).random((SHAKES, BITS))
    exact = panel(draws.argsort(axis=1) < FLIPS, "vns", f"<b>VNS</b> flips exactly {FLIPS} of {BITS} bits")
    caption = f"<b>B-VNS</b> flips each bit with probability {FLIPS}/{BITS}"
    binomial = panel(draws < FLIPS / BITS, "bvns", caption)
    return f'<div class="idea">{exact}{binomial}</div>'


def panel(flipped: np.ndarray, method: str, caption: str) -> str:
    counts = flipped.sum(axis=1)
    row_width = COLUMN_WIDTH * BITS
    shapes = []
    for (row, bit), is_flipped in np.ndenumerate(flipped):
        paint = f'fill="{COLOURS[method]}"' if is_flipped else 'opacity="0.12"'
        shapes.append(f'<rect x="{COLUMN_WIDTH * bit}" y="{ROW_HEIGHT * row}" {SQUARE} {paint}/>')
    for row, count in enumerate(counts):
        baseline = ROW_HEIGHT * row + COUNT_BASELINE
        shapes.append(f'<text x="{row_width + COUNT_INDENT}" y="{baseline}">{count}</text>')
    label = f"{SHAKES} shakes, which flip {', '.join(map(str, counts))} bits"
    box = f"0 0 {row_width + COUNT_WIDTH} {ROW_HEIGHT * SHAKES}"
    picture = f'<svg role="img" aria-label="{label}" viewBox="{box}">{"".join(shapes)}</svg>'
    return f"<figure><figcaption>{caption}</figcaption>{picture}</figure>"
