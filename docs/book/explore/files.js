// Files on their way in and out: the published instances that a visitor brings, and the downloads.

import { html } from "../../../bvns_helpers/live/draw.js";
import {
  asPython,
  CUT_FILE,
  cutAsCsv,
  edgesForPython,
  GRAPH_FILE,
  needsGraphFile,
  RUNS_FILE,
  runsAsCsv,
} from "./exports.js";
import { byId, showText } from "./form.js";
import { counted, listed, quoted } from "./wording.js";

const MOST_NAMES_LISTED = 3;

export function showMissing(missing) {
  byId("missing").hidden = !missing.length;
  const links = new Map(
    missing.map((
      { file, url },
    ) => [file, html("a", { href: url, rel: "noreferrer", target: "_blank" }, file)]),
  );
  byId("missing-names").textContent = missing.length === 1
    ? missing[0].name
    : counted(missing.length, "of these instances", "of these instances");
  byId("missing-files").replaceChildren(...[...links.values()].map((link) => html("li", {}, link)));
}

export function acceptFiles(instances, onAdded) {
  async function take(files) {
    const news = [];
    for (const file of files) {
      try {
        const names = await instances.add(file);
        news.push(
          `${quoted(file.name)} has ${
            names.length > MOST_NAMES_LISTED ? counted(names.length, "instance") : listed(names)
          }.`,
        );
      } catch (error) {
        news.push(`${quoted(file.name)} was not used: ${error.message}.`);
      }
    }
    onAdded();
    showText(byId("file-news"), news.join(" "));
  }
  byId("files").addEventListener("change", async ({ target }) => {
    await take([...target.files]);
    target.value = ""; // so that the same file can be chosen again
  });
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault(); // or the browser would leave this page for the file
    take([...event.dataTransfer.files]);
  });
}

function download(name, text) {
  const href = URL.createObjectURL(
    new Blob([text], { type: name.endsWith(".csv") ? "text/csv" : "application/json" }),
  );
  html("a", { href, download: name }).click();
}

/** Offer what there is to take away. `rows` are those of the experiment that can be run. */
export function showDownloads(experiment, rows) {
  const [{ instance: { graph }, best }] = experiment.rows;
  const downloads = {
    "download-runs": experiment.finished && [RUNS_FILE, () => runsAsCsv(experiment)],
    "download-cut": best && [CUT_FILE, () => cutAsCsv(graph, experiment.rows[0].best.sides)],
    "download-graph": graph && needsGraphFile(graph) &&
      [GRAPH_FILE, () => JSON.stringify(edgesForPython(graph))],
  };
  for (const [id, offer] of Object.entries(downloads)) {
    Object.assign(byId(id), { hidden: !offer, onclick: () => download(offer[0], offer[1]()) });
  }
  showText(byId("python"), asPython(experiment, rows.length ? rows : experiment.rows));
}
