import type { Threshold } from "../scenario/plan.js";
import { valueAt } from "./figures.js";
import type { ThresholdResult, VariantResult } from "./summary.js";
import type { Measurements } from "../kernel/measurements.js";
import { figuresInWindow } from "./window-figures.js";

const COMPARISONS: Record<Threshold["comparison"], (value: number, limit: number) => boolean> = {
  "<": (value, limit) => value < limit,
  "<=": (value, limit) => value <= limit,
  ">": (value, limit) => value > limit,
  ">=": (value, limit) => value >= limit,
  "==": (value, limit) => value === limit,
  "!=": (value, limit) => value !== limit,
};

/** A threshold on something that was not measured fails: it has not been shown to hold. */
function verdictOn(threshold: Threshold, figures: object): ThresholdResult {
  const value = valueAt(figures, threshold.path);
  const holds = COMPARISONS[threshold.comparison];
  return {
    rule: threshold.rule,
    value,
    ok: value !== null && holds(Number(value), Number(threshold.value)),
  };
}

export function judge(
  threshold: Threshold,
  result: object,
  measured: Measurements,
): ThresholdResult {
  const { path, window } = threshold;
  return verdictOn(threshold, window ? figuresInWindow(measured, path, window) : result);
}

/** For a result whose fidelity has changed, which no window is about. */
export function judgeAgain(
  thresholds: readonly Threshold[],
  result: VariantResult,
): ThresholdResult[] {
  return thresholds.map(
    (threshold, at) => (threshold.window && result.thresholds[at]) ?? verdictOn(threshold, result),
  );
}
