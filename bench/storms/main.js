// Runs every storm of the suite under every scheme that can face one, and prints Markdown tables.
// Exits with 99 if `adaptive` misses a target.
import { Command } from "commander";
import Tinypool from "tinypool";
import { drawStorm } from "./drawn.js";
import { storms } from "./suite.js";

const ALL_SCHEMES = [
  "plain",
  "overload-start",
  "delay-shedding",
  "nas-backoff",
  "congestion-release",
  "grant-time",
  "acb",
  "aimd-core",
  "aimd",
  "adaptive",
];

const percent = (share) => `${Number((100 * share).toFixed(share > 0.99 || share < 0.01 ? 2 : 0))}`;

function clearing({ kind }, { clear, meters, busy }) {
  if (kind === "sustained") return `${percent(busy)}% busy`;
  return clear === undefined ? `(${percent(meters)}%)` : clear.toFixed(2);
}

/** A storm with hardships has looser limits: what is rejected must come back over the radio. */
const CLEAR_MAX = { plain: 1.25, hard: 1.5 };

const TABLES = [
  {
    title: "Emergency calls on time, %",
    cell: (_, run) => percent(run.emergencies),
    holds: (_, run) => run.emergencies >= 0.999,
  },
  {
    title: "Phone calls on time, %",
    cell: (_, run) => percent(run.phones),
    holds: ({ isHard, canSpareCalls }, run) =>
      !canSpareCalls || run.phones > (isHard ? 0.99 : 0.999),
  },
  {
    title: "Messages dropped by the MME, as a % of the requests",
    cell: (_, run) => percent(run.dropped),
    holds: (_, run) => run.dropped <= 0.001,
  },
  {
    title: "Time to clear the backlog, over the least possible",
    note: "In brackets, the share of the meters that got through, where not all did.",
    cell: clearing,
    holds: ({ kind, isHard }, run) =>
      kind === "instant" ||
      (kind === "sustained" ? run.busy >= 0.8 : run.clear <= CLEAR_MAX[isHard ? "hard" : "plain"]),
  },
  {
    title: "Preambles, over those of `aimd`",
    cell: (_, run, aimd) => (run.preambles / aimd.preambles).toFixed(2),
    holds: ({ kind, isHard }, run, aimd) =>
      kind === "instant" || isHard || run.preambles <= 2.5 * aimd.preambles,
  },
  {
    title: "Phone latency at the 99th percentile, ms",
    cell: (_, run) => Math.round(run.phonesP99Ms),
    holds: () => true,
  },
];

const { seed, drawn, from, jobs } = new Command("npm run storms --")
  .option("--seed <n>", "the seed of every run", Number, 1)
  .option("--drawn <n>", "so many random storms under aimd and adaptive, not the suite", Number)
  .option("--from <n>", "the number of the first random storm", Number, 0)
  .option("--jobs <n>", "runs at a time", Number, 2)
  .parse()
  .opts();
const schemes = drawn ? ["aimd", "adaptive"] : ALL_SCHEMES;
const chosen = drawn
  ? Array.from({ length: drawn }, (_, at) => drawStorm(from + at))
  : Object.entries(storms);

const pool = new Tinypool({
  filename: new URL("measure.js", import.meta.url).href,
  minThreads: 1,
  maxThreads: jobs,
});
const rows = await Promise.all(
  chosen.map(async ([name, storm]) => {
    const runs = await Promise.all(schemes.map((scheme) => pool.run({ storm, scheme, seed })));
    console.error(`${name}: done`);
    return { name, storm, runs: Object.fromEntries(schemes.map((each, at) => [each, runs[at]])) };
  }),
);
await pool.destroy();

const line = (cells) => console.log(`| ${cells.join(" | ")} |`);
console.log("# The storms under each scheme\n");
console.log(
  `Made by \`npm run storms\`, with seed ${seed}. [Storms](../storms.md#the-suite) has the method.\n`,
);
for (const { title, note, cell, holds } of TABLES) {
  console.log(`## ${title}\n${note ? `\n${note}\n` : ""}`);
  line(["Storm", ...schemes]);
  line(["---", ...schemes.map(() => "--:")]);
  for (const { name, storm, runs } of rows) {
    line([name, ...schemes.map((scheme) => cell(storm, runs[scheme], runs.aimd))]);
    if (holds(storm, runs.adaptive, runs.aimd)) continue;
    console.error(`adaptive misses its target in "${name}": ${title}`);
    process.exitCode = 99;
  }
  console.log();
}
