import { expect, it } from "vitest";
import { runtimeMetrics } from "../../src/kernel/runtime-metrics.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import { simulateOne } from "../support/simulate.js";
import { smallScenario } from "./support/inspect.js";

const PACKED = { network: { unpackedMax: 0 } };
const HOUR_MS = 3_600_000;

it.each([1, 2, 3])("packing idle devices changes no result, with seed %i", async (seed) => {
  const yaml = `
    duration: 10min
    network: { cells: 7, trackingAreas: 2, radio: { model: ideal } }
    mme: { count: 2, capacity: 50/s, t3412: 2min, apns: [internet, ims] }
    faults: [{ at: 5min, restart: mme-2, down: 10s }]
    devices:
      walkers:
        count: 70
        start: idle
        moveEvery: 97s
        traffic:
          - { do: service-request, shape: poisson, rate: 20/min }
          - { do: trigger, shape: poisson, rate: 20/min }
          - { do: pdn-connect, apn: ims, shape: poisson, rate: 5/min }
      meters:
        count: 70
        start: detached
        traffic:
          - { do: attach, shape: poisson, rate: 30/min }
          - { do: tau, shape: poisson, rate: 10/min }
          - { do: detach, shape: poisson, rate: 5/min }`;
  const plain = await simulateOne(yaml, { seed });
  const packed = await simulateOne(yaml, { seed, ...PACKED });
  expect(packed.result).toEqual(plain.result);
  for (const metric of [groupMetrics.updates, runtimeMetrics.messagesSent]) {
    expect(plain.measurements.total(metric)).toBeGreaterThan(100);
    expect(packed.measurements.total(metric)).toBe(plain.measurements.total(metric));
  }
});

it("packed devices share their timers, and the MME still forgets those that fall silent", async () => {
  const group = "count: 640, traffic: [{ do: attach, shape: uniform, over: 10s }]";
  const network = await startNetwork(smallScenario(group, { mme: "t3412: 10min" }), PACKED);
  network.advanceTo(11_000);
  expect(network.value(runtimeMetrics.timers)).toBe(20);
  network.advanceTo(HOUR_MS / 2 - 1_000);
  expect(network.value(groupMetrics.updates)).toBe(2 * 640);

  network.tap(({ to }) => (to === "mme-1" ? "drop" : undefined));
  network.advanceTo(47 * 60_000);
  expect(network.value(mmeMetrics.contexts)).toBe(640);
  network.advanceTo(49 * 60_000);
  expect(network.value(mmeMetrics.contexts)).toBe(0);
});
