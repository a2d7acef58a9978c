import type { WorkQueueView } from "../api.js";

/** A request's later messages come after it, so its whole work shows only over many requests. */
const REQUESTS_REMEMBERED = 300;

/** What the MME can learn of its own speed by watching its queue. */
export class ServiceTimer {
  /** Of the work last timed; 0 until there has been some. */
  private msPerUnit = 0;
  private timed = { servedUnits: 0, busyMs: 0 };
  private units = 0;
  private requests = 0;

  constructor(private readonly queue: WorkQueueView) {}

  get isTimed(): boolean {
    return this.timed.servedUnits > 0;
  }

  /** With its later messages, where these take work. */
  get msPerRequest(): number {
    return this.msPerUnit * (this.requests > 0 ? this.units / this.requests : 1);
  }

  /** A request has joined the queue. */
  countRequest(): void {
    const kept = 1 - 1 / REQUESTS_REMEMBERED;
    this.units *= kept;
    this.requests = this.requests * kept + 1;
  }

  update(): void {
    const { servedUnits, busyMs } = this.queue;
    const units = servedUnits - this.timed.servedUnits;
    if (units === 0) return;
    this.msPerUnit = (busyMs - this.timed.busyMs) / units;
    this.units += units;
    this.timed = { servedUnits, busyMs };
  }
}
