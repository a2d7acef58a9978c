/** Enough that triggers at half the rate hardly ever look like a burst. */
const TRIGGERS = 32;

/** Tells whether the last few triggers came at a given rate or faster. */
export class RateGate {
  private readonly timesMs = new Float64Array(TRIGGERS).fill(-Infinity);
  private next = 0;

  constructor(private readonly perMs: number) {}

  /** Counts one more trigger. */
  isReachedAt(nowMs: number): boolean {
    const oldestMs = this.timesMs[this.next] ?? -Infinity;
    this.timesMs[this.next] = nowMs;
    this.next = (this.next + 1) % TRIGGERS;
    return this.perMs === 0 || nowMs - oldestMs <= TRIGGERS / this.perMs;
  }
}
