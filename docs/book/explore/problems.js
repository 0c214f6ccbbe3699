// A problem is {kind, n, terms}, in a form that is small to ship and quick to hand to a worker.
//
// `terms` walks the upper triangle of the matrix, row by row. For each entry that is not 0 it holds the
// number of places since the last, and then the entry. In a QUBO an entry off the diagonal counts twice.

import { cutModel, modelOf } from "../../../bvns_helpers/live/cuts.js";

/** The terms of these `[i, j, weight]`, in which i and j count from 0. Repeated pairs add. */
export function packed(n, triples) {
  const weights = new Map(), terms = [];
  for (const [i, j, weight] of triples) {
    const place = Math.min(i, j) * n + Math.max(i, j);
    weights.set(place, (weights.get(place) ?? 0) + weight);
  }
  let last = 0;
  for (const place of Float64Array.from(weights.keys()).sort()) {
    if (!weights.get(place)) continue;
    terms.push(place - last, weights.get(place));
    last = place;
  }
  return terms;
}

/** The model for search.js. Its score is the problem's value. */
export function modelOfProblem({ kind, n, terms }) {
  const linear = new Float64Array(n), pairs = [];
  for (let at = 0, place = 0; at < terms.length; at += 2) {
    place += terms[at];
    const i = Math.floor(place / n), j = place % n, weight = terms[at + 1];
    if (i === j) linear[i] = weight;
    else pairs.push([i, j, kind === "qubo" ? 2 * weight : weight]);
  }
  return kind === "qubo" ? modelOf(linear, pairs) : cutModel(n, pairs);
}
