// The notebooks that the browser stores, which all tabs share.
// One rule keeps them safe: before other code takes a notebook's place, it is copied to another name.

import { fetchBlank, pageSettings, sourcesOf } from "./site.js";

const COPY_SUFFIX = /( \(other version \d+\))?\.ipynb$/i;
const FIRST_CHUNK = 1;
const LAST_CHUNK = -1;

// What a student typed, in a form that can be compared. Outputs can always be made again.
export function codeOf(notebook) {
  return notebook && JSON.stringify(isNotebook(notebook) ? sourcesOf(notebook) : notebook);
}

export function isNotebook(content) {
  return Array.isArray(content?.cells) && content.cells.every((cell) => cell?.cell_type) &&
    !!content.metadata;
}

export function folderOf(path) {
  return path.split("/").slice(0, -1).join("/");
}

// A file that is not JSON comes back as its text, so that it can still be copied.
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function contentOf({ format, content }) {
  if (format === "json") return content;
  if (format === "text") return parse(content);
  return parse(new TextDecoder().decode(Uint8Array.from(atob(content ?? ""), (byte) => byte.charCodeAt(0))));
}

function requested(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

// Runs `work` while no other tab runs any. A classroom's plain http has no `navigator.locks`. But a database
// lets one transaction write at a time, and keeps that one open for as long as it makes requests.
export async function exclusively(work) {
  const opening = indexedDB.open("B-VNS labs lock");
  opening.onupgradeneeded = () => opening.result.createObjectStore("lock");
  const database = await requested(opening);
  const lock = database.transaction("lock", "readwrite").objectStore("lock");
  let isDone = false;
  function hold() {
    if (!isDone) lock.count().onsuccess = hold;
  }
  try {
    await requested(lock.count());
    hold();
    return await work();
  } finally {
    isDone = true;
    database.close();
  }
}

// Emits "kept", with the copy's path as its detail, whenever it makes a copy.
export class NotebookStorage extends EventTarget {
  constructor(contents) {
    super();
    this.contents = contents;
    this.unguardedSave = contents.save.bind(contents);
  }

  // The notebook that the browser holds, or null. Jupyter's own `get` would fail without a network.
  async read(path) {
    const address = await this.contents.getDownloadUrl(path);
    if (!address.startsWith("blob:")) return null;
    try {
      return parse(await (await fetch(address)).text());
    } finally {
      URL.revokeObjectURL(address);
    }
  }

  // The time of the last write, or null if there is no such file.
  async modified(path) {
    const file = await this.contents.get(path, { content: false }).catch(() => null);
    return file?.last_modified ?? null;
  }

  async write(path, content) {
    const format = typeof content === "string" ? "text" : "json";
    const file = await this.unguardedSave(path, { type: "notebook", format, content });
    return file.last_modified;
  }

  async keepCopy(path, content) {
    for (let number = 1;; number++) {
      const copy = path.replace(COPY_SUFFIX, ` (other version ${number}).ipynb`);
      if (await this.modified(copy)) continue;
      await this.write(copy, content);
      return this.dispatchEvent(new CustomEvent("kept", { detail: copy }));
    }
  }

  // The paths of a notebook's copies, the newest first.
  async copiesOf(path) {
    const stem = (name) => name.replace(COPY_SUFFIX, "");
    const folder = await this.contents.get(folderOf(path), { content: true });
    return folder.content
      .filter((file) => file.path !== path && file.path.match(COPY_SUFFIX)?.[1])
      .filter((file) => stem(file.path) === stem(path))
      .sort((one, other) => other.last_modified.localeCompare(one.last_modified))
      .map((file) => file.path);
  }

  // Copies the stored notebook, unless it is blank or has the same code as what will replace it.
  async makeWayFor(path, replacement) {
    const stored = COPY_SUFFIX.test(path) && await this.read(path);
    if (!stored || codeOf(stored) === codeOf(replacement)) return;
    const blank = pageSettings().bvnsNotebooks.includes(path) && await fetchBlank(path).catch(() => null);
    if (codeOf(stored) !== codeOf(blank)) await this.keepCopy(path, stored);
  }

  // Holds Jupyter's own commands to the rule: an upload, a rename and Revert to Checkpoint.
  guardJupyter() {
    const guard = (method, prepare) => {
      const unguarded = this.contents[method].bind(this.contents);
      this.contents[method] = (...given) =>
        exclusively(async () => {
          await prepare(...given);
          return unguarded(...given);
        });
    };
    guard("save", (path, file) => this.makeWayFor(path, COPY_SUFFIX.test(path) && contentOf(file)));
    guard("rename", async (path, newPath) => this.makeWayFor(newPath, await this.read(path)));
    guard("restoreCheckpoint", (path) => this.makeWayFor(path, null));
    this.joinChunks();
    // Jupyter closes a notebook whose first checkpoint fails, as on a full disk. The bar reports on saving.
    const createCheckpoint = this.contents.createCheckpoint.bind(this.contents);
    this.contents.createCheckpoint = (path) => createCheckpoint(path).catch(console.warn);
  }

  // Jupyter writes a large upload in pieces, and another tab must not see half of it.
  joinChunks() {
    const save = this.contents.save;
    const uploads = new Map();
    this.contents.save = async (path, { chunk, ...file } = {}) => {
      if (!chunk) return await save(path, file);
      const bytes = (chunk === FIRST_CHUNK ? "" : uploads.get(path)) + atob(file.content);
      uploads.set(path, bytes);
      if (chunk !== LAST_CHUNK) return { ...file, path };
      uploads.delete(path);
      return await save(path, { ...file, content: btoa(bytes) });
    };
  }
}
