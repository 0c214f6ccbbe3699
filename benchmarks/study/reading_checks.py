"""Run the planned checks under the other two readings: step 2 of data/readings/README.md."""

from bvns_helpers.experiments.protocol import paper_instances

from .cell_files import complete
from .claims import planned_cells
from .confirmation import FOLDER

SETS = [("away", 511), ("textbook", 521), ("away", 512), ("away", 513)]  # No other record uses these seeds.


def main() -> None:
    instances = paper_instances()
    jobs = [
        {"reading": reading, "seed": seed, "instance": name} for reading, seed in SETS for name in instances
    ]
    complete(FOLDER / "cells.csv", planned_cells, jobs)
