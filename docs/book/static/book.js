// Enlarges figures, saves notebooks, unfolds code for printing, and fits wide things to a phone.
"use strict";

const LONGEST_ROW = 110; // characters, on average: with more, a phone's columns hold a word or two a line
// What scrolls sideways when it is wider than the page.
const SCROLLING = ".pst-scrollable-table-container, .output.text_html, .formula, pre";

// A page opened from disk may run a script beside it, but may not fetch a file. The summaries of search
// results need that, and so does a download: without it the browser would show the notebook as text.
if (location.protocol === "file:") {
  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
  window.saveNotebook = (download, text) =>
    element("a", {
      download,
      href: URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" })),
    }).click();
  document.addEventListener("click", (event) => {
    if (!event.target.matches(".buttons a[download][href$='.ipynb']")) return;
    event.preventDefault();
    document.head.append(element("script", { src: `${event.target.href}.js` }));
  });
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function enlarge(image) {
  const close = element("button", { textContent: "Close" });
  const view = element("div", { tabIndex: 0 }, element("img", { src: image.src, alt: image.alt }));
  const dialog = element("dialog", { className: "enlarged", ariaLabel: "Enlarged figure" }, close, view);
  dialog.addEventListener("click", () => dialog.close());
  dialog.addEventListener("keydown", (event) => event.stopPropagation()); // the theme takes Escape and arrows
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  view.focus();
}

/** Let book.css set a table of sentences as one card a row, with each cell under its column's heading. */
function stackIfWordy(table) {
  const headings = [...table.querySelectorAll("thead th")].map((heading) => heading.textContent.trim());
  const rows = [...table.querySelectorAll("tbody tr")];
  const characters = rows.reduce((sum, row) => sum + row.textContent.length, 0);
  if (headings.length < 3 || characters <= LONGEST_ROW * rows.length) return;
  table.classList.add("stacked");
  for (const cell of table.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
}

/** A phone shows no scroll bar. So while part of a box is out of sight, fade its edge and say so above it. */
function showWhenCutOff(box) {
  const cue = element("span", { className: "slide-cue", textContent: "Slide sideways for the rest →" });
  cue.ariaHidden = "true"; // a screen reader reads all of the box anyway
  const isCode = box.matches("pre:not(.cell_output pre)"); // most cells overflow a phone, so they only fade
  function update() {
    const overflow = box.scrollWidth - box.clientWidth;
    box.classList.toggle("cut-off", overflow - box.scrollLeft > 1);
    if (overflow <= 1 || isCode) cue.remove();
    else if (!cue.isConnected) (box.closest(".highlight") ?? box).before(cue);
  }
  box.addEventListener("scroll", update);
  // A change of layout within the observer's own call would be logged as an error.
  new ResizeObserver(() => requestAnimationFrame(update)).observe(box);
}

// A fold cannot be opened on paper. Answers and hints are printed only if the reader has opened them.
addEventListener("beforeprint", () => {
  const folds = document.querySelectorAll(".tag_hide-input details:not([open])");
  const setOpen = (isOpen) => folds.forEach((fold) => fold.open = isOpen);
  setOpen(true);
  addEventListener("afterprint", () => setOpen(false), { once: true });
});

document.addEventListener("DOMContentLoaded", () => {
  for (const image of document.querySelectorAll(".bd-article img:not(.bvns-live img)")) {
    const button = element("button", { className: "enlarge", title: "Enlarge" });
    button.addEventListener("click", () => enlarge(image));
    const whole = image.closest("a.image-reference") ?? image;
    whole.replaceWith(element("span", { className: "plot" }, element("span", {}, button)));
    button.append(image);
  }
  document.querySelectorAll(".bd-article table.table").forEach(stackIfWordy);
  // The theme's name for this button leaves out some of the words on it.
  document.querySelector(".search-button-field")?.removeAttribute("aria-label");
  for (const output of document.querySelectorAll(".output.text_html:has(table)")) output.tabIndex = 0;
  for (const printed of document.querySelectorAll(".output pre")) {
    const hasColumns = /\S {2,}\S/.test(printed.textContent);
    if (!hasColumns) printed.style.whiteSpace = "pre-wrap";
  }
  document.querySelectorAll(`.bd-article :is(${SCROLLING})`).forEach(showWhenCutOff);
  // The theme closes a drawer only by leaving the page, so it would stay over a section of this one.
  for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    drawer.addEventListener("click", (event) => event.target.closest("a[href]") && drawer.close());
  }
});
