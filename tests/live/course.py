"""The course's live figures, for the tests that run them in a kernel."""

from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
PREPARATION = "import networkx as nx\nfrom bvns_helpers import live\ngraph = live.town()"
SLIDERS = """import ipywidgets
from bvns_helpers.plots.display import Sliders
Sliders(lambda axes, slope: axes["a"].plot([0, slope]), [["a"]], (2, 2), slope=ipywidgets.IntSlider(1))"""


def live_sources():
    """The cells that show a live figure, as they are written in the notebooks."""
    sources = []
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        code = [cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
        sources += [source for source in code if source.rpartition("\n")[2].startswith("live.")]
    return sources
