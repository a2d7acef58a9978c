import { Distribution, type DistributionData } from "../kernel/distribution.js";
import type { Labels, Metric } from "../kernel/instruments.js";

interface Points<Value> {
  /** The intervals in which the series changed, ascending. An idle series costs nothing. */
  intervals: number[];
  values: Value[];
}

/** A counter's increases, or each value that a gauge changed to. */
export interface NumberSeries extends Metric, Points<number> {
  readonly kind: "counter" | "gauge";
  readonly labels: Labels;
  /** A gauge's largest sample, which a coarser resolution would lose. */
  peak: number;
}

/** What a histogram gained in each interval. */
export interface HistogramSeries extends Metric, Points<DistributionData> {
  readonly kind: "histogram";
  readonly labels: Labels;
}

/** One series over time, as plain JSON. */
export type Series = NumberSeries | HistogramSeries;

function put<Value>(
  points: Points<Value>,
  interval: number,
  value: Value,
  join: (earlier: Value, later: Value) => Value,
): void {
  const last = points.intervals.length - 1;
  const earlier = points.values[last];
  if (earlier !== undefined && (points.intervals[last] ?? 0) >= interval) {
    points.values[last] = join(earlier, value);
  } else {
    points.intervals.push(interval);
    points.values.push(value);
  }
}

const sum = (earlier: number, later: number): number => earlier + later;
const latest = (_earlier: number, later: number): number => later;
const union = (earlier: DistributionData, later: DistributionData): DistributionData =>
  Distribution.from(earlier).add(later).toData();

export function putNumber(series: NumberSeries, interval: number, value: number): void {
  put(series, interval, value, series.kind === "counter" ? sum : latest);
  if (series.kind === "gauge" && value > series.peak) series.peak = value;
}

export function putHistogram(
  series: HistogramSeries,
  interval: number,
  value: DistributionData,
): void {
  put(series, interval, value, union);
}

/** Moves each point to the interval that `move` gives, joining those that meet. */
export function regroup(series: Series, move: (interval: number) => number): void {
  const intervals = series.intervals.splice(0).map(move);
  if (series.kind === "histogram") {
    series.values.splice(0).forEach((value, at) => putHistogram(series, intervals[at] ?? 0, value));
  } else {
    series.values.splice(0).forEach((value, at) => putNumber(series, intervals[at] ?? 0, value));
  }
}

/** Roughly how many numbers' worth of memory a histogram's point takes. */
export function weightOfPoint(value: DistributionData): number {
  return value.buckets.length + 16;
}

/** Roughly how many numbers' worth of memory the points take. */
export function weightOf(series: Series): number {
  if (series.kind !== "histogram") return 2 * series.values.length;
  return series.values.reduce((weight, value) => weight + weightOfPoint(value), 0);
}
