import type { Clock, Timer } from "../../kernel/clock.js";

const FIRST_GAP_MS = 100;
const GAP_MS_MAX = 2_000;
/** About nine seconds' worth. */
const REPEATS_AT_REST = 8;
/** A state that goes unrepeated for this long has ended, and every word of that was lost. */
export const STALE_AFTER_MS = 15 * GAP_MS_MAX;

/**
 * Links may lose messages, so one that sets state is repeated at growing gaps: for as long as
 * the state holds, and a few times once it is back at rest. On a reliable link, once is enough.
 */
export class Repeater {
  private timer: Timer | undefined;
  private repeats = 0;
  private holds = false;

  constructor(
    private readonly clock: Clock,
    private readonly send: () => void,
    private readonly isReliable = false,
  ) {}

  announce({ holds }: { readonly holds: boolean }): void {
    this.stop();
    this.holds = holds;
    this.repeats = 0;
    this.repeat();
  }

  postpone(delayMs: number): void {
    this.stop();
    this.timer = this.clock.after(delayMs, this.repeat);
  }

  stop(): void {
    this.timer?.cancel();
  }

  private readonly repeat = (): void => {
    this.send();
    if (this.isReliable) return;
    if (!this.holds && this.repeats >= REPEATS_AT_REST) return;
    const gapMs = Math.min(GAP_MS_MAX, FIRST_GAP_MS * 2 ** this.repeats++);
    this.timer = this.clock.after(gapMs, this.repeat);
  };
}
