// What the devices saw of one step. Nothing here comes from inside the MME.
import type { UeProcedure } from "../../nodes/settings.js";
import type { Percentiles, VariantResult } from "../../results/summary.js";
import type { Work } from "../pool/pool.js";
import { performRun, type RunInput } from "../study-run.js";

export interface Observation {
  /** Of the load's requests. */
  readonly succeeded: number;
  readonly requested: number;
  readonly latencyMs: Percentiles;
  /** Of the callers beside it. */
  readonly callsMs: Percentiles;
  /** The waits of an attach. Each but the second may include a back end. */
  readonly authenticationMs: Percentiles | undefined;
  readonly securityModeMs: Percentiles | undefined;
  readonly acceptMs: Percentiles | undefined;
  /** The wait for the ESM Information Request, which only an external MME sends. */
  readonly apnMs: Percentiles | undefined;
  /** Attempts that got no answer. */
  readonly unanswered: number;
  /** Those of them that the MME had begun. */
  readonly stoppedMidway: number;
  readonly rejects: Readonly<Record<string, number>>;
  readonly rejectMs: Percentiles | undefined;
  /** Why the testbed may have been the limit. */
  readonly doubt: string | undefined;
}

function observationOf(result: VariantResult, procedure: UeProcedure): Observation {
  const { load, callers } = result.groups;
  if (load === undefined || callers === undefined) throw new Error("a step has lost its groups");
  const seen = result.procedures?.[procedure];
  const stepMs = (name: string): Percentiles | undefined => seen?.steps[name]?.latencyMs;
  return {
    succeeded: load.succeeded,
    requested: load.requested,
    latencyMs: load.latencyMs,
    callsMs: callers.latencyMs,
    authenticationMs: stepMs("authentication"),
    securityModeMs: stepMs("security-mode"),
    acceptMs: stepMs("accept"),
    apnMs: stepMs("esm-information"),
    unanswered: seen ? seen.unanswered + seen.aborted + seen.pending : 0,
    stoppedMidway: Object.entries(seen?.stoppedAfter ?? {}).reduce(
      (sum, [stage, count]) => sum + (stage === "request" ? 0 : count),
      0,
    ),
    rejects: seen?.rejects ?? {},
    rejectMs: stepMs("reject"),
    doubt: result.fidelity.reasons[0],
  };
}

export const work: Work<RunInput & { readonly procedure: UeProcedure }, Observation> = {
  moduleUrl: import.meta.url,
  async perform(input, advance, live) {
    return observationOf((await performRun(input, advance, live)).result, input.procedure);
  },
};
