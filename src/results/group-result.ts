import type { Labels } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import type { TallyMetrics } from "../nodes/common/request-tally.js";
import { groupMetrics } from "../nodes/metrics.js";
import { FAILURE_REASONS, type GroupResult } from "./summary.js";
import { percentilesOf, ratio, rounded, tabulate } from "./sums.js";

type RequestFigures = Omit<GroupResult, "rejects" | "reboots" | "registered" | "lastSuccessMs">;

/** What became of a group's requests: all of them, or those of one window. */
export function requestFigures(
  measured: Measurements,
  metrics: TallyMetrics,
  labels: Labels,
): RequestFigures {
  const requested = measured.total(metrics.requested, labels);
  const succeeded = measured.total(metrics.succeeded, labels);
  const late = measured.total(metrics.late, labels);
  return {
    requested,
    succeeded,
    failed: measured.total(metrics.failed, labels),
    skipped: measured.total(metrics.skipped, labels),
    pending: measured.total(metrics.pending, labels),
    successRate: ratio(succeeded, requested),
    late,
    onTimeRate: ratio(succeeded - late, requested),
    latencyMs: percentilesOf(measured.distribution(metrics.latency, labels)),
    failures: tabulate(FAILURE_REASONS, (reason) =>
      measured.total(metrics.failed, { ...labels, reason }),
    ),
  };
}

export function groupResult(measured: Measurements, group: string): GroupResult {
  const labels = { group };
  const successes = measured.perInterval(groupMetrics.succeeded, labels);
  const lastSuccessMs = measured.timesMs[successes.findLastIndex((count) => count > 0)];
  return {
    ...requestFigures(measured, groupMetrics, labels),
    rejects: measured.total(groupMetrics.rejects, labels),
    reboots: measured.total(groupMetrics.reboots, labels),
    registered: measured.total(groupMetrics.registered, labels),
    lastSuccessMs: lastSuccessMs === undefined ? null : rounded(lastSuccessMs),
  };
}
