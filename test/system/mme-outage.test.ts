import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { runVariant } from "../../src/run/run-variant.js";
import { loadScenario } from "../../src/scenario/load.js";
import { runCli, temporaryFolder } from "../support/cli.js";

it("eNodeBs find a killed MME again unaided, and the report marks the outage", async () => {
  const cwd = temporaryFolder();
  const args = ["run", "mme-outage", "--variant", "adaptive", "--json", "--out", "out"];
  const { code, stdout, stderr } = await runCli(args, { cwd });
  expect(code, stderr).toBe(0);
  const { runtime, variants } = JSON.parse(stdout) as Summary;
  expect(runtime).toBe("live");
  // A reject and an attach for each meter show that the MME had forgotten them.
  expect(variants.adaptive?.mme.served).toBeGreaterThan(2 * 1_200);
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toContain("restart mme-1");
});

it("mme-outage meets its thresholds in every variant, in virtual time", async () => {
  const { variants } = await loadScenario("mme-outage");
  expect(variants.map(({ variant }) => variant)).toEqual([
    "plain",
    "overload-start",
    "aimd",
    "adaptive",
  ]);
  for (const plan of variants) {
    const { thresholds } = (await runVariant(plan)).result;
    expect(thresholds).not.toEqual([]);
    expect(thresholds.filter(({ ok }) => !ok)).toEqual([]);
  }
});
