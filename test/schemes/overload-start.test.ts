import { describe, expect, it } from "vitest";
import { mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import { plansOf, simulate } from "../support/simulate.js";

const storm = `
  duration: 30s
  mme: { capacity: 100/s, queue: 40 }
  devices:
    phones: { count: 200, traffic: [{ do: service-request, shape: poisson, rate: 10/s, over: 8s }] }
    meters: { count: 800, priority: low, traffic: [{ do: attach, shape: beta, at: 1s, over: 4s }] }
  variants:
    plain: {}
    controlled: { schemes: { overload-start: {} } }`;

describe("overload-start", () => {
  it("saves the phones that a plain MME loses, at the price of more preambles", async () => {
    const { plain, controlled } = await simulate(storm);
    expect(plain!.result.groups.phones!.failed).toBeGreaterThan(0);
    expect(controlled!.result.mme.dropped).toBe(0);
    expect(controlled!.result.groups.phones!.successRate).toBe(1);
    expect(controlled!.result.groups.meters!.successRate).toBe(1);
    expect(controlled!.result.radio.preambles).toBeGreaterThan(plain!.result.radio.preambles);
  });

  it("starts and stops at its watermarks", async () => {
    const set = ["schemes.overload-start.start=20", "schemes.overload-start.stop=5"];
    const network = await startNetwork(storm, { variant: "controlled", set });
    network.advanceUntil(() => network.messages.at(-1)?.pdu?.kind === "overloadStart");
    expect(network.value(mmeMetrics.queueLength)).toBeGreaterThanOrEqual(20);
    expect(network.value(mmeMetrics.queueLength)).toBeLessThan(26);
    network.advanceUntil(() => network.sent("overloadStop").length > 0);
    expect(network.value(mmeMetrics.queueLength)).toBe(5);
  });

  it("refuses a watermark that the queue cannot reach", async () => {
    await expect(plansOf(storm, { set: ["schemes.overload-start.start=41"] })).rejects.toThrow(
      /lower start or raise mme.queue/,
    );
  });
});
