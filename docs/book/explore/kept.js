// The experiments that this tab has run. Their runs come back whenever their settings do.

import { html } from "../../../bvns_helpers/live/draw.js";
import { changesOf, queryOf } from "./settings.js";
import { inBrief } from "./verdicts.js";
import { counted, listed } from "./wording.js";

export const titleOf = ({ table, instance }) => table ? `Table ${table}` : instance;

export class Kept {
  constructor(storage) {
    this.storage = storage;
    this.entries = storage.read("experiments") ?? [];
    this.runs = new Map(); // in case the browser stores nothing
  }

  keyOf({ settings, rows }) {
    return queryOf(settings) + (rows[0].instance.graph?.digest ?? "");
  }

  restore(experiment) {
    const key = this.keyOf(experiment);
    experiment.restore(this.runs.get(key) ?? this.storage.read(key));
  }

  save(experiment) {
    const { settings, finished, saved, rows } = experiment, key = this.keyOf(experiment);
    if (!finished) return;
    const changes = listed(changesOf(settings));
    const entry = {
      key,
      query: queryOf(settings),
      digest: rows[0].instance.graph?.digest,
      title: titleOf(settings) + (changes && `, with ${changes}`),
      outcome: `${counted(finished, "run")}. ${inBrief(experiment)}`,
    };
    this.entries = [entry, ...this.entries.filter((other) => other.key !== key)];
    this.runs.set(key, saved);
    this.storage.write(key, saved);
    this.storage.write("experiments", this.entries);
  }

  /** Links to them. One on a visitor's graph is listed while that graph is the one in the box. */
  listItems(graph) {
    return this.entries.filter(({ digest }) => !digest || digest === graph?.digest).map((entry) =>
      html("li", {}, html("a", { href: entry.query }, entry.title), html("span", {}, entry.outcome))
    );
  }
}
