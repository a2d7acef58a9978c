import type { Clock, Timer } from "../../kernel/clock.js";

/** The pace is a little above the rate that the window allows, so that the window stays the limit. */
const HEADROOM = 1.1;
/** So many may leave together, or those of this much time, as a live timer is no finer. */
const BURST = { requests: 2, ms: 1 };

/**
 * Spreads a backlog's requests out in time. Procedures that start together stay together at each
 * step, so the MME would have a queue one moment and no work the next.
 */
export class Pacer {
  private nextMs = -Infinity;
  private timer: Timer | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly onDue: () => void,
  ) {}

  /** If it is too early, `onDue` follows. */
  isDue(): boolean {
    if (this.clock.nowMs >= this.nextMs) return true;
    if (!this.timer?.running) this.timer = this.clock.at(this.nextMs, this.onDue);
    return false;
  }

  /** One has left, and the window has room for one every `gapMs`. */
  onSent(gapMs: number): void {
    const creditMs = Math.max(BURST.requests * gapMs, BURST.ms);
    this.nextMs = Math.max(this.nextMs, this.clock.nowMs - creditMs) + gapMs / HEADROOM;
  }

  reset(): void {
    this.nextMs = -Infinity;
    this.timer?.cancel();
  }
}
