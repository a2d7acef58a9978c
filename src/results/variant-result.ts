import { runtimeMetrics } from "../kernel/runtime-metrics.js";
import { DISCARD_REASONS } from "../nodes/common/messenger.js";
import { SchemeError } from "../nodes/hooks/scheme-error.js";
import type { Scheme } from "../nodes/hooks/scheme.js";
import { nodeMetrics } from "../nodes/metrics.js";
import type { VariantPlan } from "../scenario/plan.js";
import { faultResultOf } from "./faults.js";
import { fidelityReasonsOf } from "./fidelity.js";
import type { Recording } from "./recording.js";
import { type NodeResult, type VariantResult } from "./summary.js";
import { judge } from "./thresholds.js";
import { unlessEmpty } from "./unless-empty.js";
import { mmeResults } from "./mme-result.js";
import { procedureResults } from "./procedure-result.js";
import { percentilesOf, rounded, tabulate } from "./sums.js";
import { shieldResult } from "./shield-result.js";
import { backEndResults } from "./back-end-result.js";
import { groupResult } from "./group-result.js";
import { radioResult } from "./radio-result.js";

/** How a variant's run ended. */
export interface Ending {
  readonly endedAtMs: number;
  readonly interrupted: boolean;
  readonly fidelityReasons: readonly string[];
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
    ...backEndResults(plan.network, measured),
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
  return { ...figures, thresholds: plan.thresholds.map((rule) => judge(rule, figures, measured)) };
}
