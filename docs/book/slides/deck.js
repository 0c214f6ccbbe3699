// Starts reveal.js, and fits each slide's matter to its page.
"use strict";

const SMALLEST_TEXT = 12; // pixels
const PAGE_KEYS = { PageDown: "next", PageUp: "prev" };
const ARROW_KEYS = { ArrowRight: "next", ArrowLeft: "prev" };

/** Fonts differ from one machine to the next, so text is fitted here and not when the deck is built. */
function fit(stage) {
  const matter = stage.firstElementChild;
  const overflows = () => matter.scrollWidth > stage.clientWidth || matter.offsetHeight > stage.clientHeight;
  matter.style.fontSize = "";
  let size = parseFloat(getComputedStyle(matter).fontSize);
  while (overflows() && size > SMALLEST_TEXT) matter.style.fontSize = `${--size}px`;
}

/** A live figure keeps the keys for itself. But a presenter's clicker must still work after a click on it. */
function turnFromFigure(event) {
  if (!event.target.matches?.(".bvns-live")) return;
  const needsArrows = !event.composedPath()[0].matches("button");
  const turn = PAGE_KEYS[event.key] ?? (needsArrows ? null : ARROW_KEYS[event.key]);
  if (!turn) return;
  event.preventDefault();
  event.stopPropagation();
  event.target.shadowRoot.activeElement?.blur();
  Reveal[turn]();
}

document.addEventListener("DOMContentLoaded", async () => {
  for (const figure of document.querySelectorAll(".bvns-live")) {
    figure.shadowRoot?.append(document.getElementById("live-style").content.cloneNode(true));
    figure.dataset.preventSwipe = ""; // or dragging a slider on a tablet would turn the slide
  }
  addEventListener("keydown", turnFromFigure, { capture: true });
  // A slide has no size until reveal.js shows it, on the screen or for printing.
  const onceShown = new ResizeObserver((changes) => changes.forEach(({ target }) => fit(target)));
  document.querySelectorAll(".stage").forEach((stage) => onceShown.observe(stage));
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    controls: false,
    hash: true,
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
});
