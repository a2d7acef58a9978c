import { formatDuration } from "../kernel/units.js";
import type { Fault } from "../scenario/plan.js";
import { formatPercent } from "./format.js";
import type { FaultResult } from "./summary.js";

function describeLinks(links: readonly (readonly [string, string])[]): string {
  const [first] = links;
  if (first !== undefined && links.length === 1) return `${first[0]} to ${first[1]}`;
  const hub = first?.find((node) => links.every((link) => link.includes(node)));
  return `${links.length} links${hub === undefined ? "" : ` of ${hub}`}`;
}

function describe(fault: Fault): string {
  switch (fault.kind) {
    case "restart":
    case "pause":
      return `${fault.kind} ${fault.node}`;
    case "capacity": {
      const rate = fault.capacityPerSecond;
      const capacity = rate === Infinity ? "unlimited" : `${Number(rate.toPrecision(6))}/s`;
      return `capacity of ${fault.node} ${capacity}`;
    }
    case "cut":
      return `cut ${describeLinks(fault.links)}`;
    case "impair": {
      const effects = [
        fault.loss > 0 && `${formatPercent(fault.loss)} loss`,
        fault.delayMs > 0 && `${formatDuration(fault.delayMs)} delay`,
        fault.jitterMs > 0 && `${formatDuration(fault.jitterMs)} jitter`,
      ];
      return `impair ${describeLinks(fault.links)} (${effects.filter(Boolean).join(", ")})`;
    }
  }
}

export function faultResultOf(fault: Fault): FaultResult {
  const { kind, atMs, forMs } = fault;
  return { kind, atMs, forMs: forMs === Infinity ? null : forMs, description: describe(fault) };
}
