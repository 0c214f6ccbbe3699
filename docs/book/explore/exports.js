// What a visitor takes away: the runs and the cut as CSV, and the Python that makes the same runs.

import { READINGS } from "../../../bvns_helpers/live/ladders.js";
import { METHODS, RUN_FIELDS } from "./experiment.js";
import { PARAMETERS, ruleOf } from "./settings.js";

export const RUNS_FILE = "explorer_runs.csv", CUT_FILE = "my_cut.csv", GRAPH_FILE = "my_graph.json";
const MOST_EDGES_IN_CODE = 30, LINE_LENGTH = 90;
const OPTION_NAMES = { // from the page's name to that of `solve`
  vns: { k_max: "k_max", iterations: "iterations" },
  bvns: { p_max: "p_max", C: "chunks", iterations: "iterations" },
};

/** As in a run file: a spreadsheet would take a label that starts with = for a formula. */
function asText(label) {
  const text = /^[=+\-@'\s]/.test(label) ? `'${label}` : label;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const csv = (rows) => rows.map((cells) => `${cells.join(",")}\n`).join("");

/** A method's options, as pairs of a name and Python. `amount` gives a parameter, or nothing to leave it out. */
function optionsInPython(method, { reading, sideways }, amount) {
  const { revert, away } = READINGS[reading];
  const flags = Object.entries({ revert, away_from_incumbent: away, sideways });
  const amounts = Object.entries(OPTION_NAMES[method]).map(([ours, theirs]) => [theirs, amount(ours)]);
  return [...amounts, ...flags.map(([name, isSet]) => [name, isSet && "True"])].filter(([, value]) => value);
}

export function runsAsCsv({ rows }) {
  const lines = rows.flatMap(({ instance, options, runs }) =>
    METHODS.flatMap((method) => {
      const settings = optionsInPython(method, options, (name) => options[name]).map((pair) =>
        pair.join("=")
      );
      return runs.filter((run) => run.method === method).sort((a, b) => a.run - b.run).map((run) => {
        const shown = { ...run, value: run.value / (instance.graph?.scale ?? 1) };
        const cells = RUN_FIELDS.map((field) => shown[field]);
        return [instance.name, ...cells, "max", instance.best_known, settings.join(" ")];
      });
    })
  );
  return csv([["instance", ...RUN_FIELDS, "sense", "best_known", "settings"], ...lines]);
}

/** The mark at its start tells Excel that it is UTF-8. */
export function cutAsCsv({ labels, areNumbers }, sides) {
  const rows = labels.map((label, i) => [areNumbers ? label : asText(label), sides[i]]);
  return `\ufeff${csv([["node", "side"], ...rows])}`;
}

export function edgesForPython({ edges, areNumbers }) {
  return areNumbers ? edges.map((edge) => edge.map(Number)) : edges;
}

export const needsGraphFile = (graph) => graph.edges.length > MOST_EDGES_IN_CODE;

function wrappedList(name, items) {
  const lines = [""];
  for (const item of items) {
    if (lines.at(-1) && lines.at(-1).length + item.length > LINE_LENGTH) lines.push("");
    lines[lines.length - 1] += `${item}, `;
  }
  if (lines.length === 1) return [`${name} = [${items.join(", ")}]`];
  return [`${name} = [`, ...lines.map((line) => `    ${line.trimEnd()}`), "]"];
}

function methodsInPython(options, amount) {
  const entries = METHODS.map((method) => {
    const pairs = optionsInPython(method, options, amount).map(([name, value]) => `"${name}": ${value}`);
    return `    ("${method}", {${pairs.join(", ")}}),`;
  });
  return ["methods = [", ...entries, "]"];
}

function graphInPython(graph) {
  const tuples = edgesForPython(graph).map((edge) =>
    `(${edge.map((part) => JSON.stringify(part)).join(", ")})`
  );
  const fromFile = [
    `with open("${GRAPH_FILE}", encoding="utf-8") as file:`,
    "    edges = [tuple(edge) for edge in json.load(file)]",
  ];
  return [
    ...needsGraphFile(graph) ? fromFile : wrappedList("edges", tuples),
    "problem = bv.Problem.from_maxcut(edges)",
  ];
}

/** The Python for these rows of an experiment. */
export function asPython({ settings, seed, runs }, rows) {
  const [{ instance, options }] = rows, { graph } = instance;
  const call = (problems) => `bv.run_experiment(${problems}, methods, runs=${runs}, seed=${seed})`;
  const imports = ["import bvns_helpers as bv"], lines = [];
  if (instance.file) {
    lines.push("# First run `bvns fetch`, or set BVNS_DATA to the folder of the published files.");
  }
  if (graph && needsGraphFile(graph)) imports.unshift("import json", "");
  if (graph) lines.push(...graphInPython(graph));
  if (!settings.table) {
    const problems = graph ? `{"${instance.name}": problem}` : `"${instance.name}"`;
    lines.push(...methodsInPython(options, (name) => options[name]), `runs = ${call(problems)}`);
    if (graph?.scale > 1) {
      lines.push(`runs["value"] /= ${graph.scale}  # The weights were made whole numbers.`);
    }
  } else {
    const amount = (name) => name in settings && ruleOf(name, settings[name]).python;
    const methods = methodsInPython(options, amount);
    lines.push(...wrappedList("names", rows.map((row) => `"${row.instance.name}"`)));
    lines.push("# An option that is not named here has the paper's value.");
    if (PARAMETERS.some((name) => /\bn\b/.test(amount(name)))) {
      const loop = ["n = bv.load(name).n", ...methods, `parts.append(${call("name")})`];
      imports.unshift("import pandas as pd", "");
      lines.push(
        "parts = []",
        "for name in names:",
        ...loop.map((line) => `    ${line}`),
        "runs = pd.concat(parts)",
      );
    } else lines.push(...methods, `runs = ${call("names")}`);
  }
  return [...imports, "", ...lines, "print(bv.compare(runs).to_string())"].join("\n");
}
