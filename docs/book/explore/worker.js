// What a Web Worker does with a task. It is given a problem's numbers and the seeds, and no best-known value.

import { binomialLadder, exactLadder, READINGS } from "../../../bvns_helpers/live/ladders.js";
import { Search } from "../../../bvns_helpers/live/search.js";
import { modelOfProblem } from "./problems.js";
import { keyOf } from "./seeds.js";

const SHORTEST_TIMING = 2; // milliseconds. A browser's clock is coarse, so a shorter run is repeated.
const LONGEST_TRIAL = 150; // milliseconds that an estimate waits for one iteration to end
const TIME_DIGITS = 6;

function methodFor(name, n, { k_max, p_max, C, reading, sideways }) {
  const ladder = name === "vns" ? exactLadder(k_max) : binomialLadder(n, p_max, C);
  return { ...READINGS[reading], ladder, sideways };
}

export function makeRun(model, name, options, seed) {
  const method = methodFor(name, model.n, options), budget = { ...options, key: keyOf(seed) };
  const began = performance.now();
  let search, repeats = 0, milliseconds;
  do {
    search = new Search(model, method, budget);
    while (search.advance());
    repeats++;
    milliseconds = performance.now() - began;
  } while (milliseconds < SHORTEST_TIMING);
  const seconds = Number((milliseconds / repeats / 1000).toPrecision(TIME_DIGITS));
  const { best, shakes, flips, passes } = search;
  return { value: best.score, seconds, shakes, flips, passes, sides: best.bits.join("") };
}

/** How long a run will take, from some iterations on trial. If none of them ends, it is only a lower bound. */
function estimateRun(model, name, options, milliseconds) {
  const search = new Search(model, methodFor(name, model.n, options), { key: 0 });
  function trial() {
    const began = performance.now(), before = search.iteration, spent = () => performance.now() - began;
    do {
      search.iterations = search.iteration + 1;
      while (search.advance() && spent() < milliseconds + LONGEST_TRIAL);
    } while (spent() < milliseconds);
    const ended = search.iteration - before, perRun = spent() / Math.max(1, ended) * options.iterations;
    return { seconds: Math.max(SHORTEST_TIMING, perRun) / 1000, isLowerBound: !ended };
  }
  const first = trial(); // The browser is still compiling the search during this one.
  return first.isLowerBound ? first : trial();
}

/** A task lists runs to make, or to estimate. It brings a problem unless that is the last task's. */
export function serve() {
  let model;
  self.onmessage = ({ data: { problem, options, runs, trialMilliseconds } }) => {
    if (problem) model = modelOfProblem(problem);
    for (const run of runs) {
      const outcome = trialMilliseconds
        ? estimateRun(model, run.method, options, trialMilliseconds)
        : makeRun(model, run.method, options, run.seed);
      self.postMessage({ ...run, ...outcome });
    }
  };
}
