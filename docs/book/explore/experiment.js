// One experiment: what it is to run, and the runs that have finished.

import { range } from "../../../bvns_helpers/live/cuts.js";
import { runSeed } from "./seeds.js";
import { optionsFor, PARAMETERS, seedAndRuns, USUAL } from "./settings.js";
import { mannWhitney, mean, median, sum, zScore } from "./statistics.js";

export const METHODS = ["vns", "bvns"];
export const RUN_FIELDS = ["method", "run", "seed", "value", "seconds", "shakes", "flips", "passes"];
const TRIAL_MILLISECONDS = { least: 2, inAll: 150 };

/** An instance's row of the table. `instance.graph` is there if it is the visitor's own. */
class Row {
  constructor(instance, settings) {
    this.instance = instance;
    this.options = optionsFor(instance, settings);
    const papers = optionsFor(instance, USUAL);
    // The paper does not settle the reading, so any of them may be held against its row.
    this.followsPaper = [...PARAMETERS, "sideways"].every((name) => this.options[name] === papers[name]);
    this.secondsPerRun = 1; // until there is an estimate
    this.clear();
  }

  clear() {
    this.runs = [];
    this.known = null; // the findings, once they have been worked out
    this.best = null; // of a visitor's graph: the earliest run with the highest value, and its sides
  }

  add({ sides, ...run }) {
    this.runs.push(run);
    this.known = null;
    if (!this.instance.graph || !sides) return;
    const { best } = this,
      isEarlier = best && (run.run - best.run || best.method.localeCompare(run.method)) < 0;
    if (!best || run.value > best.value || (run.value === best.value && isEarlier)) {
      this.best = { ...run, sides };
    }
  }

  sample(method, field) {
    return this.runs.filter((run) => run.method === method).map((run) => run[field]);
  }

  /** The paper's Dif: how far each run ends short of the value that it took as best known. */
  shortfalls(method) {
    return this.sample(method, "value").map((value) => this.instance.paper.best_known - value);
  }

  /** The tests of B-VNS against VNS, once each has two runs. */
  get findings() {
    if (METHODS.some((method) => this.sample(method, "run").length < 2)) return null;
    const compared = (field, centre = mean) => {
      const [vns, bvns] = METHODS.map((method) => this.sample(method, field));
      return { ...mannWhitney(bvns, vns), ratio: centre(bvns) / centre(vns), lead: mean(bvns) - mean(vns) };
    };
    const { paper } = this.instance;
    return this.known ??= {
      value: compared("value"),
      seconds: compared("seconds", median), // One pause of the browser can outweigh all the short runs.
      passes: compared("passes"),
      z: paper &&
        METHODS.map((method) => zScore(this.shortfalls(method), Number(paper[`${method}_avg_dif`]))),
    };
  }
}

export class Experiment {
  /** Throws a SettingError if a setting does not suit every instance. */
  constructor(settings, instances) {
    Object.assign(this, { settings }, seedAndRuns(settings));
    this.rows = instances.map((instance) => new Row(instance, settings));
    this.runsPerRow = METHODS.length * this.runs;
  }

  get finished() {
    return sum(this.rows.map((row) => row.runs.length));
  }

  isComplete(row) {
    return row.runs.length === this.runsPerRow;
  }

  secondsLeft(rows) {
    return sum(rows.map((row) => (this.runsPerRow - row.runs.length) * row.secondsPerRun));
  }

  /** A task holds one run of each method, so that a slow core slows both. They take turns to go first. */
  tasks(rows, problemOf, onRun) {
    return rows.flatMap((row) => {
      const done = new Set(row.runs.map(({ method, run }) => `${method} ${run}`));
      const pairs = range(this.runs).map((run) =>
        (run % 2 ? METHODS.toReversed() : METHODS).filter((method) => !done.has(`${method} ${run}`))
          .map((method) => ({ method, run, seed: runSeed(this.seed, row.instance.name, method, run) }))
      );
      return pairs.filter((runs) => runs.length).map((runs) => ({
        message: { options: row.options, runs },
        problem: () => problemOf(row.instance),
        report(run) {
          row.add(run);
          onRun();
        },
      }));
    });
  }

  /** Tasks that set each row's `secondsPerRun`, and `isLowerBound` if an iteration took too long to time. */
  trials(rows, problemOf) {
    const trialMilliseconds = Math.max(TRIAL_MILLISECONDS.least, TRIAL_MILLISECONDS.inAll / rows.length);
    this.isLowerBound = false;
    return rows.map((row) => {
      const times = [];
      return {
        message: { options: row.options, runs: METHODS.map((method) => ({ method })), trialMilliseconds },
        problem: () => problemOf(row.instance),
        report: ({ seconds, isLowerBound }) => {
          times.push(seconds);
          row.secondsPerRun = mean(times);
          this.isLowerBound ||= isLowerBound;
        },
      };
    });
  }

  /** The finished runs, in a form that is small to store. */
  get saved() {
    return this.rows.map(({ runs, best }) => ({
      best,
      runs: runs.map((run) => RUN_FIELDS.map((field) => run[field])),
    }));
  }

  restore(saved) {
    this.rows.forEach((row, at) => {
      const { runs = [], best = null } = saved?.[at] ?? {};
      const named = (values) => Object.fromEntries(RUN_FIELDS.map((field, i) => [field, values[i]]));
      Object.assign(row, { runs: runs.map(named), best, known: null });
    });
  }
}
