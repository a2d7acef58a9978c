import { Distribution } from "../kernel/distribution.js";
import type { Labels, Metric } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import type { Series } from "./series.js";

/** Finds series by metric, or by metric and node, so that a query for each of many nodes is cheap. */
export class SeriesIndex {
  readonly all: Series[] = [];
  private readonly byKey = new Map<string, Series[]>();

  add(series: Series): void {
    this.all.push(series);
    for (const key of [series.name, `${series.name} ${series.labels.node ?? ""}`]) {
      const known = this.byKey.get(key);
      if (known === undefined) this.byKey.set(key, [series]);
      else known.push(series);
    }
  }

  select({ name }: Metric, labels: Labels = {}): readonly Series[] {
    const wanted = Object.entries(labels);
    const named = this.byKey.get(labels.node === undefined ? name : `${name} ${labels.node}`) ?? [];
    return named.filter((series) =>
      wanted.every(([label, value]) => series.labels[label] === value),
    );
  }
}

/** Answers queries over a range of intervals. */
export abstract class SeriesView implements Measurements {
  abstract readonly timesMs: readonly number[];
  /** The index, in the whole run, of the interval that `timesMs` starts with. */
  protected abstract readonly first: number;

  constructor(protected readonly index: SeriesIndex) {}

  total(metric: Metric, labels?: Labels): number {
    const end = this.first + this.timesMs.length;
    let total = 0;
    for (const { kind, intervals, values } of this.index.select(metric, labels)) {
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
    for (const { kind, intervals, values } of this.index.select(metric, labels)) {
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
      this.index.select(metric, labels),
    );
    return all;
  }

  distributionPerInterval(metric: Metric, labels?: Labels): Distribution[] {
    const each = this.timesMs.map(() => new Distribution());
    this.fill(each, this.index.select(metric, labels));
    return each;
  }

  labelValues(metric: Metric, label: string, labels?: Labels): string[] {
    return [
      ...new Set(this.index.select(metric, labels).flatMap((found) => found.labels[label] ?? [])),
    ];
  }

  between(fromMs: number, toMs: number): Measurements {
    const before = this.timesMs.filter((timeMs) => timeMs <= fromMs).length;
    const timesMs = this.timesMs.filter((timeMs) => timeMs > fromMs && timeMs <= toMs);
    return new Window(this.index, this.first + before, timesMs);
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
    index: SeriesIndex,
    protected readonly first: number,
    readonly timesMs: readonly number[],
  ) {
    super(index);
  }
}
