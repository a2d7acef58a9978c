import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Distribution } from "../../../../src/kernel/distribution.js";
import { WallClock } from "../../../../src/runtime/live/host/wall-clock.js";

/** Time that passes while the process is busy, when no Node timer can fire. */
let busyMs = 0;

beforeEach(() => {
  vi.useFakeTimers({ now: 0 });
  busyMs = 0;
  vi.spyOn(performance, "now").mockImplementation(() => Date.now() + busyMs);
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

function createClock() {
  const errors: unknown[] = [];
  const clock = new WallClock((error) => errors.push(error));
  const lag = (clock.lag = new Distribution());
  return { clock, timers: clock.timers, errors, lag };
}

describe("the wall clock", () => {
  test("holds one Node timer for any number of timers, and none when idle", () => {
    const { clock, timers } = createClock();
    const fired: number[] = [];
    for (const dueMs of [300, 200, 100]) {
      clock.enter(() => timers.at(dueMs, () => fired.push(timers.nowMs)));
      expect(vi.getTimerCount()).toBe(1);
    }
    vi.advanceTimersByTime(300);
    expect(fired).toEqual([100, 200, 300]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("gives the event loop a turn during a long batch of due timers", () => {
    const { clock, timers } = createClock();
    let fired = 0;
    let firedAtTurn = -1;
    setImmediate(() => (firedAtTurn = fired));
    clock.enter(() => {
      for (let n = 0; n < 100; n++) timers.after(0, () => ((busyMs += 1), fired++));
    });
    vi.runAllTimers();
    expect(firedAtTurn).toBe(4);
    expect(fired).toBe(100);
  });

  test("a node that is behind gets a message after its overdue timers, at the true time", () => {
    const { clock, timers, lag } = createClock();
    const seen: string[] = [];
    clock.enter(() => timers.at(10, () => seen.push(`timer at ${timers.nowMs}`)));
    busyMs = 500;
    clock.enter(() => seen.push(`message at ${timers.nowMs}`));
    expect(seen).toEqual(["timer at 10", "message at 500"]);
    expect(lag.max).toBe(490);
  });

  test("a planned pause is not lag", () => {
    const { clock, timers, lag } = createClock();
    clock.enter(() => timers.at(10, () => undefined));
    busyMs = 500;
    clock.excuseLag();
    clock.enter(() => undefined);
    expect([lag.count > 0, lag.max]).toEqual([true, 0]);
  });

  test("waits at 0 for an origin that lies ahead, and never runs backwards", () => {
    const { clock, timers } = createClock();
    const fired: number[] = [];
    clock.rebase(100);
    clock.enter(() => timers.after(0, () => fired.push(Date.now())));
    vi.advanceTimersByTime(150);
    expect(fired).toEqual([100]);
    clock.enter(() => undefined);
    clock.correct(130);
    expect(timers.nowMs).toBe(50);
  });

  test("stops at the first error", () => {
    const { clock, timers, errors } = createClock();
    const later = vi.fn();
    clock.enter(() => {
      timers.at(1, () => JSON.parse("{"));
      timers.at(2, later);
    });
    vi.advanceTimersByTime(10);
    clock.enter(later);
    expect(errors).toEqual([expect.any(SyntaxError)]);
    expect(later).not.toHaveBeenCalled();
  });
});
