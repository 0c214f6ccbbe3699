// search/plain.py for a cut. From the same key it makes the same moves.

const STEP = 0x9e3779b97f4a7c15n, MIX_1 = 0xbf58476d1ce4e5b9n, MIX_2 = 0x94d049bb133111ebn;

export class Stream {
  constructor(key, index) {
    this.state = BigInt(key) + BigInt(index) * STEP;
    this.state = this.nextWord();
  }

  nextWord() {
    let z = this.state = BigInt.asUintN(64, this.state + STEP);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * MIX_1);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * MIX_2);
    return z ^ (z >> 31n);
  }

  uniform() {
    return Number(this.nextWord() >> 11n) * 2 ** -53;
  }

  below(limit) {
    return Number(((this.nextWord() >> 32n) * BigInt(limit)) >> 32n);
  }
}

export const range = (count) => [...Array(count).keys()];

export const flipped = (bits, some) => bits.map((bit, i) => some.includes(i) ? 1 - bit : bit);

export const randomBits = (n, random) => range(n).map(() => random.below(2));

export function cutValue(edges, bits) {
  return edges.reduce((sum, [u, v, weight]) => bits[u] === bits[v] ? sum : sum + weight, 0);
}

export function gain(edges, bits, i) {
  const own = edges.filter(([u, v]) => u === i || v === i);
  return own.reduce((sum, [u, v, weight]) => bits[u] === bits[v] ? sum + weight : sum - weight, 0);
}

/** The bits that a first-improvement descent flips, in order. */
export function descent(edges, start) {
  const bits = [...start], flips = [];
  for (let before = -1; before < flips.length;) {
    before = flips.length;
    for (const i of bits.keys()) {
      if (gain(edges, bits, i) > 0) {
        bits[i] = 1 - bits[i];
        flips.push(i);
      }
    }
  }
  return flips;
}

/** `distance` distinct bits, chosen by shuffling that many to the front of `order`. */
export function shake(distance, order, random) {
  for (const place of range(distance)) {
    const other = place + random.below(order.length - place);
    [order[place], order[other]] = [order[other], order[place]];
  }
  return order.slice(0, distance);
}

/** A level is a row of search/ladder.py. A binomial draw tries the likeliest distance, then works outwards. */
function drawDistance([mode, least, peak, odds], n, random) {
  if (peak >= 1) return mode;
  let left = random.uniform() - peak;
  for (let low = mode, high = mode, pLow = peak, pHigh = peak; left >= 0 && pLow + pHigh > 0; low--, high++) {
    pHigh *= odds * (n - high) / (high + 1);
    pLow *= low > least ? low / (odds * (n - low + 1)) : 0;
    if ((left -= pHigh) < 0) return high + 1;
    if ((left -= pLow) < 0) return low - 1;
  }
  return mode;
}

/** Every step of one climb from a random start. With `away`, no shake flips a bit back to the incumbent's. */
export function climb(edges, n, { ladder, revert, away }, random) {
  const order = range(n), steps = [];
  let start = randomBits(n, random), incumbent = start;
  for (let level = 1; level <= ladder.length;) {
    const chosen = shake(drawDistance(ladder[level - 1], n, random), order, random);
    const shaken = away ? chosen.filter((i) => start[i] === incumbent[i]) : chosen;
    const kicked = flipped(start, shaken), descended = descent(edges, kicked);
    const bits = descended.reduce((x, i) => flipped(x, [i]), kicked), value = cutValue(edges, bits);
    const improved = value > cutValue(edges, incumbent);
    if (improved) incumbent = bits;
    steps.push({ level, start, shaken, descended, bits, value, improved, incumbent });
    level = improved ? 1 : level + 1;
    start = revert ? incumbent : bits;
  }
  return steps;
}

/** The probabilities of the distances 0 to `most`, for p < 1. Logarithms keep a large n from underflowing. */
export function binomial(n, p, most) {
  let log = n * Math.log1p(-p);
  return range(Math.min(n, most) + 1).map((d) => {
    if (d) log += Math.log((n - d + 1) / d * p / (1 - p));
    return Math.exp(log);
  });
}
