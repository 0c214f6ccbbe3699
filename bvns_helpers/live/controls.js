// The controls of a live climb, and what each does to a method.

import { choice, slider } from "./draw.js";
import { binomialLadder, exactLadder, READINGS } from "./ladders.js";

const MOST_LEVELS = 100; // or as many as the figure began with
const DESCENTS = { strict: "strict", sideways: "takes ties (sideways moves)" };

function readingOf({ revert, away }) {
  if (revert) return "textbook";
  return away ? "away" : "going_on";
}

/** Every method that has this setting of its ladder takes the slider's value. */
function ladderSlider(name, label, limits, methods, n, onchange) {
  const affected = methods.filter((method) => name in method.settings), value = affected[0].settings[name];
  const { input, reading, row } = slider(
    label,
    { ...limits, max: Math.max(limits.max, value), value },
    () => {
      for (const method of affected) {
        const { k_max, k_step, p_max, chunks } = Object.assign(method.settings, {
          [name]: input.valueAsNumber,
        });
        method.ladder = k_max ? exactLadder(k_max, k_step) : binomialLadder(n, p_max, chunks);
      }
      onchange();
    },
  );
  reading.textContent = Number(value.toPrecision(3)); // which may lie between two of the slider's steps
  return row;
}

/** The element of the control `name`. It changes `methods` in place, and then calls `onchange`. */
export function control(name, methods, n, onchange) {
  function setForAll(flags) {
    for (const method of methods) Object.assign(method, flags);
    onchange();
  }
  if (name === "reading") {
    const labels = Object.fromEntries(Object.entries(READINGS).map(([key, { name }]) => [key, name]));
    return choice("After a failed shake", labels, readingOf(methods[0]), (chosen) => {
      const { revert, away } = READINGS[chosen];
      setForAll({ revert, away });
    });
  }
  if (name === "sideways") {
    const first = methods[0].sideways ? "sideways" : "strict";
    return choice("The descent", DESCENTS, first, (chosen) => setForAll({ sideways: chosen === "sideways" }));
  }
  const [label, limits] = {
    k_max: ["longest shake, k_max", { min: 1, max: Math.min(n, MOST_LEVELS) }],
    p_max: ["B-VNS's highest chance, p_max", { min: 0.01, max: 1, step: 0.01 }],
    chunks: ["B-VNS's levels, C", { min: 1, max: Math.min(n, MOST_LEVELS) }],
  }[name];
  return ladderSlider(name, label, limits, methods, n, onchange);
}
