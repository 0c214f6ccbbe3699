// A visitor's edge list as a graph. What is ambiguous is refused, and what is left out is noted.

import { faultAt, rowsOf } from "./cells.js";
import { packed } from "./problems.js";
import { counted, quoted } from "./wording.js";

export const MOST_CHARACTERS = 2_000_000;
const MOST_EDGES = 100_000, MOST_NODES = 20_000;
const MOST_DIGITS = 15; // of all the weights added up, so that JavaScript holds every cut exactly
const IN_PYTHON = 'In Python, bv.read(path, "edges") has no such limit.';
const NODE_HEADINGS = [["source", "target"], ["from", "to"], ["node1", "node2"], ["u", "v"], ["i", "j"]];
const WEIGHT_HEADINGS = ["weight", "w", "value", "cost"];
const NUMBER =
  /^(?<sign>[-+−]?)(?=[.,]?\d)(?<whole>\d*)(?:(?<mark>[.,])(?<decimals>\d*))?(?:e(?<power>[-+]?\d+))?$/i;
const MAY_BE_THOUSANDS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
const MISSING = /^(nan|na|n\/a|null|none|[-+]?inf(inity)?|#.*)$/i;
const asHeading = (cell) => cell.toLowerCase().replace(/[\s_]/g, "");
const isWhole = (text) => /^(0|-?[1-9]\d{0,14})$/.test(text);

export function tooLong(characters) {
  const size = `${counted(characters)} characters, and this page's limit is ${counted(MOST_CHARACTERS)}`;
  return new Error(`The list has ${size}. ${IN_PYTHON}`);
}

/** Returns the problem, its `labels` in Python's order, and its `edges` with weights in units of 1 / `scale`. */
export function readEdges(text) {
  if (text.length > MOST_CHARACTERS) throw tooLong(text.length);
  const { rows, separator } = rowsOf(text), notes = [];
  const listed = withoutHeading(rows, notes);
  if (listed.length > MOST_EDGES) {
    throw faultAt(
      listed[MOST_EDGES].line,
      `passes this page's limit of ${counted(MOST_EDGES)} edges. ${IN_PYTHON}`,
    );
  }
  const { weights, scale } = wholeWeights(listed, separator);
  const edges = distinctEdges(listed, weights, notes);
  if (!edges.length) {
    throw new Error("There is no edge between two nodes yet. Write one on each line, as in: A B 3");
  }
  const labels = [...new Set(edges.flatMap(([u, v]) => [u, v]))], areNumbers = labels.every(isWhole);
  if (areNumbers) labels.sort((a, b) => a - b);
  const places = new Map(labels.map((label, i) => [label, i])), n = labels.length;
  const terms = packed(n, edges.map(([u, v, weight]) => [places.get(u), places.get(v), weight]));
  return { problem: { kind: "maxcut", n, terms }, labels, areNumbers, edges, scale, notes };
}

/** Each row as {line, u, v, weight}, less a first row of counts or of headings. */
function withoutHeading(rows, notes) {
  if (!rows.length) return [];
  const [first, ...others] = rows;
  if (holdsCounts(first, others)) {
    notes.push(`Line ${first.line} is taken for the numbers of nodes and edges.`);
    return inColumns(others, others[0]);
  }
  const columns = columnsNamedBy(first, others);
  if (!columns) return inColumns(rows, rows.at(rows.length > 2 ? 1 : 0));
  const [{ line, cells }] = others;
  if (cells.length > 2 && nodeColumns(cells) && !cells.some((cell) => NUMBER.test(cell))) {
    throw faultAt(line, "seems to be a second line of headings. Keep only one.");
  }
  const weighted = columns[2] === undefined
    ? "every weight is 1"
    : `${quoted(first.cells[columns[2]])} is the weight`;
  notes.push(`Line ${first.line} is taken for headings, and ${weighted}.`);
  return inColumns(others, first, columns);
}

function holdsCounts({ line, cells }, others) {
  if (cells.length !== 2 || !others.length || !cells.every(isWhole)) return false;
  const [nodes, edges] = cells.map(Number);
  if (!others.every((row) => isWhole(row.cells[0]) && row.cells[0] <= nodes && !(row.cells[1] > nodes))) {
    return false;
  }
  if (others[0].cells.length === 3 && edges !== others.length) {
    const follow = `${counted(others.length)} follow${others.length === 1 ? "s" : ""}`;
    throw faultAt(
      line,
      `seems to promise ${counted(edges, "edge")}, but ${follow}. If it is an edge, give it a weight.`,
    );
  }
  if (others[0].cells.length === 2 && edges === others.length) {
    const remedy = "Put # before it if it is the numbers, or move it down if it is an edge.";
    throw faultAt(line, `could be an edge, or the numbers of nodes and edges. ${remedy}`);
  }
  return edges === others.length;
}

function nodeColumns(cells) {
  const headings = cells.map(asHeading);
  return NODE_HEADINGS.find((pair) => pair.every((name) => headings.includes(name)))
    ?.map((name) => headings.indexOf(name));
}

/** The places of the two nodes and the weight, if the first row is headings. */
function columnsNamedBy({ line, cells }, others) {
  const headings = cells.map(asHeading);
  const isNode = (cell) => others.some((row) => row.cells.slice(0, 2).includes(cell));
  const isWord = (cell) => /\p{L}/u.test(cell ?? "") && !NUMBER.test(cell) && !MISSING.test(cell);
  if (!others.length || cells.slice(0, 2).some(isNode) || cells.some((cell) => NUMBER.test(cell))) {
    return null;
  }
  const nodes = nodeColumns(cells);
  const weight = WEIGHT_HEADINGS.map((name) => headings.indexOf(name)).find((place) => place >= 0);
  const isAboveNumbers = others.every((row) => row.cells.slice(0, 2).every(isWhole));
  if (!nodes && !isWord(cells[2]) && !(cells.length === 2 && isAboveNumbers)) return null;
  const unnamed = [...cells.keys()].filter((place) =>
    cells[place] && place !== weight && !nodes?.includes(place)
  );
  if (nodes && (weight !== undefined || unnamed.length < 2)) return [...nodes, weight ?? unnamed[0]];
  if (!nodes && weight !== undefined && unnamed.length === 2) return [...unnamed, weight];
  if (!nodes && weight === undefined && [2, 3].includes(unnamed.length)) return unnamed;
  throw faultAt(line, "does not show which columns are meant. Head them source, target and weight.");
}

/** Every row must be as wide as `model`, since a stray space in a name would otherwise shift its columns. */
function inColumns(rows, model, columns) {
  return rows.map(({ line, cells }) => {
    const has = `has ${counted(cells.length, "entry", "entries")}`;
    if (!columns && (cells.length < 2 || cells.length > 3)) {
      const remedy = "Put a name with spaces in quotation marks, and # before a line that is no edge.";
      throw faultAt(line, `${has}, but an edge is two nodes and perhaps a weight. ${remedy}`);
    }
    const fits = columns ? cells.length <= model.cells.length : cells.length === model.cells.length;
    if (!fits && (columns || [2, 3].includes(model.cells.length))) {
      throw faultAt(
        line,
        `${has}, but line ${model.line} has ${model.cells.length}. Give every edge the same columns.`,
      );
    }
    const [u, v, weight] = (columns ?? [...cells.keys()]).map((place) =>
      place === undefined ? "1" : cells[place] ?? ""
    );
    if (!u || !v) throw faultAt(line, "lacks one of its two nodes.");
    return { line, u, v, weight: weight ?? "1" };
  });
}

/** The weights times the least power of ten that makes them all whole. None is ever rounded. */
function wholeWeights(listed, separator) {
  const numbers = listed.map(({ line, weight }) => {
    if (!weight) throw faultAt(line, "has no weight, though it has a column for one.");
    const parts = NUMBER.exec(weight)?.groups;
    if (!parts) {
      throw faultAt(line, `has the weight ${quoted(weight)}, which is not a number such as 3 or -0.25.`);
    }
    const written = parts.whole + (parts.decimals ?? ""), digits = written.replace(/0+$/, "");
    const decimals = digits ? digits.length - parts.whole.length - Number(parts.power ?? 0) : 0;
    return {
      line,
      weight,
      mark: parts.mark,
      digits: `${/[-−]/.test(parts.sign) ? "-" : ""}0${digits}`,
      decimals,
    };
  });
  checkDecimalMarks(numbers.filter(({ mark }) => mark), separator);
  const finest = numbers.reduce((a, b) => b.decimals > a.decimals ? b : a, { decimals: 0 });
  let total = 0;
  const weights = numbers.map(({ line, digits, decimals }) => {
    const weight = Number(`${digits}e${finest.decimals - decimals}`);
    total += Math.abs(weight);
    if (total < 10 ** MOST_DIGITS && finest.decimals <= MOST_DIGITS) return weight;
    const cause = finest.decimals
      ? `has a weight with ${counted(finest.decimals, "decimal")}`
      : "has a large weight";
    const limit = `This page adds exactly, so the weights' sum may have at most ${MOST_DIGITS} digits`;
    throw faultAt(finest.line ?? line, `${cause}. ${limit}. Round them, or use a larger unit. ${IN_PYTHON}`);
  });
  return { weights, scale: 10 ** finest.decimals };
}

function checkDecimalMarks(numbers, separator) {
  const plain = numbers.find(({ weight }) => !MAY_BE_THOUSANDS.test(weight));
  const decimalMark = plain?.mark ?? (separator === ";" ? null : ".");
  const odd = numbers.find(({ mark }) => mark !== decimalMark);
  if (!odd) return;
  const remedy = "Write thousands with no mark, and all decimals with the same one, as in 1250 and 1.2500.";
  throw faultAt(odd.line, `has the weight ${quoted(odd.weight)}, which can be read in two ways. ${remedy}`);
}

function distinctEdges(listed, weights, notes) {
  const edges = new Map(), nodes = new Set(), loops = [], repeats = [], blanks = [];
  listed.forEach(({ line, u, v }, at) => {
    if (u === v) return loops.push(line);
    if (MISSING.test(u) || MISSING.test(v)) blanks.push(line);
    if (nodes.add(u).add(v).size > MOST_NODES) {
      throw faultAt(line, `passes this page's limit of ${counted(MOST_NODES)} nodes. ${IN_PYTHON}`);
    }
    const pair = JSON.stringify([u, v].sort());
    if (edges.has(pair)) repeats.push(line);
    else edges.set(pair, [u, v, 0]);
    edges.get(pair)[2] += weights[at];
  });
  function note(lines, what) {
    const more = lines.length > 1 ? ` So it is on ${counted(lines.length - 1, "more line")}.` : "";
    if (lines.length) notes.push(`Line ${lines[0]} ${what}.${more}`);
  }
  note(loops, "joins a node to itself, which no cut counts, and is left out");
  note(repeats, "repeats a pair of nodes, and its weight is added");
  note(blanks, "has a name that looks like a missing value, and it is taken for a node");
  return [...edges.values()];
}
