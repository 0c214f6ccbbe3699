// The box for a visitor's edge list. Its text is kept through a reload, and a short one goes into the address.

import { MOST_CHARACTERS, readEdges, tooLong } from "./edges.js";
import { byId, showText } from "./form.js";
import { sha256 } from "./seeds.js";
import { OWN_GRAPH } from "./settings.js";
import { counted } from "./wording.js";

const LONGEST_FRAGMENT = 2000; // characters: a longer link is often cut short on its way
const TYPING_MILLISECONDS = 300;

export class OwnGraph {
  constructor(storage, onChange) {
    Object.assign(this, { storage, box: byId("edges"), text: null });
    this.box.addEventListener("input", () => {
      storage.write("edges", this.box.value.slice(0, MOST_CHARACTERS + 1));
      clearTimeout(this.timer);
      this.timer = setTimeout(onChange, TYPING_MILLISECONDS);
    });
    this.box.addEventListener("paste", (event) => {
      const { length } = event.clipboardData.getData("text");
      if (length <= MOST_CHARACTERS) return;
      event.preventDefault(); // So much text would freeze the page.
      showText(byId("fault"), tooLong(length).message);
    });
  }

  /** Fill the box from the address, or else with what was last typed in this tab. */
  recall() {
    const linked = new URLSearchParams(location.hash.slice(1)).get("edges");
    this.box.value = linked ?? this.storage.read("edges") ?? this.box.value;
  }

  get isStale() {
    return this.text !== this.box.value;
  }

  /** Set `graph` or `fault` from the text in the box. */
  read() {
    clearTimeout(this.timer);
    if (!this.isStale) return;
    Object.assign(this, { text: this.box.value, graph: null, fault: null });
    try {
      if (this.text.trim()) this.graph = readEdges(this.text);
    } catch (error) {
      this.fault = error;
    }
    const { graph } = this,
      size = graph && `${counted(graph.labels.length, "node")} and ${counted(graph.edges.length, "edge")}`;
    if (graph) graph.digest = sha256(JSON.stringify([graph.edges, graph.scale]));
    const link = this.fragment ? [] : ["The list is too long for the address, so a link will not hold it."];
    showText(byId("edge-notes"), graph ? [`Read ${size}.`, ...graph.notes, ...link].join(" ") : "");
  }

  get instances() {
    const { graph } = this;
    return graph ? [{ name: OWN_GRAPH, kind: "maxcut", n: graph.problem.n, graph }] : [];
  }

  /** A browser sends this part of an address to no server. */
  get fragment() {
    const fragment = `#${new URLSearchParams({ edges: this.text.slice(0, LONGEST_FRAGMENT) })}`;
    return this.text && fragment.length <= LONGEST_FRAGMENT ? fragment : "";
  }
}
