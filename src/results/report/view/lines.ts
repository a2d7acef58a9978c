import type { Distribution } from "../../../kernel/distribution.js";
import { formatNumber } from "../browser/numbers.js";
import { highest, lowest, sum } from "./sampler.js";
import type { Line } from "./schema.js";

/** As many as the palette has colours. */
export const LINES_MAX = 7;

type Read = (name: string) => number[];

/** Combines the values that several series have at each point. */
export function across(series: readonly number[][], combine: (each: number[]) => number): number[] {
  return (series[0] ?? []).map((_, at) => combine(series.map((values) => values[at] ?? 0)));
}

export function scaled(values: readonly number[], factor: number): number[] {
  return values.map((value) => value * factor);
}

export function meanAndRange(label: string, series: readonly number[][]): Line {
  const y = across(series, (each) => sum(each) / each.length);
  return { label, y, low: across(series, lowest), high: across(series, highest) };
}

/** A line for each name or, for too many to tell apart, their mean in a band from least to most. */
export function eachOrRange(names: readonly string[], plural: string, read: Read): Line[] {
  if (names.length <= LINES_MAX) return names.map((label) => ({ label, y: read(label) }));
  const label = `mean and range of ${formatNumber(names.length)} ${plural}`;
  return [meanAndRange(label, names.map(read))];
}

/** A line for each of the first names, and one for the sum of the rest. */
export function eachOrRest(names: readonly string[], read: Read): Line[] {
  const shown = names.length <= LINES_MAX ? names : names.slice(0, LINES_MAX - 1);
  const rest = names.slice(shown.length);
  const lines = shown.map((label) => ({ label, y: read(label) }));
  if (rest.length === 0) return lines;
  return [...lines, { label: `the other ${rest.length}`, y: across(rest.map(read), sum) }];
}

/** Has a gap where nothing was recorded. */
export function quantiles(points: readonly Distribution[], fraction: number): (number | null)[] {
  return points.map((point) => (point.count === 0 ? null : point.quantile(fraction)));
}

export function percentileLines(points: readonly Distribution[]): Line[] {
  return [
    { label: "median", y: quantiles(points, 0.5) },
    { label: "95th percentile", y: quantiles(points, 0.95) },
    { label: "99th percentile", y: quantiles(points, 0.99), style: "dashed" },
  ];
}

/** A limit reads 0 while there is none, or the server is down. */
export function limit(label: string, values: readonly number[]): Line[] {
  const y = values.map((value) => (value > 0 ? value : null));
  return y.some((value) => value !== null) ? [{ label, y, style: "limit" }] : [];
}
