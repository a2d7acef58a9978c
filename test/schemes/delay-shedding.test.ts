import { describe, expect, it } from "vitest";
import { simulateOne } from "../support/simulate.js";

const overload = (options: string, mme = "", priority = "normal") => `
  duration: 10s
  drain: 10s
  network: { radio: { model: ideal } }
  mme: { capacity: 50/s, queue: 1000, t3412: unlimited, ${mme} }
  schemes: { delay-shedding: { ${options} } }
  devices:
    phones: { count: 1500, priority: ${priority}, traffic: [{ do: service-request, shape: constant, rate: 100/s }] }`;

describe("delay-shedding", () => {
  it("rejects what would wait over 200 ms, and keeps the MME busy", async () => {
    const { mme } = (await simulateOne(overload(""))).result;
    expect(mme.queueWaitMs.max).toBeLessThanOrEqual(200);
    expect(mme).toMatchObject({ received: 1_000, dropped: 0 });
    expect(Math.abs(mme.served - 510)).toBeLessThan(3);
  });

  it("drops past 2 s when even its rejects are too much work", async () => {
    const { mme } = (await simulateOne(overload("", "costs: { reject: 0.9 }"))).result;
    expect(mme.dropped).toBeGreaterThan(200);
    expect(mme.served + mme.rejected + mme.dropped).toBe(mme.received);
  });

  it("never sheds an emergency", async () => {
    const { mme } = (await simulateOne(overload("", "", "emergency"))).result;
    expect(mme.rejected + mme.dropped).toBe(0);
    expect(mme.queueWaitMs.max).toBeGreaterThan(2_000);
  });

  it("with a back-off brings the rejected back later", async () => {
    const { groups } = (await simulateOne(overload("backoff: 8s"), { set: ["drain=2min"] })).result;
    expect(groups.phones).toMatchObject({ failed: 0, succeeded: 1_000 });
  });
});
