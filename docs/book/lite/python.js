// Says how Python is. Jupyter itself would wait in silence for one that never comes, or start half of one.

import { pageSettings } from "./site.js";

const KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel";
const SLOW_START_MILLISECONDS = 120_000;
// Pyodide logs this for a library that it cannot download, and carries on without it.
const FAILED_DOWNLOAD = "error occurred while loading";

function messageFor(state) {
  const { host } = new URL(pageSettings().litePluginSettings[KERNEL].pyodideUrl, location);
  return {
    loading: `Python is loading from ${host}, which can take a minute. Read on meanwhile.`,
    slow: `Python is still loading from ${host}. Unless your connection is slow, reload the page.`,
    failed: `Python could not be loaded from ${host}. When your connection is back, reload the page.`,
    fresh: "Python is ready, and has run nothing yet. Start at the top, or choose Run > Run All Cells.",
    busy: "Running. If a cell never ends, choose Kernel > Restart Kernel.",
    idle: "Python is ready.",
    incomplete:
      `A library could not be loaded from ${host}. When your connection is back, run the cell again.`,
    stopped: "Python has been shut down. Reload the page to start it again.",
  }[state];
}

export class PythonStatus {
  constructor(element) {
    this.element = element;
    this.hasRun = false;
    this.lacksLibrary = false;
  }

  get state() {
    return this.element.dataset.state;
  }

  get isStarting() {
    return this.state === "loading" || this.state === "slow";
  }

  show(state) {
    this.element.dataset.state = state;
    this.element.textContent = messageFor(state);
  }

  // Each start of Python is a new worker. Jupyter passes on none of its failures, so listen to it directly.
  watchWorkers() {
    const watch = (worker) => this.watchWorker(worker);
    window.Worker = class extends Worker {
      constructor(address, options) {
        super(address, options);
        if (String(address).includes("pyodide-kernel")) watch(this);
      }
    };
  }

  watchWorker(worker) {
    this.hasRun = this.lacksLibrary = false;
    this.show("loading");
    clearTimeout(this.slowTimer);
    this.slowTimer = setTimeout(() => this.isStarting && this.show("slow"), SLOW_START_MILLISECONDS);
    const failToStart = () => {
      if (!this.isStarting) return;
      worker.terminate(); // With a part missing, it would only give errors that blame the student's code.
      this.show("failed");
    };
    worker.addEventListener("error", failToStart);
    worker.addEventListener("message", ({ data }) => {
      if (data?.name === "throw") failToStart();
      if (!String(data?._logMessage?.data).includes(FAILED_DOWNLOAD)) return;
      this.lacksLibrary = true;
      failToStart();
    });
  }

  watchSession(session) {
    session.iopubMessage.connect((_, message) => {
      if (message.header.msg_type !== "execute_input") return;
      this.hasRun = true;
      this.lacksLibrary = false;
      this.show("busy");
    });
    session.statusChanged.connect((_, state) => {
      if (state === "dead") this.show("stopped");
      if (state !== "idle" || this.state === "failed") return;
      if (this.lacksLibrary) this.show("incomplete");
      else this.show(this.hasRun ? "idle" : "fresh");
    });
    if (!this.state) this.show("loading");
  }
}
