/** Tells whether the last few triggers came at a given rate or faster. */
export class BurstDetector {
  private readonly timesMs: Float64Array;
  private next = 0;

  constructor(
    private readonly perMs: number,
    private readonly triggers: number,
  ) {
    this.timesMs = new Float64Array(triggers).fill(-Infinity);
  }

  /** Counts one more trigger. */
  isReachedAt(nowMs: number): boolean {
    const oldestMs = this.timesMs[this.next] ?? -Infinity;
    this.timesMs[this.next] = nowMs;
    this.next = (this.next + 1) % this.triggers;
    return this.perMs === 0 || nowMs - oldestMs <= this.triggers / this.perMs;
  }
}
