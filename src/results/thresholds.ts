import type { Threshold } from "../scenario/plan.js";
import type { ThresholdResult } from "./summary.js";

type Figure = number | boolean | null;

/** Null when the path leads to no figure. */
export function valueAt(result: object, path: readonly string[]): Figure {
  let value: unknown = result;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return null;
    value = (value as Record<string, unknown>)[key];
  }
  return typeof value === "number" || typeof value === "boolean" ? value : null;
}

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
