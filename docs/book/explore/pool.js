// The Web Workers, which share one list of tasks at a time.

import { range } from "../../../bvns_helpers/live/cuts.js";

const MOST_WORKERS = 8;

export class Pool {
  /** A page that is opened from disk may not start a worker from a file, so `source` is the worker's text. */
  constructor(source) {
    const cores = navigator.hardwareConcurrency || 2;
    this.size = Math.min(MOST_WORKERS, cores > 2 ? cores - 1 : cores);
    this.address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    this.idle = [];
    this.stopper = new AbortController();
  }

  stop() {
    this.stopper.abort();
  }

  /**
   * Stop any earlier tasks, and do these. Each has a `message` for worker.js, a function `problem` that
   * loads its problem, and `report`, which is called with each outcome. Returns whether all were done.
   */
  async perform(tasks) {
    this.stop();
    const stopper = this.stopper = new AbortController(), { signal } = stopper, queue = tasks.values();
    const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
    const takeTasks = async () => {
      for (const task of queue) {
        const problem = await task.problem();
        if (signal.aborted) return;
        await this.performOne(task, problem, signal);
      }
    };
    try {
      await Promise.race([stopped, Promise.all(range(this.size).map(takeTasks))]);
      return !signal.aborted;
    } finally {
      stopper.abort(); // After an error, the other workers must stop too.
    }
  }

  performOne({ message, report }, problem, signal) {
    const helper = this.idle.pop() ?? { worker: new Worker(this.address) }, { worker } = helper;
    function dismiss() {
      worker.onmessage = null; // An outcome may be on its way.
      worker.terminate();
    }
    signal.addEventListener("abort", dismiss);
    return new Promise((resolve, reject) => {
      let awaited = message.runs.length;
      worker.onerror = (event) => reject(new Error(`A run failed: ${event.message ?? "no worker starts"}.`));
      worker.onmessage = ({ data }) => {
        report(data);
        if (--awaited) return;
        signal.removeEventListener("abort", dismiss);
        this.idle.push(helper);
        resolve();
      };
      worker.postMessage(helper.problem === problem ? message : { ...message, problem });
      helper.problem = problem;
    });
  }
}
