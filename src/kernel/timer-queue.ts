import type { NodeClock, Timer } from "./clock.js";

const NOT_QUEUED = -1;

/** Longer than the timers of any procedure's steps, and shorter than those of an idle device. */
const LONG_TIMER_MS = 120_000;

/** Timers set by lot have orders from here on, so that they follow all others of their instant. */
const FIRST_LOT_ORDER = 2 ** 52;

class QueuedTimer implements Timer {
  position = NOT_QUEUED;

  constructor(
    private readonly heap: TimerHeap,
    public dueMs: number,
    readonly order: number,
    readonly callback: (subject: never) => void,
    readonly subject: unknown,
  ) {}

  get running(): boolean {
    return this.position !== NOT_QUEUED;
  }

  cancel(): void {
    if (this.position !== NOT_QUEUED) this.heap.remove(this);
  }
}

function precedes(a: QueuedTimer, b: QueuedTimer): boolean {
  return a.dueMs < b.dueMs || (a.dueMs === b.dueMs && a.order < b.order);
}

/**
 * Most protocol timers are cancelled, so this heap tracks each timer's position and removes it
 * at once, which general-purpose heaps do in linear time.
 */
class TimerHeap {
  readonly timers: QueuedTimer[] = [];

  get first(): QueuedTimer | undefined {
    return this.timers.length > 0 ? this.timers[0] : undefined;
  }

  add(timer: QueuedTimer): void {
    this.siftUp(timer, this.timers.length);
  }

  remove(timer: QueuedTimer): void {
    const hole = timer.position;
    timer.position = NOT_QUEUED;
    const last = this.timers.pop();
    if (last === undefined || last === timer) return;
    this.siftUp(last, this.sinkHole(hole));
  }

  private siftUp(timer: QueuedTimer, from: number): void {
    const heap = this.timers;
    let position = from;
    while (position > 0) {
      const parentPosition = (position - 1) >> 1;
      const parent = heap[parentPosition];
      if (parent === undefined || !precedes(timer, parent)) break;
      heap[position] = parent;
      parent.position = position;
      position = parentPosition;
    }
    heap[position] = timer;
    timer.position = position;
  }

  /** Moves a hole down to a leaf, and returns where it ends. */
  private sinkHole(from: number): number {
    const heap = this.timers;
    let hole = from;
    for (let left = 2 * hole + 1; left < heap.length; left = 2 * hole + 1) {
      let child = heap[left];
      const right = left + 1 < heap.length ? heap[left + 1] : undefined;
      if (child === undefined) break;
      if (right !== undefined && precedes(right, child)) child = right;
      const next = child.position;
      heap[hole] = child;
      child.position = hole;
      hole = next;
    }
    return hole;
  }
}

/**
 * The clock that a runtime advances. Long timers have a heap of their own, so that a short one
 * need not climb past those of a million idle devices.
 */
export class TimerQueue implements NodeClock {
  private readonly short = new TimerHeap();
  private readonly long = new TimerHeap();
  private nextOrder = 0;

  constructor(public nowMs = 0) {}

  get size(): number {
    return this.short.timers.length + this.long.timers.length;
  }

  /** Infinity when no timer is set. */
  get nextDueMs(): number {
    return this.earliest()?.dueMs ?? Infinity;
  }

  /** Ranks the next timer among those of other queues that are due with it. 0 unless set by lot. */
  get nextRank(): number {
    const order = this.earliest()?.order ?? 0;
    return order < FIRST_LOT_ORDER ? 0 : order;
  }

  at(dueMs: number, callback: (subject: never) => void, subject?: unknown): Timer {
    if (Number.isNaN(dueMs)) throw new RangeError("a timer's time is not a number");
    const due = Math.max(dueMs, this.nowMs);
    const heap = due - this.nowMs < LONG_TIMER_MS ? this.short : this.long;
    const timer = new QueuedTimer(heap, due, this.nextOrder++, callback, subject);
    heap.add(timer);
    return timer;
  }

  after(delayMs: number, callback: (subject: never) => void, subject?: unknown): Timer {
    return this.at(this.nowMs + delayMs, callback, subject);
  }

  byLot(lot: number, callback: (subject: never) => void, subject?: unknown): Timer {
    const order = FIRST_LOT_ORDER * (1 + lot);
    const timer = new QueuedTimer(this.short, this.nowMs, order, callback, subject);
    this.short.add(timer);
    return timer;
  }

  /** Fires the earliest timer if it is due by `limitMs`, and says whether it did. */
  fireNext(limitMs: number): boolean {
    const timer = this.earliest();
    if (timer === undefined || timer.dueMs > limitMs) return false;
    timer.cancel();
    if (timer.dueMs > this.nowMs) this.nowMs = timer.dueMs;
    timer.callback(timer.subject as never);
    return true;
  }

  /** Fires every timer that is due by `timeMs`, then moves the clock there. */
  advanceTo(timeMs: number): void {
    while (this.fireNext(timeMs));
    if (timeMs > this.nowMs) this.nowMs = timeMs;
  }

  /** Renames the present as `nowMs`. Every timer keeps the time that it has left. */
  rebase(nowMs: number): void {
    for (const { timers } of [this.short, this.long]) {
      for (const timer of timers) timer.dueMs += nowMs - this.nowMs;
    }
    this.nowMs = nowMs;
  }

  private earliest(): QueuedTimer | undefined {
    const short = this.short.first;
    const long = this.long.first;
    return short === undefined || (long !== undefined && precedes(long, short)) ? long : short;
  }
}
