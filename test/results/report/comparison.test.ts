import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "../../../src/kernel/input-error.js";
import { comparisonPage } from "../../../src/results/report/comparison.js";
import { writeRunReport } from "../../../src/results/report/stored-run.js";
import { type VariantView, viewVariant } from "../../../src/results/report/variant-view.js";
import type { Summary, VariantResult } from "../../../src/results/summary.js";
import { runVariant } from "../../../src/run/run-variant.js";
import { runCli, temporaryFolder } from "../../support/cli.js";
import { plansOf } from "../../support/simulate.js";
import { chartsIn, chartsOf, RUN, SMALL_STORM } from "./fixtures.js";

const views: VariantView[] = [];
const variants: Record<string, VariantResult> = {};

beforeAll(async () => {
  for (const plan of await plansOf(SMALL_STORM)) {
    const { result, measurements } = await runVariant(plan);
    variants[plan.variant] = result;
    views.push(viewVariant(plan, measurements));
  }
}, 60_000);

async function storeRun(name: string, change: Partial<Summary> = {}): Promise<string> {
  const folder = join(temporaryFolder(), name);
  const summary: Summary = {
    version: 1,
    ...RUN,
    ok: false,
    interrupted: false,
    variants,
    ...change,
  };
  mkdirSync(folder);
  writeFileSync(join(folder, "summary.json"), JSON.stringify(summary));
  await writeRunReport(folder, summary, views);
  return folder;
}

async function panelsOf(folders: string[], only?: string[]): Promise<unknown> {
  const queue = chartsOf(await comparisonPage(folders, only)).get("Queue");
  return queue?.panels.map(({ title }) => title);
}

describe("comparing stored runs", () => {
  it("draws one run's charts as its own report has them", async () => {
    const folder = await storeRun("a");
    const own = chartsIn(readFileSync(join(folder, "report.html"), "utf8"));
    expect(own.size).toBeGreaterThan(5);
    expect(chartsOf(await comparisonPage([folder, `${folder}/`]))).toEqual(own);
  });

  it("sets like variants side by side, named by what tells the runs apart", async () => {
    const [a, b] = [await storeRun("a"), await storeRun("b")];
    const live = await storeRun("c", { runtime: "live" });
    expect(await panelsOf([a, b])).toEqual(["plain (a)", "plain (b)", "roomy (a)", "roomy (b)"]);
    expect(await panelsOf([a, live], ["roomy"])).toEqual(["virtual", "live"]);
    await expect(panelsOf([a], ["aimd"])).rejects.toThrow('"aimd". They have: plain, roomy.');
  });

  const edit = (name: string, change: (text: string) => string) => (folder: string) =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), "utf8")));
  const remove =
    (...names: string[]) =>
    (folder: string) =>
      names.forEach((name) => rmSync(join(folder, name), { recursive: true }));

  it.each([
    [/a does not exist/, remove(".")],
    [/a is not a run/, remove("summary.json", "report.html")],
    [/a holds a report but no run's summary\.json/, remove("summary.json")],
    [/charts\.json is missing/, remove("charts.json")],
    [/charts\.json is damaged/, edit("charts.json", (text) => text.slice(0, 500))],
    [/summary\.json is damaged at its top/, edit("summary.json", () => "null")],
    [
      /summary\.json is damaged at variants\.plain\.mme\.served/,
      edit("summary.json", (text) => text.replace(/"served":\d+/, '"served":"many"')),
    ],
    [
      /version 2.*Upgrade/,
      edit("charts.json", (text) => text.replace('"version":1', '"version":2')),
    ],
    [/different variants/, edit("summary.json", (text) => text.replace('"plain"', '"other"'))],
  ])("explains %s", async (message, damage) => {
    const folder = await storeRun("a");
    damage(folder);
    const error: unknown = await comparisonPage([folder]).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect((error as Error).message).toMatch(message);
  });
});

describe("stormbed report", () => {
  it("writes a new report and prints its path, but never over a run's own", async () => {
    const [a, b] = [await storeRun("a"), await storeRun("b", { seed: 2 })];
    const own = readFileSync(join(a, "report.html"), "utf8");
    const [written, refused] = await Promise.all([
      runCli(["report", a, b]),
      runCli(["report", a, b, "--out", join(a, "report.html")]),
    ]);
    expect(written).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(written.stdout.trim(), "utf8")).toContain("plain (seed 2)");
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("run's own report") });
    expect(readFileSync(join(a, "report.html"), "utf8")).toBe(own);
  });
});
