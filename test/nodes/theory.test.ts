import { describe, expect, it } from "vitest";
import { accessMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { simulateOne } from "../support/simulate.js";

const calls = (rate: number, seconds: number, network: string, mme: string, group = "") => `
  duration: ${seconds}s
  network: { radio: { ${network} } }
  mme: { t3412: unlimited, ${mme} }
  devices:
    phones: { count: 3000, ${group} traffic: [{ do: service-request, shape: poisson, rate: ${rate}/s }] }`;

describe("the work queue", () => {
  it.each([0.3, 0.6])(
    "waits as Pollaczek and Khinchine give for M/D/1 at a load of %f",
    async (load) => {
      const serviceMs = 10;
      const yaml = calls(load * 100, 150 / load, "model: ideal", "capacity: 100/s, queue: 1000");
      const { result } = await simulateOne(yaml);
      const expectedMs = (load * serviceMs) / (2 * (1 - load));
      // Over 15,000 requests the mean's standard error is about 3%.
      expect(Math.abs(result.mme.queueWaitMs.mean / expectedMs - 1)).toBeLessThan(0.1);
      expect(result.groups.phones!.latencyMs.mean - result.mme.queueWaitMs.mean).toBeCloseTo(
        serviceMs,
        1,
      );
    },
  );

  it("with no room to wait loses what Erlang's formula gives", async () => {
    const yaml = calls(100, 60, "model: ideal", "capacity: 100/s, queue: 0");
    const { mme } = (await simulateOne(yaml)).result;
    expect(mme.dropped / mme.received).toBeCloseTo(1 / (1 + 1), 1);
    expect(mme.served + mme.dropped).toBe(mme.received);
  });

  it("serves fewer when later messages have a price", async () => {
    const mme = "capacity: 100/s, queue: 40, costs: { followUp: 1 }";
    const { result, measurements } = await simulateOne(calls(10, 100, "model: ideal", mme));
    // The context setup's response, the release request and its completion.
    expect(measurements.total(mmeMetrics.busy)).toBeCloseTo((4 * result.mme.served) / 100, 1);
  });
});

describe("random access", () => {
  const aloha = (radio: string) =>
    calls(
      2_000,
      4,
      `slot: 5ms, preambles: 10, ${radio}`,
      "capacity: unlimited",
      "transmissions: 1,",
    );
  const grantedShare = async (radio: string) => {
    const { result, measurements } = await simulateOne(aloha(radio));
    const { preambles, collided } = result.radio;
    return {
      granted: measurements.total(accessMetrics.granted) / preambles,
      collided: collided / preambles,
    };
  };

  // Each preamble is a slotted ALOHA channel, offered G = 1 here.
  it("lets e^-G of the preambles through when every collision fails", async () => {
    const { granted, collided } = await grantedShare("collision: all-fail");
    expect(Math.abs(granted - Math.exp(-1))).toBeLessThan(0.02);
    expect(granted + collided).toBeCloseTo(1, 6);
  });

  it("lets (1 - e^-G) / G through with capture", async () => {
    const { granted } = await grantedShare("collision: capture");
    expect(Math.abs(granted - (1 - Math.exp(-1)))).toBeLessThan(0.02);
  });

  it("gives no more grants in a slot than its limit", async () => {
    const { granted } = await grantedShare("collision: capture, grants: 2");
    expect(Math.abs(granted - 2 / 10)).toBeLessThan(0.01);
  });
});
