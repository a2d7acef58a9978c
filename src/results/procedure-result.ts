import type { Metric } from "../kernel/instruments.js";
import type { Measurements } from "../kernel/measurements.js";
import { type Outcome, STAGES, STEPS } from "../nodes/common/procedure-steps.js";
import { procedureMetrics } from "../nodes/metrics.js";
import { UE_PROCEDURES } from "../nodes/settings.js";
import type { ProcedureResult } from "./summary.js";
import { percentilesOf, ratio } from "./sums.js";

function countsOf(keys: readonly string[], count: (key: string) => number): Record<string, number> {
  return Object.fromEntries(keys.flatMap((key) => (count(key) > 0 ? [[key, count(key)]] : [])));
}

function procedureResult(measured: Measurements, procedure: string): ProcedureResult {
  const total = (metric: Metric, labels = {}): number =>
    measured.total(metric, { procedure, ...labels });
  const ended = (outcome: Outcome): number => total(procedureMetrics.ended, { outcome });
  const attempts = total(procedureMetrics.started);
  const causes = measured.labelValues(procedureMetrics.rejects, "cause", { procedure }).sort();
  const steps = STEPS.flatMap((step) => {
    const waits = measured.distribution(procedureMetrics.step, { procedure, step });
    return waits.count > 0 ? [[step, { latencyMs: percentilesOf(waits) }] as const] : [];
  });
  return {
    attempts,
    succeeded: ended("succeeded"),
    rejected: ended("rejected"),
    unanswered: ended("unanswered"),
    aborted: ended("aborted"),
    pending: attempts - total(procedureMetrics.ended),
    successRate: ratio(ended("succeeded"), attempts),
    rejects: countsOf(causes, (cause) => total(procedureMetrics.rejects, { cause })),
    latencyMs: percentilesOf(measured.distribution(procedureMetrics.latency, { procedure })),
    steps: Object.fromEntries(steps),
    stoppedAfter: countsOf(
      STAGES,
      (after) =>
        total(procedureMetrics.stopped, { after }) + total(procedureMetrics.waiting, { after }),
    ),
  };
}

export function attemptedProcedures(measured: Measurements): string[] {
  return UE_PROCEDURES.filter(
    (procedure) => measured.total(procedureMetrics.started, { procedure }) > 0,
  );
}

export function procedureResults(measured: Measurements): Record<string, ProcedureResult> {
  return Object.fromEntries(
    attemptedProcedures(measured).map((name) => [name, procedureResult(measured, name)]),
  );
}
