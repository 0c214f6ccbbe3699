// The bar under a notebook, which says how Python and the student's work are. This script starts all the others.

import { PythonStatus } from "./python.js";
import { Saver } from "./saving.js";
import { blankFor, BOOK, followLink, notebookAddress } from "./site.js";
import { exclusively, NotebookStorage } from "./storage.js";

const USUAL_KERNEL = { display_name: "Python 3 (ipykernel)", language: "python", name: "python3" };
const LOOK_MILLISECONDS = 50;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function link(href, text) {
  return element("a", { href, target: "_blank" }, text);
}

async function whenThere(find) {
  while (!find()) await new Promise((resume) => setTimeout(resume, LOOK_MILLISECONDS));
  return find();
}

// As it stands on the screen, and for the kernel that JupyterLab has.
function download(context) {
  const notebook = context.model.toJSON();
  notebook.metadata.kernelspec = USUAL_KERNEL;
  const file = new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" });
  element("a", { download: context.path.split("/").pop(), href: URL.createObjectURL(file) }).click();
}

async function startAgain(saver) {
  const { context, storage } = saver;
  try {
    const blank = await blankFor(context.path, context.model.toJSON());
    if (!blank) return alert("This notebook is none of the book's, so it has no blank copy.");
    if (!confirm("Start from a blank copy of this notebook? Your work will be kept under another name.")) {
      return;
    }
    await exclusively(async () => {
      await saver.reconcile();
      await storage.makeWayFor(context.path, blank);
      context.model.fromJSON(blank);
      await saver.reconcile();
    });
    context.model.dirty = false;
    location.reload();
  } catch (error) {
    alert(`The notebook could not start again (${error.message}). Check your connection.`);
  }
}

async function saveAs(saver) {
  const { context, storage } = saver;
  const name = prompt("Save this notebook as", context.path.split("/").pop())?.trim();
  if (!name) return;
  if (/[/\\:]/.test(name)) return alert("A name cannot hold a slash or a colon.");
  const path = context.path.replace(/[^/]*$/, () => name.replace(/(\.ipynb)?$/i, ".ipynb"));
  try {
    await exclusively(async () => {
      await saver.reconcile();
      const notebook = context.model.toJSON();
      await storage.makeWayFor(path, notebook);
      await storage.write(path, notebook);
    });
    location.assign(notebookAddress(path));
  } catch (error) {
    alert(`The notebook could not be saved (${error.message}). Press Download my work to keep it.`);
  }
}

function savingStatus(saver) {
  const status = element("span", { className: "lab-saving" });
  function show() {
    const messages = {
      saving: "Saving…",
      saved: "Your work is saved in this browser.",
      failed:
        `This browser cannot store your work (${saver.error?.message}). Press Download my work to keep it.`,
    };
    if (status.textContent === messages[saver.state]) return;
    status.dataset.saving = saver.state;
    status.role = saver.state === "failed" ? "alert" : null;
    status.textContent = messages[saver.state];
  }
  saver.addEventListener("state", show);
  show();
  return status;
}

// The copies are listed from storage, so that every tab names them, and still does after a reload.
async function showCopies(notice, storage, path, news = "") {
  const [newest, ...older] = await storage.copiesOf(path).catch(() => []);
  notice.replaceChildren(news);
  if (!newest) return;
  const name = link(notebookAddress(newest), newest.split("/").pop());
  notice.append("Another version of this notebook is kept as ", name, ".");
  if (older.length) notice.append(" File > Open lists the older ones, in the same folder.");
}

function addBar(app, ...parts) {
  const bar = element("footer", { className: "lab-bar" }, ...parts);
  document.body.append(bar);
  new ResizeObserver(() => {
    document.body.style.setProperty("--bar-height", `${bar.offsetHeight}px`);
    app.shell.update();
  }).observe(bar);
}

async function startNotebookPage(app, storage, notice, python) {
  const context = await whenThere(() => app.shell.currentWidget?.context);
  python.watchSession(context.sessionContext);
  await context.ready;
  const saver = new Saver(context, storage);
  const announce = (news) => showCopies(notice, storage, context.path, news);
  saver.addEventListener("updated", () => announce("This tab took over changes that were made in another. "));
  addEventListener("focus", () => announce());
  // Jupyter's Save As would close this notebook at the first write to another file, and leave the tab empty.
  context.saveAs = () => Promise.resolve(setTimeout(() => saveAs(saver)));
  saver.start();
  announce();
  addBar(
    app,
    notice,
    python.element,
    savingStatus(saver),
    element("button", { onclick: () => download(context) }, "Download my work"),
    element("button", { onclick: () => startAgain(saver) }, "Start again"),
    link(new URL("index.html", BOOK), "The book"),
  );
}

async function start(page) {
  const python = new PythonStatus(element("span", { role: "status" }));
  if (page === "notebooks") {
    python.watchWorkers();
    document.addEventListener("click", followLink, { capture: true });
  }
  const app = await whenThere(() => window.jupyterapp);
  const storage = new NotebookStorage(app.serviceManager.contents);
  storage.guardJupyter();
  const notice = element("p", { className: "lab-notice", role: "alert" });
  storage.addEventListener("kept", ({ detail: copy }) => {
    const name = link(notebookAddress(copy), copy.split("/").pop());
    notice.replaceChildren("There were two versions of this notebook. The other one is kept as ", name, ".");
  });
  if (page === "notebooks") await startNotebookPage(app, storage, notice, python);
  else addBar(app, notice, link(new URL("index.html", BOOK), "The book"));
}

start(document.body.dataset.notebook);
