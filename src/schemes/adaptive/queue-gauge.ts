import type { WorkQueueView } from "../api.js";

/** A queue counts as full at this wait, however many more it could hold. */
const FULL_WAIT_MS = 500;

/** What the MME can learn by watching its own queue. */
export class QueueGauge {
  /** Of the work last timed; 0 until there has been some. */
  msPerUnit = 0;
  private timed = { servedUnits: 0, busyMs: 0 };

  constructor(private readonly queue: WorkQueueView) {}

  get isTimed(): boolean {
    return this.timed.servedUnits > 0;
  }

  get waitMs(): number {
    return this.queue.length * this.msPerUnit;
  }

  /** The share of the queue that is in use. */
  get fill(): number {
    const { length, lengthMax } = this.queue;
    return Math.max(length / Math.max(1, lengthMax), this.waitMs / FULL_WAIT_MS);
  }

  timeService(): void {
    const { servedUnits, busyMs } = this.queue;
    if (servedUnits === this.timed.servedUnits) return;
    this.msPerUnit = (busyMs - this.timed.busyMs) / (servedUnits - this.timed.servedUnits);
    this.timed = { servedUnits, busyMs };
  }
}
