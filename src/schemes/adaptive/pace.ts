import { CLOSED, WARNING_MAX } from "./signal.js";

/** The shortest period at which a system information block can be sent. */
export const STEP_MS = 80;

/** The warning at which a cell keeps its pace. Below it the cell speeds up, and above it slows. */
const STEADY_LEVEL = 4.5;
const GAIN_PER_LEVEL = 0.09;
/** How much of each step's outcome goes into the pace. */
const WEIGHT = 0.08;
/**
 * While the MME asks for nothing, the pace grows with each step: gently for as long as its answer
 * could still be on the way, and then fast, as after an outage.
 */
const QUIET_GROWTH = { gentle: 1.07, gentleSteps: 4, fast: 1.5 };
/** Lets a cell whose pace has fallen to nothing start again. */
const PER_STEP_MIN = 0.3;

/** How many requests of one kind a cell lets in. It follows what the MME has been taking. */
export class Pace {
  private quietSteps = 0;

  constructor(public perStep: number) {}

  get perSecond(): number {
    return (this.perStep * 1_000) / STEP_MS;
  }

  /** For the next step. `wasLimit` says whether the pace kept anyone out in the last. */
  allowance(admitted: number, level: number, wasLimit: boolean): number {
    // In an outage or a pause, nothing is learnt of the MME's speed.
    if (level < CLOSED || admitted > 0) this.perStep += WEIGHT * (admitted - this.perStep);
    this.quietSteps = level === 0 ? this.quietSteps + 1 : 0;
    if (level === 0 && wasLimit) {
      const { gentle, gentleSteps, fast } = QUIET_GROWTH;
      this.perStep *= this.quietSteps > gentleSteps ? fast : gentle;
    }
    this.perStep = Math.max(PER_STEP_MIN, this.perStep);
    const gain = Math.exp(GAIN_PER_LEVEL * (STEADY_LEVEL - Math.min(level, WARNING_MAX)));
    return this.perStep * gain * (1 - level / CLOSED);
  }
}
