import type { Clock } from "../../../kernel/clock.js";
import type { Fault, Impairment, VariantPlan } from "../../../scenario/plan.js";
import { capacityOf } from "../../../nodes/settings.js";

/** What a fault can do to a running node. `cut` and `impair` return their own undoing. */
export interface FaultTarget {
  readonly name: string;
  cut(peer: string): () => void;
  impair(peer: string, impairment: Impairment): () => void;
  setCapacity(perSecond: number): void;
}

/**
 * Sets the timers of the faults that leave the process running. The node times these itself, so
 * they are exact, and one that rejoins takes up those that are still in force.
 */
export function scheduleLocalFaults(plan: VariantPlan, clock: Clock, target: FaultTarget): void {
  const capacities = [{ capacityPerSecond: capacityOf(plan.network, target.name) }];
  const applyCapacity = (): void => target.setCapacity(capacities.at(-1)?.capacityPerSecond ?? 0);

  function begin(fault: Fault): (() => void)[] {
    if (fault.kind === "cut" || fault.kind === "impair") {
      return fault.links
        .filter((ends) => ends.includes(target.name))
        .map(([a, b]) => (a === target.name ? b : a))
        .map((peer) => (fault.kind === "cut" ? target.cut(peer) : target.impair(peer, fault)));
    }
    if (fault.kind !== "capacity" || fault.node !== target.name) return [];
    capacities.push(fault);
    applyCapacity();
    return [
      () => {
        capacities.splice(capacities.indexOf(fault), 1);
        applyCapacity();
      },
    ];
  }

  for (const fault of plan.faults) {
    const endMs = fault.atMs + fault.forMs;
    if (endMs <= clock.nowMs) continue;
    clock.at(fault.atMs, () => {
      for (const undo of begin(fault)) if (endMs < Infinity) clock.at(endMs, undo);
    });
  }
}
