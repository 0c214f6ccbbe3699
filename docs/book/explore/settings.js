// An experiment's settings. They are kept as the visitor typed them, under their names in the address.
// A parameter that is left out follows the paper.

import { READINGS } from "../../../bvns_helpers/live/ladders.js";
import { counted } from "./wording.js";

export const OWN_GRAPH = "my graph";
export const PARAMETERS = ["k_max", "p_max", "C", "iterations"];
export const USUAL = { reading: "away", sideways: "no", seed: "0", runs: "30" };
export const FIRST_INSTANCE = "G11"; // the quickest of Table 3

const QUBO_RULES = { k_max: "0.02n", p_max: "0.02", C: "0.02n", iterations: "0.2n" };
const RULES_BY_TABLE = { // as in experiments/protocol.py
  1: QUBO_RULES,
  2: QUBO_RULES,
  3: { k_max: "100", p_max: "100/n", C: "90", iterations: "0.2n" },
  4: { k_max: "0.1n", p_max: "0.1", C: "0.09n", iterations: "0.5n" },
};
const MOST = { C: 10_000, iterations: 1_000_000, runs: 200 };
const AMOUNT = /^(?<whole>\d{0,9})(?:\.(?<decimals>\d{0,12}))?\s*(?:(?<share>\*?\s*n)|(?<over>\/\s*n))?$/;

export class SettingError extends Error {
  constructor(setting, message) {
    super(`${setting} ${message}`);
    this.setting = setting;
  }
}

/** The paper's rules. A visitor's graph gets the ladder that `solve` gives it by default. */
export function rulesFor({ table, n }) {
  if (table) return RULES_BY_TABLE[table];
  const reach = Math.min(100, Math.max(Math.floor(n / 10), Math.min(10, Math.ceil(n / 2))));
  return { k_max: `${reach}`, p_max: `${reach}/n`, C: `${reach}`, iterations: "10" };
}

/** A parameter's rule, as a function of n and as Python. A share of n is rounded down, to at least 1. */
export function ruleOf(name, text) {
  const { whole = "", decimals = "", share, over } = AMOUNT.exec(text)?.groups ?? {};
  const digits = BigInt(whole + decimals), unit = 10n ** BigInt(decimals.length);
  const number = Number(`${whole}.${decimals}`);
  if (name === "p_max") {
    if (share || !digits) {
      throw new SettingError(name, `must be above 0, such as 0.02 or 100/n, and not “${text}”.`);
    }
    return { at: (n) => over ? number / n : number, python: over ? `${number} / n` : `${number}` };
  }
  if (over || !digits || (!share && digits % unit)) {
    const wanted = "a whole number from 1, or a share of the bits such as 0.1n";
    throw new SettingError(name, `must be ${wanted}, and not “${text}”.`);
  }
  if (!share) return { at: () => number, python: `${number}` };
  return {
    at: (n) => Math.max(1, Number(digits * BigInt(n) / unit)),
    python: `max(1, ${digits} * n // ${unit})`,
  };
}

/** What the settings come to on one instance. */
export function optionsFor(instance, settings) {
  const { n, name: where } = instance, rules = { ...rulesFor(instance), ...settings };
  const options = { reading: settings.reading, sideways: settings.sideways === "yes" };
  for (const name of PARAMETERS) {
    const value = options[name] = ruleOf(name, rules[name]).at(n);
    if (name === "k_max" && value > n) {
      throw new SettingError(name, `comes to ${value}, but ${where} has only ${counted(n, "bit")} to flip.`);
    }
    const most = name === "p_max" ? 1 : MOST[name];
    if (value > most) {
      throw new SettingError(name, `comes to ${value} on ${where}, and the limit is ${counted(most)}.`);
    }
  }
  return options;
}

export function seedAndRuns({ seed, runs }) {
  if (!/^\d{1,18}$/.test(seed)) {
    throw new SettingError("seed", `must be a whole number from 0, of at most 18 digits, and not “${seed}”.`);
  }
  if (!/^\d+$/.test(runs) || runs < 2 || runs > MOST.runs) {
    throw new SettingError("runs", `must be a whole number from 2 to ${MOST.runs}, and not “${runs}”.`);
  }
  return { seed: `${BigInt(seed)}`, runs: Number(runs) };
}

/** The settings that differ from the paper's, in words. */
export function changesOf(settings) {
  const isChanged = (name) => name in settings && settings[name] !== USUAL[name];
  const words = { reading: `the reading “${READINGS[settings.reading].name}”`, sideways: "sideways moves" };
  const changed = [...PARAMETERS, ...Object.keys(USUAL)].filter(isChanged);
  return changed.map((name) => words[name] ?? `${name} = ${settings[name]}`);
}

export function queryOf(settings) {
  const names = ["instance", "table", ...PARAMETERS, ...Object.keys(USUAL)];
  const pairs = names.filter((name) => name in settings).map((name) => [name, settings[name]]);
  return `?${new URLSearchParams(pairs)}`;
}

/** The settings in an address, and the parts of it that had to be left out. `names` are the instances'. */
export function settingsIn(query, names) {
  const settings = { ...USUAL }, leftOut = [];
  const choices = {
    instance: [...names, OWN_GRAPH],
    table: Object.keys(RULES_BY_TABLE),
    reading: Object.keys(READINGS),
    sideways: ["no", "yes"],
  };
  for (const [name, text] of new URLSearchParams(query)) {
    const value = Object.hasOwn(choices, name)
      ? choices[name].find((choice) => choice.toLowerCase() === text.toLowerCase())
      : [...PARAMETERS, "seed", "runs"].includes(name) && text.trim();
    const isSecondChoice = ["instance", "table"].includes(name) && (settings.instance || settings.table);
    if (value && !isSecondChoice) settings[name] = value;
    else leftOut.push(`${name}=${text}`);
  }
  if (!settings.table) settings.instance ??= FIRST_INSTANCE;
  return { settings, leftOut };
}
