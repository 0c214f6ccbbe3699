// search/vns.py on typed arrays: from the same key it makes the same moves. The live figures, the book's
// explorer and `solve` in a browser all run this one copy. search/plain.py is the version to read first.
// Its arithmetic is exact while the sizes of a model's numbers add up to less than 2^53.

const STEP = 0x9e3779b97f4a7c15n;
const SLICE_WORK = 4_000_000; // visits to a bit or a neighbour: a few milliseconds
const OVERHEAD = 8; // the work of a flip or a pass, beside those visits
const WORDS_PER_NEIGHBOUR = 2; // Adding this many words of a dense row costs about one visit to a neighbour.

/** SplitMix64. In a typed array a BigInt is as fast as a machine word, and its halves are plain numbers. */
export class Stream {
  constructor(key, index) {
    this.words = new BigUint64Array(2); // the state, and the last output
    this.halves = new Uint32Array(this.words.buffer); // the lower half first, as on every browser's machine
    this.branch(key, index);
  }

  branch(key, index) {
    this.words[0] = BigInt(key) + BigInt(index) * STEP;
    this.advance();
    this.words[0] = this.words[1];
  }

  advance() {
    const { words } = this;
    words[0] += STEP;
    words[1] = (words[0] ^ (words[0] >> 30n)) * 0xbf58476d1ce4e5b9n;
    words[1] = (words[1] ^ (words[1] >> 27n)) * 0x94d049bb133111ebn;
    words[1] ^= words[1] >> 31n;
  }

  uniform() {
    this.advance();
    return (this.halves[3] * 2 ** 21 + (this.halves[2] >>> 11)) * 2 ** -53;
  }

  /** A word's upper half times `limit`, over 2^32. It is made in two parts, since it can pass 2^53. */
  below(limit) {
    this.advance();
    const upper = this.halves[3];
    return ((upper >>> 16) * limit + Math.floor((upper & 0xffff) * limit * 2 ** -16)) * 2 ** -16 | 0;
  }
}

/**
 * The model of problem/model.py: its linear terms, and its symmetric couplings as sparse rows.
 *
 * Where the fields are small, four or two of them share a 32-bit word, each in a lane of its own. One
 * instruction then works on them all, as a vector instruction does in the compiled search.
 */
export class Model {
  constructor(linear, starts, neighbours, weights) {
    const largest = largestGain(linear, starts, weights);
    this.n = linear.length;
    this.Lanes = largest < 2 ** 7 - 1 ? Uint8Array : largest < 2 ** 15 - 1 ? Uint16Array : Float64Array;
    this.isPacked = this.Lanes !== Float64Array;
    this.width = 8 * this.Lanes.BYTES_PER_ELEMENT;
    this.words = Math.ceil(this.n * this.width / 32);
    // A lane holds its field plus this. It is then never negative, and borrows nothing from the next lane.
    this.bias = this.isPacked ? 1 << (this.width - 1) : 0;
    this.linear = linear;
    this.starts = Int32Array.from(starts);
    this.neighbours = Int32Array.from(neighbours);
    this.weights = (this.isPacked ? Int32Array : Float64Array).from(weights);
    const isDense = this.isPacked && this.n * this.words <= WORDS_PER_NEIGHBOUR * weights.length;
    this.denseRows = isDense ? this.packRows() : null;
  }

  packRows() {
    const { n, words, width, starts, neighbours, weights } = this, rows = new Int32Array(n * words);
    for (let i = 0; i < n; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const place = neighbours[k] * width;
        rows[i * words + (place >> 5)] += weights[k] << (place & 31);
      }
    }
    return rows;
  }
}

function largestGain(linear, starts, weights) {
  let largest = 0;
  for (let i = 0; i < linear.length; i++) {
    let highest = linear[i], lowest = linear[i];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (weights[k] > 0) highest += weights[k];
      else lowest += weights[k];
    }
    largest = Math.max(largest, highest, -lowest);
  }
  return largest;
}

/** Bits, their fields and their score. It starts with every bit 0. */
export class Solution {
  constructor(model) {
    this.model = model;
    this.bitWords = new Int32Array(model.words);
    this.fieldWords = new Int32Array(model.words);
    this.bits = new model.Lanes(this.bitWords.buffer, 0, model.n);
    // The lanes after the last bit are given the worst gain, so that no pass stops at them.
    this.field = new model.Lanes(this.fieldWords.buffer).fill(1);
    for (let i = 0; i < model.n; i++) this.field[i] = model.linear[i] + model.bias;
    this.score = 0;
    this.flips = 0;
    this.trail = null; // Given an array, it lists the bits as they are flipped.
  }

  gain(i) {
    const { bias } = this.model;
    return this.bits[i] ? bias - this.field[i] : this.field[i] - bias;
  }

  flip(i) {
    const { bits, field, fieldWords } = this, { starts, neighbours, weights, denseRows, words } = this.model;
    const direction = bits[i] ? -1 : 1;
    this.score += this.gain(i);
    this.flips++;
    this.trail?.push(i);
    bits[i] += direction;
    if (!denseRows) {
      const end = starts[i + 1];
      for (let k = starts[i]; k < end; k++) field[neighbours[k]] += direction * weights[k];
    } else if (direction > 0) {
      for (let word = 0, row = i * words; word < words; word++) fieldWords[word] += denseRows[row + word];
    } else {
      for (let word = 0, row = i * words; word < words; word++) fieldWords[word] -= denseRows[row + word];
    }
  }

