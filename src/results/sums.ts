// Small pieces that every part of a result is made of.
import type { Distribution } from "../kernel/distribution.js";
import type { Percentiles } from "./summary.js";

export function rounded(value: number, decimals = 3): number {
  return Number(value.toFixed(decimals));
}

export function ratio(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}

export function tabulate<Key extends string, Value>(
  keys: readonly Key[],
  valueOf: (key: Key) => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, Value>;
}

export function percentilesOf(distribution: Distribution): Percentiles {
  return {
    mean: rounded(distribution.mean),
    p50: rounded(distribution.quantile(0.5)),
    p95: rounded(distribution.quantile(0.95)),
    p99: rounded(distribution.quantile(0.99)),
    max: rounded(distribution.max),
    count: distribution.count,
  };
}
