"""What `solve` does under Pyodide: it hands the search to live/search.js, which makes the same moves."""

import json
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.model import Model
from ..support.scripts import as_one_script
from .budget import Budget, Counts
from .threads import NewBest, Worker

SCRIPT = Path(__file__).parents[1] / "live" / "search.js"
EXACT_BELOW = 2**53  # JavaScript's numbers are floats
# Text crosses between the two languages much faster than objects do, and leaves nothing to be freed.
BRIDGE = """return {
  model: (...arrays) => new Model(...arrays),
  start: (model, request) => new Search(model, ...JSON.parse(request)),
  advance(search) {
    const hasMore = search.advance(), log = search.log.splice(0);
    const counts = [search.iteration, search.shakes, search.flips, search.passes];
    return JSON.stringify([hasMore, counts, log, log.length ? [...search.best.bits] : null]);
  },
};"""


@lru_cache(maxsize=2)
def is_exact_in_script(model: Model) -> bool:
    """No score or field is larger than the sum of the sizes of all the terms."""
    return int(np.abs(model.linear).sum()) + int(np.abs(model.coupling.data).sum()) // 2 < EXACT_BELOW


def method_for_script(ladder: np.ndarray, options: Mapping[str, Any]) -> dict[str, Any]:
    """A method as the class Search of search.js takes it."""
    return {
        "ladder": ladder[["mode", "least", "peak", "odds"]].tolist(),
        "revert": bool(options.get("revert")),
        "away": bool(options.get("away_from_incumbent")),
        "sideways": bool(options.get("sideways")),
    }


@cache
def script() -> Any:
    from pyodide.code import run_js

    return run_js(f'(() => {{"use strict";\n{as_one_script([SCRIPT])}\n{BRIDGE}}})()')


@lru_cache(maxsize=2)
def model_in_script(model: Model) -> Any:
    from pyodide.ffi import to_js

    arrays = model.linear, model.coupling.indptr, model.coupling.indices, model.coupling.data
    return script().model(*(to_js(array.astype(np.float64)) for array in arrays))


class ScriptWorker(Worker):
    """The only worker of its solve. `options` are the method's own, which `build_ladder` has checked."""

    def __init__(self, model: Model, budget: Budget, ladder: np.ndarray, options: Mapping[str, Any]) -> None:
        super().__init__(model, budget, 0)
        limits = {
            "key": str(budget.key),
            "initial": None if budget.initial is None else budget.initial.tolist(),
            "iterations": budget.max_iterations,
            "needed": budget.needed,
            "maxFlips": budget.max_flips,
            "maxShakes": budget.max_shakes,
        }
        with budget.paused():
            bridge = script()
        request = json.dumps([method_for_script(ladder, options), limits])
        self.search = bridge.start(model_in_script(model), request)

    def advance(self) -> bool:
        began = self.budget.elapsed()
        flips_before = self.counts.flips
        with self.stopwatch:
            answer = script().advance(self.search)
        has_more, counts, log, best_bits = json.loads(answer)
        self.counts = Counts(*counts)
        seconds_per_flip = (self.budget.elapsed() - began) / max(1, self.counts.flips - flips_before)
        for shakes, flips, score in log:
            seconds = began + seconds_per_flip * (flips - flips_before)
            self.log.append(NewBest(seconds, shakes, flips, score))
        if log:
            self.best_score = self.log[-1].score
            self.best_bits = np.array(best_bits, dtype=np.int8)
        return has_more

    def finish(self) -> None:
        """A slice ends between two steps, so nothing is left half done."""
