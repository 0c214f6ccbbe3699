"""Build explore.html, the page of the book that reruns the paper's tables. Its sources are in docs/book."""

import hashlib
import json
import shutil
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from repository import ROOT

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import PAPER_METHODS, RUNS, paper_instances
from bvns_helpers.instances.catalogue import DATA, PAPER_DATA, lookup, rows_by
from bvns_helpers.live.embedding import FOLDER as LIVE
from bvns_helpers.support.scripts import as_one_script

PAGE = "explore.html"
SOURCES = ROOT / "docs/book/explore"
FINGERPRINTS = SOURCES / "fingerprints.csv"  # of the instances that the book may not hold
QUBO_FAMILIES = ("gka", "bqp")
SHARED = [LIVE / f"{name}.js" for name in ("search", "cuts", "ladders")]
WORKER_MODULES = [*SHARED, *(SOURCES / f"{name}.js" for name in ("seeds", "problems", "worker"))]
# A module whose constants use another's names must come after it.
FIRST_PAGE_MODULES = [*SHARED, LIVE / "draw.js", SOURCES / "experiment.js"]


def build(site: Path) -> None:
    """Write the page into the top folder of the book, and all that it loads into the folder `explore`."""
    folder = site / "explore"
    (folder / "instances").mkdir(parents=True)
    instances = catalogue()
    page = Template((SOURCES / PAGE).read_text(encoding="utf-8"))
    write(site / PAGE, page.substitute(instances=len(instances), hours=f"{papers_hours(instances):.0f}"))
    shutil.copyfile(SOURCES / "explore.css", folder / "explore.css")

    worker = strict_block(f"{as_one_script(WORKER_MODULES)}serve();")
    others = sorted({*SOURCES.glob("*.js")} - {*FIRST_PAGE_MODULES, SOURCES / "worker.js"})
    start = f"explore({json.dumps(instances)}, {json.dumps(worker)});"
    write(folder / "explore.js", strict_block(as_one_script([*FIRST_PAGE_MODULES, *others]) + start))

    for instance in instances:
        if instance["file"] is None:  # The others stay out of the book, even where they are at hand.
            problem = json.dumps(packed(bv.load(instance["name"])), separators=(",", ":"))
            script = (
                f'document.currentScript.dispatchEvent(new CustomEvent("problem", {{detail: {problem}}}));'
            )
            write(folder / "instances" / f"{instance['name']}.js", script)


def write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")


def strict_block(script: str) -> str:
    """In such a block, two modules that declare one name are an error and not a silent fault."""
    return f'"use strict";\n{{\n{script}\n}}\n'


def catalogue() -> list[dict[str, Any]]:
    """What the page knows of each of the paper's instances. Its row of the paper is text, as printed."""
    published = rows_by("instance", PAPER_DATA / "published.csv")
    sources = rows_by("file", DATA / "sources.csv")
    fingerprints = rows_by("instance", FINGERPRINTS)
    entries = []
    for instance in map(lookup, paper_instances()):
        entry = {
            "name": instance.name,
            "table": str(instance.table),
            "kind": "qubo" if instance.family in QUBO_FAMILIES else "maxcut",
            "n": instance.n,
            "best_known": instance.best_known,
            "paper": published[instance.name],
            "file": instance.file,
        }
        if instance.file:
            entry |= {
                "url": sources[instance.file]["url"],
                "fingerprint": fingerprints[instance.name]["sha256"],
            }
        entries.append(entry)
    return entries


def papers_hours(instances: list[dict[str, Any]]) -> float:
    printed = [instance["paper"][f"{method}_seconds"] for instance in instances for method in PAPER_METHODS]
    return RUNS * sum(float(seconds) for seconds in printed if not seconds.startswith("<")) / 3600


def packed(problem: bv.Problem) -> dict[str, Any]:
    """A benchmark instance in the form that problems.js describes."""
    matrix = np.diag(problem.linear)
    pairs = np.minimum(problem.rows, problem.cols), np.maximum(problem.rows, problem.cols)
    np.add.at(matrix, pairs, problem.weights // 2 if problem.kind == "qubo" else problem.weights)
    places = np.flatnonzero(matrix)
    terms = np.column_stack([np.diff(places, prepend=0), matrix.flat[places]])
    return {"kind": problem.kind, "n": problem.n, "terms": terms.ravel().tolist()}


def fingerprint(problem: bv.Problem) -> str:
    """What instances.js knows a visitor's copy by. A test holds FINGERPRINTS against the published files."""
    numbers = [problem.n, *packed(problem)["terms"]]
    return hashlib.sha256(" ".join(map(str, numbers)).encode()).hexdigest()
