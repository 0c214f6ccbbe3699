// The results of an experiment: one instance's card, or a table in the paper's layout whose rows open theirs.

import { html } from "../../../bvns_helpers/live/draw.js";
import { card, NOTHING, ourNumbers, verdictList } from "./card.js";
import { METHODS } from "./experiment.js";
import { agreesWithPaper, verdictsOnTable } from "./verdicts.js";

// A phone has room only for the columns that are not minor. The card has them all.
const COLUMNS = [
  ...METHODS.flatMap((method) => [
    { name: `${method}_best_dif`, title: "BestDif", class: "minor" },
    { name: `${method}_avg_dif`, title: "AvgDif", class: "" },
    { name: `${method}_seconds`, title: "Seconds", class: "minor" },
  ]),
  { name: "p_dif", title: "Dif", class: "" },
  { name: "p_time", title: "Time", class: "" },
];
const CARD_PADDING = 24; // pixels, as in explore.css
export const NARROW = "(max-width: 640px)";

function tableHead(isNarrow) {
  const spans = { VNS: isNarrow ? 1 : 3, "B-VNS": isNarrow ? 1 : 3, "p-value": 2 };
  const groups = Object.entries(spans).map(([title, colspan]) =>
    html("th", { colspan, scope: "colgroup" }, title)
  );
  const titles = COLUMNS.map((column) => html("th", { class: column.class, scope: "col" }, column.title));
  const corner = html("th", { colspan: 2, rowspan: 2, scope: "col" }, "Instance");
  return html("thead", {}, html("tr", {}, corner, ...groups), html("tr", {}, ...titles));
}

/** An instance's two lines of the table. They are filled in place, so that its button keeps the focus. */
function tableLines(row, experiment, isAtHand) {
  const { instance } = row, place = html("td", { class: "card" }), opened = html("tr", { hidden: "" }, place);
  const toggle = html("button", { type: "button", "aria-expanded": "false", onclick: open }, instance.name);
  const mark = html("span", { class: "mark" });
  const [ours, printed] = [{}, instance.paper].map((numbers) =>
    COLUMNS.map((column) => html("td", { class: column.class }, numbers[column.name] || NOTHING))
  );
  const source = (name) => html("th", { scope: "row" }, name);
  const element = html(
    "tbody",
    { "data-instance": instance.name },
    html(
      "tr",
      { class: "here" },
      html("th", { rowspan: 2, scope: "rowgroup" }, toggle, mark),
      source("here"),
      ...ours,
    ),
    html("tr", { class: "paper" }, source("paper"), ...printed),
    opened,
  );
  let width, drawn;

  function open() {
    opened.hidden = !opened.hidden;
    toggle.setAttribute("aria-expanded", !opened.hidden);
    draw(width);
  }

  function draw(newWidth) {
    const state = [width = newWidth, row.runs.length, opened.hidden, isAtHand(instance)].join();
    if (state === drawn) return;
    drawn = state;
    const numbers = ourNumbers(row), isComplete = experiment.isComplete(row);
    COLUMNS.forEach(({ name }, at) => ours[at].textContent = numbers[name] ?? NOTHING);
    const differs = isComplete && row.followsPaper && !agreesWithPaper(row);
    const count = row.runs.length && !isComplete ? `${row.runs.length} of ${experiment.runsPerRow}` : "";
    mark.textContent = differs
      ? "≠ paper"
      : count || (isComplete || isAtHand(instance) ? "" : "needs a file");
    place.colSpan = 2 + COLUMNS.filter((column) => !column.class || !matchMedia(NARROW).matches).length;
    place.replaceChildren(...opened.hidden ? [] : card(row, experiment, width - CARD_PADDING));
  }
  return { element, draw };
}

/** Fill `place` with the results, and return a function that brings them up to date. */
export function showResults(place, experiment, isAtHand) {
  const { rows, settings } = experiment;
  if (!settings.table) return () => place.replaceChildren(...card(rows[0], experiment, place.clientWidth));
  const lines = rows.map((row) => tableLines(row, experiment, isAtHand)), summary = html("div");
  const table = html("table", { class: "whole" }, html("thead"), ...lines.map(({ element }) => element));
  const hint = html("p", { class: "small" }, "Press an instance's name to see its runs, and what they show.");
  place.replaceChildren(summary, hint, table);
  return () => {
    const complete = rows.filter((row) => experiment.isComplete(row));
    const caution = `So far ${complete.length} of the table's ${rows.length} instances are complete.`;
    summary.replaceChildren(
      ...complete.length && complete.length < rows.length ? [html("p", { class: "small" }, caution)] : [],
      ...complete.length ? [verdictList(verdictsOnTable(complete))] : [],
    );
    table.tHead.replaceWith(tableHead(matchMedia(NARROW).matches));
    const width = place.clientWidth;
    for (const { draw } of lines) draw(width);
  };
}
