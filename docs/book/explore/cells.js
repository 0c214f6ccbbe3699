// A pasted table's text as rows of cells. Each row keeps the number of its line, for messages.

import { quoted } from "./wording.js";

const COMMENT = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/; // but not a spreadsheet's #N/A or #REF!
const ATTRIBUTES = /[\s,;]*\{([^{}]*)\}\s*$/; // as networkx writes them after an edge
const SEPARATORS = ["\t", ";", ",", "|"];

export function faultAt(line, message) {
  return new Error(`Line ${line} ${message}`);
}

export function rowsOf(text) {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|\r|\n/)
    .map((content, at) => ({ line: at + 1, content }))
    .filter(({ content }) => /[^\s,;|]/.test(content) && !COMMENT.test(content))
    .map(({ line, content }) => ({ line, content: content.replace(ATTRIBUTES, ""), ...weightIn(content) }));
  const separator = separatorOf(lines.map(({ content }) => content));
  const rows = lines.map(({ line, content, weight }) => {
    const cells = cellsOf(content, separator, line);
    while (cells.at(-1) === "") cells.pop();
    return { line, cells: weight ? [...cells, weight] : cells };
  });
  while (rows.length && rows.every(({ cells }) => cells[0] === "")) {
    rows.forEach(({ cells }) => cells.shift());
  }
  return { rows, separator };
}

function weightIn(content) {
  const attributes = ATTRIBUTES.exec(content)?.[1];
  if (attributes === undefined) return {};
  return { weight: /['"]weight['"]:\s*(?:np\.\w+\()?([^,)]+)/i.exec(attributes)?.[1].trim() ?? "1" };
}

/** The first mark that most lines have. A comma in "a b 0,5" is a decimal one, so there spaces separate. */
function separatorOf(contents) {
  const bare = contents.map((content) => content.replace(/"[^"]*"/g, "_").trim());
  const isUsual = (has) => 2 * bare.filter(has).length > bare.length;
  const separator = SEPARATORS.find((mark) => isUsual((content) => content.includes(mark))) ?? " ";
  const hasDecimalCommas = separator === "," &&
    bare.slice(1).concat(bare.at(-1)).every((content) =>
      /^[^\s,]+\s+[^\s,]+\s+[-+]?\d+(,\d+)?$/.test(content)
    );
  return hasDecimalCommas ? " " : separator;
}

function cellsOf(content, separator, line) {
  const cell = separator === " "
    ? /\s*(?:"((?:[^"]|"")*)"|([^\s"]\S*))(\s+|$)/y
    : new RegExp(` *(?:"((?:[^"]|"")*)" *|(?![ "])([^${separator}]*))([${separator}]|$)`, "y");
  const text = separator === " " ? content.trim() : content, cells = [];
  while (cell.lastIndex < text.length) {
    const rest = text.slice(cell.lastIndex), found = cell.exec(text);
    if (!found) {
      throw faultAt(line, `has a quotation mark that is not closed where its entry ends: ${quoted(rest)}.`);
    }
    cells.push((found[1]?.replaceAll('""', '"') ?? found[2]).trim().normalize());
  }
  return cells;
}
