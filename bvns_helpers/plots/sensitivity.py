"""Two figures under the reading called going on. Only readers' copies of released notebooks draw them."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ..paper import longer_shakes
from ..paper.cells import members, pool, read_cells
from ..paper.criteria import CLAIMS, FAILS, HOLDS, UNDECIDED, VALUE_MARGIN
from ..paper.sensitivity import YARDSTICKS, loss_in, printed_losses, verdict_at, without_gka_b
from ..paper.tables import kind_of
from . import ORANGE, SKY_BLUE

VERDICT_COLOURS = {HOLDS: SKY_BLUE, UNDECIDED: "0.85", FAILS: ORANGE}
MARGINS = {  # those tried, by yardstick
    "percent": np.geomspace(0.001, 1, 400),
    "units": np.geomspace(0.03, 30, 400),
    "sd": np.geomspace(0.003, 3, 400),
}
BAR_HEIGHT = 0.7


def quality_rows() -> dict[str, tuple[str, list[str]]]:
    """By label, the key of a claim and the instances on which it is judged."""
    return {
        "As good: QUBO": ("good on QUBO", members("QUBO")),
        "As good: QUBO less gka b": ("good on QUBO", without_gka_b("QUBO")),
        "As good: G-set": ("good on graphs", members("the G-set graphs")),
        "As good: lattices": ("good on lattices", members("the lattices")),
        "Jump VNS loses: all": ("jump", members("all instances")),
        "Jump VNS loses: less gka b": ("jump", without_gka_b("all instances")),
        "Larger helps: QUBO": ("larger", members("QUBO")),
        "Larger helps: less gka b": ("larger", without_gka_b("QUBO")),
    }


def plot_margins(axes: Sequence[Axes]) -> Sequence[Axes]:
    """Each verdict on quality at every margin, on one axes for each of the three yardsticks."""
    pooled = pool(read_cells())
    rows = quality_rows()
    for ax, (yardstick, unit) in zip(axes, YARDSTICKS.items(), strict=True):
        margins = MARGINS[yardstick]
        for row, (key, names) in enumerate(rows.values()):
            claim = CLAIMS[key]
            losses = [loss_in(yardstick, pooled, check, names) for check in claim.checks]
            _draw_verdicts(ax, row, margins, [verdict_at(margin, claim, losses) for margin in margins])
            if key.startswith("good") and yardstick != "sd":  # the paper prints no spread
                _mark_printed_loss(ax, row, printed_losses(names)[yardstick].mean(), left_edge=margins[0])
        ax.set(xscale="log", xlim=(margins[0], margins[-1]), xlabel=f"margin, in {unit}")
        ax.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
        ax.set_yticks(range(len(rows)), list(rows))
        ax.set_ylim(len(rows) - 0.5, -0.5)
        ax.grid(False, axis="y")

    in_percent = axes[0]
    in_percent.axvline(VALUE_MARGIN, color="black", linewidth=1.2, label="the planned margin")
    handles, labels = in_percent.get_legend_handles_labels()
    one_of_each = dict(zip(labels, handles, strict=True))
    order = [*VERDICT_COLOURS, *(label for label in one_of_each if label not in VERDICT_COLOURS)]
    figure = in_percent.figure
    figure.legend([one_of_each[label] for label in order], order, loc="outside lower center", ncols=2)
    figure.suptitle(
        "What would the verdict be with another margin?\n(all but the line: chosen after the data)"
    )
    return axes


def _draw_verdicts(ax: Axes, row: int, margins: np.ndarray, verdicts: list[str]) -> None:
    """One bar for each stretch of margins that share a verdict."""
    start = 0
    for verdict, stretch in groupby(verdicts):
        end = min(start + len(list(stretch)), len(margins) - 1)
        width = margins[end] - margins[start]
        colour = VERDICT_COLOURS[verdict]
        ax.barh(row, width, BAR_HEIGHT, left=margins[start], linewidth=0, label=verdict, facecolor=colour)
        start = end


def _mark_printed_loss(ax: Axes, row: int, loss: float, left_edge: float) -> None:
    if loss > 0:
        ax.plot(loss, row, "x", color="black", label="B-VNS's loss in the paper's tables")
    else:  # a logarithmic axis has no place for it
        ax.plot(1.15 * left_edge, row, "<", color="black", label="B-VNS is ahead in the paper's tables")


def plot_longer_shakes(axes: Sequence[Axes]) -> Sequence[Axes]:
    """On two axes: the gap to the paper by shape of graph, and the fit of the factor."""
    by_shape, fit = axes
    sweep = longer_shakes.read_sweep()
    shapes = sweep["instance"].map(kind_of).where(sweep["instance"] != "G47", "G47")
    for (shape, rows), marker in zip(sweep.groupby(shapes, sort=False), "o^sxDv", strict=True):
        by_shape.plot(rows.groupby("factor")["gap"].mean(), marker=marker, markersize=5, label=shape)
    by_shape.set_ylim(bottom=1.35 * by_shape.dataLim.ymin)  # room for the legend
    by_shape.axhline(0, color="0.3", linewidth=1)
    by_shape.set(title="The gap, by shape", ylabel="the paper's mean cut − ours (edges)")

    is_fitted = sweep["instance"].isin(longer_shakes.fitting_graphs())
    fit.plot(longer_shakes.misfit(sweep[is_fitted]), "o-", color="0.15", label="graphs fitted on")
    fit.plot(longer_shakes.misfit(sweep[~is_fitted]), "o--", color="0.15", mfc="white", label="the others")
    fit.plot(
        longer_shakes.misfit(sweep[~is_fitted], "error"), ":", color="0.45", label="luck alone, on those"
    )
    fit.set(title="The fit", ylabel="misfit (root mean square, edges)", ylim=(0, None))

    for ax in axes:
        ax.set_xlabel("length of the shakes ÷ the paper's")
        ax.legend(fontsize=8, ncols=3 if ax is by_shape else 1)
    fit.figure.suptitle("Do longer shakes give the paper's values?")
    return axes
