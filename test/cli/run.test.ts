import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import type { Summary } from "../../src/results/summary.js";
import { VERSION } from "../../src/runtime/version.js";
import { runCli, startCli, temporaryFolder } from "../support/cli.js";

const SMALL = `
name: small
duration: 1s
network: { cells: 1 }
devices:
  phones:
    count: 50
    imsi: "001010000000100"
    traffic: [{ do: service-request, shape: constant, rate: 20/s }]
variants:
  fast: { thresholds: [groups.phones.successRate == 1] }
  slow: { mme: { capacity: 1/s }, thresholds: [groups.phones.successRate == 1] }
`;

const THROWER = `export default {
  name: "thrower",
  mme: () => ({ admit() { throw new Error("no luck"); } }),
};
`;

const RUN = ["run", "small.yaml", "--virtual"];

const home = (): string => temporaryFolder({ "small.yaml": SMALL, "thrower.mjs": THROWER });
const read = (...path: string[]): string => readFileSync(join(...path), "utf8");
const summaryIn = (...path: string[]): Summary => JSON.parse(read(...path, "summary.json"));

it("writes the folder, prints only the summary with --json, and can be run again from it", async () => {
  const cwd = home();
  const flags = "--json --out a --variant fast --seed 5 --set duration=2s --pcap".split(" ");
  const { code, stdout } = await runCli([...RUN, ...flags, "--trace", "001010000000100"], { cwd });
  expect(code).toBe(0);
  expect(stdout).toBe(read(cwd, "a/summary.json"));
  const summary = summaryIn(cwd, "a");
  expect(summary).toMatchObject({ version: 1, scenario: "small", seed: 5, runtime: "virtual" });
  expect(Object.keys(summary.variants)).toEqual(["fast"]);
  expect(summary.variants.fast!.groups.phones!.succeeded).toBe(40);
  expect(readdirSync(join(cwd, "a")).sort().join(" ")).toBe(
    ".stormbed captures charts.json junit.xml logs report.html scenario.yaml summary.json timeseries.csv",
  );
  expect(statSync(join(cwd, "a/captures/fast.pcap")).size).toBeGreaterThan(40 * 8 * 44);

  const again = ["run", "a/scenario.yaml", "--virtual", "--variant", "fast", "--json"];
  expect((await runCli(again, { cwd })).stdout).toBe(stdout);
});

it("ends on the table and exits 99 for a failed threshold; two at once get a folder each", async () => {
  const cwd = home();
  const runs = await Promise.all([runCli(RUN, { cwd }), runCli(RUN, { cwd })]);
  for (const { code, stdout, stderr } of runs) {
    expect(code).toBe(99);
    expect(stdout).toMatch(/pass {2}fast: .*\n {2}FAIL {2}slow: /);
    expect(stdout + stderr).not.toContain("\u001b");
  }
  const folders = readdirSync(join(cwd, "runs"));
  expect(folders.map((folder) => summaryIn(cwd, "runs", folder).ok)).toEqual([false, false]);
});

it.each([
  [["--variant", "fsat"], /no variant "fsat". Did you mean "fast"/],
  [["--trace", "1"], /no device has the IMSI 1\. The groups begin at 001010000000100 \(phones\)/],
  [["--seed", "1.5"], /--seed.*Give a whole number/],
])("refuses %j with exit 2, and writes nothing", async (flags, message) => {
  const cwd = home();
  const { code, stdout, stderr } = await runCli([...RUN, ...flags], { cwd });
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(cwd)).not.toContain("runs");
});

it("exits 1 when a scheme throws, and keeps the variants that had ended", async () => {
  const cwd = home();
  const set = "variants.slow.schemes={ ./thrower.mjs: {} }";
  const { code, stderr } = await runCli([...RUN, "--out", "a", "--set", set], { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /error: scheme thrower threw in admit on mme-1 at .*thrower.mjs:3: no luck/,
  );
  const summary = summaryIn(cwd, "a");
  expect(summary).toMatchObject({ ok: false, error: expect.stringContaining("no luck") });
  expect(Object.keys(summary.variants)).toEqual(["fast"]);
});

it("writes what was measured at Ctrl-C, and exits 130", async () => {
  const cwd = home();
  const run = startCli([...RUN, "--out", "a", "--set", "duration=unlimited"], { cwd });
  await run.waitForStderr(/fast: starting/);
  run.child.kill("SIGINT");
  expect((await run.ended).code).toBe(130);
  const summary = summaryIn(cwd, "a");
  expect(summary).toMatchObject({ ok: false, interrupted: true });
  expect(Object.values(summary.variants)).toMatchObject([{ interrupted: true }]);
  expect(read(cwd, "a/report.html")).toContain("interrupted");
});

it("prints its version", async () => {
  expect(await runCli(["--version"])).toMatchObject({ code: 0, stdout: `${VERSION}\n` });
});
