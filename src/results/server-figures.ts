import type { Labels, Metric } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import type { Percentiles } from "./summary.js";
import { percentilesOf, ratio, rounded } from "./sums.js";

export interface ServerMetrics extends Readonly<
  Record<"received" | "served" | "dropped" | "queueWait", Metric>
> {
  readonly rejected?: Metric;
  /** These count as dropped: a run is often shorter than the timer that would give them up. */
  readonly overdue?: Metric;
}

export interface ServerFigures extends Readonly<
  Record<"received" | "served" | "rejected" | "dropped" | "unserved", number>
> {
  readonly dropRate: number | null;
  readonly queueWaitMs: Percentiles;
}

/** What an MME, a shield, the HSS and the gateway all have. */
export function serverFigures(
  measured: Measurements,
  metrics: ServerMetrics,
  labels?: Labels,
): ServerFigures {
  const total = (metric?: Metric): number => (metric ? measured.total(metric, labels) : 0);
  const [received, served] = [total(metrics.received), total(metrics.served)];
  const rejected = total(metrics.rejected);
  const dropped = total(metrics.dropped) + total(metrics.overdue);
  return {
    received,
    served,
    rejected,
    dropped,
    dropRate: ratio(dropped, received),
    unserved: received - served - rejected - dropped,
    queueWaitMs: percentilesOf(measured.distribution(metrics.queueWait, labels)),
  };
}

export function utilisationOf(busySeconds: number, servers: number, runMs: number): number {
  return rounded(Math.min(1, ratio(1_000 * busySeconds, servers * runMs) ?? 0), 4);
}
