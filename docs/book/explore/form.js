// The controls: filling them from the settings, and reading a change back.

import { html } from "../../../bvns_helpers/live/draw.js";
import { READINGS } from "../../../bvns_helpers/live/ladders.js";
import { changesOf, OWN_GRAPH, PARAMETERS, ruleOf, rulesFor, USUAL } from "./settings.js";
import { listed } from "./wording.js";

const TABLE_CONTENTS = { 1: "QUBOs", 2: "QUBOs", 3: "graphs", 4: "lattices" };
const LONGEST_NUMBER = 6; // characters; a rule such as 100/n is plainer than a longer one

export const byId = (id) => document.getElementById(id);

export function showText(element, text) {
  if (element.textContent !== text) element.textContent = text; // or a screen reader would say it again
  element.hidden = !text;
}

export function fillChoices(instances) {
  const option = (value, text, isAtHand) =>
    html("option", { value }, isAtHand ? text : `${text} (needs a file)`);
  const tables = Object.entries(TABLE_CONTENTS).map(([table, contents]) => {
    const members = instances.catalogue.filter((instance) => instance.table === table);
    const isAtHand = members.every((instance) => instances.has(instance));
    const each = members.map((one) => option(`instance=${one.name}`, one.name, instances.has(one)));
    return {
      whole: option(`table=${table}`, `All of Table ${table}: ${members.length} ${contents}`, isAtHand),
      rows: html("optgroup", { label: `A row of Table ${table}` }, ...each),
    };
  });
  byId("choice").replaceChildren(
    option(`instance=${OWN_GRAPH}`, "A graph of your own", true),
    html("optgroup", { label: "A whole table" }, ...tables.map(({ whole }) => whole)),
    ...tables.map(({ rows }) => rows),
  );
  byId("reading").replaceChildren(
    ...Object.entries(READINGS).map(([value, { name }]) => html("option", { value }, name)),
  );
}

/** What a parameter's box holds until it is changed: a rule for a table, and a number for one instance. */
function usualText(name, instances) {
  if (!instances.length) return "";
  const rule = rulesFor(instances[0])[name], number = `${ruleOf(name, rule).at(instances[0].n)}`;
  return instances.length === 1 && number.length <= LONGEST_NUMBER ? number : rule;
}

/** `typedIn` is a control that the visitor is in the middle of changing, which is left as it is. */
export function showSettings(settings, instances, typedIn) {
  byId("choice").value = settings.table ? `table=${settings.table}` : `instance=${settings.instance}`;
  byId("reading").value = settings.reading;
  byId("sideways").checked = settings.sideways === "yes";
  for (const name of [...PARAMETERS, "seed", "runs"]) {
    const box = byId(name);
    box.placeholder = USUAL[name] ?? usualText(name, instances);
    if (box !== typedIn) box.value = settings[name] ?? box.placeholder;
    box.classList.toggle("changed", (settings[name] ?? box.placeholder) !== box.placeholder);
    box.removeAttribute("aria-invalid");
  }
  const usual = settings.instance === OWN_GRAPH ? "the usual ones" : "the paper's";
  byId("changes").textContent = listed(changesOf(settings)) || usual;
}

/** The settings after a change to this control. */
export function withChange(settings, control) {
  const changed = { ...settings }, name = control.id, text = control.value.trim();
  if (name === "choice") {
    delete changed.table;
    delete changed.instance;
    const [kind, value] = text.split("=");
    changed[kind] = value;
  } else if (name === "sideways") changed.sideways = control.checked ? "yes" : "no";
  else if (name in USUAL) changed[name] = text || USUAL[name];
  else if (text && text !== control.placeholder) changed[name] = text;
  else delete changed[name];
  return changed;
}
