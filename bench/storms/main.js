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

const TABLES = [
  {
    title: "Phone requests that succeeded, %",
    cell: (_, run) => percent(run.phones),
    holds: (_, run) => run.phones > 0.999,
  },
  {
    title: "Requests dropped by the MME, %",
    cell: (_, run) => percent(run.dropped),
    holds: (_, run) => run.dropped <= 0.001,
  },
  {
    title: "Time to clear the backlog, over the least possible",
    cell: clearing,
    holds: ({ kind }, run) => (kind === "sustained" ? run.busy >= 0.8 : run.clear <= 1.25),
  },
  {
    title: "Preambles, over those of `aimd`",
    cell: (_, run, aimd) => (run.preambles / aimd.preambles).toFixed(2),
    holds: (_, run, aimd) => run.preambles <= 2.5 * aimd.preambles,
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
for (const { title, cell, holds } of TABLES) {
  console.log(`### ${title}\n`);
  line(["Storm", ...schemes]);
  line(["---", ...schemes.map(() => "--:")]);
  for (const { name, storm, runs } of rows) {
    line([name, ...schemes.map((scheme) => cell(storm, runs[scheme], runs.aimd))]);
    if (storm.kind === "no target" || holds(storm, runs.adaptive, runs.aimd)) continue;
    console.error(`adaptive misses its target in "${name}": ${title}`);
    process.exitCode = 99;
  }
  console.log();
}
