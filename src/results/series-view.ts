import { Distribution } from "../kernel/distribution.js";
import type { Labels, Metric } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import type { Series } from "./series.js";

/** Answers queries over a range of intervals. */
export abstract class SeriesView implements Measurements {
  abstract readonly timesMs: readonly number[];
  /** The index, in the whole run, of the interval that `timesMs` starts with. */
  protected abstract readonly first: number;

  constructor(protected readonly byName: ReadonlyMap<string, readonly Series[]>) {}

  total(metric: Metric, labels?: Labels): number {
    const end = this.first + this.timesMs.length;
    let total = 0;
    for (const { kind, intervals, values } of this.select(metric, labels)) {
      if (kind === "gauge") {
        total += values[intervals.findLastIndex((interval) => interval < end)] ?? 0;
      } else if (kind === "counter") {
        intervals.forEach((interval, at) => {
          if (interval >= this.first && interval < end) total += values[at] ?? 0;
        });
      }
    }
    return total;
  }

  perInterval(metric: Metric, labels?: Labels): number[] {
    const sums = this.timesMs.map(() => 0);
    const end = this.first + sums.length;
    for (const { kind, intervals, values } of this.select(metric, labels)) {
      if (kind === "histogram") continue;
      intervals.forEach((interval, at) => {
        const until = kind === "counter" ? interval + 1 : (intervals[at + 1] ?? end);
        for (let index = Math.max(interval, this.first); index < Math.min(until, end); index++) {
          sums[index - this.first] = (sums[index - this.first] ?? 0) + (values[at] ?? 0);
        }
      });
    }
    return sums;
  }

  distribution(metric: Metric, labels?: Labels): Distribution {
    const all = new Distribution();
    this.fill(
      this.timesMs.map(() => all),
      this.select(metric, labels),
    );
    return all;
  }

  distributionPerInterval(metric: Metric, labels?: Labels): Distribution[] {
    const each = this.timesMs.map(() => new Distribution());
    this.fill(each, this.select(metric, labels));
    return each;
  }

  labelValues(metric: Metric, label: string, labels?: Labels): string[] {
    return [...new Set(this.select(metric, labels).flatMap((found) => found.labels[label] ?? []))];
  }

  between(fromMs: number, toMs: number): Measurements {
    const before = this.timesMs.filter((timeMs) => timeMs <= fromMs).length;
    const timesMs = this.timesMs.filter((timeMs) => timeMs > fromMs && timeMs <= toMs);
    return new Window(this.byName, this.first + before, timesMs);
  }

  protected select(metric: Metric, labels: Labels = {}): readonly Series[] {
    const wanted = Object.entries(labels);
    return (this.byName.get(metric.name) ?? []).filter((series) =>
      wanted.every(([label, value]) => series.labels[label] === value),
    );
  }

  private fill(targets: readonly Distribution[], selected: readonly Series[]): void {
    for (const { kind, intervals, values } of selected) {
      if (kind !== "histogram") continue;
      values.forEach((value, at) => targets[(intervals[at] ?? 0) - this.first]?.add(value));
    }
  }
}

class Window extends SeriesView {
  constructor(
    byName: ReadonlyMap<string, readonly Series[]>,
    protected readonly first: number,
    readonly timesMs: readonly number[],
  ) {
    super(byName);
  }
}
