// `npm run bench`: speed and scale. docs/performance.md has the method.
import { loadavg } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import { millionRows } from "./million.js";
import { estimateLive, searchRate, tryRate, virtualRate } from "./rates.js";
import { inProcess, note } from "./runs.js";
import { idleDayRows, scalingRows } from "./scaling.js";
import { soak } from "./soak.js";
import { count, hardware, markdownTable } from "./table.js";
import { wireRows } from "./wires.js";
import { externalRate, manyCellsRows } from "./external.js";
import { shieldRows } from "./shield/cost.js";

const EXIT = { badInput: 2, notFlat: 99 };
const LABELS = { "service-request": "Service requests", attach: "Attaches" };

/** Rows share measurements, and each is made once. */
function once(measure) {
  const known = new Map();
  return (key) => known.get(key) ?? known.set(key, measure(key)).get(key);
}

const echo = once(() => inProcess("echo.js", null));
const virtual = once((procedure) => virtualRate(procedure, procedure === "attach" ? 15e3 : 150e3));
const estimate = async (procedure) => estimateLive(procedure, await virtual(procedure));
const udp = once(async (procedure) =>
  searchRate(await estimate(procedure), (rate) => tryRate(procedure, "udp", rate)),
);

function rateRow(measure, { rate, result }, yardstick) {
  const format = (ratio) => `${Number(ratio.toFixed(2))} × ${yardstick.name}`;
  const p99 = result === undefined ? "" : `, p99 ${count(result.groups.held.latencyMs.p99)} ms`;
  const value = rate / yardstick.rate;
  const text = rate === 0 ? "no rate held" : `${format(value)} (${count(rate)}/s${p99})`;
  return [measure, text];
}

async function againstEcho(measure, find) {
  const yardstick = { name: "echo", rate: await echo() };
  return [rateRow(measure, await find(), yardstick)];
}

async function sctpRows() {
  const rows = [];
  for (const [procedure, label] of Object.entries(LABELS)) {
    const { rate } = await udp(procedure);
    const attempt = (next) => tryRate(procedure, "sctp", next);
    const found = rate === 0 ? { rate } : await searchRate(0.82 * rate, attempt);
    rows.push(rateRow(`${label}, SCTP`, found, { name: "UDP", rate }));
  }
  return rows;
}

async function externalRows() {
  const { rate } = await udp("attach");
  const found = rate === 0 ? { rate } : await externalRate(0.6 * rate);
  return [rateRow("Attaches, 3GPP wire over plain SCTP", found, { name: "UDP", rate })];
}

const ROWS = {
  echo: async () => [["Bare UDP echo", `${count(await echo())} round trips/s`]],
  "service-request": () =>
    againstEcho("Service requests with release, UDP", () => udp("service-request")),
  attach: () => againstEcho("Attaches with AKA, UDP", () => udp("attach")),
  sctp: sctpRows,
  external: externalRows,
  cells: manyCellsRows,
  shield: shieldRows,
  virtual: () =>
    againstEcho("Service requests, virtual, one core", async () => ({
      rate: await virtual("service-request"),
    })),
  wires: () => wireRows(options.baseline),
  million: async () => millionRows(0.45 * (await estimate("service-request"))),
  scaling: scalingRows,
  day: idleDayRows,
};

function minutesOf(text) {
  const minutes = Number(text);
  if (minutes >= 1 && minutes <= 1_440) return minutes;
  throw new InvalidArgumentError("Give a number from 1 to 1440.");
}

const options = new Command("npm run bench --")
  .description("Measures speed and scale, and prints a Markdown table. Use a quiet machine.")
  .addOption(new Option("--only <ROW...>", "just these rows").choices(Object.keys(ROWS)))
  .option("--baseline <DIR>", "compare the cost of a procedure with this built checkout")
  .addOption(new Option("--soak", "watch memory under lasting overload instead").conflicts("only"))
  .addOption(
    new Option("--minutes <N>", "the soak's length")
      .argParser(minutesOf)
      .default(15)
      .implies({ soak: true })
      .conflicts("only"),
  )
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT.badInput))
  .parse()
  .opts();

const loadBefore = loadavg()[0];
if (options.soak) {
  if (!(await soak(options.minutes))) process.exitCode = EXIT.notFlat;
} else {
  const rows = [];
  for (const [name, measure] of Object.entries(ROWS)) {
    if (options.only?.includes(name) === false) continue;
    note(`${name} (${count(process.uptime())} s in)`);
    rows.push(...(await measure()));
  }
  console.log("# The benchmark\n");
  const command = `npm run bench${options.only ? ` -- --only ${options.only.join(" ")}` : ""}`;
  console.log(`Made by \`${command}\`. [Performance](../performance.md) has the method.\n`);
  console.log(markdownTable(["Measure", "Result"], rows));
}
console.log(
  `\n${hardware()}. The load average was ${loadBefore.toFixed(1)} at the start, ` +
    `and the run took ${count(process.uptime())} s.`,
);
