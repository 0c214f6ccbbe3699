// The paper's Figures 2 and 3, with n, p_max and C to drag.

import { range } from "./cuts.js";
import { chart, dots, html, slider, svg } from "./draw.js";
import { binomial } from "./ladders.js";

const SHAKES_DRAWN = 900, GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const REACHES = [6, 10, 16, 25, 40, 65, 100, 160, 250];

/** From purple to green, and light enough to show on a dark page. */
function levelColour(c, count) {
  const share = c / Math.max(1, count - 1);
  return `oklch(${0.55 + 0.17 * share} 0.16 ${305 - 170 * share})`;
}

/** `count` distances in the proportions that `chances` gives. Unlike a sample, they hold still in a drag. */
function spread(chances, count) {
  let distance = 0, below = chances[0];
  return range(count).map((i) => {
    while (below < (i + 0.5) / count && distance < chances.length - 1) below += chances[++distance];
    return distance;
  });
}

function drawRings(element, levels, reach) {
  let turns = 0;
  const place = (distance) => {
    // Squaring scatters the directions, which would otherwise line up in spirals.
    const angle = GOLDEN_ANGLE * (turns++) ** 2, radius = 96 * distance / reach;
    return [Math.cos(angle), Math.sin(angle)].map((part) => (radius * part).toFixed(1));
  };
  element.replaceChildren(
    svg("circle", { class: "grid", r: 96 }),
    ...levels.map((distances, c) => dots(distances.map(place), { stroke: levelColour(c, levels.length) })),
    svg("path", { d: "M-3,0H3M0,-3V3", stroke: "currentColor" }),
  );
}

export function neighbourhoods(root, { settings, colours }) {
  const sliders = ["n", "p_max", "C"].map((name) => slider(name, settings[name], draw));
  const summary = html("p", { role: "status", class: "advice" }), rim = html("span");
  const humps = svg("svg", {
    class: "chart",
    role: "img",
    "aria-label": "Each level's distribution of distance",
  });
  const [clouds, rings] = ["B-VNS's shakes", "VNS's shakes"].map((label) =>
    svg("svg", { class: "rings", viewBox: "-100 -100 200 200", role: "img", "aria-label": label })
  );

  function draw() {
    const [n, pMax, C] = sliders.map(({ input }) => input.valueAsNumber);
    const mean = n * pMax,
      kMax = Math.max(1, Math.round(mean));
    // The scale moves in jumps, so that a drag moves the picture and not only its axis.
    const reach = REACHES.find((limit) => limit > mean + 3.5 * Math.sqrt(mean));
    const levels = range(C).map((c) => binomial(n, (c + 1) * pMax / C, reach));
    const total = levels[0].map((_, d) => levels.reduce((sum, chances) => sum + chances[d], 0));
    const axes = chart(humps, 200, [0, reach], [0, 1.1 * Math.max(...total)], "distance (bits flipped)");
    axes.line([[0, 0], ...total.entries(), [reach, 0]], { class: "total" });
    levels.forEach((chances, c) =>
      axes.line([...chances.entries()], { class: "level", stroke: levelColour(c, C) })
    );

    const each = Math.ceil(SHAKES_DRAWN / C), exact = range(C).map((c) => Math.round((c + 1) * kMax / C));
    drawRings(clouds, levels.map((chances) => spread(chances, each)), reach);
    drawRings(rings, exact.map((k) => Array(each).fill(Math.max(1, k))), reach);
    rim.textContent = `${reach} bits away.`;
    summary.textContent = `The top level flips ${Number(mean.toFixed(2))} bits on average, give or take ` +
      `${Math.sqrt(mean * (1 - pMax)).toFixed(1)}. Of the shakes at level 1, ` +
      `${(100 * levels[0][0]).toFixed(0)}% flip nothing.`;
  }

  const panel = (method, title, picture) =>
    html("section", { style: `border-top-color: ${colours[method]}` }, html("strong", {}, title), picture);
  root.append(
    ...sliders.map(({ row }) => row),
    summary,
    html(
      "p",
      { class: "key" },
      "Figure 2. The chance of each distance at each level, from purple to green. Grey is their sum.",
    ),
    humps,
    html(
      "div",
      { class: "columns" },
      panel("bvns", "B-VNS: clouds", clouds),
      panel("vns", "VNS: rings", rings),
    ),
    html("p", { class: "key" }, "Figure 3. A dot is a shake of the solution at the centre. The rim is ", rim),
  );
  draw();
  return draw;
}
