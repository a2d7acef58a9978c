import type { Random } from "../api.js";
import { CLASS_COUNT } from "./class-schedule.js";
import type { Pace } from "./pace.js";
import { CLOSED } from "./signal.js";

/** How much of each step's outcome goes into the yield of a class. */
const YIELD_WEIGHT = 0.3;
/** Keeps the yield finite after a long spell with every class closed. */
const YIELD_PRIOR = 1e-6;

/** What happened in one step of the cell. */
export interface Step {
  /** Low-priority requests that came, and those that went on to an MME. */
  readonly offered: number;
  readonly admitted: number;
  readonly level: number;
}

/** Opens as many access classes as keep to the pace. It learns what a slice yields as they come. */
export class ClassOpener {
  private credit = 0;
  private opened = CLASS_COUNT;
  /** The summed ages of the slices last opened. */
  private openedAge = CLASS_COUNT;
  /** Recent means for each step. Their ratio is what the oldest slice holds. */
  private age = CLASS_COUNT;
  private requests: number;

  constructor(
    readonly pace: Pace,
    private readonly random: Random,
  ) {
    this.requests = pace.perStep;
  }

  /** How many of the slices with these `ages` to open. */
  next({ offered, admitted, level }: Step, ages: readonly number[]): number {
    this.age += YIELD_WEIGHT * (this.openedAge - this.age);
    this.requests += YIELD_WEIGHT * (offered - this.requests);
    const allowed = this.pace.allowance(
      admitted,
      level,
      this.opened < CLASS_COUNT && this.credit >= 0,
    );
    const perAge = (this.requests + YIELD_PRIOR) / (this.age + YIELD_PRIOR);
    const bound = Math.max(2 * this.pace.perStep, perAge * (ages[0] ?? 0));
    this.credit = Math.min(bound, Math.max(-bound, this.credit - admitted)) + allowed;

    // A slice may hold far more than expected, so the number opened rises by steps.
    const most = level === CLOSED ? 0 : 2 * this.opened + 2;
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
}
