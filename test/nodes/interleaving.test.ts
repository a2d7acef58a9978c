import fc from "fast-check";
import { expect, it } from "vitest";
import { Random } from "../../src/kernel/random.js";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { PRIORITIES, PROCEDURES } from "../../src/nodes/settings.js";
import { startNetwork } from "../support/network.js";
import { expectNothingHeld, outcomeOf } from "./support/inspect.js";
import { mischief, propertyRuns, unreliable } from "./support/unreliable.js";

const DEVICES = 4;
const BUSY_MS = 60_000;

/** Adds what no traffic can ask for: the network's detach, rejects and back-off. */
const meddler: Scheme = {
  name: "meddler",
  mme(mme) {
    const { clock, random } = mme;
    for (let turn = 0; turn < 4; turn++) {
      const detach = () => mme.detach(random.below(DEVICES), { reattach: random.chance(0.5) });
      clock.at(random.between(0, BUSY_MS), detach);
    }
    return {
      admit: () =>
        clock.nowMs < BUSY_MS && random.chance(0.08)
          ? {
              action: "reject",
              backoffMs: random.pick([undefined, 4_000]),
              scope: random.pick(["ue", "apn"] as const),
            }
          : undefined,
    };
  },
};

const world = fc.record({
  seed: fc.nat(),
  mischief,
  model: fc.constantFrom("ideal", "contention"),
  hold: fc.constantFrom("0ms", "700ms"),
  start: fc.constantFrom("idle", "detached"),
  priority: fc.constantFrom(...PRIORITIES),
  mmes: fc.constantFrom(1, 2),
});

it("all procedures, interleaved over bad links, leave one context a device and nothing else", async () => {
  const property = fc.asyncProperty(
    world,
    async ({ seed, mischief, model, hold, start, priority, mmes }) => {
      const traffic = PROCEDURES.map((procedure) => {
        const apn = /pdn|bearer/.test(procedure) ? "apn: ims," : "";
        return `{ do: ${procedure}, ${apn} shape: poisson, rate: 0.3/s, over: ${BUSY_MS}ms }`;
      });
      const network = await startNetwork(
        `
      duration: 5h
      sampleEvery: 1h
      network: { cells: 2, radio: { model: ${model} }, links: { delay: 2ms } }
      mme: { count: ${mmes}, capacity: 50/s, t3412: unlimited, apns: [internet, ims] }
      schemes: { meddler: {} }
      devices:
        ues:
          count: ${DEVICES}
          start: ${start}
          hold: ${hold}
          priority: ${priority}
          traffic: [${traffic.join(", ")}, { do: tau, shape: instant, at: 4h }]`,
        { seed, schemes: [meddler], keepMessages: false },
      );
      const stop = network.tap(unreliable(new Random(seed), mischief));
      for (let atMs = 10_000; atMs <= BUSY_MS; atMs += 10_000) {
        network.advanceTo(atMs);
        for (const { name: node } of network.plan.network.mmes) {
          expect(network.value(mmeMetrics.contexts, { node })).toBeLessThanOrEqual(DEVICES);
        }
      }
      stop();
      network.advanceTo(3 * 3_600_000);
      const before = outcomeOf(network);
      expect(before.pending).toBe(0);

      network.advanceTo(5 * 3_600_000);
      expect(outcomeOf(network).succeeded - before.succeeded).toBe(DEVICES);
      expect(network.value(groupMetrics.registered)).toBe(DEVICES);
      expect(network.value(mmeMetrics.contexts)).toBe(DEVICES);
      expectNothingHeld(network);
    },
  );
  await fc.assert(property, propertyRuns(60));
}, 3_600_000);
