// What users made with release 0.1.0 must keep working. That release wrote fixtures/release-0.1.0:
// a scenario, its starter scheme, and a live run's folder without the logs and the report.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadScenario, run } from "../src/index.js";
import { comparisonPage } from "../src/results/report/comparison.js";
import { readStoredRun } from "../src/results/report/stored-run.js";
import type { Summary } from "../src/results/summary.js";
import { chartsIn } from "./results/report/fixtures.js";
import { runCli, temporaryFolder } from "./support/cli.js";

const RELEASE = join(import.meta.dirname, "fixtures/release-0.1.0");
const OLD_RUN = join(RELEASE, "run");
const old = JSON.parse(readFileSync(join(OLD_RUN, "summary.json"), "utf8")) as Summary;

function pathsIn(tree: unknown, prefix = ""): string[] {
  if (typeof tree !== "object" || tree === null || Array.isArray(tree)) return [prefix];
  return Object.entries(tree).flatMap(([key, value]) => pathsIn(value, `${prefix}.${key}`));
}

async function runAgain(file: string): Promise<{ summary: Summary; out: string }> {
  const out = join(temporaryFolder(), "again");
  const scenario = await loadScenario(join(RELEASE, file));
  return { summary: await run(scenario, { virtual: true, out }), out };
}

test.each(["storm.yaml", "run/scenario.yaml"])("%s runs, and gives every old key", async (file) => {
  const { summary } = await runAgain(file);
  const oldKeys = pathsIn(old).filter((path) => !path.includes(".nodes."));
  expect(pathsIn(summary)).toEqual(expect.arrayContaining(oldKeys));
  const { plain, gated } = summary.variants;
  expect(summary.ok).toBe(true);
  expect(plain.mme.dropped).toBeGreaterThan(0);
  expect(gated.mme.rejected).toBeGreaterThan(0);
  expect(gated.schemes.gate.refused).toBe(gated.mme.rejected);
});

test("its run folder is read with every figure that it holds", async () => {
  const columns = await readStoredRun(OLD_RUN);
  expect(Object.fromEntries(columns.map(({ label, result }) => [label, result]))).toMatchObject(
    old.variants,
  );
});

test("report draws its run folder", async () => {
  const { code, cwd } = await runCli(["report", OLD_RUN, "--out", "old.html"]);
  const html = readFileSync(join(cwd, "old.html"), "utf8");
  expect(code).toBe(0);
  expect(chartsIn(html).size).toBeGreaterThan(8);
  for (const text of ["Scheme gate", "capacity of mme-1 50/s", "Lag, p99"]) {
    expect(html).toContain(text);
  }
  expect(html.replace(/<script.*?<\/script>/gs, "")).not.toMatch(/NaN|undefined/);
});

test("beside a new run, what the old one did not measure is not shown as 0", async () => {
  const out = join(temporaryFolder(), "late");
  const set = ["devices.phones.lateAfter=1ms"];
  await run(await loadScenario(join(RELEASE, "storm.yaml"), { set }), { virtual: true, out });
  const { sections } = await comparisonPage([OLD_RUN, out], ["plain"]);
  const rows = sections.find(({ title }) => title === "Results")!.tables![0].rows;
  expect(rows).toContainEqual(["On-time rate", null, "0%"]);
  expect(rows).toContainEqual(["Succeeded, but late", null, expect.stringMatching(/^[1-9]/)]);
  const silent = rows.slice(rows.findIndex(([name]) => name === "silent"));
  expect(silent).toContainEqual(["Latency, p99", null, null]);
});
