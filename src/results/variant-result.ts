import type { Distribution } from "../kernel/distribution.js";
import type { Labels } from "../kernel/instruments.js";
import { runtimeMetrics } from "../kernel/runtime-metrics.js";
import { DISCARD_REASONS } from "../nodes/common/messenger.js";
import { SchemeError } from "../nodes/hooks/scheme-error.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import {
  accessMetrics,
  cellMetrics,
  groupMetrics,
  mmeMetrics,
  nodeMetrics,
} from "../nodes/metrics.js";
import type { VariantPlan } from "../scenario/plan.js";
import { faultResultOf } from "./faults.js";
import { fidelityReasonsOf } from "./fidelity.js";
import type { Recording } from "./recording.js";
import {
  FAILURE_REASONS,
  type GroupResult,
  type MmeResult,
  type NodeResult,
  type Percentiles,
  type RadioResult,
  type VariantResult,
} from "./summary.js";
import { judge } from "./thresholds.js";
import { unlessEmpty } from "./unless-empty.js";

/** How a variant's run ended. */
export interface Ending {
  readonly endedAtMs: number;
  readonly interrupted: boolean;
  readonly fidelityReasons: readonly string[];
}

export function rounded(value: number, decimals = 3): number {
  return Number(value.toFixed(decimals));
}

function ratio(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}

function tabulate<Key extends string, Value>(
  keys: readonly Key[],
  valueOf: (key: Key) => Value,
): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, Value>;
}

function percentilesOf(distribution: Distribution): Percentiles {
  return {
    mean: rounded(distribution.mean),
    p50: rounded(distribution.quantile(0.5)),
    p95: rounded(distribution.quantile(0.95)),
    p99: rounded(distribution.quantile(0.99)),
    max: rounded(distribution.max),
    count: distribution.count,
  };
}

function groupResult(measured: Recording, group: string): GroupResult {
  const labels = { group };
  const requested = measured.total(groupMetrics.requested, labels);
  const succeeded = measured.total(groupMetrics.succeeded, labels);
  const late = measured.total(groupMetrics.late, labels);
  const successes = measured.perInterval(groupMetrics.succeeded, labels);
  const lastSuccessMs = measured.timesMs[successes.findLastIndex((count) => count > 0)];
  return {
    requested,
    succeeded,
    failed: measured.total(groupMetrics.failed, labels),
    skipped: measured.total(groupMetrics.skipped, labels),
    pending: measured.total(groupMetrics.pending, labels),
    successRate: ratio(succeeded, requested),
    late,
    onTimeRate: ratio(succeeded - late, requested),
    latencyMs: percentilesOf(measured.distribution(groupMetrics.latency, labels)),
    failures: tabulate(FAILURE_REASONS, (reason) =>
      measured.total(groupMetrics.failed, { group, reason }),
    ),
    rejects: measured.total(groupMetrics.rejects, labels),
    registered: measured.total(groupMetrics.registered, labels),
    lastSuccessMs: lastSuccessMs === undefined ? null : rounded(lastSuccessMs),
  };
}

function radioResult(measured: Recording): RadioResult {
  const preambles = measured.total(cellMetrics.preambles);
  const collided = measured.total(cellMetrics.collided);
  return {
    preambles,
    collided,
    collisionRate: ratio(collided, preambles),
    barred: measured.total(accessMetrics.barred),
    rejected: measured.total(cellMetrics.connectionRejects),
    accessFailed: measured.total(accessMetrics.failed),
    pages: measured.total(cellMetrics.pagesSent),
    pagesDropped: measured.total(cellMetrics.pagesDropped),
  };
}

function mmeResult(measured: Recording, mmes: number, labels?: Labels): MmeResult {
  const received = measured.total(mmeMetrics.received, labels);
  const dropped = measured.total(mmeMetrics.dropped, labels);
  const served = measured.total(mmeMetrics.served, labels);
  const rejected = measured.total(mmeMetrics.rejected, labels);
  const busyMs = 1_000 * measured.total(mmeMetrics.busy, labels);
  return {
    received,
    served,
    rejected,
    dropped,
    dropRate: ratio(dropped, received),
    followUpsDropped: measured.total(mmeMetrics.followUpsDropped, labels),
    unserved: received - served - rejected - dropped,
    queueMax: measured.peak(mmeMetrics.queueLengthPeak, labels),
    queueWaitMs: percentilesOf(measured.distribution(mmeMetrics.queueWait, labels)),
    utilisation: rounded(Math.min(1, ratio(busyMs, mmes * measured.endMs) ?? 0), 4),
    registered: measured.total(mmeMetrics.registered, labels),
  };
}

function discardedResult(measured: Recording): NonNullable<VariantResult["discarded"]> {
  return {
    lost: measured.total(runtimeMetrics.messagesImpaired),
    ...tabulate(DISCARD_REASONS, (reason) => measured.total(nodeMetrics.discarded, { reason })),
  };
}

function nodeResult(measured: Recording, node: string): NodeResult {
  return {
    cpuSeconds: rounded(measured.total(runtimeMetrics.cpu, { node })),
    rssMbMax: rounded(measured.peak(runtimeMetrics.memory, { node }) / 2 ** 20, 1),
    lagMs: percentilesOf(measured.distribution(runtimeMetrics.lag, { node })),
  };
}

function figuresOf(scheme: Scheme, measured: Recording): Record<string, number | null> {
  return tabulate(Object.keys(scheme.figures ?? {}), (name) => {
    try {
      return unlessEmpty(measured, (watched) => scheme.figures?.[name]?.(watched));
    } catch (error) {
      throw new SchemeError(scheme.name, "the conductor", `figures.${name}`, error);
    }
  });
}

/** Sums up a finished recording, and judges the plan's thresholds against it. */
export function resultOf(plan: VariantPlan, measured: Recording, ending: Ending): VariantResult {
  const { groups, mmes } = plan.network;
  const names = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const sampled = new Set(measured.labelValues(runtimeMetrics.cpu, "node"));
  const processes = names(plan.nodes).filter((node) => sampled.has(node));
  const reasons = [...ending.fidelityReasons, ...fidelityReasonsOf(plan, measured)];
  const figures = {
    endedAtMs: rounded(ending.endedAtMs),
    interrupted: ending.interrupted,
    groups: tabulate(names(groups), (group) => groupResult(measured, group)),
    radio: radioResult(measured),
    mme: mmeResult(measured, mmes.length),
    mmes: tabulate(names(mmes), (node) => mmeResult(measured, 1, { node })),
    discarded: discardedResult(measured),
    schemes: Object.fromEntries(
      plan.schemes.map(({ scheme }) => [scheme.name, figuresOf(scheme, measured)]),
    ),
    ...(processes.length > 0 && {
      nodes: tabulate(processes, (node) => nodeResult(measured, node)),
    }),
    faults: plan.faults.filter((fault) => fault.atMs <= ending.endedAtMs).map(faultResultOf),
    fidelity: { ok: reasons.length === 0, reasons, twin: "not-compared" as const },
  };
  return { ...figures, thresholds: plan.thresholds.map((rule) => judge(rule, figures)) };
}
