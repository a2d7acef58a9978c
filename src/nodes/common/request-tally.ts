import type { Counter, Histogram, Instruments, Labels, Metric } from "../../kernel/instruments.js";
import { formatDuration } from "../../kernel/units.js";
import type { windowMetrics } from "../metrics.js";
import type { TimeWindow } from "../settings.js";

export const FAILURES = [
  "timeout",
  "rejected",
  "radio",
  "core",
  "deadline",
  "unreachable",
] as const;
export type Failure = (typeof FAILURES)[number];

export type TallyMetrics = Readonly<Record<keyof typeof windowMetrics, Metric>>;

/** As a threshold has it, and as the label `window`. */
export function nameOfWindow({ fromMs, toMs }: TimeWindow): string {
  return `from ${formatDuration(fromMs)}${toMs === Infinity ? "" : ` to ${formatDuration(toMs)}`}`;
}

/** Counts what becomes of a group's requests: all of them, or those of one window. */
export class RequestTally {
  pending = 0;
  private readonly requested: Counter;
  private readonly succeeded: Counter;
  private readonly late: Counter;
  private readonly skipped: Counter;
  private readonly failed = new Map<Failure, Counter>();
  private readonly latency: Histogram;

  constructor(instruments: Instruments, metrics: TallyMetrics, labels: Labels) {
    this.requested = instruments.counter(metrics.requested, labels);
    this.succeeded = instruments.counter(metrics.succeeded, labels);
    this.late = instruments.counter(metrics.late, labels);
    this.skipped = instruments.counter(metrics.skipped, labels);
    for (const reason of FAILURES) {
      this.failed.set(reason, instruments.counter(metrics.failed, { ...labels, reason }));
    }
    this.latency = instruments.histogram(metrics.latency, labels);
    instruments.gauge(metrics.pending, () => this.pending, labels);
  }

  skip(): void {
    this.requested.add();
    this.skipped.add();
  }

  open(): void {
    this.requested.add();
    this.pending++;
  }

  succeed(latencyMs: number, isLate: boolean): void {
    this.succeeded.add();
    if (isLate) this.late.add();
    this.latency.record(latencyMs);
    this.pending--;
  }

  fail(reason: Failure): void {
    this.failed.get(reason)?.add();
    this.pending--;
  }
}
