// A graph as a model for search.js, and its cuts as plain lists of bits.

import { Model, Solution } from "./search.js";

export const range = (count) => [...Array(count).keys()];

export const flipped = (bits, some) => bits.map((bit, i) => some.includes(i) ? 1 - bit : bit);

export const differing = (bits, others) => range(bits.length).filter((i) => bits[i] !== others[i]);

export function cutValue(edges, bits) {
  return edges.reduce((sum, [u, v, weight]) => bits[u] === bits[v] ? sum : sum + weight, 0);
}

/** The model with these linear terms, and a coupling for each `[i, j, weight]`. */
export function modelOf(linear, pairs) {
  const starts = new Int32Array(linear.length + 1);
  for (const [i, j] of pairs) {
    starts[i + 1]++;
    starts[j + 1]++;
  }
  for (let i = 0; i < linear.length; i++) starts[i + 1] += starts[i];
  const next = starts.slice(), neighbours = new Int32Array(2 * pairs.length);
  const weights = new Float64Array(2 * pairs.length);
  for (const [i, j, weight] of pairs) {
    neighbours[next[i]] = j;
    neighbours[next[j]] = i;
    weights[next[i]++] = weights[next[j]++] = weight;
  }
  return new Model(linear, starts, neighbours, weights);
}

/** An edge is cut when x_u + x_v - 2 x_u x_v is 1, so the model's score is the cut. */
export function cutModel(n, edges) {
  const linear = new Float64Array(n);
  for (const [u, v, weight] of edges) {
    linear[u] += weight;
    linear[v] += weight;
  }
  return modelOf(linear, edges.map(([u, v, weight]) => [u, v, -2 * weight]));
}

export const solutionAt = (model, bits) => new Solution(model).moveTo(bits);

/** The bits that are flipped while `move` runs, in order. */
export function flipsOf(x, move) {
  const trail = x.trail = [];
  move();
  x.trail = null;
  return trail;
}
