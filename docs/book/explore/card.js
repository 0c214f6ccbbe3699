// All that the page shows of one instance: its runs as dots, its numbers beside the paper's, and the verdicts.

import { html } from "../../../bvns_helpers/live/draw.js";
import { dotPlot } from "./dots.js";
import { METHODS } from "./experiment.js";
import { mean } from "./statistics.js";
import { verdictsOnRow } from "./verdicts.js";
import { counted, METHOD_NAMES, pValue, rounded, significant } from "./wording.js";

const NARROWEST = 200, SIDE_BY_SIDE_FROM = 640, GAP = 24; // pixels
const MOST_LABELS_SHOWN = 100;
export const NOTHING = "–";

const byMethod = (make) => Object.fromEntries(METHODS.map((method) => [method, make(method)]));

/** Our numbers for an instance, as text, under the names of the paper's columns. */
export function ourNumbers(row) {
  const { findings, instance: { paper, graph } } = row, numbers = {};
  for (const method of METHODS) {
    const values = row.sample(method, "value");
    if (!values.length) continue;
    const best = Math.max(...values);
    numbers[`${method}_seconds`] = significant(mean(row.sample(method, "seconds")));
    numbers[`${method}_passes`] = counted(Math.round(mean(row.sample(method, "passes"))));
    numbers[`${method}_best_dif`] = paper ? `${paper.best_known - best}` : `${best / graph.scale}`;
    numbers[`${method}_avg_dif`] = paper
      ? rounded(mean(row.shortfalls(method)))
      : significant(mean(values) / graph.scale, 8);
  }
  const tests = { p_dif: findings?.value, p_time: findings?.seconds, p_passes: findings?.passes };
  for (const [name, test] of Object.entries(tests)) {
    if (test && test.test !== "all tied") numbers[name] = pValue(test.p);
  }
  return numbers;
}

function numbersTable(row) {
  const { paper } = row.instance, ours = ourNumbers(row);
  const measures = [
    [paper ? "BestDif" : "Best cut", "best_dif"],
    [paper ? "AvgDif" : "Mean cut", "avg_dif", "p_dif"],
    ["Seconds", "seconds", "p_time"],
    ["Passes", "passes", "p_passes"],
  ];
  const groups = measures.map(([title, measure, test]) => {
    const sources = paper && measure !== "passes" ? { here: ours, paper } : { here: ours };
    const lines = Object.entries(sources).map(([source, numbers]) => {
      const cells = METHODS.map((method) => numbers[`${method}_${measure}`] || NOTHING);
      return html(
        "tr",
        { class: source },
        html("th", { scope: "row" }, paper ? `${title}, ${source}` : title),
        ...[...cells, test ? numbers[test] || NOTHING : ""].map((text) => html("td", {}, text)),
      );
    });
    return html("tbody", {}, ...lines);
  });
  const headings = ["VNS", "B-VNS", "p-value"].map((text) => html("th", { scope: "col" }, text));
  return html(
    "table",
    { class: "numbers" },
    html("thead", {}, html("tr", {}, html("td"), ...headings)),
    ...groups,
  );
}

function plots(row, width) {
  const { paper, graph } = row.instance;
  const each = width >= SIDE_BY_SIDE_FROM ? (width - GAP) / 2 : Math.max(width, NARROWEST);
  function figure(question, unit, samples, options) {
    const picture = dotPlot(each, `${question} The table below has the means.`, samples, options);
    return html(
      "figure",
      { style: `width: ${each}px` },
      html("figcaption", {}, question),
      picture,
      html("p", {}, unit),
    );
  }
  const values = paper
    ? figure(
      "How far short did each run end?",
      "shortfall from the best known",
      byMethod((m) => row.shortfalls(m)),
      {
        marks: byMethod((method) => Number(paper[`${method}_avg_dif`])),
        least: 0,
      },
    )
    : figure(
      "How large a cut did each run find?",
      "cut",
      byMethod((m) => row.sample(m, "value").map((v) => v / graph.scale)),
    );
  const passes = byMethod((method) => row.sample(method, "passes"));
  const work = figure("How much work did each run do?", "passes through all the bits", passes);
  const key = `A dot is a run, and the solid line is their mean.${
    paper ? " The dashed line is the paper's mean." : ""
  }`;
  return [html("div", { class: "plots" }, values, work), html("p", { class: "small" }, key)];
}

function bestCut({ instance: { graph }, best }) {
  const sides = ["0", "1"].map((side) => {
    const labels = graph.labels.filter((_, i) => best.sides[i] === side);
    const shown = labels.slice(0, MOST_LABELS_SHOWN).map((label) => html("li", {}, html("bdi", {}, label)));
    const rest = labels.length - shown.length,
      more = rest ? ` The download has the other ${counted(rest)}.` : "";
    const heading = html("p", {}, `Side ${side} has ${counted(labels.length, "node")}.${more}`);
    return html("div", {}, heading, html("ul", { class: "labels" }, ...shown));
  });
  const found = `The best cut found is ${best.value / graph.scale}.`;
  const caveat = ` It is from run ${best.run} of ${
    METHOD_NAMES[best.method]
  }. A search cannot prove that none is better.`;
  return html("div", { class: "cut" }, html("p", {}, html("strong", {}, found), caveat), ...sides);
}

export function verdictList(verdicts) {
  const entries = verdicts.map(([heading, text]) =>
    html("div", {}, html("dt", {}, heading), html("dd", {}, text))
  );
  return html("dl", { class: "verdicts" }, ...entries);
}

export function describe({ kind, n, paper, graph }) {
  const what = kind === "qubo" ? `A QUBO of ${counted(n, "bit")}` : `A graph of ${counted(n, "node")} to cut`;
  if (graph) return `${what}, with ${counted(graph.edges.length, "edge")}.`;
  return `${what}. The paper took ${counted(Number(paper.best_known))} as the best known value.`;
}

/** The card's parts, for a place that is `width` pixels wide. */
export function card(row, experiment, width) {
  const isPartial = row.findings && !experiment.isComplete(row);
  const caution =
    `So far there are ${row.runs.length} of ${experiment.runsPerRow} runs, so this may yet change.`;
  const reading = [
    ...isPartial ? [html("p", { class: "small" }, caution)] : [],
    row.findings
      ? verdictList(verdictsOnRow(row))
      : html("p", { class: "small" }, "The test's result will stand here."),
  ];
  return [
    html("p", {}, describe(row.instance)),
    ...row.best ? [bestCut(row)] : [],
    ...plots(row, width),
    html("div", { class: "reading" }, numbersTable(row), html("div", {}, ...reading)),
  ];
}
