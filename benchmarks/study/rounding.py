"""Record, under each reading, whether B-VNS's loss on QUBO is an effect of how we round k_max."""

from bvns_helpers.experiments.protocol import READINGS
from bvns_helpers.paper.cells import members

from .cell_files import Cells, complete_record
from .claims import planned_runs, run_cell

SEED = 403  # no other record uses it
VARIANTS = ["vns_rounded_up", "bvns_rounded_up", "bvns_same_distance"]


def cells(seed: int, instance: str, reading: str = "going_on") -> Cells:
    runs = planned_runs(instance)["bvns"]
    return [run_cell(seed, instance, variant, runs, reading=reading) for variant in VARIANTS]


def main() -> None:
    for reading in READINGS:
        complete_record("rounding", reading, cells, [SEED], members("QUBO"))
