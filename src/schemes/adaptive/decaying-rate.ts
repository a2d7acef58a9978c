/** Events a second, remembered for about `memoryMs`. It needs no timer. */
export class DecayingRate {
  private count = 0;
  private atMs = 0;

  constructor(private readonly memoryMs: number) {}

  add(nowMs: number): void {
    this.count = this.countAt(nowMs) + 1;
    this.atMs = nowMs;
  }

  perSecond(nowMs: number): number {
    return (this.countAt(nowMs) * 1_000) / this.memoryMs;
  }

  private countAt(nowMs: number): number {
    return this.count * Math.exp(-Math.max(0, nowMs - this.atMs) / this.memoryMs);
  }
}
