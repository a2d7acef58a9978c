import type { Threshold } from "../scenario/plan.js";
import { valueAt } from "./figures.js";
import type { ThresholdResult } from "./summary.js";

const COMPARISONS: Record<Threshold["comparison"], (value: number, limit: number) => boolean> = {
  "<": (value, limit) => value < limit,
  "<=": (value, limit) => value <= limit,
  ">": (value, limit) => value > limit,
  ">=": (value, limit) => value >= limit,
  "==": (value, limit) => value === limit,
  "!=": (value, limit) => value !== limit,
};

/** A threshold on something that was not measured fails: it has not been shown to hold. */
export function judge(threshold: Threshold, result: object): ThresholdResult {
  const value = valueAt(result, threshold.path);
  const holds = COMPARISONS[threshold.comparison];
  return {
    rule: threshold.rule,
    value,
    ok: value !== null && holds(Number(value), Number(threshold.value)),
  };
}
