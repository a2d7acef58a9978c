import type { Measurements } from "../kernel/measurements.js";
import type { VariantPlan } from "../scenario/plan.js";

export function fidelityReasonsOf(_plan: VariantPlan, _measured: Measurements): string[] {
  return [];
}
