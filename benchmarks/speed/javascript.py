"""live/search.js beside the compiled search, on the paper's runs. It needs `chromium` on the PATH."""

import json
import shutil
import sys
from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import PAPER_METHODS
from bvns_helpers.search.in_browser import SCRIPT, method_for_script
from bvns_helpers.search.ladder import build_ladder
from bvns_helpers.support.scripts import as_one_script
from bvns_helpers.support.splitmix import key_of

GRAPHS = ["G1", "G11", "G14", "G22", "G32", "G43", "sg3dl102000"]
QUBOS = ["gka1f", "gka10d", "gka3f", "gka5f"]  # the last three are dense
ROUNDS = 5
RUNS_OF_A_QUBO = 30  # in a round, since one is too short for a browser's clock
TIME_RUNS = """(request) => {
    const {method, iterations, keys} = JSON.parse(request);
    const began = performance.now();
    const searches = keys.map((key) => {
        const search = new Search(model, method, {key, iterations});
        while (search.advance());
        return search;
    });
    const seconds = (performance.now() - began) / 1000;
    return [seconds, searches.map(({best, flips}) => [best.score, flips])];
}"""


def time_both(page: Any, name: str, method: str, seeds: range) -> dict[str, float]:
    problem, options = bv.load(name), bv.paper_settings(name, method, reading="away")
    iterations = options.pop("iterations")
    results = [bv.solve(problem, method, seed=seed, iterations=iterations, **options) for seed in seeds]
    ladder, _ = build_ladder(method, problem.n, **options)
    request = {
        "method": method_for_script(ladder, options),
        "iterations": iterations,
        "keys": [str(key_of(seed)) for seed in seeds],
    }
    seconds, runs = page.evaluate(TIME_RUNS, json.dumps(request))
    if runs != [[problem.model.score(result.x), result.flips] for result in results]:
        raise RuntimeError(f"the two searches made different moves on {name}")
    return {
        "compiled": sum(result.seconds for result in results) / len(seeds),
        "script": seconds / len(seeds),
    }


def measure() -> Iterator[dict[str, object]]:
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium")
    if not chromium:
        sys.exit(__doc__)
    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as browser:
        page = browser.new_page()
        page.add_script_tag(content=as_one_script([SCRIPT]))
        for name in GRAPHS + QUBOS:
            model = bv.load(name).model
            arrays = model.linear, model.coupling.indptr, model.coupling.indices, model.coupling.data
            text = str([array.tolist() for array in arrays])  # Playwright is slow to pass long lists.
            page.evaluate("text => void (window.model = new Model(...JSON.parse(text)))", text)
            count = RUNS_OF_A_QUBO if name in QUBOS else 1
            for repeat, method in product(range(-1, ROUNDS), PAPER_METHODS):
                times = time_both(page, name, method, range((repeat + 1) * count, (repeat + 2) * count))
                if repeat >= 0:  # Both searches are compiled during the round before.
                    yield {"round": repeat, "instance": name, "method": method, **times}


def report(rows: pd.DataFrame) -> str:
    by_instance = rows.assign(ratio=rows.script / rows.compiled).groupby("instance", sort=False)
    table = by_instance[["compiled", "script", "ratio"]].median().assign(worst=by_instance.ratio.max())
    return table.round({"compiled": 4, "script": 4, "ratio": 1, "worst": 1}).to_string()
