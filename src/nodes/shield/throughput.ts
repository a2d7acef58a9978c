import type { Counter } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import { shieldMetrics } from "../metrics.js";

/** Until the first procedure has ended. */
const FIRST_MS_EACH = 10;
/** The mean is over about this many procedures or, for a fast MME, this much time. */
const MEMORY = { procedures: 20, ms: 100 };

/** The shield and its MME as one server: how long it takes for each procedure when it is full. */
export class Throughput {
  msEach = FIRST_MS_EACH;
  /** From a request's leaving the shield to the end of its procedure, smoothed. */
  procedureMs = 0;
  /** How long a place is held for each procedure, with its share of releases. */
  placeMs = 0;
  servedUnits = 0;
  /** `msEach` for each procedure that has ended, so that the two always give the measured rate. */
  busyMs = 0;
  private usedMs = 0;
  private releasesMs = 0;
  private countedUntilMs: number;
  private readonly full: Counter;

  constructor(private readonly env: Pick<NodeEnv, "clock" | "instruments">) {
    this.countedUntilMs = env.clock.nowMs;
    this.full = env.instruments.counter(shieldMetrics.busy);
    env.instruments.gauge(shieldMetrics.rate, () => 1_000 / this.msEach);
  }

  /** This share of the window has been in use since the last call. */
  count(share: number): void {
    const { nowMs } = this.env.clock;
    const spanMs = Math.max(0, nowMs - this.countedUntilMs);
    this.countedUntilMs = nowMs;
    this.usedMs += Math.min(1, share) * spanMs;
    if (share >= 1) this.full.add(spanMs / 1_000);
  }

  onRelease(tookMs: number): void {
    this.releasesMs += tookMs;
  }

  onEnd(tookMs: number): void {
    const memory = Math.max(MEMORY.procedures, MEMORY.ms / this.msEach);
    const weight = 1 / Math.min(++this.servedUnits, memory);
    // An MME that takes no time at all must still leave a finite rate.
    this.msEach = Math.max(0.001, this.msEach + weight * (this.usedMs - this.msEach));
    this.procedureMs += weight * (tookMs - this.procedureMs);
    this.placeMs += weight * (tookMs + this.releasesMs - this.placeMs);
    this.usedMs = this.releasesMs = 0;
    this.busyMs += this.msEach;
  }
}
