import type { Clock, Timer } from "../api.js";

/** Fires at the multiples of a gap, but only for as long as somebody asks for the next one. */
export class Ticker {
  private timer: Timer | undefined;
  private turn = 0;

  constructor(
    private readonly clock: Clock,
    private readonly gapMs: number,
    private readonly onTick: () => void,
  ) {}

  request(): void {
    if (this.timer?.running === true) return;
    // Counting turns keeps a gap such as 1/30 s from rounding onto the same tick twice.
    this.turn = Math.max(this.turn, Math.floor(this.clock.nowMs / this.gapMs)) + 1;
    this.timer = this.clock.at(this.turn * this.gapMs, this.onTick);
  }
}
