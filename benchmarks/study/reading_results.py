"""Remake the tables of results in data/readings/README.md. The prose around them is written in the page."""

from bvns_helpers.experiments.protocol import READING_NAMES, READINGS
from bvns_helpers.paper.agreement import agreement
from bvns_helpers.paper.cells import estimate, pool, read_cells
from bvns_helpers.paper.claims import judge
from bvns_helpers.paper.criteria import CLAIMS, Claim, by_cost, every
from bvns_helpers.paper.tables import kind_of
from bvns_helpers.paper.verdict_tables import claims_table

from .confirmation import FOLDER, Fit, checks, fits, holds_up, read_confirmation
from .generated import page_table, rewrite

PAGE = FOLDER / "README.md"
GROUPS = {
    "gka": "QUBOs",
    "bqp": "QUBOs",
    "random": "Random graphs but G47",
    "torus": "Tori",
    "planar": "Planar graphs",
    "small lattice": "Small lattices",
    "large lattice": "Large lattices",
}
# The planned checks leave these claims to the paper's own sense. The keys are those of `claims_table`.
IN_THE_PAPERS_SENSE = {
    "reach": "Both methods reach most best-known values",
    "good on QUBO": "By the paper's test with Holm's correction, B-VNS is as good as VNS on QUBO",
    "good on max-cut": "By the paper's test with Holm's correction, B-VNS is as good as VNS on max-cut",
    "reason": "The smaller C is what makes B-VNS substantially faster on max-cut",
}


def described(fit: Fit) -> dict[str, str]:
    """Return the figures behind each of the plan's checks."""
    return {
        "graphs": f"{fit.graphs_agreeing} agree",
        "held-out graphs": f"gap {fit.held_out_gap:+.2f}, standard error {fit.held_out_error:.2f}",
        "QUBOs": f"{fit.qubos_agreeing} agree",
        "best values": f"typical gap {fit.best_misfit:.1f}",
        "times": (
            f"price varies by {fit.price_spread:.1%}; ratio {fit.time_ratio:.3f}, "
            f"against {fit.paper_time_ratio:.3f}"
        ),
    }


def confirmation_table() -> str:
    by_reading = fits()
    rows: dict[str, list[str]] = {}
    for reading in READINGS:
        fit = by_reading[reading]
        passed = checks(reading, by_reading)
        column = {
            check[0].upper() + check[1:]: f"{'passes' if passed[check] else 'fails'}: {figures}"
            for check, figures in described(fit).items()
        }
        column["**Holds up**"] = "**yes**" if holds_up(passed) else "no"
        column["Cells that pass only for want of a spread"] = str(fit.untested_cells)
        for label, text in column.items():
            rows.setdefault(label, []).append(text)
    return page_table(rows, "check", list(READING_NAMES.values()))


def shortfall_table() -> str:
    cells = read_confirmation()
    groups = cells["instance"].map(kind_of).map(GROUPS).mask(cells["instance"] == "G47", "G47")
    rows = {}
    for group, its_cells in cells.groupby(groups, sort=False):
        means = its_cells.groupby("reading")[["paper", "paper_best", "ours", "our_best"]].mean()
        pairs = [means[["paper", "paper_best"]].iloc[0]]
        pairs += [means.loc[reading, ["ours", "our_best"]] for reading in READINGS]
        rows[str(group)] = [f"{mean:.1f} ({best:.1f})" for mean, best in pairs]
    return page_table(rows, "instances", ["the paper", *READING_NAMES.values()])


def misses() -> str:
    table = agreement(read_confirmation().query("reading == 'away'"))
    listed = ", ".join(f"{name} ({z:+.1f})" for name, z in table.loc[~table["agrees"], "z"].items())
    return f"Away from the incumbent, these disagree, by so many standard errors: {listed}."


def planned_claims() -> list[Claim]:
    """Return the planned claims. One on speed becomes a claim for each cost, since those can disagree."""
    claims = []
    for claim in CLAIMS.values():
        text = claim.text.partition(" (turns on")[0]
        if claim.combine is by_cost:
            claims += [Claim(f"{text}, in {check.measure}", [check], every) for check in claim.checks]
        else:
            claims.append(claim._replace(text=text))
    return claims


def verdicts_under(reading: str) -> dict[str, tuple[str, str]]:
    """Return each claim's verdict and, if one figure decides it, that figure."""
    theirs = claims_table(reading=reading)["verdict"].str.removesuffix(" after that correction")
    found = {text: (theirs[key], "") for key, text in IN_THE_PAPERS_SENSE.items()}
    pooled = pool(read_cells(reading=reading))
    for claim in planned_claims():
        check, *others = claim.checks
        size = estimate(pooled, check.variant, check.measure, check.group, check.baseline).mean
        figure = f" ({size:.2f}%)" if check.measure == "loss" else f" ({size:.3f})"
        found[claim.text] = (judge(claim, pooled)[1], "" if others or check.each else figure)
    return found


def verdict_table() -> str:
    by_reading = [verdicts_under(reading) for reading in READINGS]
    rows = {}
    for claim in by_reading[0]:
        found = [verdicts[claim] for verdicts in by_reading]
        is_unanimous = len({verdict for verdict, _ in found}) == 1
        rows[claim] = [*map("".join, found), "yes" if is_unanimous else "**no**"]
    return page_table(rows, "claim", [*READING_NAMES.values(), "the same under all three"])


def blocks() -> dict[str, str]:
    return {
        "confirmation": confirmation_table(),
        "shortfalls": shortfall_table(),
        "misses": misses(),
        "verdicts": verdict_table(),
    }


def main() -> None:
    rewrite(PAGE, blocks())
