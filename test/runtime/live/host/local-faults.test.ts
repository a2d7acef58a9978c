import { expect, test } from "vitest";
import { TimerQueue } from "../../../../src/kernel/timer-queue.js";
import { scheduleLocalFaults } from "../../../../src/runtime/live/host/local-faults.js";
import type { Fault, VariantPlan } from "../../../../src/scenario/plan.js";

function effectsOf(faults: Fault[], joinedAtMs = 0): string[] {
  const clock = new TimerQueue(joinedAtMs);
  const effects: string[] = [];
  const note = (what: string) => void effects.push(`${clock.nowMs} ${what}`);
  const lasting = (what: string) => (note(what), () => note(`undo ${what}`));
  const plan = { faults, network: { mme: { capacityPerSecond: 1000 } } } as unknown as VariantPlan;
  scheduleLocalFaults(plan, clock, {
    name: "mme-1",
    cut: (peer) => lasting(`cut ${peer}`),
    impair: (peer) => lasting(`impair ${peer}`),
    setCapacity: (perSecond) => note(`capacity ${perSecond}`),
  });
  clock.advanceTo(1_000);
  return effects;
}

test("of overlapping capacity faults, the latest that is in force holds", () => {
  expect(
    effectsOf([
      { kind: "capacity", node: "mme-1", atMs: 10, forMs: 20, capacityPerSecond: 500 },
      { kind: "capacity", node: "mme-2", atMs: 15, forMs: 20, capacityPerSecond: 1 },
      { kind: "capacity", node: "mme-1", atMs: 20, forMs: 20, capacityPerSecond: 200 },
    ]),
  ).toEqual(["10 capacity 500", "20 capacity 200", "30 capacity 200", "40 capacity 1000"]);
});

test("a node that rejoins takes up the faults that are still in force", () => {
  const links = [
    ["enb-1", "mme-1"],
    ["enb-1", "swarm-1"],
  ] as const;
  const faults: Fault[] = [
    { kind: "cut", links, atMs: 10, forMs: 20 },
    { kind: "cut", links, atMs: 40, forMs: 30 },
    { kind: "impair", links, atMs: 45, forMs: Infinity, delayMs: 1, jitterMs: 0, loss: 0 },
  ];
  expect(effectsOf(faults, 50)).toEqual(["50 cut enb-1", "50 impair enb-1", "70 undo cut enb-1"]);
});
