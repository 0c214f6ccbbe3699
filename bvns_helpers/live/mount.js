// Puts a figure in an element, in a notebook or on a page.

import { climbs } from "./climbs.js";
import { html, isPlain } from "./draw.js";
import { neighbourhoods } from "./neighbourhoods.js";
import { play } from "./play.js";

/** The shadow root keeps the page's styles out, and hides what the element held: the still. */
function mount(element, { figure, ...data }, style) {
  const root = html("div", { class: `figure ${figure}` });
  const draw = { play, climbs, neighbourhoods }[figure](root, data);
  element.attachShadow({ mode: "open" }).append(html("style", {}, style), root);

  // On plain keys JupyterLab would move between cells, and a book turn the page. Shift+Enter stays theirs.
  root.addEventListener("keydown", (event) => isPlain(event) && event.stopPropagation());
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(root);
}

/** A script inside a figure, as in a notebook, mounts that figure. Any other mounts all those on the page. */
export function start(style) {
  const own = document.currentScript?.closest(".bvns-live");
  function mountAll() {
    // Jupyter strips the data from a figure that it does not trust, which then keeps its still.
    for (const element of own ? [own] : document.querySelectorAll(".bvns-live[data-figure]")) {
      if (!element.shadowRoot) mount(element, JSON.parse(element.dataset.figure), style);
    }
  }
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", mountAll);
  else mountAll();
}
