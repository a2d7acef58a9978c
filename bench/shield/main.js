// The shield on drawn networks. docs/shield.md has the method.
import { parseArgs } from "node:util";
import { note } from "../runs.js";
import { markdownTable } from "../table.js";
import { atHalfLoad, drawNetwork, underStorm } from "./drawn.js";

const { values } = parseArgs({
  options: {
    first: { type: "string", default: "1001" },
    count: { type: "string", default: "50" },
    only: { type: "string" },
  },
});

const percent = (share) => `${(100 * share).toFixed(2)}%`;
const CHECKS = [
  { load: "storm", name: "Messages that the MME drops", key: "dropped", most: 0.001 },
  { load: "storm", name: "MME busy while requests wait", key: "busy", least: 0.85 },
  { load: "half", name: "Half load: held for over 10 ms", key: "held", most: 0.01 },
  {
    load: "half",
    name: "Half load: requests pushed back",
    key: "pushedBack",
    most: 0,
    format: String,
  },
].filter(({ load }) => (values.only ?? load) === load);
const holds = ({ key, most = Infinity, least = 0 }, outcome) =>
  outcome[key] <= most && outcome[key] >= least;

const outcomes = [];
for (let at = 0; at < Number(values.count); at++) {
  const network = drawNetwork(Number(values.first) + at);
  const outcome = {
    ...(values.only !== "half" && (await underStorm(network))),
    ...(values.only !== "storm" && (await atHalfLoad(network))),
  };
  outcomes.push(outcome);
  const figures = CHECKS.map(
    (check) =>
      `${(check.format ?? percent)(outcome[check.key])}${holds(check, outcome) ? "" : " (!)"}`,
  );
  const { seed, procedure, perSecond, delayMs, queue, overload, scheme = "no scheme" } = network;
  note(
    `${seed}: ${procedure} ${perSecond}/s, ${delayMs} ms, queue ${outcome.queueMax ?? 0} of ${queue}, ${overload} ×, ${scheme}: ${figures.join(", ")}`,
  );
}

const rows = CHECKS.map((check) => {
  const { name, key, most, least, format = percent } = check;
  const worst = Math[least ? "min" : "max"](...outcomes.map((outcome) => outcome[key]));
  const limit = least ? `≥ ${format(least)}` : `≤ ${format(most)}`;
  return [
    name,
    limit,
    `${outcomes.filter((outcome) => holds(check, outcome)).length} of ${outcomes.length}`,
    format(worst),
  ];
});
console.log(markdownTable(["Measure", "Limit", "Networks within it", "Worst"], rows));
