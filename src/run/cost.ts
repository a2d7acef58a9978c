import type { VariantPlan } from "../scenario/plan.js";

/** Roughly the work of a run, in requests. A device costs about a tenth of one to set up. */
export function costOf({ traffic, network, durationMs }: VariantPlan): number {
  const requests = traffic.reduce((sum, entry) => sum + entry.expectedBy(durationMs), 0);
  const upkeep = network.groups.map(
    ({ count, moveEveryMs = Infinity }) =>
      count * (0.1 + durationMs / network.mme.t3412Ms + durationMs / moveEveryMs),
  );
  return upkeep.reduce((sum, cost) => sum + cost, 1 + requests);
}
