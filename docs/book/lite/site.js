// Where the labs are in the book, and the links and blank copies that follow from that.

const SITE = new URL(".", import.meta.url);
const FILES = new URL("files/", SITE).href;
const LAB_FOLDER = "notebooks/labs/";
const FETCH_MILLISECONDS = 20_000;
// Any two labs share their set-up cell, and perhaps their imports.
const FEWEST_SHARED_CELLS = 3;

export const BOOK = new URL("..", SITE);

export function pageSettings() {
  return JSON.parse(document.getElementById("jupyter-config-data").textContent);
}

export function notebookAddress(path) {
  return new URL(`notebooks/index.html?path=${encodeURIComponent(path)}`, SITE);
}

// Jupyter takes every link for a file of its own, but only the labs are here. The rest are pages of the book.
// An uploaded lab can be in any folder, so only the name of the linked file can be trusted.
export function followLink(event) {
  const link = event.target.closest(".jp-RenderedMarkdown a");
  const found = link?.href.startsWith(FILES) && link.pathname.match(/([^/]+)\.(ipynb|md)$/);
  if (!found) return;
  const [file, stem, extension] = found;
  let address = notebookAddress(LAB_FOLDER + decodeURIComponent(file));
  if (extension === "md") address = new URL(`docs/${stem}.html`, BOOK);
  else if (/^\d\d_/.test(stem)) address = new URL(`notebooks/${stem}.html`, BOOK);
  event.preventDefault();
  event.stopPropagation();
  open(address + link.hash, "_blank", "noopener");
}

export function sourcesOf(notebook) {
  return notebook.cells.map((cell) => [cell.source].flat().join(""));
}

export async function fetchBlank(path) {
  const signal = AbortSignal.timeout(FETCH_MILLISECONDS);
  const answer = await fetch(FILES + path, { cache: "no-cache", signal });
  if (!answer.ok) throw new Error(answer.statusText);
  return answer.json();
}

// Students rename their files, so a lab is recognised by the cells that it shares with a blank one.
export async function blankFor(path, notebook) {
  const labs = pageSettings().bvnsLabs;
  if (labs.includes(path)) return fetchBlank(path);
  const sources = new Set(sourcesOf(notebook));
  const shared = (blank) => sourcesOf(blank).filter((source) => sources.has(source)).length;
  const blanks = await Promise.all(labs.map(fetchBlank));
  const [closest] = blanks.sort((one, other) => shared(other) - shared(one));
  return shared(closest) >= FEWEST_SHARED_CELLS ? closest : null;
}
