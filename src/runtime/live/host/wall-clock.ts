import type { Histogram } from "../../../kernel/instruments.js";
import { TimerQueue } from "../../../kernel/timer-queue.js";

/** Timers fire for this long at most before sockets and HTTP get a turn. */
const SLICE_MS = 4;
/** `setTimeout` overflows at 2^31 ms. */
const SLEEP_MS_MAX = 3_600_000;

/** Drives a node's `TimerQueue` from the monotonic clock, with at most one Node timer. */
export class WallClock {
  readonly timers = new TimerQueue();
  /** The value of `performance.now()` at run time 0. */
  originMs = performance.now();
  /** Takes how late each timer fires. */
  lag: Histogram | undefined;
  private excusedUntilMs = -Infinity;
  private alarm: NodeJS.Timeout | undefined;
  private alarmAtMs = Infinity;
  private nextSlice: NodeJS.Immediate | undefined;
  private isInsideNode = false;
  private stopped = false;

  /** The clock stops at the first error that a timer or task throws. */
  constructor(private readonly onError: (error: unknown) => void) {}

  get wallMs(): number {
    return performance.now() - this.originMs;
  }

  /**
   * Runs `task` at the present time: at once, or after the timers that are overdue. So a node
   * that has fallen behind still sees everything in order, and its latencies include the delay.
   */
  enter(task: () => void): void {
    if (this.stopped) return;
    const nowMs = this.wallMs;
    if (this.isInsideNode) return void this.timers.at(nowMs, task);
    if (this.timers.nextDueMs <= nowMs) this.timers.at(nowMs, task);
    else {
      this.timers.advanceTo(nowMs);
      this.guard(task);
    }
    if (this.nextSlice === undefined) this.runSlice();
  }

  /** Renames the present. Ahead of the origin, the node's clock waits at 0 for the wall's. */
  rebase(originMs: number): void {
    this.originMs = originMs;
    this.timers.rebase(Math.max(0, this.wallMs));
    this.disarm();
  }

  /** Corrects drift. The node's clock never runs backwards; it waits instead. */
  correct(originMs: number): void {
    this.originMs = originMs;
    this.disarm();
    this.enter(() => undefined);
  }

  /** The time up to now was lost on purpose, and is not lag. */
  excuseLag(): void {
    this.excusedUntilMs = this.wallMs;
  }

  /** Runs `task` at the time that the node has reached, without waiting for overdue timers. */
  guard(task: () => void): void {
    this.isInsideNode = true;
    try {
      task();
    } catch (error) {
      this.stop();
      this.onError(error);
    }
    this.isInsideNode = false;
  }

  stop(): void {
    this.stopped = true;
    this.disarm();
    clearImmediate(this.nextSlice);
  }

  private readonly runSlice = (): void => {
    this.nextSlice = undefined;
    if (this.timers.nextDueMs <= this.wallMs) this.guard(this.fireDue);
    if (this.stopped) return;
    const dueMs = this.timers.nextDueMs;
    const sleepMs = Math.min(dueMs - this.wallMs, SLEEP_MS_MAX);
    if (sleepMs <= 0) {
      this.disarm();
      this.nextSlice = setImmediate(this.runSlice);
    } else if (dueMs < this.alarmAtMs) {
      this.disarm();
      this.alarmAtMs = dueMs;
      this.alarm = setTimeout(this.wake, Math.ceil(sleepMs));
    }
  };

  private readonly fireDue = (): void => {
    const startMs = this.wallMs;
    for (let nowMs = startMs; !this.stopped && nowMs - startMs < SLICE_MS; nowMs = this.wallMs) {
      const dueMs = this.timers.nextDueMs;
      if (dueMs > nowMs) return;
      this.lag?.record(nowMs - Math.max(dueMs, this.excusedUntilMs));
      this.timers.fireNext(nowMs);
    }
  };

  private readonly wake = (): void => {
    this.alarmAtMs = Infinity;
    this.runSlice();
  };

  private disarm(): void {
    clearTimeout(this.alarm);
    this.alarmAtMs = Infinity;
  }
}
