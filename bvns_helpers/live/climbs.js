// One climb of each method, side by side, from the same start.

import { control } from "./controls.js";
import { cutModel, cutValue, differing, flipped, flipsOf, range, solutionAt } from "./cuts.js";
import { button, chart, html, network, slider, svg } from "./draw.js";
import { Search } from "./search.js";

const MOMENT_MILLISECONDS = 600, CLIMBS_IN_A_MEAN = 200;

/** Every step of one iteration of a run. */
export function climb(model, method, key, iteration) {
  const search = Object.assign(new Search(model, method, { key }), { iteration }), { x } = search, steps = [];
  search.restart();
  while (search.level) {
    const step = { level: search.level, start: [...x.bits] };
    step.shaken = flipsOf(x, () => step.chosen = search.shake());
    step.descended = flipsOf(x, () => x.descend(search.sideways));
    Object.assign(step, { bits: [...x.bits], value: x.score });
    step.improved = search.judge();
    steps.push({ ...step, incumbent: [...search.incumbent.bits] });
  }
  return steps;
}

/** One climb says little about a setting, so a figure with controls also gives the mean of many. */
function meanClimb(model, method, key) {
  const search = new Search(model, method, { key });
  let total = 0;
  for (const count of range(CLIMBS_IN_A_MEAN)) {
    search.iterations = count + 1;
    while (search.advance());
    total += search.incumbent.score;
  }
  const [value, steps] = [total, search.shakes].map((sum) => (sum / CLIMBS_IN_A_MEAN).toFixed(1));
  return `Mean of ${CLIMBS_IN_A_MEAN} climbs: value ${value}, in ${steps} steps.`;
}

function shakeNews({ chosen, shaken }) {
  if (!chosen) return "The shake is empty.";
  if (chosen === shaken.length) return `The shake flips ${chosen} (yellow).`;
  return `The shake chooses ${chosen} and flips ${shaken.length} (yellow): the rest differ from the incumbent.`;
}

function tiesTaken(model, kicked, descended) {
  const x = solutionAt(model, kicked);
  let ties = 0;
  for (const i of descended) {
    if (x.gain(i) === 0) ties++;
    x.flip(i);
  }
  return ties;
}

/** What a climb shows at a moment. Moment 0 is the start, then each step has two: its shake and its descent. */
function sceneAt(model, steps, moment) {
  const step = steps[Math.ceil(moment / 2) - 1], last = steps.at(-1);
  if (!moment) return { bits: steps[0].start, marked: [], news: "A random start." };
  if (!step) {
    return { bits: last.incumbent, marked: [], news: `Done after ${steps.length} steps: the incumbent.` };
  }
  const kicked = flipped(step.start, step.shaken);
  if (moment % 2) return { step, bits: kicked, marked: step.shaken, mark: "shake", news: shakeNews(step) };
  const marked = differing(kicked, step.bits), ties = tiesTaken(model, kicked, step.descended);
  const how = ties ? `, with ${ties} sideways ${ties === 1 ? "move" : "moves"}` : "";
  const verdict = step.improved ? "A new incumbent!" : "No better.";
  const news = `The descent changes ${marked.length} (blue)${how}. ${verdict}`;
  return { step, bits: step.bits, marked, mark: "descent", news };
}

// What the dots of the upper chart show. The readings differ most in how far they let the search drift.
const DISTANCE = { name: "distance", of: (step) => step.shaken.length };
const DRIFT = { name: "bits from the incumbent", of: (step) => differing(step.bits, step.incumbent).length };

