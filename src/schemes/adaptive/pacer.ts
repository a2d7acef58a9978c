import type { Random } from "../api.js";
import { CLASS_COUNT } from "./class-schedule.js";
import { WARNING_PERCENT_MAX } from "./signal.js";

/** The warning at which a cell keeps its pace. Below it the cell speeds up, and above it slows. */
const STEADY_PERCENT = 4.5;
const GAIN_PER_PERCENT = 0.09;
/** How much of each step's outcome goes into the pace, and into the yield of a class. */
const PACE_WEIGHT = 0.08;
const YIELD_WEIGHT = 0.3;
/**
 * While the MME asks for nothing, the pace grows with each step: gently for as long as its answer
 * could still be on the way, and then fast, as after an outage.
 */
const QUIET_GROWTH = { gentle: 1.07, gentleSteps: 4, fast: 1.5 };
/** Keeps the yield finite after a long spell with every class closed. */
const YIELD_PRIOR = 1e-6;
/** Lets a cell whose pace has fallen to nothing start again. */
const PACE_MIN = 0.3;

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
 * what the MME has been taking. What a slice yields is learnt from the requests that come.
 */
export class Pacer {
  private credit = 0;
  private opened = CLASS_COUNT;
  /** The summed ages of the slices last opened. */
  private openedAge = CLASS_COUNT;
  /** Recent means for each step. Their ratio is what the oldest slice holds. */
  private age = CLASS_COUNT;
  private requests: number;
  private quietSteps = 0;

  constructor(
    public pace: number,
    private readonly random: Random,
  ) {
    this.requests = pace;
  }

  /** How many of the slices with these `ages` to open. */
  next({ offered, admitted, percent }: Step, ages: readonly number[]): number {
    this.age += YIELD_WEIGHT * (this.openedAge - this.age);
    this.requests += YIELD_WEIGHT * (offered - this.requests);
    const allowed = this.allowance(admitted, percent);
    const perAge = (this.requests + YIELD_PRIOR) / (this.age + YIELD_PRIOR);
    const bound = Math.max(2 * this.pace, perAge * (ages[0] ?? 0));
    this.credit = Math.min(bound, Math.max(-bound, this.credit - admitted)) + allowed;

    // A slice may hold far more than expected, so the number opened rises by steps.
    const most = percent === 100 ? 0 : 2 * this.opened + 2;
    let left = this.credit;
    this.opened = this.openedAge = 0;
    for (const age of ages.slice(0, most)) {
      // Rounding at random keeps cells, which all hear one signal, out of step.
      if (left <= perAge * age * this.random.next()) break;
      left -= perAge * age;
      this.opened++;
      this.openedAge += age;
    }
    return this.opened;
  }

  private allowance(admitted: number, percent: number): number {
    // In an outage or a pause, nothing is learnt of the MME's speed.
    if (percent < 100 || admitted > 0) this.pace += PACE_WEIGHT * (admitted - this.pace);
    this.quietSteps = percent === 0 ? this.quietSteps + 1 : 0;
    if (percent === 0 && this.opened < CLASS_COUNT && this.credit >= 0) {
      const { gentle, gentleSteps, fast } = QUIET_GROWTH;
      this.pace *= this.quietSteps > gentleSteps ? fast : gentle;
    }
    this.pace = Math.max(PACE_MIN, this.pace);
    const warning = Math.min(percent, WARNING_PERCENT_MAX);
    const gain = Math.exp(GAIN_PER_PERCENT * (STEADY_PERCENT - warning));
    return this.pace * gain * (1 - percent / 100);
  }
}
