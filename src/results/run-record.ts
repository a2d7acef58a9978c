import type { TraceEvent } from "../kernel/node.js";
import type { Role } from "../nodes/node-settings.js";
import type { CellSettings, MmeSite, Priority } from "../nodes/settings.js";
import type { LinkPlan, VariantPlan } from "../scenario/plan.js";
import type { Recording } from "./recording.js";
import type { Summary, VariantResult } from "./summary.js";

/** What a report shows of a variant's plan, as plain JSON. Null stands for unlimited. */
export interface VariantLayout {
  readonly durationMs: number | null;
  readonly nodes: readonly { readonly name: string; readonly role: Role }[];
  readonly links: readonly LinkPlan[];
  readonly cells: readonly CellSettings[];
  readonly mmes: readonly MmeSite[];
  readonly groups: readonly {
    readonly name: string;
    readonly count: number;
    readonly priority: Priority;
  }[];
  readonly schemes: readonly string[];
  readonly radioModel: "contention" | "ideal";
  /** Of each MME process. */
  readonly capacityPerSecond: number | null;
  readonly queueLengthMax: number | null;
}

/** All that is known of one variant that has run. */
export interface VariantRecord {
  readonly name: string;
  readonly layout: VariantLayout;
  readonly result: VariantResult;
  readonly measurements: Recording;
  /** With `--trace`: the events in order of time, and how many more there was no room for. */
  readonly trace?: {
    readonly imsi: string;
    readonly events: readonly TraceEvent[];
    readonly omitted: number;
  };
}

/** A run, as it is in memory at its end and as `readRun` gives it back. */
export interface RunRecord {
  readonly summary: Summary;
  /** ISO 8601. */
  readonly startedAt: string;
  /** In the order in which they ran. */
  readonly variants: readonly VariantRecord[];
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export function layoutOf(plan: VariantPlan): VariantLayout {
  const { cells, mmes, groups, radio, mme } = plan.network;
  return {
    durationMs: finiteOrNull(plan.durationMs),
    nodes: plan.nodes.map(({ name, role }) => ({ name, role })),
    links: plan.links,
    cells,
    mmes,
    groups: groups.map(({ name, count, priority }) => ({ name, count, priority })),
    schemes: plan.schemes.map(({ scheme }) => scheme.name),
    radioModel: radio.model,
    capacityPerSecond: finiteOrNull(mme.capacityPerSecond),
    queueLengthMax: finiteOrNull(mme.queueLengthMax),
  };
}