function column(graph, model, { name, colour }, measure) {
  const town = network(graph, 20), news = html("p", { class: "advice" }), readings = html("dl");
  const [levels, values] = [`Level and ${measure.name}`, "Value"].map((what) =>
    svg("svg", { class: "chart", role: "img", "aria-label": `${what} at each step of ${name}` })
  );
  const mean = html("p", { class: "mean", role: "status" });
  const element = html(
    "section",
    { style: `border-top-color: ${colour}`, "aria-label": name },
    html("strong", {}, name),
    mean,
    town.element,
    readings,
    news,
    html("p", { class: "key" }, `Level (line), ${measure.name} (dots)`),
    levels,
    html("p", { class: "key" }, "Incumbent (line), value (dots)"),
    values,
  );

  function draw(steps, moment, scales) {
    const { step, bits, marked, mark, news: text } = sceneAt(model, steps, moment);
    const shaken = steps.slice(0, Math.ceil(moment / 2)), ended = steps.slice(0, Math.floor(moment / 2));
    const now = { level: step?.level, distance: step?.shaken.length, value: cutValue(graph.edges, bits) };
    town.show(bits, marked, mark);
    news.textContent = text;
    readings.replaceChildren(
      ...Object.entries(now).map(([what, number]) =>
        html("div", {}, html("dt", {}, what), html("dd", {}, number ?? "–"))
      ),
    );
    const series = (some, height) => some.map((one, i) => [i + 1, height(one)]);
    const upper = chart(levels, 125, scales.steps, scales.distances, "step");
    upper.line(series(shaken, (one) => one.level), { stroke: colour });
    upper.dots(series(measure === DRIFT ? ended : shaken, measure.of), { stroke: "currentColor" });
    const lower = chart(values, 125, scales.steps, scales.values, "step");
    lower.line(series(ended, (one) => cutValue(graph.edges, one.incumbent)), { stroke: colour });
    lower.dots(series(ended, (one) => one.value), { stroke: "currentColor" });
  }
  return { element, mean, draw };
}

export function climbs(root, { graph, methods, key, controls = [] }) {
  const model = cutModel(graph.places.length, graph.edges);
  const measure = controls.includes("reading") ? DRIFT : DISTANCE;
  const columns = methods.map((method) => column(graph, model, method, measure));
  const scrubber = slider("step", { min: 0, value: 0 }, () => stopAt(moment()));
  const moment = () => scrubber.input.valueAsNumber, atEnd = () => moment() === Number(scrubber.input.max);
  const player = button("Play", () => timer ? stopAt(moment()) : runFrom(atEnd() ? 0 : moment() + 1));
  let iteration = 0, runs, scales, timer;

  function newClimb() {
    iteration++;
    makeClimbs();
    stopAt(0);
  }

  /** The same start under the new setting, shown whole so that the change can be seen at once. */
  function changeSetting() {
    makeClimbs();
    showMeans();
    stopAt(scrubber.input.max);
  }

  function showMeans() {
    columns.forEach((one, i) => one.mean.textContent = meanClimb(model, methods[i], key));
  }

  function makeClimbs() {
    runs = methods.map((method) => climb(model, method, key, iteration));
    const steps = runs.flat(), values = steps.map((step) => step.value);
    const longest = Math.max(...runs.map((run) => run.length));
    scales = {
      steps: [0, longest + 1],
      distances: [0, 1 + Math.max(...steps.flatMap((step) => [step.level, measure.of(step)]))],
      values: [Math.min(...values) - 2, Math.max(...values) + 2],
    };
    scrubber.input.max = 2 * longest + 1;
  }

  function stopAt(place) {
    clearTimeout(timer);
    [timer, player.textContent, scrubber.input.value] = [null, "Play", place];
    draw();
  }

  function runFrom(place) {
    stopAt(place);
    if (atEnd() || !root.isConnected) return;
    [timer, player.textContent] = [setTimeout(runFrom, MOMENT_MILLISECONDS, place + 1), "Pause"];
  }

  function draw() {
    const phase = `${Math.ceil(moment() / 2)} ${moment() % 2 ? "shake" : "descent"}`;
    scrubber.reading.textContent = atEnd() ? "end" : moment() ? phase : "start";
    scrubber.input.setAttribute("aria-valuetext", scrubber.reading.textContent);
    columns.forEach((one, i) => one.draw(runs[i], moment(), scales));
  }

  root.append(
    ...controls.map((name) => control(name, methods, model.n, changeSetting)),
    html(
      "div",
      { class: "controls" },
      player,
      button("Back", () => stopAt(moment() - 1)),
      button("Step", () => stopAt(moment() + 1)),
      button("New climb", newClimb),
    ),
    scrubber.row,
    html("div", { class: "columns" }, ...columns.map((one) => one.element)),
  );
  // At the start the charts are empty, so on paper we show the whole climb.
  addEventListener("beforeprint", () => {
    if (moment()) return;
    stopAt(scrubber.input.max);
    addEventListener("afterprint", () => stopAt(0), { once: true });
  });
  if (controls.length) showMeans();
  makeClimbs();
  stopAt(0);
  return draw;
}
