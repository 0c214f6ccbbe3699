// The paper's instances. Those that can be generated come with the book, and a visitor brings the others.

import { packed } from "./problems.js";
import { sha256 } from "./seeds.js";
import { counted } from "./wording.js";

const MOST_BYTES = 10_000_000; // unpacked; the largest published file that we need has under 2 MB
const GZIP = 0x1f8b, UTF_16 = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" };

export class Instances {
  constructor(catalogue, storage) {
    Object.assign(this, { catalogue, storage, problems: new Map() });
    for (const { name, file } of catalogue) {
      const brought = file && storage.read(`instance ${name}`);
      if (brought) this.problems.set(name, brought);
    }
  }

  has({ name, file }) {
    return !file || this.problems.has(name);
  }

  /** The problem, or a promise of it. A page that is opened from disk may run a script, but fetch nothing. */
  problem({ name }) {
    if (!this.problems.has(name)) {
      const script = Object.assign(document.createElement("script"), { src: `explore/instances/${name}.js` });
      const loading = new Promise((resolve, reject) => {
        script.addEventListener("problem", (event) => resolve(event.detail));
        script.onload = script.onerror = () => {
          script.remove();
          reject(
            new Error(`${name} could not be loaded from the book. Check the connection, and run again.`),
          );
        };
      });
      loading.catch(() => this.problems.delete(name));
      this.problems.set(name, loading);
      document.head.append(script);
    }
    return this.problems.get(name);
  }

  /** Take the instances in a file, and return their names. */
  async add(file) {
    const found = recognise(await textOf(file), this.catalogue);
    for (const [name, problem] of found) {
      this.problems.set(name, problem);
      this.storage.write(`instance ${name}`, problem);
    }
    return [...found.keys()];
  }
}

export async function textOf(file) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer()), start = first << 8 | second;
  const stream = start === GZIP ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file.stream();
  const reader = stream.pipeThrough(new TextDecoderStream(UTF_16[start] ?? "utf-8")).getReader();
  let text = "";
  while (text.length <= MOST_BYTES) {
    const { value, done } = await reader.read().catch(() => {
      throw new Error("it is damaged, or cut short");
    });
    if (done) return text;
    text += value;
  }
  throw new Error(
    `it passes the limit of ${counted(MOST_BYTES / 1e6)} MB, which no file of the paper's does`,
  );
}

/**
 * The problems in a published file that are in the paper, by name. They are known by their numbers, since a
 * best-known value holds for one exact problem. Biq Mac's copies of the QUBOs have every sign reversed.
 */
export function recognise(text, catalogue) {
  const rows = text.split(/[\r\n]+/).map((line) => line.split(/[\s,;"]+/).filter(Boolean).map(Number));
  const blocks = [], found = new Map();
  for (const row of rows.filter((numbers) => numbers.every(Number.isInteger))) {
    if (row.length === 2) blocks.push({ n: row[0], triples: [] });
    if (row.length === 3) blocks.at(-1)?.triples.push(row);
  }
  const wanted = catalogue.filter(({ file }) => file);
  for (const { n, triples } of blocks.filter((block) => wanted.some(({ n }) => n === block.n))) {
    for (const sign of [1, -1]) {
      const terms = packed(n, triples.map(([i, j, weight]) => [i - 1, j - 1, sign * weight]));
      const fingerprint = sha256([n, ...terms].join(" "));
      const instance = wanted.find((one) => one.fingerprint === fingerprint);
      if (instance) found.set(instance.name, { kind: instance.kind, n, terms });
    }
  }
  if (!found.size) throw new Error("its numbers are not those of any instance that this page lacks");
  return found;
}
