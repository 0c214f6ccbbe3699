"""The verdicts: the checks of criteria.py, applied to the recorded cells."""

import pandas as pd

from ..instances.catalogue import catalogue
from .cells import COSTS, estimate, members, pool, read_cells
from .criteria import CLAIMS, FAILS, HOLDS, VALUE_MARGIN, Check, Claim, every, within
from .tables import recorded_runs
from .variants import remark_on

# Notebooks reach VALUE_MARGIN and `within` through this module.
__all__ = [
    "VALUE_MARGIN",
    "as_markdown",
    "describe_instances",
    "finding",
    "verdicts",
    "verdicts_by_seed",
    "within",
]


def verdicts(
    runs: pd.DataFrame | None = None, ablations: object = None, *, reading: str = "going_on"
) -> pd.DataFrame:
    """The planned checks: columns claim, evidence and verdict, with the sets of seeds pooled.

    The first claim is a count in the protocol's `runs`, by default the recorded ones. `ablations` is
    accepted for older notebooks, and not read.
    """
    if runs is None:
        runs = recorded_runs(reading=reading)
    best_values = runs.groupby(["method", "instance"])["value"].max()
    return _judge_all(best_values, pool(read_cells(reading=reading)))


def verdicts_by_seed(*, reading: str = "going_on") -> pd.DataFrame:
    """The verdicts that each set of seeds gives alone, a column a set."""
    columns = {}
    for seed, cells in read_cells(reading=reading).groupby("seed"):
        columns[f"seed {seed}"] = verdicts_of(cells).set_index("claim")["verdict"]
    return pd.DataFrame(columns).reset_index()


def finding() -> str:
    """The finding on speed when going on, in Markdown. Only readers' copies of released notebooks call it."""
    pooled = pool(read_cells())

    def saving(group: str, baseline: str = "vns") -> str:
        least, most = sorted(1 - estimate(pooled, "bvns", cost, group, baseline).mean for cost in COSTS)
        return f"{100 * least:z.0f} to {100 * most:z.0f}%"

    return (
        "**B-VNS is faster, as the paper says.** On max-cut it does "
        f"{saving('max-cut')} less work than VNS, depending on which steps are counted. The chief reason is "
        "one that its authors give: they let it try a tenth fewer sizes of shake. When both try as many, it "
        f"does {saving('max-cut', 'vns_few_levels')} less. On QUBOs of under 500 bits it does "
        f"{saving('QUBO with n < 500')} less, and there its random shake is the cause."
    )


def verdicts_of(cells: pd.DataFrame) -> pd.DataFrame:
    """As `verdicts`, from any cells. The first claim is counted in one set's first 30 runs."""
    best_values = cells.groupby(["variant", "instance"])["best"].first()
    return _judge_all(best_values, pool(cells))


def as_markdown(table: pd.DataFrame) -> str:
    header = [name[:1].upper() + name[1:] for name in table.columns]
    alignment = [":--"] * len(header)
    lines = []
    for row in [header, alignment, *table.to_numpy()]:
        lines.append("| " + " | ".join(map(str, row)) + " |")
    return "\n".join(lines)


def describe_instances(runs: pd.DataFrame) -> pd.DataFrame:
    """Add each benchmark instance's family, size and kind."""
    family = runs["instance"].map(lambda name: catalogue()[name].family)
    n = runs["instance"].map(lambda name: catalogue()[name].n)
    kind = family.isin(["gka", "bqp"]).map({True: "QUBO", False: "max-cut"})
    return runs.assign(family=family, n=n, kind=kind)


def judge(claim: Claim, pooled: pd.DataFrame) -> tuple[str, str]:
    """A claim's evidence and its verdict."""
    all_evidence = []
    all_verdicts = []
    for check in claim.checks:
        judge_check = _judge_on_each if check.each else _judge_on_average
        evidence, verdict = judge_check(check, pooled)
        all_evidence.append(evidence)
        all_verdicts.append(verdict)
    text = "; ".join(all_evidence)
    return text[0].upper() + text[1:], claim.combine(all_verdicts)


def _judge_on_each(check: Check, pooled: pd.DataFrame) -> tuple[str, str]:
    by_instance = []
    for name in members(check.group):
        figure = estimate(pooled, check.variant, check.measure, [name], check.baseline)
        by_instance.append(within(figure, *check.bounds))
    evidence = f"fewer {check.measure} on {by_instance.count(HOLDS)} of {len(by_instance)}"
    return evidence, every(by_instance)


def _judge_on_average(check: Check, pooled: pd.DataFrame) -> tuple[str, str]:
    figure = estimate(pooled, check.variant, check.measure, check.group, check.baseline)
    evidence = f"{check.measure} {figure:.3f} {remark_on(check.variant)}".strip()
    verdict = within(figure, *check.bounds)
    if verdict == HOLDS and check.without_cause:
        without = estimate(pooled, check.without_cause, check.measure, check.group, check.baseline)
        evidence += f", and {without:.3f} {remark_on(check.without_cause)}"
    return evidence, verdict


def judge_reach(best_values: pd.Series) -> tuple[str, str]:
    """Whether each method reaches over half of the paper's best-known values. A count needs no interval."""
    names = best_values["vns"].index
    known = pd.Series({name: catalogue()[name].paper_best_known for name in names})

    def reached_by(method: str) -> int:
        return (best_values[method].reindex(known.index) >= known).sum()

    vns = reached_by("vns")
    bvns = reached_by("bvns")
    evidence = f"VNS reaches {vns} of the paper's {len(known)}, and B-VNS {bvns}"
    verdict = HOLDS if min(vns, bvns) > len(known) / 2 else FAILS
    return evidence, verdict


def _judge_all(best_values: pd.Series, pooled: pd.DataFrame) -> pd.DataFrame:
    """`best_values` holds the best of at most 30 runs, by method and instance."""
    rows = {"reach": ("Both methods reach most best-known values", *judge_reach(best_values))}
    for key, claim in CLAIMS.items():
        rows[key] = (claim.text, *judge(claim, pooled))
    return pd.DataFrame.from_dict(rows, orient="index", columns=["claim", "evidence", "verdict"])
