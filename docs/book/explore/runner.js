// The Run and Stop buttons, the estimate before a run, and the progress during one.

import { byId, showText } from "./form.js";
import { PAPER_RUNS, sum } from "./statistics.js";
import { counted, duration } from "./wording.js";

const LONG_SECONDS = 30; // A longer table never starts before its estimate has been seen.
const DRAW_MILLISECONDS = 200, SETTLING_MILLISECONDS = 2000;

function papersTime(rows) {
  const times = rows.flatMap(({ instance: { paper } }) => [paper?.vns_seconds, paper?.bvns_seconds]);
  const seconds = PAPER_RUNS * sum(times.map((printed) => Number(printed) || 0));
  return seconds >= 1 ? ` The paper's runs took ${duration(seconds)}.` : "";
}

export class Runner {
  /** `onRuns` is called a few times a second while runs finish, and `onEnd` when they stop for any reason. */
  constructor(pool, problemOf, { onRuns, onEnd }) {
    Object.assign(this, { pool, problemOf, onRuns, onEnd, running: null, offered: null });
  }

  /** Offer to run these rows of an experiment, and start to work out how long they will take. */
  offer(experiment, rows) {
    this.stop();
    const offered = this.offered = rows.length ? { experiment, rows, isEstimated: false } : null;
    showText(byId("status"), offered ? "Working out how long this will take…" : "");
    this.showButtons();
    if (!offered) return;
    offered.estimating = this.pool.perform(experiment.trials(rows, this.problemOf)).then((isDone) => {
      offered.isEstimated = isDone;
      if (isDone) showText(byId("status"), this.outlook());
    }, (error) => offered === this.offered && showText(byId("status"), error.message));
  }

  get counts() {
    const { experiment, rows } = this.offered;
    return { done: sum(rows.map((row) => row.runs.length)), all: rows.length * experiment.runsPerRow };
  }

  get secondsLeft() {
    const { experiment, rows } = this.offered,
      sharing = Math.min(this.pool.size, rows.length * experiment.runs);
    return experiment.secondsLeft(rows) / sharing;
  }

  outlook() {
    const { experiment, rows, isEstimated } = this.offered, { done, all } = this.counts;
    const time = `${experiment.isLowerBound ? "at least" : "about"} ${duration(this.secondsLeft)}`;
    if (done === all) return `All ${counted(all)} runs are done.`;
    if (!done && isEstimated) return `These ${counted(all)} runs will take ${time} here.${papersTime(rows)}`;
    return `Stopped after ${counted(done)} of ${counted(all)} runs.${
      isEstimated ? ` The rest will take ${time}.` : ""
    }`;
  }

  showButtons() {
    const { done, all } = this.offered ? this.counts : {}, run = byId("run"), stop = byId("stop");
    run.textContent = this.running ? "Running…" : !done ? "Run" : done === all ? "Run again" : "Continue";
    run.setAttribute("aria-disabled", Boolean(this.running) || !this.offered);
    if (!this.running && document.activeElement === stop) run.focus();
    stop.hidden = byId("progress-line").hidden = !this.running;
  }

  async run() {
    const { offered } = this;
    if (!offered || this.running) return;
    const { experiment, rows } = offered, running = this.running = { experiment };
    byId("progress").value = 0;
    byId("progress-text").textContent = "";
    this.showButtons();
    if (experiment.settings.table && !offered.isEstimated) {
      await offered.estimating;
      if (this.running !== running) return;
      if (offered.isEstimated && this.secondsLeft > LONG_SECONDS) {
        return this.stop(
          `${this.outlook()} Press ${this.counts.done ? "Continue" : "Run"} once more to start.`,
        );
      }
    }
    if (this.counts.done === this.counts.all) rows.forEach((row) => row.clear());
    Object.assign(running, { began: performance.now(), work: experiment.secondsLeft(rows) });
    showText(byId("status"), this.counts.done || !offered.isEstimated ? "Running." : this.outlook());
    this.showProgress();
    const onRun = () => running.timer ??= setTimeout(() => this.showProgress(), DRAW_MILLISECONDS);
    try {
      if (!await this.pool.perform(experiment.tasks(rows, this.problemOf, onRun))) return;
      const time = duration((performance.now() - running.began) / 1000);
      this.stop(`${this.outlook()} That took ${time}.${papersTime(rows)}`);
    } catch (error) {
      this.stop(error.message);
    }
  }

  showProgress() {
    const { running, offered: { experiment, rows } } = this, { done, all } = this.counts;
    const share = 1 - experiment.secondsLeft(rows) / running.work, spent = performance.now() - running.began;
    const isSettled = spent > SETTLING_MILLISECONDS && share > 0;
    const left = isSettled ? `, about ${duration(spent / 1000 * (1 - share) / share)} to go` : "";
    byId("progress").value = share;
    byId("progress-text").textContent = `${counted(done)} of ${counted(all)} runs${left}`;
    running.timer = null;
    this.onRuns();
  }

  stop(message) {
    const { running } = this;
    this.pool.stop();
    if (!running) return;
    clearTimeout(running.timer);
    this.running = null;
    showText(byId("status"), message ?? this.outlook());
    this.showButtons();
    this.onEnd();
  }
}
