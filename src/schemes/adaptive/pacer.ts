import { CLASS_COUNT } from "./class-rota.js";
import { WARNING_PERCENT_MAX } from "./signal.js";

/** The warning at which a cell keeps its pace. Below it the cell speeds up, and above it slows. */
const STEADY_PERCENT = 4.5;
const GAIN_PER_PERCENT = 0.075;
/** How much of each step's outcome goes into the pace, and into the yield of a class. */
const PACE_WEIGHT = 0.12;
const YIELD_WEIGHT = 0.4;
/** While the MME asks for nothing, the pace grows by this with each step. */
const QUIET_GROWTH = 1.12;
/** Lets a cell whose pace has fallen to nothing start again. */
const PACE_MIN = 0.05;

/** What happened in one step of the cell. */
export interface Step {
  /** Low-priority requests that came, and those that went on to an MME. */
  readonly offered: number;
  readonly admitted: number;
  /** The MME's reduction, or 100 if nothing of low priority may pass. */
  readonly percent: number;
}

/**
 * Decides how many access classes to open. It keeps to a pace, in requests a step, that follows
 * what the MME has been taking. What a class yields is learnt from the requests that come.
 */
export class Pacer {
  private credit = 0;
  private opened: number;
  private classes: number;
  private requests: number;

  constructor(
    public pace: number,
    opened: number,
  ) {
    this.opened = opened;
    this.classes = Math.max(1, opened);
    this.requests = pace;
  }

  next({ offered, admitted, percent }: Step): number {
    this.classes += YIELD_WEIGHT * (this.opened - this.classes);
    this.requests += YIELD_WEIGHT * (offered - this.requests);
    const limited = this.opened < CLASS_COUNT;
    // In an outage or a pause, nothing is learnt of the MME's speed.
    if (percent < 100 || admitted > 0) this.pace += PACE_WEIGHT * (admitted - this.pace);
    if (percent === 0 && limited) this.pace *= QUIET_GROWTH;
    this.pace = Math.max(PACE_MIN, this.pace);

    const warning = Math.min(percent, WARNING_PERCENT_MAX);
    const gain = Math.exp(GAIN_PER_PERCENT * (STEADY_PERCENT - warning)) * (1 - percent / 100);
    const allowed = this.pace * gain;
    const perClass = Math.max(this.requests / Math.max(this.classes, 1e-6), 1e-6);
    const bound = Math.max(2 * this.pace, perClass);
    this.credit = Math.min(bound, Math.max(-2 * bound, this.credit - admitted)) + allowed;
    const wanted = percent === 100 ? 0 : Math.round(this.credit / perClass);
    // A class may yield far more than the last did, so the number rises by steps.
    const most = Math.min(CLASS_COUNT, Math.ceil(2 * Math.max(this.classes, this.opened)) + 1);
    this.opened = Math.max(0, Math.min(wanted, most));
    return this.opened;
  }
}
