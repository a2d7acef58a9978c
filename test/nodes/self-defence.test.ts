import { expect, test } from "vitest";
import { simulate, simulateOne } from "../support/simulate.js";

test("order: priority serves emergencies, then procedures under way, and low priority last", async () => {
  const { fifo, priority } = await simulate(`
    duration: 6s
    drain: 0s
    network: { radio: { model: ideal } }
    mme: { capacity: 500/s, queue: 50, costs: { followUp: 1 } }
    devices:
      sos: { count: 100, priority: emergency, traffic: [{ do: service-request, shape: constant, rate: 20/s, over: 5s }] }
      phones: { count: 100, traffic: [{ do: service-request, shape: uniform, over: 5s }] }
      meters: { count: 3000, priority: low, traffic: [{ do: attach, shape: poisson, rate: 500/s }] }
    variants: { fifo: {}, priority: { mme: { order: priority } } }
  `);
  expect(fifo.result.groups.sos.successRate).toBeLessThan(0.8);
  expect(fifo.result.mme.followUpsDropped).toBeGreaterThan(500);
  const { groups, mme } = priority.result;
  expect([groups.sos.succeeded, groups.phones.succeeded, mme.followUpsDropped]).toEqual([
    100, 100, 0,
  ]);
  // It waits only for the message in service.
  expect(groups.sos.latencyMs.max).toBeLessThanOrEqual(4);
  // What the calls leave, at 7 units for an attach.
  expect(groups.meters.succeeded / ((3_000 - 800) / 7)).toBeCloseTo(1, 1);
  expect(mme.unserved).toBeLessThanOrEqual(51);
});

test("an MME with retransmits: false does not rescue an attach that lost a message", async () => {
  const { usual, silent } = await simulate(`
    duration: 20s
    network: { radio: { model: ideal }, links: { radio: { delay: 100ms } } }
    devices: { m: { count: 1, retries: 0, traffic: [{ do: attach, shape: instant, at: 1s }] } }
    faults: [{ at: 1.45s, impair: s1, loss: 100%, for: 100ms }]
    variants: { usual: {}, silent: { mme: { retransmits: false } } }
  `);
  expect(usual.result.groups.m.latencyMs.max).toBeGreaterThan(6_000);
  expect(silent.result.procedures.attach).toMatchObject({
    unanswered: 1,
    stoppedAfter: { authentication: 1 },
  });
});

test("staleAfter drops exactly what has waited that long, and counts it", async () => {
  const { result } = await simulateOne(`
    duration: 10s
    network: { radio: { model: ideal } }
    mme: { capacity: 10/s, queue: 100, staleAfter: 1050ms }
    devices: { m: { count: 30, traffic: [{ do: service-request, shape: instant }] } }
  `);
  expect(result.mme).toMatchObject({ served: 11, dropped: 19, stale: 19, unserved: 0 });
  expect(result.mme.queueWaitMs.max).toBeLessThan(1_050);
});
