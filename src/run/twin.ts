import { formatCount, formatMs } from "../results/format.js";
import type { Continuation, Fidelity, VariantResult } from "../results/summary.js";
import { judgeAgain } from "../results/thresholds.js";
import { type Compared, comparedOf, differencesOf } from "../results/twin/differences.js";
import { PEER_TIMEOUT_MS } from "../runtime/virtual/link.js";
import type { Fault, VariantPlan } from "../scenario/plan.js";
import { costOf } from "./cost.js";
import { runVariant, type VariantOutcome } from "./run-variant.js";
import { hasExternalMme } from "../nodes/settings.js";

/** docs/results.md states these. Wall times are for each variant. */
export const TWIN_LIMITS = {
  requests: 500_000,
  twinsWallMs: 30_000,
  continuationWallMs: 15_000,
  /** Run time, past the end of the drain. It outlasts T3402 and the usual T3346. */
  continuationMs: 3_600_000,
  differencesShown: 5,
};

/**
 * What any live run has: messages come a little late, and links take up to a second to come back
 * after an outage. Feedback and synchronised retries can blow that up far beyond the chance of
 * independent counts, so a difference stands only if it stands against these twins too.
 */
const NUDGES = [
  { jitterMs: 1, outageMs: 250 },
  { jitterMs: 2, outageMs: 500 },
  { jitterMs: 4, outageMs: 1_000 },
] as const;

export interface TwinOptions {
  readonly signal?: AbortSignal;
  readonly limits?: typeof TWIN_LIMITS;
  onNotice?(text: string): void;
}

type Comparison =
  | { readonly twin: VariantResult; readonly differences: readonly string[] }
  | { readonly whyNot: string };

/** Why no virtual run can stand beside this live one. Every such reason belongs here. */
function whyNoTwin(
  plan: VariantPlan,
  live: VariantResult,
  requestsMax: number,
): string | undefined {
  if (hasExternalMme(plan.network)) return "an external MME has no virtual twin";
  if (plan.durationMs === Infinity) return "the run has no set end";
  if (live.interrupted) return "the run was interrupted";
  if (costOf(plan) > requestsMax) {
    return `the twin would take long: it has the work of over ${formatCount(requestsMax)} requests`;
  }
  return undefined;
}

function takesLinksDown({ kind, forMs }: Fault): boolean {
  return kind === "restart" || kind === "cut" || (kind === "pause" && forMs >= PEER_TIMEOUT_MS);
}

function nudged(plan: VariantPlan, { jitterMs, outageMs }: (typeof NUDGES)[number]): VariantPlan {
  return {
    ...plan,
    links: plan.links.map((link) => ({ ...link, jitterMs: link.jitterMs + jitterMs })),
    faults: plan.faults.map((fault) =>
      takesLinksDown(fault) ? { ...fault, forMs: fault.forMs + outageMs } : fault,
    ),
  };
}

/** Gives the virtual runs that `work` starts one deadline. */
async function within<Value>(
  wallMs: number,
  interrupt: AbortSignal | undefined,
  work: (run: (plan: VariantPlan) => Promise<VariantOutcome | Error>) => Promise<Value>,
): Promise<Value> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), wallMs);
  const signal = AbortSignal.any([deadline.signal, ...(interrupt ? [interrupt] : [])]);
  // The live result is whole, and must not be lost with a virtual run that breaks.
  const run = (plan: VariantPlan): Promise<VariantOutcome | Error> =>
    runVariant(plan, { signal }).catch((error: unknown) =>
      error instanceof Error ? error : new Error(String(error)),
    );
  return work(run).finally(() => clearTimeout(timer));
}

function compare(plan: VariantPlan, live: Compared, options: TwinOptions): Promise<Comparison> {
  const { signal, limits = TWIN_LIMITS } = options;
  const against = ({ result, measurements }: VariantOutcome) =>
    differencesOf(plan, live, comparedOf(result, measurements, plan.thresholds));
  return within(limits.twinsWallMs, signal, async (run) => {
    const twin = await run(plan);
    if (twin instanceof Error)
      return { whyNot: `the twin broke: ${twin.message.split("\n")[0] ?? ""}` };
    if (twin.result.interrupted) {
      const tooLong = `the twin took longer than ${formatMs(limits.twinsWallMs)}`;
      return { whyNot: signal?.aborted ? "the run was interrupted" : tooLong };
    }
    let differences = against(twin);
    // Where a node is known to have fallen behind, there is no false alarm to rule out.
    for (const nudge of live.result.fidelity.ok ? NUDGES : []) {
      if (differences.length === 0) break;
      const other = await run(nudged(plan, nudge));
      if (other instanceof Error || other.result.interrupted) break;
      const standing = new Set(against(other).map(({ id }) => id));
      differences = differences.filter(({ id }) => standing.has(id));
    }
    return { twin: twin.result, differences: differences.map(({ text }) => text) };
  });
}

/** How the run would have ended with a longer drain. Nothing if it got no further in its time. */
async function continuationOf(
  plan: VariantPlan,
  live: VariantResult,
  { signal, limits = TWIN_LIMITS }: TwinOptions,
): Promise<Continuation | undefined> {
  const longer = { ...plan, drainMs: plan.drainMs + limits.continuationMs, thresholds: [] };
  const outcome = await within(limits.continuationWallMs, signal, (run) => run(longer));
  if (outcome instanceof Error) return undefined;
  const { endedAtMs, interrupted, groups, mme } = outcome.result;
  return interrupted && endedAtMs <= live.endedAtMs ? undefined : { endedAtMs, groups, mme };
}

function hasPending({ groups }: VariantResult): boolean {
  return Object.values(groups).some(({ pending }) => pending > 0);
}

function fidelityWith(live: Fidelity, comparison: Comparison, shownMax: number): Fidelity {
  if ("whyNot" in comparison) {
    return { ...live, twin: "not-compared", whyNotCompared: comparison.whyNot };
  }
  const { differences } = comparison;
  if (differences.length === 0) return { ok: live.ok, reasons: live.reasons, twin: "agrees" };
  const more = differences.length - shownMax;
  const shown = [...differences.slice(0, shownMax), ...(more > 0 ? [`and ${more} more`] : [])];
  const reasons = [...shown.map((text) => `the twin differs: ${text}`), ...live.reasons];
  return { ok: false, reasons, twin: "differs" };
}

/**
 * A live result with what virtual time adds: the twin's verdict, and for a run that ended with
 * requests pending, its continuation. The thresholds are judged again, as one may be on fidelity.
 */
export async function withTwin(
  plan: VariantPlan,
  live: Compared,
  options: TwinOptions = {},
): Promise<VariantResult> {
  const { limits = TWIN_LIMITS, signal } = options;
  const whyNot =
    whyNoTwin(plan, live.result, limits.requests) ??
    (signal?.aborted ? "the run broke or was interrupted" : undefined);
  if (whyNot === undefined) options.onNotice?.("comparing with the same run in virtual time");
  const comparison = whyNot === undefined ? await compare(plan, live, options) : { whyNot };

  let continuation: Continuation | undefined;
  // A twin that has ended all its requests has nothing to continue.
  if ("twin" in comparison && [live.result, comparison.twin].every(hasPending)) {
    options.onNotice?.("requests were pending, so continuing in virtual time");
    continuation = await continuationOf(plan, live.result, options);
  }
  const result = {
    ...live.result,
    fidelity: fidelityWith(live.result.fidelity, comparison, limits.differencesShown),
    ...(continuation && { continuation }),
  };
  return { ...result, thresholds: judgeAgain(plan.thresholds, result) };
}
