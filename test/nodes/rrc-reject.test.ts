import { expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { PRIORITIES } from "../../src/nodes/settings.js";
import { startNetwork } from "../support/network.js";
import { smallScenario, steps } from "./support/inspect.js";

const closed: Scheme = { name: "closed", enb: () => ({ admit: () => ({ waitS: 2 }) }) };

it.each(PRIORITIES.flatMap((priority) => ["tau", "trigger"].map((what) => [what, priority])))(
  "a rejected %s of %s priority comes back only after the wait time",
  async (procedure, priority) => {
    const group = `count: 1, priority: ${priority}, ${steps(`${procedure}@1s`)}`;
    const yaml = smallScenario(group, { rest: "schemes: { closed: {} }" });
    const network = await startNetwork(yaml, { schemes: [closed] });
    network.advanceTo(6_000);
    const timesMs = network.sent("rrcConnectionRequest").map(({ atMs }) => atMs);
    expect(timesMs).toEqual([1_000, 3_000, 5_000]);
  },
);

const shedding = (extendedWaitS?: number): Scheme => ({
  name: "shedding",
  mme: (mme) => ({ admit: () => (mme.clock.nowMs < 4_000 ? { action: "release" } : undefined) }),
  enb: () => ({ chooseWait: () => ({ waitS: 3, extendedWaitS }) }),
});

async function shed(group: string, scheme = shedding(2)) {
  const yaml = smallScenario(`count: 1, ${group}`, { rest: "schemes: { shedding: {} }" });
  const network = await startNetwork(yaml, { schemes: [scheme] });
  network.advanceTo(20_000);
  const { groups, mme } = network.result();
  const timesMs = network.sent("rrcConnectionRequest").map(({ atMs }) => atMs);
  return { timesMs, rejected: mme.rejected, succeeded: Object.values(groups)[0]!.succeeded };
}

it.each(["attach", "service-request", "tau"])(
  "a machine's %s that the MME releases comes back after the extended wait",
  async (procedure) => {
    const outcome = await shed(`priority: low, ${steps(`${procedure}@1s`)}`);
    expect(outcome).toEqual({ timesMs: [1_000, 3_000, 5_000], rejected: 2, succeeded: 1 });
  },
);

it("a release carries the plain wait time where a scheme gives no extended one", async () => {
  const { timesMs } = await shed(`priority: low, ${steps("attach@1s")}`, shedding());
  expect(timesMs).toEqual([1_000, 4_000]);
});

it("a released phone gets no wait time, and tries again after T3411", async () => {
  expect((await shed(steps("attach@1s"))).timesMs).toEqual([1_000, 11_000]);
});

it("a release ends the request of a machine without retries", async () => {
  const outcome = await shed(`priority: low, retries: 0, ${steps("service-request@1s")}`);
  expect(outcome).toEqual({ timesMs: [1_000], rejected: 1, succeeded: 0 });
});

it("a detach is never released", async () => {
  const outcome = await shed(`priority: low, ${steps("detach@1s")}`);
  expect(outcome).toEqual({ timesMs: [1_000], rejected: 0, succeeded: 1 });
});

it.each([2, 10, 20])("barring half the classes bars half of each of %i cells", async (cells) => {
  const half: Scheme = {
    name: "half",
    enb(enb) {
      enb.setExtendedBarring({ classes: [0, 2, 4, 6, 8] });
      return {};
    },
  };
  const yaml = `
    duration: 2s
    network: { cells: ${cells}, radio: { model: ideal } }
    mme: { capacity: unlimited }
    schemes: { half: {} }
    devices:
      meters: { count: ${100 * cells}, priority: low, traffic: [{ do: tau, shape: instant, at: 1s }] }`;
  const network = await startNetwork(yaml, { schemes: [half] });
  network.advanceTo(2_000);
  const requests = network.sent("rrcConnectionRequest");
  for (let cell = 1; cell <= cells; cell++) {
    const passed = requests.filter(({ to }) => to === `enb-${cell}`).length;
    expect(Math.abs(passed - 50)).toBeLessThanOrEqual(15);
  }
});
