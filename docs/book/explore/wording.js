// Numbers as the page's sentences give them. They are English, whatever the browser's language.

export const METHOD_NAMES = { vns: "VNS", bvns: "B-VNS" };

export function counted(number, thing = "", things = `${thing}s`) {
  const digits = number.toLocaleString("en");
  return thing ? `${digits} ${number === 1 ? thing : things}` : digits;
}

export const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** As the paper prints a difference: with at most three decimals. */
export const rounded = (number) => `${Number(number.toFixed(3))}`;

export const significant = (number, digits = 3) =>
  number.toLocaleString("en", { maximumSignificantDigits: digits });

export const pValue = (p) => p < 0.001 ? "<0.001" : p.toFixed(3);

export const pOf = ({ p }) => (p < 0.001 ? "p < 0.001" : `p = ${pValue(p)}`).replaceAll(" ", "\u00a0");

export const orNone = (count) => count ? counted(count) : "none";

/** A ratio as in "9% fewer". */
export function inPercent(ratio, less, same) {
  const percent = Math.round(100 * Math.abs(ratio - 1));
  if (ratio >= 2) return `${significant(ratio, 2)} times ${same.replace("about ", "")}`;
  return percent ? `${percent}% ${ratio < 1 ? less : "more"}` : same;
}

export function duration(seconds) {
  const units = [["day", 86_400, 10], ["hour", 3600, 2], ["minute", 60, 1.5], ["second", 1, 0]];
  const [unit, length] = units.find(([, length, fewest]) => seconds >= fewest * length);
  return counted(Math.max(1, Number((seconds / length).toPrecision(2)).toFixed(0)), unit);
}

/** A visitor's text, cut short enough to quote in a message. */
export const quoted = (text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
