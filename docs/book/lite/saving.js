// Keeps the notebook on the screen and the stored one in step, in place of Jupyter's saving.
// Jupyter would ask about a change from another tab in a dialog that the next keystroke answers.

import { sourcesOf } from "./site.js";
import { codeOf, exclusively, folderOf, isNotebook } from "./storage.js";

const SYNC_MILLISECONDS = 500;
// Several books can share one host, and so one localStorage.
const DRAFT_PREFIX = `B-VNS labs draft ${new URL(".", import.meta.url).pathname} `;

function withoutOutputs(notebook) {
  const emptied = (cell) => cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell;
  return { ...notebook, cells: notebook.cells.map(emptied) };
}

// Emits "state" when `state` changes among "saving", "saved" and "failed", and "updated" when it has taken
// another tab's changes.
export class Saver extends EventTarget {
  constructor(context, storage) {
    super();
    this.context = context;
    this.model = context.model;
    this.storage = storage;
    // The code on which this tab and the stored file last agreed, and when that file was written.
    this.agreedCode = this.code();
    this.modified = context.contentsModel.last_modified;
    this.hasChanged = true;
    this.draftKey = DRAFT_PREFIX + Math.random();
    this.draftCode = this.agreedCode;
    this.state = "saving";
  }

  async start() {
    this.context.save = () => this.sync();
    this.model.contentChanged.connect(() => this.noteChange());
    // A hidden tab's timers are slow, so it catches up as soon as it is shown.
    document.addEventListener("visibilitychange", () => this.sync());
    // Jupyter looks the folder up on the server before its first write, so let it do that while it can.
    await this.storage.modified(folderOf(this.context.path));
    await exclusively(() => this.recoverDrafts()).catch(console.warn);
    while (!this.context.isDisposed) {
      await this.sync();
      await new Promise((resume) => setTimeout(resume, SYNC_MILLISECONDS));
    }
  }

  code() {
    return JSON.stringify(this.model.sharedModel.cells.map((cell) => cell.getSource()));
  }

  setState(state, error = null) {
    Object.assign(this, { state, error });
    this.dispatchEvent(new Event("state"));
  }

  noteChange() {
    this.hasChanged = true;
    if (this.state === "saved") this.setState("saving");
    if (this.code() !== this.draftCode) this.updateDraft();
  }

  // A save takes time, which a reload does not give it. A draft is written at once, and kept until the save.
  updateDraft() {
    this.draftCode = this.code();
    try {
      if (this.draftCode === this.agreedCode) return localStorage.removeItem(this.draftKey);
      const notebook = withoutOutputs(this.model.toJSON());
      const draft = { path: this.context.path, agreedCode: this.agreedCode, notebook };
      localStorage.setItem(this.draftKey, JSON.stringify(draft));
    } catch (error) {
      console.warn(error); // The save itself may still work, and the bar reports on that.
    }
  }

  async recoverDrafts() {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT_PREFIX));
    for (const key of keys.filter((key) => key !== this.draftKey)) {
      const draft = JSON.parse(localStorage.getItem(key));
      if (draft?.path !== this.context.path) continue;
      if (draft.agreedCode === this.code()) this.show(draft.notebook);
      else if (codeOf(draft.notebook) !== this.code()) {
        await this.storage.keepCopy(draft.path, draft.notebook);
      }
      localStorage.removeItem(key);
    }
  }

  // Where it can, it changes only the cells that differ, so that the cursor and the scrolling stay put.
  show(notebook) {
    const { cells } = this.model.sharedModel;
    const isSameCell = (cell, at) => cell.id === cells[at].id && cell.cell_type === cells[at].cell_type;
    if (notebook.cells.length !== cells.length || !notebook.cells.every(isSameCell)) {
      this.model.fromJSON(notebook);
      return this.model.sharedModel.clearUndoHistory();
    }
    sourcesOf(notebook).forEach((source, at) => {
      if (source === cells[at].getSource()) return;
      cells[at].setSource(source);
      cells[at].setOutputs?.(notebook.cells[at].outputs ?? []);
      cells[at].clearUndoHistory(); // Otherwise one Ctrl+Z would take the other tab's work away.
    });
  }

  // Never fails, since the bar reports a failure and the next call tries again.
  async sync() {
    try {
      const isInStep = !this.hasChanged && await this.storage.modified(this.context.path) === this.modified;
      if (!isInStep) await exclusively(() => this.reconcile());
    } catch (error) {
      this.hasChanged = true;
      this.setState("failed", error);
    }
  }

  async reconcile() {
    const { path } = this.context;
    const modified = await this.storage.modified(path);
    if (modified !== this.modified) {
      await this.meet(await this.storage.read(path));
      this.modified = modified;
    }
    if (this.hasChanged) {
      const notebook = this.model.toJSON();
      this.hasChanged = false;
      this.modified = await this.storage.write(path, notebook);
      this.agreedCode = codeOf(notebook);
    }
    this.updateDraft();
    this.model.dirty = this.hasChanged; // While this is set, the browser asks before it closes the tab.
    this.setState(this.hasChanged ? "saving" : "saved");
  }

  // Deals with a stored file that something else has written or deleted.
  async meet(stored) {
    const storedCode = codeOf(stored);
    if (storedCode === this.code()) {
      this.agreedCode = storedCode;
    } else if (!stored || storedCode === this.agreedCode) {
      this.hasChanged = true;
    } else if (this.code() === this.agreedCode && isNotebook(stored)) {
      this.show(stored);
      this.agreedCode = this.code();
      this.hasChanged = false;
      this.dispatchEvent(new Event("updated"));
    } else {
      await this.storage.keepCopy(this.context.path, stored);
      this.hasChanged = true;
    }
  }
}
