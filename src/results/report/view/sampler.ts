import { Distribution } from "../../../kernel/distribution.js";
import type { Labels, Metric } from "../../../kernel/instruments.js";
import type { Measurements } from "../../../kernel/measurements.js";

export const POINTS_MAX = 300;

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function highest(values: readonly number[]): number {
  return values.reduce((peak, value) => Math.max(peak, value), -Infinity);
}

export function lowest(values: readonly number[]): number {
  return values.reduce((least, value) => Math.min(least, value), Infinity);
}

/** The index after the last interval of each point. */
function pointEnds(timesMs: readonly number[]): number[] {
  const count = timesMs.at(-1) === 0 ? 0 : timesMs.length;
  const stride = Math.ceil(count / POINTS_MAX);
  const ends: number[] = [];
  for (let end = stride; end < count; end += stride) ends.push(end);
  // A sliver at the end would give a wild rate, so it joins the point before it.
  const sliverMs = (timesMs.at(-1) ?? 0) - (timesMs[(ends.at(-1) ?? 0) - 1] ?? 0);
  if (sliverMs < (timesMs[stride - 1] ?? 0) / 2) ends.pop();
  return count === 0 ? [] : [...ends, count];
}

/** Reads measurements as at most `POINTS_MAX` points, each of which joins neighbouring intervals. */
export class Sampler {
  readonly timesMs: number[];
  private readonly ends: number[];

  constructor(readonly measured: Measurements) {
    this.ends = pointEnds(measured.timesMs);
    this.timesMs = this.ends.map((end) => measured.timesMs[end - 1] ?? 0);
  }

  /** A counter's increase per second. */
  rate(metric: Metric, labels?: Labels): number[] {
    return this.join(this.measured.perInterval(metric, labels), (increases, at) => {
      const spanMs = (this.timesMs[at] ?? 0) - (this.timesMs[at - 1] ?? 0);
      return (sum(increases) * 1_000) / spanMs;
    });
  }

  mean(gauge: Metric, labels?: Labels): number[] {
    return this.join(this.measured.perInterval(gauge, labels), (each) => sum(each) / each.length);
  }

  peak(gauge: Metric, labels?: Labels): number[] {
    return this.join(this.measured.perInterval(gauge, labels), highest);
  }

  distributions(histogram: Metric, labels?: Labels): Distribution[] {
    return this.join(this.measured.distributionPerInterval(histogram, labels), (each) =>
      each.reduce((joined, next) => joined.add(next.toData()), new Distribution()),
    );
  }

  private join<Value>(
    perInterval: readonly Value[],
    combine: (values: Value[], point: number) => Value,
  ): Value[] {
    return this.ends.map((end, at) => combine(perInterval.slice(this.ends[at - 1] ?? 0, end), at));
  }
}
