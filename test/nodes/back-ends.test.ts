import { expect, test } from "vitest";
import { startNetwork } from "../support/network.js";
import { simulate, simulateOne } from "../support/simulate.js";

const attaching = (count, over, more = "") => `
  network: { radio: { model: ideal } }
  mme: { capacity: unlimited }
  devices:
    meters: { count: ${count}, traffic: [{ do: attach, shape: uniform, over: ${over} }] ${more} }
`;

test("they run only when the scenario names them, and a variant can take one out", async () => {
  const { none, both, oneLess } = await simulate(`
  duration: 1s ${attaching(10, "1s")}
  hss: { delay: 30ms }
  gateway: { delay: 70ms, capacity: unlimited }
  variants:
    none: { hss: false, gateway: false }
    both: { hss: { capacity: unlimited } }
    oneLess: { hss: false }
  `);
  expect(none.result).not.toHaveProperty("hss");
  expect(none.result.groups.meters.latencyMs.max).toBe(0);
  expect(both.result.hss).toMatchObject({ received: 10, served: 10, wasted: 0, timedOut: 0 });
  const { steps } = both.result.procedures.attach;
  expect(steps.authentication.latencyMs.mean).toBeCloseTo(30);
  expect(steps.accept.latencyMs.mean).toBeCloseTo(70);
  expect(oneLess.result.groups.meters.latencyMs.mean).toBeCloseTo(70);
});

test("the wait at the HSS is that of an M/D/1 queue", async () => {
  const { result } = await simulateOne(`
    duration: 40s
    network: { radio: { model: ideal } }
    mme: { capacity: unlimited }
    hss: { capacity: 100/s }
    devices: { m: { count: 3000, traffic: [{ do: attach, shape: poisson, rate: 50/s }] } }
  `);
  // rho / (2 mu (1 - rho)) with rho = 0.5
  expect(result.hss.queueWaitMs.mean / 5).toBeCloseTo(1, 0.6);
  expect(result.hss.utilisation).toBeCloseTo(0.5, 1);
});

test.each([
  ["hss", "emm-17"],
  ["gateway", "esm-38"],
])("a slow %s serves what the MME has given up, and the device gets %s", async (name, cause) => {
  const { result } = await simulateOne(`
  duration: 12s ${attaching(100, "1ms", ", retries: 0")}
  ${name}: { capacity: 10/s, delay: 0ms, queue: 79, timeout: 2050ms }
  `);
  expect(result[name]).toMatchObject({ served: 80, dropped: 20, timedOut: 80, wasted: 60 });
  expect(result.groups.meters).toMatchObject({ succeeded: 20, registered: 20, failed: 80 });
  expect(result.procedures.attach.rejects).toEqual({ [cause]: 80 });
  expect(result.mme.registered).toBe(20);
});

test("an answer for a device that has given up is wasted too", async () => {
  const { result } = await simulateOne(`
  duration: 3s ${attaching(1, "1ms", ", retries: 0, timers: { t3410: 1s }")}
  gateway: { delay: 2s }
  `);
  expect(result.gateway).toMatchObject({ served: 1, timedOut: 0, wasted: 1 });
});

test("a pool shares one HSS, so no MME needs to resynchronise", async () => {
  const { own, shared } = await simulate(`
    duration: 10s
    mme: { count: 3 }
    devices:
      m: { count: 20, traffic: [{ do: attach, shape: uniform, over: 1s, every: 3s }] }
    faults: [{ at: 2s, restart: mme-1 }, { at: 2s, restart: mme-2 }, { at: 2s, restart: mme-3 }]
    variants: { own: {}, shared: { hss: {} } }
  `);
  const resynchronised = ({ measurements }) =>
    measurements.total({ name: "stormbed_mme_resynchronisations_total" });
  expect(resynchronised(own)).toBeGreaterThan(0);
  expect(resynchronised(shared)).toBe(0);
  expect(shared.result.hss.served).toBe(shared.result.groups.m.succeeded);
});

test("a restarted HSS catches up with the USIMs", async () => {
  const { result } = await simulateOne(`
    duration: 8s
    hss: {}
    devices: { m: { count: 20, traffic: [{ do: attach, shape: uniform, over: 1s, every: 5s }] } }
    faults: [{ at: 2s, restart: hss-1 }]
  `);
  expect(result.groups.m).toMatchObject({ requested: 40, succeeded: 40 });
  expect(result.hss.served).toBe(60);
});

test("a capacity fault ends at the node's own capacity, and calls go on meanwhile", async () => {
  const { result } = await simulateOne(`
    duration: 30s
    hss: { capacity: 50/s, queue: 20 }
    devices:
      phones: { count: 100, traffic: [{ do: service-request, shape: poisson, rate: 10/s }] }
      m: { count: 900, retries: 0, traffic: [{ do: attach, shape: uniform, over: 30s }] }
    faults: [{ at: 10s, capacity: 2/s, node: hss-1, for: 10s }]
    thresholds:
      - groups.phones.onTimeRate == 100%
      - groups.m.successRate == 100% to 9s
      - groups.m.successRate < 5% from 11s to 17s
      - groups.m.successRate == 100% from 22s
      - hss.queueWaitMs.max > 10ms from 25s
  `);
  expect(result.thresholds.filter(({ ok }) => !ok)).toEqual([]);
});

test("PDN and bearer requests need the gateway, and the connection outlives its silence", async () => {
  const { result } = await simulateOne(`
    duration: 20s
    gateway: { timeout: 1s }
    devices:
      m:
        count: 5
        traffic:
          - { do: pdn-connect, apn: ims, shape: instant, at: 1s }
          - { do: pdn-connect, apn: ims, shape: instant, at: 10s }
          - { do: bearer-request, shape: instant, at: 15s }
    faults: [{ at: 0.5s, pause: gateway-1, for: 3s }]
  `);
  expect(result.procedures["pdn-connect"]).toMatchObject({
    succeeded: 5,
    rejects: { "esm-38": 5 },
  });
  expect(result.procedures["bearer-request"].succeeded).toBe(5);
  expect(result.gateway).toMatchObject({ timedOut: 5, wasted: 5, served: 15 });
});

test("nothing is left of the attaches that a dead HSS never answered", async () => {
  const network = await startNetwork(`
  duration: 60s ${attaching(50, "1s", ", retries: 0")}
  hss: {}
  faults: [{ at: 0s, cut: s6a }]
  `);
  network.advanceTo(10_000);
  expect(network.value({ name: "stormbed_hss_timed_out_total" })).toBe(50);
  expect(network.value({ name: "stormbed_mme_connections" })).toBe(0);
});
