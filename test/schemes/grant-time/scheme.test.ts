import { describe, expect, it } from "vitest";
import { encodePayload, pb } from "../../../src/schemes/payloads.js";
import { encodeNas } from "../../support/messages.js";
import { grantMetrics } from "../../../src/schemes/grant-time/metrics.js";
import { expectNothingHeld, nasOf, withNas } from "../../nodes/support/inspect.js";
import { startNetwork } from "../../support/network.js";
import { plansOf, simulateOne } from "../../support/simulate.js";
import { figuresOf, group, runTo, yamlOf } from "./support.js";

const storm = (procedure: string) => `
  duration: 25s
  mme: { capacity: 40/s, queue: 16 }
  schemes: { grant-time: {} }
  devices:
    phones: { count: 100, traffic: [{ do: service-request, shape: poisson, rate: 4/s }] }
    meters: { count: 150, priority: low, traffic: [{ do: ${procedure}, shape: beta, over: 1s }] }`;

describe("grant-time with no options", () => {
  it.each([
    ["attach", []],
    ["service-request", []],
    ["attach", ["mme.count=2", "network.cells=2", "network.swarms=2"]],
    ["attach", ["mme.costs={ attach: 2, followUp: 0.1, reject: 0.1 }", "drain=5min"]],
    ["service-request", ["network.links.delay=100ms", "network.radio.model=ideal"]],
    ["service-request", ["devices.phones.hold=1min"]],
  ])("serves a storm of %s with a short queue, given %j", async (procedure, set) => {
    const { mme, groups } = (await simulateOne(storm(procedure), { set })).result;
    expect(mme.dropped).toBe(0);
    expect(mme.rejected).toBeGreaterThan(0);
    expect(groups.meters).toMatchObject({ succeeded: 150 });
    expect(groups.phones).toMatchObject({ successRate: 1 });
    expect(mme.queueWaitMs.p95).toBeLessThan(150);
  });

  it("refuses those whom the MME has no time for, rather than let them time out", async () => {
    const set = ["schemes.grant-time={ limit: 1000, backoff: heuristic }", "mme.capacity=20/s"];
    const { mme, groups } = (await simulateOne(storm("service-request"), { set })).result;
    expect(mme.dropped).toBe(0);
    expect(groups.meters).toMatchObject({ failed: 0, succeeded: 150 });
  });

  it.each(["mme-1", "enb-1"])("serves every attach though %s restarts", async (node) => {
    const yaml = yamlOf("limit: 5", [group("ues", 20, "attach@100ms")]);
    const network = await runTo(1_900, yaml);
    network.restart(node, 500);
    network.advanceTo(100_000);
    expect(figuresOf(network).grantRate).toBe(1);
    expectNothingHeld(network);
  });
});

describe("a payload of grant-time that makes no sense", () => {
  it.each([
    ["attachRequest", Uint8Array.of(255)],
    ["attachRequest", encodePayload(pb.GrantRequest, { deadlineInMs: NaN, mtcClass: 9 })],
    ["attachReject", Uint8Array.of(255)],
    ["attachReject", encodePayload(pb.GrantReject, { backoffTimeMs: 1, nextPointInMs: NaN })],
  ] as const)("in an %s costs one try at most", async (kind, payload) => {
    const network = await startNetwork(yamlOf("", [group("ues", 1, "attach@100ms")]));
    const stop = network.tap((message) => {
      const nas = nasOf(message);
      if (nas?.kind !== kind) return undefined;
      stop();
      const extensions = [{ scheme: "grant-time", payload }];
      return withNas(message, encodeNas(kind, { ...nas.body, extensions }));
    });
    network.advanceTo(12_000);
    expect(network.value(grantMetrics.decisions, { outcome: "granted" })).toBe(1);
    expect(figuresOf(network).grantRate).toBe(1);
  });
});

describe("grant-time refuses", () => {
  it.each([
    ["guard: 1s", "guard (1s) must be shorter than step (1s)"],
    ["step: 10s, guard: 3s", "use 2s at most"],
    ["spread: 300ms", "spread (300ms) must be shorter than guard (250ms)"],
    ["window: 2s", "window (2s) must be no longer than step (1s)"],
    ["background: { min: 2, max: 1 }", "swap them"],
    ["limit: 2, background: { min: 2, max: 3 }", "leaves machines no place"],
    ["intervals: { use: { every: 9s, grant: { for: 5s } } }", "priority: low (ues)"],
    ["intervals: { ues: { every: 9s } }", "give grant, forbidden or both"],
    ["intervals: { ues: { every: 9s, grant: { for: 10s } } }", "raise every"],
    ["intervals: { ues: { every: 9s, grant: { for: 1s } } }", "needs 1.25s"],
    [
      "intervals: { ues: { every: 9s, grant: { at: 7s, for: 3s }, forbidden: { for: 2s } } }",
      "overlap",
    ],
    [
      "intervals: { ues: { every: 9s, grant: { at: 1s, for: 3s }, forbidden: { for: 2s } } }",
      "overlap",
    ],
  ])("%s", async (options, message) => {
    await expect(plansOf(yamlOf(options, [group("ues", 1, "attach@0s")]))).rejects.toThrow(message);
  });
});
