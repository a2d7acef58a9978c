import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runVariant } from "../../src/run/run-variant.js";
import { loadScenario } from "../../src/scenario/load.js";
import { offeredLoad } from "../../src/scenario/offered-load.js";
import type { VariantPlan } from "../../src/scenario/plan.js";
import { runCli, temporaryFolder } from "../support/cli.js";
import { plansOf } from "../support/simulate.js";

/** Each cost differs, so that no two mistakes cancel. */
const MME = `mme:
  capacity: 100/s
  queue: unlimited
  costs: { attach: 5, service-request: 2, tau: 3, detach: 7, pdn-connect: 11, pdn-disconnect: 13, bearer-request: 17, followUp: 1 }`;

async function expectWorkAsRun(plan: VariantPlan) {
  const { meanPerSecond, horizonMs } = offeredLoad(plan);
  const { mme, groups, endedAtMs } = (await runVariant(plan)).result;
  expect(groups.m?.successRate).toBe(1);
  // The utilisation is rounded, but to far less than one message for each request.
  const served = (mme.utilisation * endedAtMs * 100) / 1_000;
  expect(Math.abs((meanPerSecond * horizonMs) / 1_000 - served)).toBeLessThan(2);
}

async function variantsOf(files: Record<string, string>) {
  return (await loadScenario(join(temporaryFolder(files), "s.yaml"))).variants;
}

describe("the offered load is the work that a run makes", () => {
  it.each([
    ["detached", "attach"],
    ["idle", "attach"],
    ["idle", "service-request"],
    ["idle", "tau"],
    ["idle", "detach"],
    ["idle", "trigger"],
    ["idle", "bearer-request"],
    ["idle", "pdn-connect pdn-disconnect"],
    ["detached", "service-request service-request"],
    ["detached", "tau"],
    ["detached", "pdn-connect"],
  ])("when %s devices do %s", async (start, procedures) => {
    const traffic = procedures.split(" ").map((each, turn) => {
      const apn = each.startsWith("pdn") ? ", apn: ims" : "";
      return `{ do: ${each}, shape: uniform, at: ${8 * turn}s, over: 5s${apn} }`;
    });
    const devices = `devices: { m: { count: 10, start: ${start}, traffic: [${traffic.join()}] } }`;
    const [plan] = await plansOf(`duration: 20s\n${MME}\n${devices}`, {
      set: ["mme.t3412=unlimited"],
    });
    await expectWorkAsRun(plan!);
  });

  it("for a trace, with each procedure at its own time", async () => {
    const rows = Array.from(
      { length: 20 },
      (_, at) => `${at / 2},${at + 1},${at < 18 ? "tau" : "attach"}`,
    );
    const [plan] = await variantsOf({
      "t.csv": `time,device,procedure\n${rows.join("\n")}`,
      "s.yaml": `duration: 20s\n${MME}\n  t3412: unlimited\ndevices: { m: { count: 20, traffic: [{ shape: trace, file: t.csv }] } }`,
    });
    await expectWorkAsRun(plan!);
    expect(offeredLoad(plan!)).toMatchObject({ peakAtMs: 9_000, peakPerSecond: 110 });
  });
});

it("check says that follow-up messages overload an MME", async () => {
  const cwd = temporaryFolder({
    "s.yaml": `duration: 10s
mme: { capacity: 100/s, queue: 20, costs: { followUp: 1 } }
devices: { iot: { count: 500, traffic: [{ do: attach, shape: constant, rate: 30/s }] } }`,
  });
  const { stdout } = await runCli(["check", "s.yaml"], { cwd });
  expect(stdout).toContain("mean 210/s (210% of capacity)");
  expect(stdout).toContain("over capacity for 10s");
});

it("periodic updates are given beside the traffic", async () => {
  const [plan] = await plansOf("duration: 1min\ndevices: { m: { count: 324000 } }");
  expect(offeredLoad(plan!).periodicPerSecond).toBe(100);
});

it("a trace of attaches starts its devices detached, with or without do", async () => {
  const rows = Array.from({ length: 100 }, (_, at) => `${at / 100},${at + 1},attach`).join("\n");
  const plans = await variantsOf({
    "attach.csv": `time,device,procedure\n${rows}`,
    "then.csv": `time,device,procedure\n${rows}\n5,1,service-request`,
    "mixed.csv": "time,device,procedure\n0,1,attach\n1,2,service-request",
    "s.yaml": `duration: 60s
mme: { capacity: 20/s, queue: 20 }
schemes: { delay-shedding: { backoff: 6s } }
devices: { m: { count: 100, priority: low } }
variants:
  column: { devices: { m: { traffic: [{ shape: trace, file: attach.csv }] } } }
  with-do: { devices: { m: { traffic: [{ shape: trace, file: attach.csv, do: attach }] } } }
  then: { devices: { m: { traffic: [{ shape: trace, file: then.csv }] } } }
  mixed: { devices: { m: { traffic: [{ shape: trace, file: mixed.csv }] } } }
  said: { devices: { m: { start: idle, traffic: [{ shape: trace, file: attach.csv }] } } }`,
  });
  const starts = plans.map(({ network }) => network.groups[0]?.start);
  expect(starts).toEqual(["detached", "detached", "detached", "idle", "idle"]);
  const [column, withDo] = await Promise.all(plans.slice(0, 2).map((plan) => runVariant(plan)));
  expect(column?.result).toEqual(withDo?.result);
  expect(column?.result.groups.m?.successRate).toBeCloseTo(0.24, 1);
});
