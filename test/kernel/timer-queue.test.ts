import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { TimerQueue } from "../../src/kernel/timer-queue.js";

describe("the timer queue", () => {
  it("fires what was not cancelled by due time, and within a time in the order set", () => {
    const timers = fc.array(fc.record({ dueMs: fc.nat(20), cancelled: fc.boolean() }), {
      maxLength: 200,
    });
    const property = fc.property(timers, (wanted) => {
      const queue = new TimerQueue();
      const fired: number[][] = [];
      const set = wanted.map(({ dueMs }, at) =>
        queue.at(dueMs, () => fired.push([queue.nowMs, at])),
      );
      for (const [at, { cancelled }] of wanted.entries()) if (cancelled) set[at]?.cancel();
      queue.advanceTo(100);
      const kept = wanted.flatMap(({ dueMs, cancelled }, at) => (cancelled ? [] : [[dueMs, at]]));
      expect(fired).toEqual(kept.sort((a, b) => a[0]! - b[0]!));
      expect(queue.size).toBe(0);
    });
    fc.assert(property, { seed: 1 });
  });

  it("keeps that order between timers that were set long before and just before", () => {
    const queue = new TimerQueue();
    const fired: string[] = [];
    const set = (dueMs: number, name: string) => queue.at(dueMs, () => fired.push(name));
    set(3_600_002, "fourth");
    set(3_600_001, "second");
    set(3_600_001, "cancelled").cancel();
    queue.advanceTo(3_599_999);
    set(3_600_001, "third");
    set(3_600_000, "first");
    queue.rebase(0);
    expect([queue.size, queue.nextDueMs]).toEqual([4, 1]);
    queue.advanceTo(3);
    expect(fired).toEqual(["first", "second", "third", "fourth"]);
  });

  it("keeps the time that each timer has left when it is rebased", () => {
    const queue = new TimerQueue(500);
    queue.after(100, () => undefined);
    queue.rebase(-20);
    expect(queue.nextDueMs).toBe(80);
  });
});
