import { runtimeMetrics } from "../kernel/runtime-metrics.js";
import { DISCARD_REASONS } from "../nodes/common/messenger.js";
import { SchemeError } from "../nodes/hooks/scheme-error.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { accessMetrics, cellMetrics, groupMetrics, nodeMetrics } from "../nodes/metrics.js";
import type { VariantPlan } from "../scenario/plan.js";
import { faultResultOf } from "./faults.js";
import { fidelityReasonsOf } from "./fidelity.js";
import type { Recording } from "./recording.js";
import {
  FAILURE_REASONS,
  type GroupResult,
  type NodeResult,
  type RadioResult,
  type VariantResult,
} from "./summary.js";
import { judge } from "./thresholds.js";
import { unlessEmpty } from "./unless-empty.js";
import { mmeResults } from "./mme-result.js";
import { procedureResults } from "./procedure-result.js";
import { percentilesOf, ratio, rounded, tabulate } from "./sums.js";
import { shieldResult } from "./shield-result.js";

/** How a variant's run ended. */
export interface Ending {
  readonly endedAtMs: number;
  readonly interrupted: boolean;
  readonly fidelityReasons: readonly string[];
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
  const { groups } = plan.network;
  const names = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const sampled = new Set(measured.labelValues(runtimeMetrics.cpu, "node"));
  const processes = names(plan.nodes).filter((node) => sampled.has(node));
  const reasons = [...ending.fidelityReasons, ...fidelityReasonsOf(plan, measured)];
  const figures = {
    endedAtMs: rounded(ending.endedAtMs),
    interrupted: ending.interrupted,
    groups: tabulate(names(groups), (group) => groupResult(measured, group)),
    radio: radioResult(measured),
    ...mmeResults(plan.network, measured),
    ...shieldResult(plan.network, measured),
    procedures: procedureResults(measured),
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
