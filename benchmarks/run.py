"""The one entry point for all that writes to data/.

    python benchmarks/run.py record       # the study's runs
    python benchmarks/run.py benchmark    # the solver's speed and quality; needs the `peers` extra
    python benchmarks/run.py NAME ...     # only these parts, each from study/NAME.py or speed/NAME.py

It needs the published instances (`bvns fetch`), and a machine doing nothing else.
"""

import os
import sys
from importlib import import_module
from pathlib import Path

GROUPS = {
    "record": [
        "paper",
        "reading_protocol",
        "paper_passes",
        "ablations",
        "claims",
        "timing",
        "sideways",
        "rounding",
    ],
    "benchmark": ["kernels", "race", "rules", "gset", "quality", "threads", "size", "ideas", "large"],
}
GROUPS["record"] += ["confirmation", "shakes", "reading_results", "readme", "report"]
GROUPS["benchmark"] += [
    "compiling",
    "runner_overhead",
    "reading",
    "release",
    "linear",
    "javascript",
    "browser",
    "chapters",
    "own_shake",
    "marking",
]
FOLDERS = dict.fromkeys(GROUPS["record"], "study") | dict.fromkeys(GROUPS["benchmark"], "speed")


def run_part(name: str) -> None:
    """A part has `main`, which does it all, or `measure` and `report`, whose rows go to data/benchmarks."""
    import pandas as pd

    from bvns_helpers.records import RECORDS  # not at the top, where a spawned process would import it too

    part = import_module(f"benchmarks.{FOLDERS[name]}.{name}")
    if hasattr(part, "main"):
        part.main()
        return
    rows = pd.DataFrame(part.measure())
    rows.to_csv(RECORDS / "benchmarks" / f"{name}.csv", index=False, float_format="%.9g")
    print(part.report(rows), flush=True)


def main(names: list[str]) -> None:
    chosen = [part for name in names or ["benchmark"] for part in GROUPS.get(name, [name])]
    if unknown := [part for part in chosen if part not in FOLDERS]:
        sys.exit(f"no part is called {unknown[0]!r}; choose from {', '.join([*GROUPS, *FOLDERS])}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before any peer is imported
    for name in chosen:
        print(f"\n== {name}", flush=True)
        run_part(name)


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # where the package `benchmarks` is
    main(sys.argv[1:])
