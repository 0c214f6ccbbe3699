// Where the notebooks are in the book, and the links and blank copies that follow from that.

const SITE = new URL(".", import.meta.url);
const FILES = new URL("files/", SITE).href;
const LAB_FOLDER = "notebooks/labs/";
const FETCH_MILLISECONDS = 20_000;
// Any two notebooks share their set-up cell, and perhaps their imports.
const FEWEST_SHARED_CELLS = 3;

export const BOOK = new URL("..", SITE);

export function pageSettings() {
  return JSON.parse(document.getElementById("jupyter-config-data").textContent);
}

export function notebookAddress(path) {
  return new URL(`notebooks/index.html?path=${encodeURIComponent(path)}`, SITE);
}

// An uploaded notebook can be in any folder, so only the end of a link can be trusted.
function targetOf(pathname) {
  const [, record] = pathname.match(/\/(data\/\w+\/README)\.md$/) ?? [];
  if (record) return new URL(`${record}.html`, BOOK);
  const [file, stem, extension] = pathname.match(/([^/]+)\.(ipynb|md)$/) ?? [];
  if (!file) return null;
  if (extension === "md") return new URL(`docs/${stem}.html`, BOOK);
  if (/^\d\d_/.test(stem)) return new URL(`notebooks/${stem}.html`, BOOK);
  return notebookAddress(LAB_FOLDER + decodeURIComponent(file));
}

// Jupyter takes every link for a file of its own. We open a lab here, and all else at its page in the book.
export function followLink(event) {
  const link = event.target.closest(".jp-RenderedMarkdown a");
  const address = link?.href.startsWith(FILES) && targetOf(link.pathname);
  if (!address) return;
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

// Students rename their files, so a notebook is recognised by the cells that it shares with a blank one.
export async function blankFor(path, notebook) {
  const ours = pageSettings().bvnsNotebooks;
  if (ours.includes(path)) return fetchBlank(path);
  const sources = new Set(sourcesOf(notebook));
  const shared = (blank) => sourcesOf(blank).filter((source) => sources.has(source)).length;
  const blanks = await Promise.all(ours.map(fetchBlank));
  const [closest] = blanks.sort((one, other) => shared(other) - shared(one));
  return shared(closest) >= FEWEST_SHARED_CELLS ? closest : null;
}
