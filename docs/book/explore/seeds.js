// The seeds of `run_experiment`, so that the page makes the very runs that Python would.

const primes = [];
for (let number = 2; primes.length < 64; number++) {
  if (primes.every((prime) => number % prime)) primes.push(number);
}
const firstBitsOfFraction = (number) => (number % 1) * 2 ** 32 | 0;
const FIRST_HASH = primes.slice(0, 8).map((prime) => firstBitsOfFraction(Math.sqrt(prime)));
const ROUND_CONSTANTS = primes.map((prime) => firstBitsOfFraction(Math.cbrt(prime)));
const rotated = (word, places) => word >>> places | word << (32 - places);

/** SHA-256, in hexadecimal. A browser withholds its own from a page that a classroom gets over plain http. */
export function sha256(text) {
  const bytes = new TextEncoder().encode(text), padded = new Uint8Array((bytes.length + 72) & ~63);
  const message = new DataView(padded.buffer), hash = Int32Array.from(FIRST_HASH), words = new Int32Array(64);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  message.setBigUint64(padded.length - 8, BigInt(8 * bytes.length));
  for (let block = 0; block < padded.length; block += 64) {
    for (let t = 0; t < 16; t++) words[t] = message.getInt32(block + 4 * t);
    for (let t = 16; t < 64; t++) {
      const early = words[t - 15], late = words[t - 2];
      words[t] = words[t - 16] + (rotated(early, 7) ^ rotated(early, 18) ^ early >>> 3) +
        words[t - 7] + (rotated(late, 17) ^ rotated(late, 19) ^ late >>> 10);
    }
    let [a, b, c, d, e, f, g, h] = hash;
    for (let t = 0; t < 64; t++) {
      const first = h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) + (e & f ^ ~e & g) +
        ROUND_CONSTANTS[t] + words[t];
      const second = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + (a & b ^ a & c ^ b & c);
      [a, b, c, d, e, f, g, h] = [first + second | 0, a, b, c, d + first | 0, e, f, g];
    }
    [a, b, c, d, e, f, g, h].forEach((word, i) => hash[i] += word);
  }
  return [...hash].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}

/** `run_seed` of experiments/digests.py, for names of plain letters. */
export function runSeed(seed, instance, method, run) {
  return parseInt(sha256(`(${seed}, '${instance}', '${method}', ${run})`).slice(0, 8), 16) >>> 1;
}

/** A hash of one word, whose multiplier moves on with every call. */
function changingHash(multiplier, step) {
  return (word) => {
    const masked = word ^ multiplier;
    multiplier = Math.imul(multiplier, step);
    return folded(Math.imul(masked, multiplier));
  };
}

const folded = (word) => (word ^ word >>> 16) >>> 0;

/** `key_of` of support/splitmix.py, for a seed of 32 bits. The constants are those of NumPy's SeedSequence. */
export function keyOf(seed) {
  const hashIn = changingHash(0x43b0d7e5, 0x931e8875), hashOut = changingHash(0x8b51f9dd, 0x58f38ded);
  const pool = [seed, 0, 0, 0].map(hashIn);
  for (const from of pool.keys()) {
    for (const to of pool.keys()) {
      if (from === to) continue;
      pool[to] = folded(Math.imul(0xca01f9dd, pool[to]) - Math.imul(0x4973f715, hashIn(pool[from])));
    }
  }
  const [low, high] = pool.slice(0, 2).map(hashOut);
  return BigInt(high) << 32n | BigInt(low);
}
