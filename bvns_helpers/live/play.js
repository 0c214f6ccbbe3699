// A max-cut that the reader plays.

import { cutModel, cutValue, flipped, flipsOf, range, solutionAt } from "./cuts.js";
import { button, chart, html, isPlain, network, slider, svg } from "./draw.js";
import { chooseBit, Stream } from "./search.js";

const FLIP_MILLISECONDS = 450, MOVES_SHOWN = 60;

const signed = (number) => number > 0 ? `+${number}` : `${number}`.replace("-", "−");

export function play(root, { graph, start, optimum, key }) {
  const { edges, labels, places } = graph, n = places.length, random = new Stream(key, 0), order = range(n);
  const model = cutModel(n, edges);
  const town = network(graph, 25), gains = places.map(() => svg("text", { class: "gain" }));
  const score = html("p", { class: "score" }), advice = html("p", { class: "advice" });
  const trace = svg("svg", { class: "chart", role: "img", "aria-label": "The value after each move" });
  const size = slider("masts to shake", { min: 1, max: Math.ceil(n / 2), value: Math.ceil(n / 4) });
  let bits, best, values, marked, mark, timer;

  function begin(first) {
    [best, values] = [first, []];
    move(first);
  }

  function move(next, flips = [], kind = "") {
    clearTimeout(timer);
    [bits, marked, mark] = [next, flips, kind];
    values.push(cutValue(edges, bits));
    if (values.at(-1) > cutValue(edges, best)) best = bits;
    draw();
  }

  function descend() {
    const x = solutionAt(model, bits), flips = flipsOf(x, () => x.descend());
    const atOnce = matchMedia("(prefers-reduced-motion: reduce)").matches;
    function flipFrom(done) {
      if (done === flips.length) return;
      move(flipped(bits, [flips[done]]), [flips[done]], "descent");
      if (atOnce) flipFrom(done + 1);
      else timer = setTimeout(flipFrom, FLIP_MILLISECONDS, done + 1);
    }
    flipFrom(0);
  }

  function shakeSome() {
    const flips = range(size.input.valueAsNumber).map((place) => chooseBit(place, order, random));
    move(flipped(bits, flips), flips, "shake");
  }

  function advise(value, record, stuck) {
    if (value === optimum) return "Solved! No cut is better. The links that still clash cannot be helped.";
    if (stuck && value < record) {
      return "Stuck, and below your best. Go back to your best, or shake from here.";
    }
    if (stuck) return "Stuck: no single flip gains. This is a local optimum. Shake, then descend.";
    if (mark === "shake") {
      return "The shake flipped the yellow masts at random. Now descend, or flip by hand.";
    }
    return "A mast's number is what you gain by flipping it. Flip one with a green ring.";
  }

  function draw() {
    const x = solutionAt(model, bits), each = range(n).map((i) => x.gain(i));
    const value = values.at(-1), record = cutValue(edges, best);
    town.show(bits, marked, mark);
    town.masts.forEach((mast, i) => {
      gains[i].textContent = signed(each[i]);
      mast.classList.toggle("gains", each[i] > 0);
      mast.setAttribute("aria-label", `Mast ${labels[i]}, channel ${bits[i]}, gain ${each[i]}`);
    });
    const goal = optimum === null ? "" : ` · best possible ${optimum}`;
    score.replaceChildren(html("strong", {}, `Cut ${value}`), ` · your best ${record}${goal}`);
    advice.textContent = advise(value, record, each.every((one) => one <= 0));

    const points = [...values.entries()].slice(-MOVES_SHOWN), top = optimum ?? record;
    const across = [points[0][0], Math.max(20, values.length)], low = Math.min(...values);
    const axes = chart(trace, 105, across, [low - 2, top + 2], "your moves (dashed: the cut to reach)");
    if (optimum !== null) axes.line(across.map((end) => [end, optimum]), { class: "goal" });
    axes.line(points, { stroke: "currentColor" });
    axes.dots(points.slice(-1), { stroke: "currentColor" });
  }

  /** The mast that an arrow key leads to. Left and right go through them all in turn. */
  function beside(i, pressed) {
    const along = { ArrowLeft: n - 1, ArrowRight: 1 }[pressed], down = { ArrowUp: -1, ArrowDown: 1 }[pressed];
    if (!down) return along && (i + along) % n;
    const away = (j) => Math.hypot(places[j][0] - places[i][0], places[j][1] - places[i][1] - 100 * down);
    return range(n).reduce((nearest, j) => away(j) < away(nearest) ? j : nearest);
  }

  town.masts.forEach((mast, i) => {
    mast.append(gains[i], svg("title", {}, `Mast ${labels[i]}`));
    mast.setAttribute("role", "button");
    mast.tabIndex = i ? -1 : 0;
    mast.onfocus = () => town.masts.forEach((other) => other.tabIndex = other === mast ? 0 : -1);
    mast.onclick = () => move(flipped(bits, [i]));
    mast.onkeydown = (event) => {
      if (!isPlain(event)) return;
      const next = town.masts[beside(i, event.key)];
      if (next) next.focus();
      else if (event.key === "Enter" || event.key === " ") mast.onclick();
      else return;
      event.preventDefault();
    };
  });

  const controls = html(
    "div",
    { class: "controls" },
    button("Descend", descend),
    button("Shake", shakeSome),
    button("Back to best", () => move(best)),
    button("New start", () => begin(range(n).map(() => random.below(2)))),
  );
  const status = html("div", { role: "status" }, score, advice);
  const panel = html("div", { class: "panel" }, status, controls, size.row, trace);
  root.append(
    html(
      "p",
      {},
      "Linked radio masts clash (orange) when they share a channel, and a thick link clashes more. " +
        "Click a mast to flip its channel, and cut as many clashes as you can.",
    ),
    html("div", { class: "board" }, town.element, panel),
  );
  begin(start);
  return draw;
}
