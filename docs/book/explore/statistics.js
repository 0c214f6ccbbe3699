// The tests of stats/ranks.py, and the z-score of paper/tables.py.

const EXACT_BELOW = 50; // runs in a sample
export const SIGNIFICANCE_LEVEL = 0.05;
export const PAPER_RUNS = 30;

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const mean = (numbers) => sum(numbers) / numbers.length;
export const geometricMean = (numbers) => Math.exp(mean(numbers.map(Math.log)));

export function median(numbers) {
  const sorted = Float64Array.from(numbers).sort(), middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The two-sided test, and an effect that is positive when x tends to be larger than y. */
export function mannWhitney(x, y) {
  const n = x.length, m = y.length, counts = new Map();
  for (const value of [...x, ...y]) counts.set(value, (counts.get(value) ?? 0) + 1);
  let u = 0;
  for (const a of x) for (const b of y) u += a > b ? 1 : a === b ? 0.5 : 0;
  const effect = 2 * u / (n * m) - 1, lesser = Math.min(u, n * m - u);
  if (counts.size === 1) return { u, effect, p: 1, test: "all tied" };
  if (counts.size === n + m && Math.max(n, m) < EXACT_BELOW) {
    return { u, effect, p: Math.min(1, 2 * chanceOfAtMost(lesser, n, m)), test: "exact" };
  }
  const ties = sum([...counts.values()].map((count) => count ** 3 - count));
  const deviation = Math.sqrt(n * m / 12 * (n + m + 1 - ties / ((n + m) * (n + m - 1))));
  const z = (n * m / 2 - lesser - 0.5) / deviation;
  return { u, effect, p: z > 0 ? erfc(z / Math.SQRT2) : 1, test: "asymptotic" };
}

/** The deals that give each U are the coefficients of the product of (1 - q^(m + i)) / (1 - q^i). */
function chanceOfAtMost(u, n, m) {
  const deals = [1n, ...Array(u).fill(0n)];
  let allDeals = 1n;
  for (let i = 1; i <= n; i++) {
    for (let k = u; k >= m + i; k--) deals[k] -= deals[k - m - i];
    for (let k = i; k <= u; k++) deals[k] += deals[k - i];
    allDeals = allDeals * BigInt(m + i) / BigInt(i);
  }
  return Number(deals.reduce((total, count) => total + count)) / Number(allDeals);
}

/** For x > 0: by a power series near 0, and by a continued fraction in the tail. */
function erfc(x) {
  const TERMS = 100, density = Math.exp(-x * x) / Math.sqrt(Math.PI);
  if (x < 2) {
    let series = 0;
    for (let k = 0, term = 2 * x; k < TERMS; k++, term *= 2 * x * x / (2 * k + 1)) series += term;
    return 1 - density * series;
  }
  let fraction = x;
  for (let k = TERMS; k > 0; k--) fraction = x + k / 2 / fraction;
  return density / fraction;
}

/** The p-values after Holm's correction for making all these tests. */
export function holm(pValues) {
  const corrected = [], smallestFirst = [...pValues.keys()].sort((i, j) => pValues[i] - pValues[j]);
  let highest = 0;
  smallestFirst.forEach((i, place) => {
    corrected[i] = highest = Math.min(1, Math.max(highest, pValues[i] * (pValues.length - place)));
  });
  return corrected;
}

/** How many standard errors our mean lies above the paper's. It is NaN if our runs have no spread. */
export function zScore(ours, papersMean) {
  const centre = mean(ours), variance = sum(ours.map((value) => (value - centre) ** 2)) / (ours.length - 1);
  return (centre - papersMean) / (Math.sqrt(variance * (1 / ours.length + 1 / PAPER_RUNS)) || NaN);
}
