import type { EnbApi, Wait } from "../api.js";
import { DecayingRate } from "./decaying-rate.js";
import { Pace, STEP_MS } from "./pace.js";
import { ReturnBook } from "./return-book.js";
import { CLOSED } from "./signal.js";

/** Unused allowance is kept for this many steps, since rejected devices come back in clumps. */
const SAVED_STEPS = 4;
/** The pace is given up after this many steps in which it has kept nobody out. */
const CALM_STEPS = 12;

/** Paces the attaches and updates of devices that do not declare low priority, with RRC rejects. */
export class SignallingGate {
  private readonly recent = new DecayingRate(2 * STEP_MS);
  private readonly book = new ReturnBook();
  private pace: Pace | undefined;
  private credit = 0;
  private admitted = 0;
  private rejected = 0;
  private calmSteps = 0;

  constructor(private readonly enb: EnbApi) {}

  get bookedAheadS(): number {
    return this.book.aheadS(this.enb.clock.nowMs);
  }

  admits(level: number): boolean {
    if (level > 0) this.start();
    if (this.pace !== undefined && (level === CLOSED || this.credit <= 0)) return false;
    this.credit--;
    this.admitted++;
    this.recent.add(this.enb.clock.nowMs);
    return true;
  }

  reject(): Wait {
    this.rejected++;
    return { waitS: this.book.book(this.enb.clock.nowMs, this.start().perSecond || 1) };
  }

  /** Whether it still paces. */
  onStep(level: number): boolean {
    if (this.pace === undefined) return false;
    const allowed = this.pace.allowance(this.admitted, level, this.rejected > 0);
    this.credit = Math.min(this.credit + allowed, Math.max(1, SAVED_STEPS * allowed));
    const isCalm = level === 0 && this.rejected === 0 && this.bookedAheadS === 0;
    this.calmSteps = isCalm ? this.calmSteps + 1 : 0;
    this.admitted = this.rejected = 0;
    if (this.calmSteps >= CALM_STEPS) this.pace = undefined;
    return this.pace !== undefined;
  }

  private start(): Pace {
    if (this.pace !== undefined) return this.pace;
    const perStep = (this.recent.perSecond(this.enb.clock.nowMs) * STEP_MS) / 1_000;
    this.credit = Math.max(1, perStep);
    this.admitted = this.calmSteps = 0;
    return (this.pace = new Pace(perStep));
  }
}