  /** Go through the bits in order, and flip each that gains enough. */
  pass(leastGain) {
    const { n, words, width, isPacked } = this.model, lanes = 32 / width | 0;
    if (!isPacked) return this.passOver(0, n, leastGain);
    for (let word = 0; (word = this.nextGainingWord(word, leastGain)) < words; word++) {
      this.passOver(word * lanes, (word + 1) * lanes, leastGain);
    }
  }

  /** Most of a run is spent here. A loop that writes nothing is compiled to much faster code. */
  nextGainingWord(first, leastGain) {
    const { bitWords, fieldWords } = this, { words, width } = this.model;
    const ones = width === 8 ? 0x01010101 : 0x00010001;
    const least = leastGain * ones | 0, topDigits = ones << (width - 1);
    for (let word = first; word < words; word++) {
      // Where a bit is 1 its gain is minus its field, which is the field with every digit inverted, plus 1.
      const bits = bitWords[word], gains = (fieldWords[word] ^ ((bits << width) - bits)) + bits;
      // With the bias, a lane's top digit is set unless the lane is negative.
      if ((gains - least) & topDigits) return word;
    }
    return words;
  }

  passOver(first, end, leastGain) {
    const last = Math.min(end, this.model.n);
    for (let i = first; i < last; i++) if (this.gain(i) >= leastGain) this.flip(i);
  }

  /** The descent of plain.py. Returns the number of passes. */
  descend(sideways) {
    for (let passes = 1, isStalled = false;; passes++) {
      const { flips, score } = this;
      this.pass(sideways && !isStalled ? 0 : 1);
      if (this.flips === flips) return passes;
      isStalled = this.score === score;
    }
  }

  moveTo(bits) {
    for (let i = 0; i < bits.length; i++) if (this.bits[i] !== bits[i]) this.flip(i);
    return this;
  }

  copy(other) {
    this.bitWords.set(other.bitWords);
    this.fieldWords.set(other.fieldWords);
    this.score = other.score;
  }
}

/** A bit that is not among the first `place` of `order`, by one step of a Fisher-Yates shuffle. */
export function chooseBit(place, order, random) {
  const other = place + random.below(order.length - place), chosen = order[other];
  order[other] = order[place];
  return order[place] = chosen;
}

/** A level is a row of search/ladder.py. A binomial draw tries the likeliest distance, then works outwards. */
function drawDistance(level, n, random) {
  const mode = level[0], least = level[1], peak = level[2], odds = level[3];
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

/** One run. `method` has the ladder and the flags, and `budget` is the Budget of search/budget.py. */
export class Search {
  constructor(model, { ladder, revert = false, away = false, sideways = false }, budget) {
    const { key, initial, iterations = 1, needed = Infinity } = budget;
    const { maxFlips = Infinity, maxShakes = Infinity } = budget;
    Object.assign(this, { model, ladder, revert, away, sideways });
    Object.assign(this, { key: BigInt(key), iterations, maxFlips, maxShakes, needed, initial });
    this.random = new Stream(key, 0);
    this.order = new Int32Array(model.n);
    this.zeros = new Solution(model);
    this.x = new Solution(model);
    this.incumbent = new Solution(model);
    this.best = new Solution(model);
    if (initial) this.best.moveTo(initial);
    else this.best.score = -Infinity;
    this.iteration = this.shakes = this.passes = 0;
    this.level = 0; // at which a new iteration is due
    this.log = []; // the shakes, the flips and the score at each new best
  }

  get flips() {
    return this.x.flips;
  }

  get isOver() {
    const isSpent = this.flips >= this.maxFlips || this.shakes >= this.maxShakes;
    return isSpent || this.iteration >= this.iterations || this.best.score >= this.needed;
  }

  /** Search for a few milliseconds. Returns whether there is more to do. */
  advance() {
    const { n, neighbours } = this.model, workPerFlip = OVERHEAD + neighbours.length / (n || 1);
    const work = () => this.passes * (OVERHEAD + n) + this.flips * workPerFlip, end = work() + SLICE_WORK;
    while (!this.isOver && work() < end) {
      if (this.level === 0) this.restart();
      if (this.ladder.length) this.shake();
      this.passes += this.x.descend(this.sideways);
      this.judge();
    }
    return !this.isOver;
  }

  /** Our reading: every iteration starts afresh. Building the start counts as no flips. */
  restart() {
    const { x, order, random } = this, { flips } = x, given = this.iteration === 0 && this.initial;
    random.branch(this.key, this.iteration);
    x.copy(this.zeros);
    for (let i = 0; i < order.length; i++) {
      order[i] = i;
      if (given ? given[i] : random.below(2)) x.flip(i);
    }
    x.flips = flips;
    this.incumbent.copy(x);
    this.level = 1;
  }

  /** Returns the distance. The bits that it chose are that many at the front of `order`. */
  shake() {
    const { x, incumbent, order, random, away } = this;
    const distance = drawDistance(this.ladder[this.level - 1], order.length, random);
    for (let place = 0; place < distance; place++) {
      const i = chooseBit(place, order, random);
      if (!away || x.bits[i] === incumbent.bits[i]) x.flip(i);
    }
    this.shakes++;
    return distance;
  }

  /** Keep what is worth keeping of a descent, and choose the next level. Returns whether it improved. */
  judge() {
    const { x, incumbent, best } = this, hasImproved = x.score > incumbent.score;
    if (x.score > best.score) {
      best.copy(x);
      this.log.push([this.shakes, this.flips, x.score]);
    }
    if (hasImproved) incumbent.copy(x);
    else if (this.revert) x.copy(incumbent);
    this.level = hasImproved ? 1 : this.level + 1;
    if (this.level > this.ladder.length) {
      this.iteration++;
      this.level = 0;
    }
    return hasImproved;
  }
}
