// What the runs show, in sentences. Each verdict is a heading and its text.

import { METHODS } from "./experiment.js";
import { geometricMean, holm, SIGNIFICANCE_LEVEL } from "./statistics.js";
import { counted, inPercent, listed, METHOD_NAMES, orNone, pOf, significant } from "./wording.js";

const Z_LIMIT = 3; // as in paper/agreement.py
const OTHER_SETTINGS = "These are not the paper's settings, so its numbers are here only for comparison.";

const isSignificant = ({ p }) => p < SIGNIFICANCE_LEVEL;
const fewerPasses = (ratio) => `${inPercent(ratio, "fewer", "about as many")} passes`;
const lessTime = (ratio) => `${inPercent(ratio, "less", "about as much")} time`;
const papersTimeRatio = ({ instance: { paper } }) => paper.bvns_seconds / paper.vns_seconds; // NaN for "<0.001"
export const agreesWithPaper = ({ findings }) => !findings.z.some((z) => Math.abs(z) > Z_LIMIT);

const papersTestDiffers = ({ paper }) => isSignificant({ p: parseFloat(paper.p_dif.replace("<", "")) });

function onValues({ instance, findings: { value } }) {
  if (value.test === "all tied") {
    return "Every run of both methods found the same value, so there is nothing to test.";
  }
  if (!isSignificant(value)) {
    return `The test finds no difference between the methods' values (${pOf(value)}). That does not show ` +
      "that they are equally good, since a small difference takes more runs to detect.";
  }
  const [winner, lead] = value.effect > 0 ? ["B-VNS", value.lead] : ["VNS", -value.lead];
  const margin = lead > 0 ? `, by ${significant(lead / (instance.graph?.scale ?? 1))} on average` : "";
  return `${winner} tends to find better values${margin} (${
    pOf(value)
  }). Between equal methods, luck would ` +
    "give so clear a difference in fewer than 1 experiment in 20.";
}

function onAnswers(row) {
  const { instance, findings: { value } } = row;
  if (!instance.paper || papersTestDiffers(instance) === isSignificant(value)) return onValues(row);
  return `${onValues(row)} The paper's test ${isSignificant(value) ? "found none" : "did find one"}.`;
}

function onSpeed({ instance, findings: { passes, seconds } }) {
  const doubt = (test) => `${isSignificant(test) ? "" : ", which could be luck"} (${pOf(test)})`;
  const ratio = instance.paper && papersTimeRatio({ instance });
  const printed = ratio ? ` In the paper it took ${lessTime(ratio)}.` : "";
  return `B-VNS made ${fewerPasses(passes.ratio)}${doubt(passes)}. ` +
    `On this computer its median run took ${lessTime(seconds.ratio)}${doubt(seconds)}.${printed}`;
}

function onPaper(row) {
  if (!row.followsPaper) return OTHER_SETTINGS;
  const { z } = row.findings, isFar = (at) => Math.abs(z[at]) > Z_LIMIT;
  const far = METHODS.flatMap((method, at) =>
    isFar(at) ? `our ${METHOD_NAMES[method]} does ${z[at] > 0 ? "worse" : "better"} than the paper's` : []
  );
  if (far.length) return `They disagree: ${listed(far)}, by more than luck is likely to explain.`;
  const tied = METHODS.filter((_, at) => Number.isNaN(z[at])).map((method) => METHOD_NAMES[method]);
  if (!tied.length) return "Both AvgDifs are as near to the paper's as luck would leave them.";
  const other = tied.length === 1
    ? " The other AvgDif is as near to the paper's as luck would leave it."
    : "";
  return `The runs of ${listed(tied)} have no spread, by which to judge a gap from the paper.${other}`;
}

export function verdictsOnRow(row) {
  const verdicts = [["Answers", onAnswers(row)], ["Speed", onSpeed(row)]];
  return row.instance.paper ? [...verdicts, ["Beside the paper", onPaper(row)]] : verdicts;
}

/** How many of the tests find B-VNS's numbers significantly higher, and how many lower. */
function tally(tests) {
  return [1, -1].map((sign) => tests.filter((test) => isSignificant(test) && sign * test.effect > 0).length);
}

const testsOf = (rows, field) => rows.map(({ findings }) => findings[field]);
const meanRatio = (rows, field) => geometricMean(testsOf(rows, field).map(({ ratio }) => ratio));

function onAllAnswers(rows) {
  const tests = testsOf(rows, "value"), [better, worse] = tally(tests).map(orNone);
  const remaining = holm(tests.map(({ p }) => p)).filter((p) => isSignificant({ p })).length;
  const luck = " Luck alone can give one such result in 20, and Holm's correction for making so many tests " +
    `leaves ${orNone(remaining)} of them.`;
  const inPaper = orNone(rows.filter(({ instance }) => papersTestDiffers(instance)).length);
  return `Of ${counted(rows.length, "instance")}, the test finds B-VNS better on ${better} and VNS better ` +
    `on ${worse}.${tests.some(isSignificant) ? luck : ""} The paper's test found a difference on ${inPaper}.`;
}

function onAllSpeeds(rows) {
  const [more, fewer] = tally(testsOf(rows, "passes")).map(orNone);
  const ratio = geometricMean(rows.map(papersTimeRatio).filter(Boolean));
  const printed = ratio ? `, and in the paper ${lessTime(ratio)}` : "";
  return `On average B-VNS made ${
    fewerPasses(meanRatio(rows, "passes"))
  }. The test finds that it made fewer ` +
    `on ${fewer} of the instances, and more on ${more}. ` +
    `On this computer it took ${lessTime(meanRatio(rows, "seconds"))}${printed}.`;
}

function onWholePaper(rows) {
  if (!rows.every((row) => row.followsPaper)) return OTHER_SETTINGS;
  const others = rows.filter((row) => !agreesWithPaper(row)).map(({ instance }) => instance.name);
  const gaps = ` On ${listed(others)}, marked ≠, the gap is over three standard errors.`;
  return `On ${rows.length - others.length} of ${
    counted(rows.length, "instance")
  }, neither AvgDif is shown ` +
    `to differ from the paper's.${others.length ? gaps : ""}`;
}

export function verdictsOnTable(rows) {
  const verdicts = { Answers: onAllAnswers, Speed: onAllSpeeds, "Beside the paper": onWholePaper };
  return Object.entries(verdicts).map(([heading, verdict]) => [heading, verdict(rows)]);
}

/** An experiment in one line, for the list of those that this tab has run. */
export function inBrief({ rows }) {
  const tested = rows.filter(({ findings }) => findings);
  if (!tested.length) return "";
  const [better, worse] = tally(testsOf(tested, "value"));
  const work = fewerPasses(meanRatio(tested, "passes"));
  const alone = better ? "better values" : worse ? "worse values" : "no clear difference in value";
  return `B-VNS had ${
    rows.length > 1 ? `better values on ${orNone(better)} and worse on ${orNone(worse)}` : alone
  }, with ${work}.`;
}
