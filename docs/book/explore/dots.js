// A dot for each run, in a band for each method.

import { svg, ticks } from "../../../bvns_helpers/live/draw.js";
import { mean } from "./statistics.js";
import { METHOD_NAMES, significant } from "./wording.js";

const BAND = 62, LEFT = 58, RIGHT = 26, AXIS = 22, DOT = 7; // pixels

/** `samples` and `marks` are by method. A mark is the paper's mean, and `least` a value that must show. */
export function dotPlot(width, description, samples, { marks = {}, least } = {}) {
  const all = [
    ...Object.values(samples).flat(),
    ...Object.values(marks),
    ...least === undefined ? [] : [least],
  ];
  const lowest = all.length ? Math.min(...all) : 0, highest = all.length ? Math.max(...all) : 0;
  const margin = (highest - lowest) * 0.04 || 1, range = [lowest - margin, highest + margin];
  const x = (value) => LEFT + (value - range[0]) / (range[1] - range[0]) * (width - LEFT - RIGHT);
  const bottom = 2 * BAND, areWhole = Object.values(samples).flat().every(Number.isInteger);
  const plot = svg("svg", {
    role: "img",
    "aria-label": description,
    viewBox: `0 0 ${width} ${bottom + AXIS}`,
  });
  for (const tick of all.length ? ticks(range, (width - LEFT) / 75) : []) {
    if (areWhole && !Number.isInteger(tick)) continue;
    plot.append(
      svg("path", { class: "grid", d: `M${x(tick)},0V${bottom}` }),
      svg("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, significant(tick || 0, 9)),
    );
  }
  Object.entries(samples).forEach(([method, values], band) => {
    const top = band * BAND, middle = top + BAND / 2;
    const line = (kind, value) => svg("path", { class: kind, d: `M${x(value)},${top + 3}v${BAND - 6}` });
    plot.append(svg("text", { class: "method", x: 0, y: middle + 4 }, METHOD_NAMES[method]));
    plot.append(
      ...stacked(values.map(x)).map(([cx, y]) => svg("circle", { class: method, cx, cy: middle + y, r: 3 })),
    );
    if (values.length) plot.append(line("mean", mean(values)));
    if (method in marks) plot.append(line("printed", marks[method]));
  });
  return plot;
}

/** Dots that would cover each other are piled up about the middle of the band. */
function stacked(places) {
  const piles = new Map();
  for (const place of places) {
    const column = Math.round(place / DOT);
    piles.set(column, [...piles.get(column) ?? [], place]);
  }
  const step = Math.min(DOT, (BAND - 14) / Math.max(...[...piles.values()].map((pile) => pile.length)));
  return [...piles.values()].flatMap((pile) =>
    pile.map((place, at) => [place, (at - (pile.length - 1) / 2) * step])
  );
}
