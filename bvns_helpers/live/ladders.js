// search/ladder.py, for settings that a reader chooses on a page. A level is [mode, least, peak, odds].

import { range } from "./cuts.js";

/** What follows a failed shake, as in experiments/protocol.py. */
export const READINGS = {
  textbook: { name: "textbook", revert: true, away: false },
  going_on: { name: "going on", revert: false, away: false },
  away: { name: "away from the incumbent", revert: false, away: true },
};

const exactly = (k) => [k, k, 1, 0];

export function exactLadder(kMax, kStep = 1) {
  return range(Math.ceil(kMax / kStep)).map((level) => exactly(1 + level * kStep));
}

export function binomialLadder(n, pMax, chunks) {
  return range(chunks).map((level) => {
    const p = (level + 1) * pMax / chunks;
    if (p >= 1) return exactly(n);
    const mode = Math.min(n, Math.floor((n + 1) * p));
    return [mode, 0, binomial(n, p, mode)[mode], p / (1 - p)];
  });
}

/** The probabilities of the distances 0 to `most`, for p < 1. Logarithms keep a large n from underflowing. */
export function binomial(n, p, most) {
  let log = n * Math.log1p(-p);
  return range(Math.min(n, most) + 1).map((d) => {
    if (d) log += Math.log((n - d + 1) / d * p / (1 - p));
    return Math.exp(log);
  });
}
