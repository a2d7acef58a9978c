import type { Distribution } from "./distribution.js";
import type { Labels, Metric } from "./instruments.js";

/**
 * What all nodes of one variant measured, interval by interval. A query takes every series of
 * the metric that has all of the given labels; each series also has the label `node`. A metric
 * that nobody measured reads as zero.
 */
export interface Measurements {
  /** When each interval ends. The first begins at 0 and includes what came before the start. */
  readonly timesMs: readonly number[];
  /** A counter's sum over the run, or a gauge's last value, added over the series. */
  total(metric: Metric, labels?: Labels): number;
  /** For each interval, a counter's increase or a gauge's value at its end, added likewise. */
  perInterval(metric: Metric, labels?: Labels): number[];
  distribution(metric: Metric, labels?: Labels): Distribution;
  distributionPerInterval(metric: Metric, labels?: Labels): Distribution[];
  /** The values that `label` takes among the matching series. */
  labelValues(metric: Metric, label: string, labels?: Labels): string[];
  /** The intervals that end after `fromMs` and no later than `toMs`. */
  between(fromMs: number, toMs: number): Measurements;
}
