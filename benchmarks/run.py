"""Run the benchmarks, print their summaries and record their rows in data/benchmarks.

    python benchmarks/run.py [NAME ...]

It needs the `peers` extra and the published instances (`bvns fetch`), and a machine doing nothing else.
"""

import os
import runpy
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).resolve().parent
RECORDED = ["kernels", "race", "quality", "threads", "size", "ideas", "large"]
PRINTED = ["runner_overhead", "reading"]


def main(names):
    if unknown := set(names) - {*RECORDED, *PRINTED}:
        sys.exit(f"no benchmark is called {unknown.pop()!r}; choose from {', '.join(RECORDED + PRINTED)}")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before any peer is imported
    import pandas as pd

    for name in names or RECORDED + PRINTED:
        print(f"\n== {name}", flush=True)
        if name in PRINTED:
            runpy.run_module(name, run_name="__main__")
            continue
        benchmark = import_module(name)
        rows = pd.DataFrame(benchmark.measure())
        rows.to_csv(HERE.parent / "data" / "benchmarks" / f"{name}.csv", index=False, float_format="%.9g")
        print(benchmark.report(rows), flush=True)


if __name__ == "__main__":
    chosen, sys.argv[1:] = sys.argv[1:], []
    main(chosen)
