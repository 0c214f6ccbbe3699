// The explorer: it keeps the address, the controls, the runs and the results in step. Start reading here.

import { Experiment } from "./experiment.js";
import { acceptFiles, showDownloads, showMissing } from "./files.js";
import { byId, fillChoices, showSettings, showText, withChange } from "./form.js";
import { Instances } from "./instances.js";
import { Kept, titleOf } from "./kept.js";
import { OwnGraph } from "./own_graph.js";
import { Pool } from "./pool.js";
import { showResults } from "./results.js";
import { Runner } from "./runner.js";
import { changesOf, OWN_GRAPH, queryOf, SettingError, settingsIn, USUAL } from "./settings.js";
import { TabStorage } from "./storage.js";
import { listed, quoted } from "./wording.js";

const SAVE_MILLISECONDS = 3000;

export function explore(catalogue, workerSource) {
  const names = catalogue.map(({ name }) => name);
  const storage = new TabStorage(() => byId("not-stored").hidden = false);
  const instances = new Instances(catalogue, storage), kept = new Kept(storage);
  const own = new OwnGraph(storage, () => use(settings));
  const problemOf = (instance) => instance.graph?.problem ?? instances.problem(instance);
  const runner = new Runner(new Pool(workerSource), problemOf, { onRuns: draw, onEnd: keep });
  const runnableRows = () => experiment?.rows.filter(({ instance }) => instances.has(instance)) ?? [];
  let settings, experiment, drawResults;

  /** Take up these settings. The runs of the last ones are stopped, and kept. */
  function use(newSettings, typedIn) {
    runner.stop();
    settings = newSettings;
    const isOwn = settings.instance === OWN_GRAPH;
    own.read();
    const isChosen = ({ name, table }) => name === settings.instance || table === settings.table;
    const chosen = isOwn ? own.instances : catalogue.filter(isChosen);
    history.replaceState(null, "", queryOf(settings) + (isOwn ? own.fragment : ""));
    showSettings(settings, chosen, typedIn);
    showQuestion();
    showMissing(chosen.filter((instance) => !instances.has(instance)));
    byId("own").hidden = !isOwn;
    for (const id of ["notice", "file-news"]) showText(byId(id), "");
    showText(byId("fault"), isOwn && own.fault?.message || "");
    experiment = chosen.length ? plan(chosen) : null;
    byId("outcome").hidden = byId("take-away").hidden = !experiment;
    drawResults = experiment && showResults(byId("results"), experiment, (one) => instances.has(one));
    draw();
    listKept();
    runner.offer(experiment, runnableRows());
  }

  function plan(chosen) {
    try {
      const planned = new Experiment(settings, chosen), [{ table }] = chosen;
      kept.restore(planned);
      const row = table && !settings.table ? `, from Table ${table}` : "";
      byId("title").textContent = table ? titleOf(settings) + row : "Your graph";
      return planned;
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      showText(byId("fault"), error.message);
      byId(error.setting).setAttribute("aria-invalid", "true");
      byId("settings").open = true;
      return null;
    }
  }

  function draw() {
    if (!experiment) return;
    drawResults();
    showDownloads(experiment, runnableRows());
  }

  function keep() {
    kept.save(experiment);
    draw();
    listKept();
  }

  function listKept() {
    const items = kept.listItems(own.graph);
    byId("kept-list").replaceChildren(...items);
    byId("kept").hidden = !items.length;
  }

  function showQuestion() {
    const isAsked = (link) => queryOf(settingsIn(link.search, names).settings) === queryOf(settings);
    const asked = [...document.querySelectorAll("#questions a[data-hint]")].find(isAsked);
    showText(byId("question"), asked ? `${asked.textContent} ${asked.dataset.hint}` : "");
  }

  function followAddress() {
    const found = settingsIn(location.search, names);
    own.recall();
    use(found.settings);
    const leftOut = listed(found.leftOut.map(quoted));
    showText(
      byId("notice"),
      leftOut && `This page has no use for ${leftOut} in the address, and left it out.`,
    );
    if (changesOf(settings).length) byId("settings").open = true;
  }

  function followLink(event) {
    const link = event.target.closest("a[href^='?']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState(null, "", link.search + (link.closest("#kept") ? own.fragment : ""));
    followAddress();
    byId("start").scrollIntoView();
    byId(byId("own").hidden || own.graph ? "run" : "edges").focus();
  }

  function saveIfRunning() {
    if (runner.running) kept.save(experiment);
  }

  byId("start").addEventListener("input", ({ target }) => {
    if (!target.matches("#edges, #files")) use(withChange(settings, target), target);
  });
  byId("start").addEventListener("submit", (event) => {
    event.preventDefault();
    if (own.isStale) use(settings);
    if (!runner.offered) {
      const toMend = document.querySelector("[aria-invalid]") ?? byId(byId("own").hidden ? "files" : "edges");
      toMend.focus();
    }
    runner.run();
  });
  byId("stop").addEventListener("click", () => runner.stop());
  byId("reset").addEventListener("click", () => {
    const { table, instance } = settings;
    use({ ...table ? { table } : { instance }, ...USUAL });
  });
  acceptFiles(instances, () => {
    fillChoices(instances);
    use(settings);
  });
  addEventListener("click", followLink);
  addEventListener("popstate", followAddress);
  addEventListener("resize", draw);
  addEventListener("pagehide", saveIfRunning);
  setInterval(saveIfRunning, SAVE_MILLISECONDS);
  fillChoices(instances);
  followAddress();
}
