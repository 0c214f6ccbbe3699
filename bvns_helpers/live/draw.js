// What the figures are drawn with. Strings become text nodes, never markup.

import { range } from "./cuts.js";

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const isPlain = (key) => !(key.shiftKey || key.ctrlKey || key.altKey || key.metaKey);

export const button = (label, onclick) => html("button", { type: "button", onclick }, label);

/** A labelled range input, and the element that holds it beside its reading. */
export function slider(label, { value, ...limits }, oninput = () => {}) {
  const input = html("input", { type: "range", ...limits, value, "aria-label": label });
  const reading = html("span", { class: "reading" }, input.value);
  input.addEventListener("input", () => {
    reading.textContent = input.value;
    oninput();
  });
  return { input, reading, row: html("label", { class: "slider" }, html("span", {}, label), input, reading) };
}

/** Radio buttons, one for each key of `labels`. Each figure has a shadow root, so their names cannot clash. */
export function choice(legend, labels, first, onchange) {
  const options = Object.entries(labels).map(([value, label]) => {
    const input = html("input", { type: "radio", name: legend, value, onchange: () => onchange(value) });
    input.checked = value === first;
    return html("label", {}, input, label);
  });
  return html("fieldset", { class: "choice" }, html("legend", {}, legend), ...options);
}

/** A graph whose `show` colours it by a cut. Neighbouring masts stand about 100 units apart. */
export function network({ places, edges }, radius) {
  const [width, height] = [0, 1].map((axis) => Math.max(...places.map((place) => place[axis])));
  const heaviest = Math.max(...edges.map((edge) => Math.abs(edge[2]))), margin = radius + 15;
  const links = edges.map(([u, v, weight]) =>
    svg("path", {
      d: `M${places[u]}L${places[v]}`,
      "stroke-width": 1.5 + 8.5 * Math.abs(weight) / heaviest,
    })
  );
  const masts = places.map((place) =>
    svg(
      "g",
      { class: "mast", transform: `translate(${place})` },
      svg("circle", { class: "halo", r: radius + 12 }),
      svg("circle", { class: "body", r: radius }),
    )
  );
  const viewBox = [-margin, -margin, width + 2 * margin, height + 2 * margin].join(" ");
  function show(bits, marked, mark) {
    edges.forEach(([u, v], e) => links[e].setAttribute("class", bits[u] === bits[v] ? "uncut" : "cut"));
    masts.forEach((mast, i) =>
      Object.assign(mast.dataset, { bit: bits[i], mark: marked.includes(i) ? mark : "" })
    );
  }
  return { element: svg("svg", { class: "network", viewBox }, ...links, ...masts), masts, show };
}

export function ticks([low, high], most) {
  const rough = Math.max(high - low, 1e-9) / most, power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * [1, 2, 5, 10].find((factor) => factor * power >= rough), first = Math.ceil(low / gap);
  return range(Math.floor(high / gap) - first + 1).map((i) => Number(((first + i) * gap).toPrecision(9)));
}

/** Clear `element` and draw axes in it at its width on the screen, so that text keeps its size. */
export function chart(element, height, across, up, xLabel) {
  const width = element.clientWidth || 320, [left, right, top, bottom] = [32, width - 10, 8, height - 32];
  const x = (value) => left + (value - across[0]) / (across[1] - across[0]) * (right - left);
  const y = (value) => bottom - (value - up[0]) / (up[1] - up[0]) * (bottom - top);
  element.setAttribute("height", height);
  element.setAttribute("viewBox", `0 0 ${width} ${height}`); // so that a narrower sheet of paper shrinks it
  element.replaceChildren(
    ...ticks(up, Math.max(3, height / 40)).flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left},${y(tick)}H${right}` }),
      svg("text", { x: left - 5, y: y(tick) + 4, "text-anchor": "end" }, tick),
    ]),
    ...ticks(across, width / 50).filter(Number.isInteger).map((tick) =>
      svg("text", { x: x(tick), y: bottom + 15 }, tick)
    ),
    svg("text", { x: (left + right) / 2, y: height - 3 }, xLabel),
  );
  const pixels = (points) => points.map(([a, b]) => [x(a).toFixed(1), y(b).toFixed(1)]);
  return {
    line: (points, look) => element.append(svg("polyline", { points: pixels(points).join(" "), ...look })),
    dots: (points, look) => element.append(dots(pixels(points), look)),
  };
}

/** Many dots as one path, which is far quicker to redraw than as many circles. */
export function dots(points, look) {
  return svg("path", { class: "dots", d: points.map((point) => `M${point}h0`).join(""), ...look });
}
