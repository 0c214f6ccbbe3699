"""Remake the numbers, tables and figures of docs/report.md. The prose around them is written in the page."""

from matplotlib.figure import Figure

from bvns_helpers.experiments.protocol import READING_NAMES, STUDY_READING
from bvns_helpers.paper import tables
from bvns_helpers.paper.agreement import agreement
from bvns_helpers.paper.cells import estimate, members, pool, read_cells
from bvns_helpers.paper.claims import as_markdown
from bvns_helpers.paper.findings import findings
from bvns_helpers.paper.sensitivity import printed_losses
from bvns_helpers.paper.verdict_tables import claims_under_all_readings
from bvns_helpers.plots import use_style
from bvns_helpers.plots.claims import plot_headline

from .confirmation import fits
from .generated import ROOT, page_table, rewrite, save

PAGE = ROOT / "docs" / "report.md"


def readings() -> str:
    rows = {
        READING_NAMES[reading].capitalize(): [
            str(fit.graphs_agreeing),
            str(fit.qubos_agreeing),
            f"{-fit.held_out_gap:z.1f}",  # Our shortfall minus the paper's is the paper's cut minus ours.
        ]
        for reading, fit in fits().items()
    }
    headings = ["graphs agreeing, of 32", "QUBOs, of 80", "our lead in edges on the nine"]
    return page_table(rows, "reading", headings)


def values() -> str:
    cells = tables.distance_from_paper(tables.recorded_runs(reading=STUDY_READING))
    table = agreement(cells)
    narrow = table.index[~table["agrees"]].drop("G47")
    gaps = (cells["ours"] - cells["paper"]).abs()
    untested = gaps[cells["z"].isna() & (gaps > 0)]
    widest = cells.loc[untested.idxmax()]
    return (
        f"In our own record of the protocol, {table['agrees'].sum()} of the {len(table)} instances agree. "
        f"**G47 stays unexplained:** no reading comes near it. Another {len(narrow)} miss narrowly, as a few "
        f"may by luck. And {len(untested)} means pass only because our runs have no spread; on "
        f"{widest['instance']} our shortfall is {widest['ours']:g}, and the paper's {widest['paper']:.2f}."
    )


def small_loss() -> str:
    pooled = pool(read_cells(reading=STUDY_READING))
    groups = ["the G-set graphs", "the lattices", "QUBO"]
    graphs, lattices, qubo = (estimate(pooled, "bvns", "loss", group).mean for group in groups)
    printed = [printed_losses(members(group))["percent"].mean() for group in groups]
    return (
        f"With many more runs, B-VNS's mean value is lower than VNS's by {graphs:.2f}% of the best known on "
        f"the G-set, {lattices:.2f}% on the lattices and {qubo:.2f}% on QUBO. The paper's own tables give "
        f"{printed[0]:.2f}%, {printed[1]:.2f}% and {printed[2]:.2f}%."
    )


def blocks() -> dict[str, str]:
    return {
        "findings": findings(reading=STUDY_READING),
        "readings": readings(),
        "values": values(),
        "claims": as_markdown(claims_under_all_readings(STUDY_READING)),
        "loss": small_loss(),
    }


def figures() -> dict[str, Figure]:
    headline = Figure(figsize=(9.5, 3.6), layout="constrained")
    plot_headline(headline.subplots(1, 3, sharey=True), reading=STUDY_READING)
    return {"headline.png": headline}


def main() -> None:
    rewrite(PAGE, blocks())
    use_style()
    for name, figure in figures().items():
        save(figure, name)
