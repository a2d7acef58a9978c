import { percentilesSchema } from "../scenario/result-shape.js";
import type { GroupResult, Percentiles, VariantResult } from "./summary.js";

export type Figure = number | boolean | null;

const PERCENTILE_KEYS = Object.keys(percentilesSchema.unwrap().shape);

function isPercentiles(part: object): part is Percentiles {
  return PERCENTILE_KEYS.every((key) => Object.hasOwn(part, key));
}

/** Null when nothing was measured: the summary then holds a 0 that is no measurement. */
export function statisticOf(percentiles: Percentiles, key: keyof Percentiles): number | null {
  return percentiles.count === 0 && key !== "count" ? null : percentiles[key];
}

/** When the group's last request succeeded; null while any is pending. */
export function doneAtMs({ pending, lastSuccessMs }: GroupResult): number | null {
  return pending > 0 ? null : lastSuccessMs;
}

/** How a group that had requests pending ended in the virtual continuation, if there is one. */
export function continuedGroup(result: VariantResult, name: string): GroupResult | undefined {
  return Number(valueAt(result, ["groups", name, "pending"])) > 0
    ? result.continuation?.groups[name]
    : undefined;
}

/** Null when the path leads to no figure, or to one that was not measured. */
export function valueAt(result: object, path: readonly string[]): Figure {
  let value: unknown = result;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return null;
    value = isPercentiles(value)
      ? statisticOf(value, key as keyof Percentiles)
      : (value as Record<string, unknown>)[key];
  }
  if (Number.isNaN(value)) return null;
  return typeof value === "number" || typeof value === "boolean" ? value : null;
}
