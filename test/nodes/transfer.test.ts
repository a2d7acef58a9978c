import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../src/kernel/random.js";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork, type Message } from "../support/network.js";
import { expectNothingHeld, outcomeOf, s1Nas } from "./support/inspect.js";
import { mischief, propertyRuns, unreliable } from "./support/unreliable.js";

const DEVICES = 6;
const BUSY_MS = 20_000;

/** Hands every UE to an MME chosen at random, with a count of its moves as its state. */
function shuffler(arrivals: number[] = []): Scheme {
  return {
    name: "shuffler",
    mme(mme) {
      const codes = mme.network.mmes.flatMap((site) => site.codes);
      const moves = new Map<number, number>();
      return {
        place: () => (mme.clock.nowMs < BUSY_MS ? mme.random.pick(codes) : undefined),
        exportState: (device) => Uint8Array.of((moves.get(device) ?? 0) + 1),
        importState(device, state) {
          moves.set(device, state![0]!);
          if (device === 0) arrivals.push(state![0]!);
        },
      };
    },
  };
}

const TREE =
  "network: { cells: 2, trackingAreas: 2, radio: { model: ideal }, sites: { sgw: { mmes: 2 } } }";
const POOL = "network: { cells: 2, radio: { model: ideal }, links: { delay: 5ms } }";

const scenario = (shape: string, start: string, faults = "") => `
  duration: 3h
  sampleEvery: 1h
  ${shape === "tree" ? TREE : POOL}
  mme: { ${shape === "tree" ? "" : "count: 3,"} t3412: unlimited }
  schemes: { shuffler: {} }
  faults: [${faults}]
  devices:
    ues:
      count: ${DEVICES}
      start: ${start}
      traffic: [{ do: tau, shape: periodic, period: 2s, over: ${BUSY_MS}ms }, { do: tau, shape: instant, at: 2h }]`;

describe("a UE's context", () => {
  it.each(["tree", "pool"])(
    "moves about a %s with its state, and needs no new challenge",
    async (shape) => {
      const arrivals: number[] = [];
      const network = await startNetwork(scenario(shape, "detached"), {
        schemes: [shuffler(arrivals)],
      });
      network.advanceTo(3 * 3_600_000);
      expect(outcomeOf(network)).toMatchObject({ successRate: 1, requested: 11 * DEVICES });
      expect(s1Nas(network, "authenticationRequest")).toHaveLength(DEVICES);
      expect(arrivals.length).toBeGreaterThan(3);
      expect(arrivals).toEqual(arrivals.map((_, at) => at + 1));
      const moved = (direction: string) => network.value(mmeMetrics.transfers, { direction });
      expect(moved("out")).toBe(moved("in"));
      expect(network.value(mmeMetrics.contexts)).toBe(DEVICES);
      expectNothingHeld(network);
    },
  );

  const world = fc.record({
    seed: fc.nat(),
    mischief,
    shape: fc.constantFrom("tree", "pool"),
    start: fc.constantFrom("idle", "detached"),
    everywhere: fc.boolean(),
    // Kills the sender or the receiver of the n-th transfer message.
    kill: fc.option(
      fc.record({
        nth: fc.nat(40),
        side: fc.constantFrom("from", "to" as const),
        downMs: fc.nat(8_000),
      }),
    ),
    cutS1: fc.boolean(),
  });

  it("ends up at exactly one MME, whatever is lost, repeated, delayed or killed", async () => {
    const property = fc.asyncProperty(
      world,
      async ({ seed, mischief, shape, start, everywhere, kill, cutS1 }) => {
        const faults = cutS1 && shape === "pool" ? "{ at: 1s, cut: [enb-1, mme-1], for: 15s }" : "";
        const options = { seed, schemes: [shuffler()], keepMessages: false };
        const network = await startNetwork(scenario(shape, start, faults), options);
        const betweenMmes = ({ from, to }: Message) =>
          from.startsWith("mme") && to.startsWith("mme");
        let seen = 0;
        let victim: string | undefined;
        network.tap((message) => {
          if (betweenMmes(message) && seen++ === kill?.nth) victim = message[kill.side];
        });
        const stop = network.tap(
          unreliable(new Random(seed), mischief, everywhere ? undefined : betweenMmes),
        );
        while (victim === undefined && network.nowMs < BUSY_MS) network.advanceBy(2);
        if (victim !== undefined) network.restart(victim, kill?.downMs);
        network.advanceTo(Math.max(network.nowMs, 2 * BUSY_MS));
        stop();
        network.advanceTo(3 * 3_600_000);
        expect(network.value(groupMetrics.registered)).toBe(DEVICES);
        expect(network.value(mmeMetrics.contexts)).toBe(DEVICES);
        expectNothingHeld(network);
      },
    );
    await fc.assert(property, propertyRuns(60));
  }, 3_600_000);
});
