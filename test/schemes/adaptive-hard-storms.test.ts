import { expect, test } from "vitest";
import { accessMetrics } from "../../src/nodes/metrics.js";
import { CLOSED, levelsOf, overloadFor } from "../../src/schemes/adaptive/signal.js";
import { expectNothingHeld } from "../nodes/support/inspect.js";
import { startNetwork } from "../support/network.js";
import { simulate, simulateOne } from "../support/simulate.js";

const STORM = `
  duration: 8s
  drain: 20s
  network: { cells: 2 }
  mme: { capacity: 150/s, t3412: unlimited }
  schemes: { adaptive: {} }
  devices:
    phones: { count: 200, traffic: [{ do: service-request, shape: poisson, rate: 12/s }] }
    sos: { count: 50, priority: emergency, traffic: [{ do: service-request, shape: poisson, rate: 5/s }] }
    meters: { count: 700, traffic: [{ do: attach, shape: beta, at: 500ms, over: 1500ms }] }`;
const PRICED = ["mme.capacity=300/s", "mme.costs={ followUp: 0.25, reject: 0.3 }"];

test.each([
  ["unmarked", []],
  ["priced and far", [...PRICED, "network.links.delay=20ms"]],
  [
    "disobedient",
    ["devices.meters.priority=low", "devices.meters.ignores=[backoff, wait, barring]"],
  ],
  ["rebooting", ["devices.meters.rebootAfter=1500ms"]],
  ["behind a shield", ["shield={}"]],
])("attaches that are %s harm no call", async (_, set) => {
  const { groups, mme } = (await simulateOne(STORM, { set })).result;
  expect([groups.sos.onTimeRate, groups.phones.onTimeRate, groups.meters.successRate]).toEqual([
    1, 1, 1,
  ]);
  expect(groups.phones.latencyMs.max).toBeLessThan(1_000);
  expect(mme.dropped + mme.followUpsDropped).toBe(0);
});

test.each(["hss", "gateway"])("a slow %s is kept busy, and wastes nothing", async (name) => {
  const { plain, adaptive } = await simulate(
    `${STORM}
  ${name}: { capacity: 60/s, delay: 30ms }
  variants: { plain: { schemes: { adaptive: false } }, adaptive: {} }`,
    { set: ["mme.capacity=1000/s", "devices.meters.priority=low"] },
  );
  expect(plain.result[name].wasted).toBeGreaterThan(100);
  expect(adaptive.result[name]).toMatchObject({ served: 700, wasted: 0, timedOut: 0 });
  expect(adaptive.result.groups.meters.lastSuccessMs).toBeLessThan(500 + (1.25 * 700_000) / 60);
});

test("with a dead HSS calls go on, machines are released after 3 s, and nothing is left", async () => {
  const set = ["hss={}", "faults=[{ at: 0s, cut: s6a, for: 6s }]", "devices.meters.priority=low"];
  const network = await startNetwork(STORM, { set });
  network.advanceTo(60_000);
  const { groups, mme } = network.result();
  const released = network
    .sent("rrcConnectionRelease")
    .filter(({ body }) => body.extendedWaitTimeS);
  expect(mme.queueWaitMs.max, "the time held counts as a wait").toBeGreaterThan(1_000);
  expect(mme.rejected).toBeGreaterThan(0);
  expect(released).toHaveLength(mme.rejected);
  expect([groups.phones.onTimeRate, groups.meters.successRate]).toEqual([1, 1]);
  expect(network.value({ name: "stormbed_adaptive_held" })).toBe(0);
  expectNothingHeld(network);
});

test("SIB2 bars the signalling of a crowd, and not the calls beside it", async () => {
  const set = ["network.radio={ preambles: 10, grants: 3 }", "devices.meters.count=1500"];
  const { measurements, result } = await simulateOne(STORM, { set });
  const barred = (group) => measurements.total(accessMetrics.barred, { group });
  expect(barred("meters")).toBeGreaterThan(500);
  expect([barred("phones"), result.groups.phones.onTimeRate]).toEqual([0, 1]);
});

test("emergencies get through a crowd of calls that cannot be told from the phones'", async () => {
  const set = [...PRICED, "devices.meters.traffic.0.do=service-request"];
  const { groups } = (await simulateOne(STORM, { set })).result;
  expect(groups.sos.latencyMs.max).toBeLessThan(200);
  expect([groups.sos.successRate, groups.phones.successRate]).toEqual([1, 1]);
});

test("an eNodeB reads from Overload Start the level that the MME meant", () => {
  for (let level = 1; level <= CLOSED; level++) {
    const heard = (levels) =>
      levelsOf(overloadFor({ machines: 0, signalling: 0, calls: 0, ...levels }));
    const tolerance = level <= 10 ? 0 : 5;
    expect(Math.abs(heard({ machines: level }).machines - level)).toBeLessThanOrEqual(tolerance);
    expect(heard({ machines: level }).signalling).toBe(0);
    expect(Math.abs(heard({ signalling: level }).signalling - level)).toBeLessThanOrEqual(
      tolerance,
    );
    expect(heard({ signalling: level })).toMatchObject({ machines: CLOSED, calls: 0 });
  }
});

test("a stalled HSS holds up no request that does not use it", async () => {
  const { result } = await simulateOne(`
    duration: 10s
    hss: { timeout: 20s }
    faults: [{ at: 1s, pause: hss-1, for: 9s }]
    schemes: { adaptive: {} }
    devices:
      meters: { count: 30, traffic: [{ do: attach, shape: instant, at: 2s }] }
      voice: { count: 5, traffic: [{ do: pdn-connect, apn: ims, shape: constant, rate: 1/s, at: 3s, over: 5s }] }
      phones: { count: 40, traffic: [{ do: service-request, shape: constant, rate: 2/s, at: 3s }] }`);
  for (const { successRate, latencyMs } of [result.groups.voice, result.groups.phones]) {
    expect(successRate).toBe(1);
    expect(latencyMs.max).toBeLessThan(200);
  }
});

test("a request that is held for longer than staleAfter is stale", async () => {
  const { result } = await simulateOne(`
    duration: 5s
    mme: { capacity: 2/s, queue: 100, staleAfter: 1s }
    schemes: { adaptive: {} }
    devices: { a: { count: 12, traffic: [{ do: service-request, shape: instant, at: 1s }] } }`);
  expect(result.mme.stale).toBeGreaterThan(0);
  expect(result.mme.queueWaitMs.max).toBeLessThanOrEqual(1_000);
});
