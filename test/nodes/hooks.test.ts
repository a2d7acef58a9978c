import { describe, expect, it } from "vitest";
import type { MmeRequest } from "../../src/nodes/hooks/mme.js";
import { SchemeError } from "../../src/nodes/hooks/scheme-error.js";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { mmeMetrics, nodeMetrics } from "../../src/nodes/metrics.js";
import { encodePdu } from "../support/messages.js";
import { startNetwork } from "../support/network.js";
import { outcomeOf, smallScenario, steps } from "./support/inspect.js";

const yaml = smallScenario(`count: 1, priority: low, ${steps("service-request@1s")}`, {
  rest: "schemes: { first: {}, second: {} }",
});
const start = (first: Omit<Scheme, "name">, second: Omit<Scheme, "name"> = {}) =>
  startNetwork(yaml, {
    schemes: [
      { name: "first", ...first },
      { name: "second", ...second },
    ],
  });

describe("schemes", () => {
  it("each see only their own extension, and the second only what the first lets pass", async () => {
    const seen: unknown[] = [];
    const network = await start(
      {
        swarm: () => ({ requestExtension: () => Uint8Array.of(1) }),
        mme: (mme) => ({
          admit(request, extension) {
            seen.push(["first", mme.clock.nowMs, extension?.[0]]);
            mme.clock.after(500, () => mme.decide(request, { action: "accept" }));
            return { action: "defer" };
          },
        }),
      },
      {
        mme: (mme) => ({
          admit: (_, extension) => void seen.push(["second", mme.clock.nowMs, extension]),
        }),
      },
    );
    network.advanceTo(2_000);
    expect(seen).toEqual([
      ["first", 1_000, 1],
      ["second", 1_500, undefined],
    ]);
    expect(outcomeOf(network).latencyMs.max).toBe(500);
  });

  it("are told what a request is before it costs anything", async () => {
    let seen: MmeRequest | undefined;
    const network = await start({
      mme: () => ({ admit: (request) => ((seen = request), { action: "drop" }) }),
    });
    network.advanceTo(2_000);
    expect(seen).toMatchObject({
      procedure: "service-request",
      lowPriority: true,
      exempt: false,
      secured: true,
      sTmsi: { mTmsi: 0 },
      cause: "delay-tolerant",
      device: 0,
      enb: "enb-1",
    });
    expect(network.value(mmeMetrics.dropped)).toBe(1);
  });

  const fail = (): never => {
    throw new Error("no such luck");
  };
  it.each<[string, Omit<Scheme, "name">, RegExp]>([
    [
      "a hook",
      { mme: () => ({ admit: fail }) },
      /first threw in admit on mme-1 at .*hooks.test.ts:\d+: no such luck/,
    ],
    ["a timer", { enb: (enb) => void enb.clock.after(5, fail) }, /first threw in a timer on enb-1/],
    [
      "too long a payload",
      { swarm: () => ({ requestExtension: () => new Uint8Array(1_001) }) },
      /at most 1000 bytes/,
    ],
    [
      "a made-up action",
      { mme: () => ({ admit: () => ({ action: "shed" }) as never }) },
      /must be accept, reject/,
    ],
  ])("end the run by name with %s", async (_, scheme, message) => {
    const network = await start(scheme);
    const run = () => network.advanceTo(2_000);
    let thrown: unknown;
    try {
      run();
    } catch (error) {
      thrown = error;
    }
    expect(thrown).toBeInstanceOf(SchemeError);
    expect(String(thrown)).toMatch(message);
  });
});

describe("a message that a node cannot use", () => {
  it.each([
    ["swarm-1", "enb-1"],
    ["enb-1", "swarm-1"],
    ["enb-1", "mme-1"],
    ["mme-1", "enb-1"],
  ])("from %s to %s is counted and dropped", async (from, node) => {
    const network = await start({});
    network.inject(from, node, Uint8Array.of(0x8a, 0x02, 0xff));
    network.inject(from, node, encodePdu("deviceTriggerReport", {}));
    network.advanceTo(2_000);
    const discarded = (reason: string) => network.value(nodeMetrics.discarded, { node, reason });
    expect([discarded("malformed"), discarded("unexpected")]).toEqual([1, 1]);
    expect(outcomeOf(network).succeeded).toBe(1);
  });
});
