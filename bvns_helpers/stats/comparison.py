"""Each method against a baseline, instance by instance."""

import warnings

import pandas as pd

from .checks import checked

ALPHA = 0.05


def compare(runs: pd.DataFrame, metric: str = "value", baseline: str | None = None) -> pd.DataFrame:
    """Mann-Whitney tests of every other method against `baseline` ("vns" if present, else the first).

    `effect` runs from -1 to 1 and is positive when `method` is the better: a better value in the
    problem's own sense, or less of any other metric. `p_holm` corrects for all the rows returned, and
    `better` names the winner where it is under 0.05.
    """
    import pingouin  # slow to import, and `summarize` does without it

    from .ranks import mann_whitney

    runs = checked(runs, [metric])
    methods = list(runs["method"].unique())
    if len(methods) < 2:
        raise ValueError(f"a comparison needs at least two methods, but runs has only {methods[0]!r}")
    if baseline is None:
        baseline = "vns" if "vns" in methods else methods[0]
    if baseline not in methods:
        raise ValueError(f"baseline {baseline!r} is not among the methods: {', '.join(map(repr, methods))}")

    rows, lacking = [], []
    for instance, group in runs.groupby("instance", sort=False, observed=True):
        sign = 1 if metric == "value" and group["sense"].iloc[0] == "max" else -1
        merits = {
            method: [sign * cell for cell in cells.tolist()]
            for method, cells in group.groupby("method", observed=True)[metric]
        }
        for method in (method for method in methods if method != baseline):
            if method not in merits or baseline not in merits:
                lacking.append(f"{instance!r} lacks runs of {baseline if method in merits else method!r}")
                continue
            x, y = merits[method], merits[baseline]
            row = {"instance": instance, "method": method, "baseline": baseline}
            rows.append(row | {"runs": len(x), "baseline_runs": len(y)} | mann_whitney(x, y))
    if not rows:
        raise ValueError(f"no instance has runs of two methods to compare: {lacking[0]}")
    if lacking:
        warnings.warn(f"{len(lacking)} comparisons are left out: {lacking[0]}", stacklevel=2)

    table = pd.DataFrame(rows)
    holm = pingouin.multicomp(table["p"].to_numpy(), method="holm")[1]
    table.insert(list(table.columns).index("p") + 1, "p_holm", holm)
    winner = table["method"].where(table["effect"] > 0, table["baseline"])
    return table.assign(better=winner.astype(object).where(table["p_holm"] < ALPHA, ""))
