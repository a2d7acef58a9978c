import type { Overview } from "./overview.js";

const PERIODS_PER_STEP = 10;
const PERIODS_AVERAGED = 5;
const SWITCH_RATE_MAX = 0.01;
const FAIRNESS_LEAST = 0.9;
// In hundredths, so that steps add up exactly.
const STEP = 5;
const LOWEST = 50;
const HIGHEST = 90;

type Period = Pick<Overview, "switchRate" | "fairness">;

/** Lowers the threshold while UEs keep switching, and raises it while the load is uneven. */
export class Feedback {
  private hundredths = HIGHEST;
  private periods: Period[] = [];

  get threshold(): number {
    return this.hundredths / 100;
  }

  moveTo(threshold: number): void {
    this.hundredths = Math.min(HIGHEST, Math.max(LOWEST, Math.round(threshold * 100)));
  }

  endPeriod(period: Period): void {
    if (this.periods.push(period) < PERIODS_PER_STEP) return;
    const recent = this.periods.slice(-PERIODS_AVERAGED);
    this.periods = [];
    const mean = (key: keyof Period): number =>
      recent.reduce((sum, one) => sum + one[key], 0) / recent.length;
    if (mean("switchRate") > SWITCH_RATE_MAX) this.moveTo((this.hundredths - STEP) / 100);
    else if (mean("fairness") < FAIRNESS_LEAST) this.moveTo((this.hundredths + STEP) / 100);
  }
}
