import { Distribution, type DistributionData } from "./distribution.js";

/**
 * `name` is the Prometheus name: it starts with `stormbed_`, a counter's ends in `_total` and
 * a histogram's in `_seconds`. Histograms are fed milliseconds, and converted on export.
 */
export interface Metric {
  readonly name: string;
  readonly help: string;
}

export type Labels = Readonly<Record<string, string>>;

export interface Counter {
  add(amount?: number): void;
}

export interface Histogram {
  record(valueMs: number, times?: number): void;
}

/** The state of one series since its node booted, as plain JSON. */
export type Reading = Metric & { readonly labels: Labels } & (
    | { readonly kind: "counter" | "gauge"; readonly value: number }
    | { readonly kind: "histogram"; readonly value: DistributionData }
  );

/** Where a node measures. Asking twice for the same name and labels gives the same series. */
export interface Instruments {
  counter(metric: Metric, labels?: Labels): Counter;
  /** A gauge reads the thing that it describes when asked, so it cannot drift from it. */
  gauge(metric: Metric, read: () => number, labels?: Labels): void;
  histogram(metric: Metric, labels?: Labels): Histogram;
}

class Tally implements Counter {
  value = 0;

  add(amount = 1): void {
    this.value += amount;
  }
}

interface Series<Source> {
  readonly metric: Metric;
  readonly labels: Labels;
  readonly source: Source;
}

export const SERIES_PER_NODE_MAX = 20_000;

/** The one record of a node's measurements. Metrics, results and reports are views of it. */
export class InstrumentRegistry implements Instruments {
  private readonly counters = new Map<string, Series<Tally>>();
  private readonly gauges = new Map<string, Series<() => number>>();
  private readonly histograms = new Map<string, Series<Distribution>>();

  counter(metric: Metric, labels: Labels = {}): Counter {
    return this.find(this.counters, metric, labels, () => new Tally());
  }

  gauge(metric: Metric, read: () => number, labels: Labels = {}): void {
    this.find(this.gauges, metric, labels, () => read);
  }

  histogram(metric: Metric, labels: Labels = {}): Histogram {
    return this.find(this.histograms, metric, labels, () => new Distribution());
  }

  read(): Reading[] {
    const readings: Reading[] = [];
    for (const { metric, labels, source } of this.counters.values()) {
      const { name, help } = metric;
      readings.push({ name, help, labels, kind: "counter", value: source.value });
    }
    for (const { metric, labels, source } of this.gauges.values()) {
      const { name, help } = metric;
      readings.push({ name, help, labels, kind: "gauge", value: source() });
    }
    for (const { metric, labels, source } of this.histograms.values()) {
      const { name, help } = metric;
      readings.push({ name, help, labels, kind: "histogram", value: source.toData() });
    }
    return readings;
  }

  /** Forgets all that has been counted. Gauges read on. */
  reset(): void {
    for (const { source } of this.counters.values()) source.value = 0;
    for (const { source } of this.histograms.values()) source.clear();
  }

  private find<Source>(
    table: Map<string, Series<Source>>,
    metric: Metric,
    labels: Labels,
    create: () => Source,
  ): Source {
    const key = metric.name + JSON.stringify(labels);
    const known = table.get(key);
    if (known !== undefined) return known.source;
    if (!/^stormbed_[a-z0-9_]+$/.test(metric.name)) {
      throw new RangeError(`name the metric "${metric.name}" stormbed_ and then a-z, 0-9 or _`);
    }
    if (this.counters.size + this.gauges.size + this.histograms.size >= SERIES_PER_NODE_MAX) {
      throw new RangeError(`over ${SERIES_PER_NODE_MAX} series; give ${metric.name} fewer labels`);
    }
    const source = create();
    table.set(key, { metric, labels, source });
    return source;
  }
}
