"""Show each benchmark instance, its best-known value and whether it can be loaded now."""

import argparse

from ..instances import is_available
from ..instances.catalogue import catalogue

ROW = "{:<13}{:<9}{:>6}{:>12}{:>7}{:>14}  {}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paper", action="store_true", help="only the instances of the paper's tables")


def run(arguments: argparse.Namespace) -> int:
    print(ROW.format("instance", "kind", "n", "best known", "table", "in the paper", "status"))
    for name, instance in catalogue().items():
        if instance.table or not arguments.paper:
            kind = "QUBO" if instance.family in ("gka", "bqp") else "max-cut"
            status = "generated" if not instance.file else "on disk" if is_available(name) else "needs fetch"
            paper = instance.table or "-", instance.paper_best_known or "-"
            print(ROW.format(name, kind, instance.n, instance.best_known, *paper, status))
    return 0
