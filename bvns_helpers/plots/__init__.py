"""Drawing chores for the notebooks. Every plot function takes and returns matplotlib axes."""

import seaborn as sns

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
COLOURS = {
    "vns": "#0072B2",
    "bvns": "#D55E00",
    "jump_vns": "#009E73",
    "hybrid": "#CC79A7",
    "descent": "#7F7F7F",
}
NAMES = {
    "vns": "VNS",
    "bvns": "B-VNS",
    "jump_vns": "Jump VNS",
    "hybrid": "Hybrid",
    "descent": "Multistart descent",
}


def use_style() -> None:
    """Give every figure in a notebook the same look."""
    sizes = {"figure.figsize": (7.5, 3.8), "figure.dpi": 100, "figure.constrained_layout.use": True}
    quiet = {"axes.spines.top": False, "axes.spines.right": False, "grid.color": "0.92"}
    sns.set_theme(
        context="notebook", style="whitegrid", palette="colorblind", font_scale=0.9, rc=sizes | quiet
    )
